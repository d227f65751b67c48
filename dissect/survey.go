package dissect

import (
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Content is what a timeslot mainly holds.
type Content uint8

// The contents.
const (
	UnknownContent Content = iota
	IdleContent
	PCMContent
	TRAUContent
	TFOContent // PCM with frames or messages of Tandem Free Operation
	HDLCContent
	GPRSContent
)

var contentNames = [...]string{
	UnknownContent: "unknown", IdleContent: "idle", PCMContent: "pcm", TRAUContent: "trau",
	TFOContent: "tfo", HDLCContent: "hdlc", GPRSContent: "gprs",
}

func (c Content) String() string { return contentNames[c] }

// TimeslotSummary says what one timeslot held.
type TimeslotSummary struct {
	Line     *pcapio.Line
	Timeslot uint8
	Content  Content
	Frames   int64
	// Undirected counts the frames whose direction stayed unknown.
	Undirected int64
}

// survey tells idle, speech and the rest apart from samples of a timeslot.
type survey struct {
	TimeslotSummary
	sampled              bool // the capture has some of it
	signalling           bool
	packets, negotiating bool  // it has GPRS frames; TFO messages
	tandem               int64 // of Frames
	block                []byte
	blocks               [PCMContent + 1]int
}

const (
	surveyPeriod = 1024 // octets
	surveyBlock  = 128
)

// sample looks at the first octets of every period, wherever the input is cut.
func (s *survey) sample(octets []byte, offset int64) {
	if s.sampled = true; s.Frames > 0 {
		return // they tell
	}
	for at := 0; at < len(octets); {
		phase := int((offset + int64(at)) % surveyPeriod)
		if phase == 0 {
			s.block = s.block[:0]
		}
		if phase >= surveyBlock || phase != len(s.block) {
			at += surveyPeriod - phase
			continue
		}
		n := min(surveyBlock-phase, len(octets)-at)
		s.block, at = append(s.block, octets[at:at+n]...), at+n
		if len(s.block) == surveyBlock {
			s.blocks[classify(s.block)]++
		}
	}
}

func (s *survey) tally(records []Record) {
	for i := range records {
		if r := &records[i]; r.IsFrame() {
			s.count(&r.Frame)
		} else {
			s.note(r.Event)
		}
	}
}

func (s *survey) count(f *trau.Frame) {
	if s.Frames++; f.TFO() {
		s.tandem++ // it has the same fields in either direction
	} else if f.Direction() == trau.UnknownDirection {
		s.Undirected++
	}
}

func (s *survey) note(event Event) {
	s.signalling, s.packets, s.negotiating = s.signalling || event == LAPD, s.packets || event == GPRS, s.negotiating || event == TFOMessage
}

func (s *survey) summary() TimeslotSummary {
	summary := s.TimeslotSummary
	idle, pcm, other := s.blocks[IdleContent], s.blocks[PCMContent], s.blocks[UnknownContent]
	switch {
	case s.Frames > 2*s.tandem:
		summary.Content = TRAUContent
	case s.tandem > 0 || s.negotiating:
		summary.Content = TFOContent
	case s.packets:
		summary.Content = GPRSContent
	case s.signalling:
		summary.Content = HDLCContent
	case idle > 50*(pcm+other):
		summary.Content = IdleContent
	case 2*pcm > other:
		summary.Content = PCMContent
	}
	return summary
}

func classify(block []byte) Content {
	changes := 0
	for i := 1; i < len(block); i++ {
		if block[i] != block[i-1] {
			changes++
		}
	}
	switch {
	case changes <= len(block)/16:
		return IdleContent
	case soundsLikePCM(block):
		return PCMContent
	}
	return UnknownContent
}

// soundsLikePCM reports G.711 audio in the upper six bits. Its sign and its
// mantissa keep changing, while its segment, the logarithm of the level, moves
// in small steps; that of noise moves by 2.6 on average.
func soundsLikePCM(block []byte) bool {
	const sign, mantissa, aLawInversion = 0x80, 0x0c, 0x55
	var changed byte
	aLaw, muLaw := 0, 0
	for i := 1; i < len(block); i++ {
		now, before := block[i], block[i-1]
		changed |= now ^ before
		aLaw += segmentStep(now^aLawInversion, before^aLawInversion)
		muLaw += segmentStep(now, before)
	}
	return changed&sign != 0 && changed&mantissa != 0 && 10*min(aLaw, muLaw) < 17*len(block)
}

func segmentStep(a, b byte) int {
	step := int(a>>4&7) - int(b>>4&7)
	return max(step, -step)
}
