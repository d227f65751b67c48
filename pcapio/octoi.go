package pcapio

import (
	"encoding/binary"
	"math/bits"
	"slices"
)

// Osmocom's E1 over UDP.
const (
	octoiVersion    = 1
	octoiTDMData    = 2
	octoiMaskAt     = 4
	octoiHeaderSize = 8
	octoiTimeslots  = E1Timeslots - 1 // timeslot 0 is never sent
	octoiMaxFrames  = 2048

	// octoiUnknown stands for a timeslot that has not been sent since a loss. All ones can make no frame.
	octoiUnknown = 0xFF
)

// octoi restores the timeslots that a sender leaves out while they do not change.
type octoi struct {
	last   [octoiTimeslots]byte
	frames []byte
}

func mayBeOCTOI(a arrival) bool {
	_, ok := parseOCTOI(a)
	return ok
}

// parseOCTOI leaves the mask in front of the data.
func parseOCTOI(a arrival) (segment, bool) {
	p := a.payload
	if len(p) < octoiHeaderSize || p[0]&0x0F != octoiVersion || p[1] != octoiTDMData {
		return segment{}, false
	}
	mask := binary.BigEndian.Uint32(p[octoiMaskAt:])
	size, present := a.size()-octoiHeaderSize, bits.OnesCount32(mask)
	var frames int
	switch {
	case mask == 0 && size == 1 && a.snapped == 0:
		frames = int(p[octoiHeaderSize])
	case mask != 0 && mask&1 == 0 && size%present == 0:
		frames = size / present
	}
	s := segment{counter: uint32(binary.BigEndian.Uint16(p[2:])), steps: int64(frames), data: p[octoiMaskAt:], absent: a.snapped > 0}
	return s, frames > 0 && frames <= octoiMaxFrames
}

func (*octoi) parse(a arrival) (segment, bool) { return parseOCTOI(a) }

func (o *octoi) octets(s segment, afterGap bool) []byte {
	if afterGap {
		for i := range o.last {
			o.last[i] = octoiUnknown
		}
	}
	mask, data := binary.BigEndian.Uint32(s.data), s.data[octoiHeaderSize-octoiMaskAt:]
	o.frames = slices.Grow(o.frames[:0], int(s.steps)*octoiTimeslots)
	for range s.steps {
		for rest := mask; rest != 0; rest &= rest - 1 {
			o.last[bits.TrailingZeros32(rest)-1], data = data[0], data[1:]
		}
		o.frames = append(o.frames, o.last[:]...)
	}
	return o.frames
}

func recogniseOCTOI(out *flowOutput, key flowKey, held []arrival) (flow, error) {
	const leastPairs = 2
	if len(held) <= leastPairs {
		return nil, nil
	}
	o, c := &octoi{}, counting{bits: 16, stepOctets: octoiTimeslots}
	segments := parseAll(o, held)
	if provenRun(segments, c, leastPairs) == nil {
		return nil, nil
	}
	return newSequencer(out, "OCTOI "+key.String(), out.timeslots(1, octoiTimeslots), o, c, segments)
}
