package synth

import (
	"math/rand/v2"
	"slices"

	"github.com/trauscope/trauscope/dissect/trau"
)

const frameOctets = 160

// Sent is a frame as it left its sender, before the line's faults.
type Sent struct {
	Timeslot, Subslot uint8
	Offset            int64
	Shift             int // bits late or early
	Frame             trau.Frame
}

// sender puts one direction of a call on its subchannel.
type sender struct {
	*talker
	alignment  *rand.Rand // the same in both directions
	next, stop int64      // offsets: where the next frame starts, and where none may reach
	index      int
	shift      int    // of the next frame
	pending    []byte // octets composed but not yet on the line, from offset next-len(pending)
	room       []byte // reused for pending
	faults     faults
}

func newSender(s *Scenario, number int, dir trau.Direction) *sender {
	call := &s.Calls[number]
	return &sender{
		talker:    newTalker(call, dir, s.random("speech"+dir.String(), number)),
		alignment: s.random("alignment", number),
		next:      octets(call.Start), stop: min(octets(call.end(s)), octets(s.Length)),
		faults: newFaults(s.random("call faults"+dir.String(), number), call.BitErrorRatio, call.Dropouts),
	}
}

// render writes the call's bits into one timeslot's octets, which begin at offset.
func (s *sender) render(slot []byte, offset int64, sent func(Sent)) error {
	mask, end := s.call.mask(), offset+int64(len(slot))
	for {
		if from := s.next - int64(len(s.pending)); from < end {
			n := min(int64(len(s.pending)), end-from)
			for i, bits := range s.pending[:n] {
				octet := &slot[from-offset+int64(i)]
				*octet = *octet&^mask | bits
			}
			s.pending = s.pending[n:]
		}
		if s.next >= end || s.next+frameOctets > s.stop || s.call.Speech != nil && s.index == len(s.call.Speech) {
			break
		}
		if err := s.compose(sent); err != nil {
			return err
		}
	}
	if from, to := max(octets(s.call.Start), offset), min(s.stop, end); from < to {
		s.faults.apply(slot[from-offset:to-offset], from, mask)
	}
	return nil
}

func (s *sender) compose(sent func(Sent)) error {
	announced, moved := s.timeAlignment()
	frame, err := s.frame(cue{s.index, announced, s.call.ReportsErrors.holds(s.next), s.call.Negotiates.holds(s.next)})
	if err != nil {
		return err
	}
	perOctet := int(frame.Rate() / trau.Rate8)
	if moved < 0 {
		frame.Drop(-moved * perOctet)
		moved = -frame.Dropped() / perOctet
	}
	if sent != nil {
		sent(Sent{s.call.Timeslot, s.call.Subslot, s.next, s.shift, frame})
	}
	mask, length := s.call.mask(), frameOctets+moved
	lowest, packed := mask&-mask, frame.Bits().Octets()
	if frame.TFO() && perOctet == 2 {
		packed = lowerBitFirst(packed)
	}
	s.room = slices.Grow(s.room[:0], length)
	s.pending = s.room[:length]
	for i := range s.pending {
		if s.pending[i] = mask; i < frameOctets {
			position := i * perOctet
			s.pending[i] = packed[position/8] << (position % 8) >> (8 - perOctet) * lowest
		}
	}
	s.next, s.index, s.shift = s.next+int64(length), s.index+1, moved*perOctet
	if s.next > s.stop {
		s.pending, s.next = s.pending[:len(s.pending)-int(s.next-s.stop)], s.stop
	}
	return nil
}

// timeAlignment returns the microseconds that this frame announces and the
// octets by which the next one moves. The uplink orders an alignment, and the
// downlink announces and applies it one frame later (TS 48.061 §6.6.1.1.1).
// Half way between, the uplink moves itself by 125 µs (§6.6.1.1.2).
func (s *sender) timeAlignment() (micros, moved int) {
	every := s.call.AlignEvery
	switch {
	case s.dir == trau.Uplink && s.call.IgnoredOrder != 0:
		return s.call.IgnoredOrder, 0
	case every == 0 || s.index < every/2 || s.call.Codec.format(trau.Mode475).Payload == nil:
		return 0, 0
	case s.dir == trau.Uplink && s.index%every == every-1:
		return s.drawAlignment(s.index + 1), 0
	case s.dir == trau.Uplink && s.index%every == every/2:
		return 0, 2*s.random.IntN(2) - 1
	case s.dir == trau.Downlink && s.index%every == 0:
		micros = s.drawAlignment(s.index)
		return micros, micros / 125
	}
	return 0, 0
}

func (s *sender) drawAlignment(index int) int {
	long, step := 500*(1+s.alignment.IntN(39)), s.alignment.IntN(3)
	if s.call.Codec == "hr8" {
		long = []int{500, 1000, 3000, 6000, 9000}[long/500%5] // TS 48.061 table 6.1
	}
	if index == s.call.AlignEvery || s.call.WideAlignment && step == 2 {
		return long
	}
	return 250 - 500*(step%2)
}
