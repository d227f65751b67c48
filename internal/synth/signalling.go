package synth

import (
	"cmp"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/dissect/trau"
)

// signal is one LAPD frame of a link.
type signal struct {
	offset   int64 // of the octet with its first bit
	position int64 // of that bit in the subchannel
	dir      trau.Direction
	timeslot uint8
	frame    []byte
}

// rslMessage is a message that waits for its link.
type rslMessage struct {
	due     time.Duration
	dir     trau.Direction
	tei     uint8
	message []byte
}

// rslDelay lies between a message and what answers it.
const rslDelay = 20 * time.Millisecond

// speechModes has the channel rate and the algorithm of TS 48.058 §9.3.6.
var speechModes = map[Codec][2]byte{
	"fr": {0x08, 0x01}, "efr": {0x08, 0x11}, AMR: {0x08, 0x21}, "hr": {0x09, 0x01}, "hr8": {0x09, 0x01}, AMR8: {0x09, 0x21},
}

// tei numbers the transceivers from 1. Each has two timeslots of the line for its eight on the air.
func (c *Call) tei() uint8 { return (c.Timeslot + 1) / 2 }

// channelNumber is TS 48.058 §9.3.1.
func (c *Call) channelNumber() byte {
	const fullRate, halfRate = 0x08, 0x10
	pair, subchannel := c.Subslot, uint8(0)
	if c.Codec.Rate() == trau.Rate8 {
		pair, subchannel = c.Subslot/2, c.Subslot%2
	}
	timeslot := (c.Timeslot-1)%2*4 + pair
	if speechModes[c.Codec][0] == fullRate {
		return fullRate | timeslot
	}
	return halfRate | subchannel<<3 | timeslot
}

// rsl returns the messages that begin and end a speech call.
func (c *Call) rsl(s *Scenario) (messages []rslMessage) {
	const dedicatedChannel, channelNumber, cause = 0x08, 0x01, 0x1a
	if _, isSpeech := speechModes[c.Codec]; !isSpeech {
		return nil
	}
	add := func(due time.Duration, dir trau.Direction, m lapd.Message, elements ...byte) {
		message := append([]byte{dedicatedChannel, m.Code(), channelNumber, c.channelNumber()}, elements...)
		messages = append(messages, rslMessage{max(due, 0), dir, c.tei(), message})
	}
	add(c.Start-2*rslDelay, trau.Downlink, lapd.ChannelActivation, c.activation()...)
	add(c.Start-rslDelay, trau.Uplink, lapd.ChannelActivationAck, frameNumberElement(c.Start)...)
	if c.Fails {
		add(max(c.end(s)-rslDelay, c.Start), trau.Uplink, lapd.ConnectionFailure, cause, 1, byte(lapd.RadioLinkFailure))
	}
	add(c.end(s), trau.Downlink, lapd.RFChannelRelease)
	add(c.end(s)+rslDelay, trau.Uplink, lapd.RFChannelReleaseAck)
	return messages
}

// frameNumberElement is TS 48.058 §9.3.8, for a BTS whose count began with the capture.
func frameNumberElement(at time.Duration) []byte {
	const frameNumber, multiframe = 0x08, 120 * time.Millisecond // of 26 frames
	n := int64(26 * at / multiframe)
	return be.AppendUint16([]byte{frameNumber}, uint16(n/(26*51)%32<<11|n%51<<5|n%26))
}

func (c *Call) activeSet() (set codeclist.ModeSet) {
	for _, m := range c.activeModes() {
		set |= 1 << m
	}
	return set
}

// activation returns the elements of TS 48.058 §8.4.1 after the channel number.
func (c *Call) activation() []byte {
	const activationType, normalAssignment, channelMode, speech, dtxBothWays = 0x03, 0x01, 0x06, 0x01, 0x03
	const multiRate, version1, mostModes = 0x36, 0x20, 4
	mode := speechModes[c.Codec]
	elements := []byte{activationType, normalAssignment, channelMode, 4, dtxBothWays * byte(btoi(c.DTX)), speech, mode[0], mode[1]}
	set := c.activeSet()
	if !c.Codec.isAMR() || set.Len() > mostModes {
		return elements
	}
	// Between two modes lie a threshold, here 6, 9 and 12 dB, and a hysteresis of 2 dB (TS 44.018 §10.5.2.21aa).
	steps := [mostModes][]byte{nil, {0x0c, 0x40}, {0x0c, 0x44, 0x90}, {0x0c, 0x44, 0x91, 0x84}}[set.Len()-1]
	return append(append(elements, multiRate, byte(2+len(steps)), version1, byte(set)), steps...)
}

// signals returns the frames of both directions of a link that fit into the
// scenario. Several links share out the transceivers. One frame is under way
// at a time, so that none overtakes the one that it answers.
func (s *Scenario) signals(link Fill) (signals []signal) {
	links := slices.DeleteFunc(slices.Clone(s.Fills), func(f Fill) bool { return f.Kind.hdlcBits() == 0 })
	var messages []rslMessage
	for i := range s.Calls {
		if c := &s.Calls[i]; links[int(c.tei()-1)%len(links)] == link {
			messages = append(messages, c.rsl(s)...)
		}
	}
	slices.SortStableFunc(messages, func(a, b rslMessage) int { return cmp.Compare(a.due, b.due) })

	width, free := int64(link.Kind.hdlcBits()), int64(flagBits)
	var flagsFrom [2]int64
	var sent [Timeslots][2]byte // by TEI and side
	for _, m := range messages {
		from, counts := side(m.dir), &sent[m.tei]
		// An I frame is a command, which has C/R set when the BSC sends it (Q.921 §3.3.2).
		frame := append([]byte{lapd.SAPIRSL<<2 | from<<1, m.tei<<1 | 1, counts[from] << 1, counts[1-from] << 1}, m.message...)
		position := max(octets(m.due)*width, free)
		position += (flagsFrom[from] - position) & (flagBits - 1)
		flagsFrom[from] = position + int64(len(lapd.AppendBits(nil, frame)))
		if free = flagsFrom[from] + flagBits; free > octets(s.Length)*width {
			break
		}
		counts[from]++
		signals = append(signals, signal{position / width, position, m.dir, link.Timeslot, frame})
	}
	return signals
}

// allSignals returns the frames of every link that go in some directions, in order of time.
func (s *Scenario) allSignals(directions []trau.Direction) (signals []signal) {
	for _, fill := range s.Fills {
		if fill.Kind.hdlcBits() > 0 {
			signals = append(signals, s.signals(fill)...)
		}
	}
	slices.SortStableFunc(signals, func(a, b signal) int { return cmp.Compare(a.offset, b.offset) })
	return slices.DeleteFunc(signals, func(s signal) bool { return !slices.Contains(directions, s.dir) })
}

const flagBits = 8

// hdlcSender puts one direction of a link into the top bits of a timeslot, with flags between the frames.
type hdlcSender struct {
	width    int
	rest     byte // the other bits
	signals  []signal
	position int64
	pending  []byte // bits
	flag     [flagBits]byte
}

func newHDLCSender(s *Scenario, link Fill, dir trau.Direction) *hdlcSender {
	return &hdlcSender{
		width: link.Kind.hdlcBits(), rest: s.Idle &^ link.mask(), flag: [flagBits]byte{0, 1, 1, 1, 1, 1, 1, 0},
		signals: slices.DeleteFunc(s.signals(link), func(s signal) bool { return s.dir != dir }),
	}
}

func (h *hdlcSender) octet() byte {
	octet := h.rest
	for i := range h.width {
		switch {
		case len(h.pending) > 0:
		case len(h.signals) > 0 && h.signals[0].position == h.position:
			h.pending, h.signals = lapd.AppendBits(nil, h.signals[0].frame), h.signals[1:]
		default:
			h.pending = h.flag[:]
		}
		octet |= h.pending[0] << (7 - i)
		h.pending, h.position = h.pending[1:], h.position+1
	}
	return octet
}
