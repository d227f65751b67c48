package dissect

import (
	"bytes"
	"fmt"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/e1"
	"github.com/trauscope/trauscope/pcapio"
)

// shaper finds out what the octets or text rows of a headerless file are, from
// a first stretch of them, and passes them on accordingly.
type shaper struct {
	line   *line
	origin time.Duration
	begun  bool

	rows    []pcapio.Unit
	rowsAre rowShape
	// fill counts the equal octets that come before the probe: an idle timeslot, or a line in alarm.
	fill     int64
	filler   byte
	probe    []byte
	looks    int          // how often the probe has been full
	hurried  int          // its length when a live input last paused
	sink     func([]byte) // set once the shape of the octets is known
	leftover []byte       // of a frame, when frames are laid end to end
}

type rowShape uint8

const (
	rowsUndecided rowShape = iota
	rowsAreFrames
	rowsAreOctets
)

const (
	probeRows   = 64
	probeOctets = probeRows * 40
)

// probeSizes are where the probe is looked at. A line that has no frame
// alignment within two seconds, apart from an alarm, is taken for a timeslot.
var probeSizes = [...]int{probeOctets, 8 << 10, 64 << 10, 512 << 10}

func (s *shaper) begin(at time.Duration) {
	if !s.begun {
		s.begun, s.origin = true, at
	}
}

func (s *shaper) horizon() time.Duration {
	if s.begun && s.sink == nil && s.rowsAre != rowsAreFrames {
		return s.origin
	}
	return never
}

// reached assumes an E1 while the shape is open, since that has come least far.
func (s *shaper) reached() time.Duration {
	return s.origin + time.Duration((s.fill+int64(len(s.probe)))/e1.FrameOctets)*pcapio.OctetTime
}

func (s *shaper) row(u *pcapio.Unit) {
	s.begin(u.Time)
	switch s.rowsAre {
	case rowsAreFrames:
		s.line.list.row(u)
	case rowsAreOctets:
		if u.Digits%2 == 1 {
			s.line.warnOfRow(u.TextLine, fmt.Sprintf("%d hex digits, so one is missing and the octets after it are wrong; mend the line", u.Digits))
		}
		s.octets(u.Data, u.Time)
	default:
		kept := *u
		kept.Data = slices.Clone(u.Data)
		if s.rows = append(s.rows, kept); len(s.rows) == probeRows {
			s.decideRows()
		}
	}
}

func (s *shaper) decideRows() {
	var whole [][]byte
	sized := 0
	for i := range s.rows {
		if _, off := nearestRate(s.rows[i].Digits); off == 0 {
			whole = append(whole, s.rows[i].Data)
		} else if off <= 2 {
			sized++
		}
	}
	o, frames := s.line.bestOrientation(whole)
	shape := s.line.options.Shape
	// Rows of a timeslot dump can have a frame's length, but few of them look like one.
	looksSo := frames > 0 && 2*frames >= len(whole) && 2*(len(whole)+sized) >= len(s.rows) ||
		len(whole) == 0 && sized == len(s.rows) && opensWithZeros(s.rows[0].Data)
	s.rowsAre = rowsAreOctets
	if shape == DetectShape && looksSo || shape == FramesShape && len(whole) > 0 {
		s.rowsAre = rowsAreFrames
		s.line.newFrameList(s.origin, o)
	}
	for i := range s.rows {
		s.row(&s.rows[i])
	}
	s.rows = nil
}

func opensWithZeros(octets []byte) bool { return len(octets) > 0 && octets[0] == 0 }

func (s *shaper) octets(octets []byte, at time.Duration) {
	s.begin(at)
	for s.sink == nil {
		size := probeSizes[s.looks]
		n := min(len(octets), size-len(s.probe))
		if s.probe, octets = append(s.probe, octets[:n]...), octets[n:]; len(s.probe) < size {
			return
		}
		if s.looks == 0 && s.takeFill() {
			continue
		}
		if s.looks++; !s.recognise() && s.looks == len(probeSizes) {
			s.becomeTimeslot()
		}
	}
	s.sink(octets)
}

// takeFill counts a probe of equal octets instead of keeping it.
func (s *shaper) takeFill() bool {
	if s.fill == 0 {
		s.filler = s.probe[0]
	}
	if s.line.options.Shape != DetectShape || bytes.Count(s.probe, []byte{s.filler}) < len(s.probe) {
		return false
	}
	s.fill, s.probe = s.fill+int64(len(s.probe)), s.probe[:0]
	return true
}

// recognise settles the shape if the user or the probe tells it.
func (s *shaper) recognise() bool {
	l := s.line
	switch candidates := framerOrientations(l.orientations); l.options.Shape {
	case TimeslotShape:
		s.becomeTimeslot()
	case E1Shape:
		s.become(l.newWholeLine(s.origin, candidates).writeBits)
	default:
		if rate, o, packed := s.packedFrames(); packed && s.fill == 0 {
			l.newFrameList(s.origin, o)
			s.become(func(octets []byte) { s.unpack(octets, rate) })
		} else if o, framed := e1.Probe(s.probe, candidates); framed {
			s.become(l.newWholeLine(s.origin, []e1.Orientation{o}).writeBits)
		}
	}
	return s.sink != nil
}

func (s *shaper) becomeTimeslot() {
	s.become(s.line.newStream([]uint8{0}, s.origin, s.line.orientations).write)
}

func (s *shaper) become(sink func([]byte)) {
	fill, probe := s.fill, s.probe
	s.sink, s.fill, s.probe = sink, 0, nil
	for block := bytes.Repeat([]byte{s.filler}, int(min(fill, 1<<16))); fill > 0; fill -= int64(len(block)) {
		sink(block[:min(fill, int64(len(block)))])
	}
	sink(probe)
}

// hurry settles the shape of a live input as soon as there is something to print.
func (s *shaper) hurry() {
	if len(s.rows) > 0 && (s.line.silentTicks > 1 || s.hurried > 0) {
		s.decideRows()
	} else if len(s.rows) > 0 {
		s.hurried = 1
	}
	if s.sink != nil || len(s.probe) == 0 || len(s.probe) == s.hurried {
		return
	}
	if s.hurried = len(s.probe); !s.recognise() && s.holdsFrames() {
		s.becomeTimeslot()
	}
}

// holdsFrames tries the probe as a timeslot.
func (s *shaper) holdsFrames() (found bool) {
	o := s.line.options
	trial := NewDecoder(Options{Shape: TimeslotShape, Reversed: o.Reversed, Inverted: o.Inverted}, func(*Record) { found = true })
	trial.Feed(&pcapio.Unit{Kind: pcapio.Unshaped, Line: s.line.info, Data: s.probe[max(len(s.probe)-probeSizes[1], 0):]})
	trial.Close()
	return found
}

func (s *shaper) close() {
	if len(s.rows) > 0 {
		s.decideRows()
	}
	if s.sink == nil && s.fill+int64(len(s.probe)) > 0 && !s.recognise() {
		s.becomeTimeslot()
	}
	if len(s.leftover) > 0 {
		s.line.notify(true, "the capture ends %d octets into a frame, which is left out", len(s.leftover))
	}
}
