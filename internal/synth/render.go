package synth

import (
	"cmp"
	"io"
	"slices"

	"github.com/trauscope/trauscope/dissect/trau"
)

// Timeslots is how many an E1 has.
const Timeslots = 32

// blockLength is how many octets of each timeslot are made at a time.
const blockLength = 800

// Line is one direction of a scenario, read as the octets of some timeslots, interleaved.
type Line struct {
	// OnSent, if set, is told of every frame.
	OnSent func(Sent)

	scenario  *Scenario
	timeslots []uint8
	senders   []*sender
	fillers   [Timeslots]func() byte
	faults    [Timeslots]faults
	slips     []Slip

	offset int64
	slots  [Timeslots][blockLength]byte
	ready  []byte
	unread []byte
}

// NewLine prepares one direction. Each step of the line gives one octet of each of the timeslots, in their order.
func NewLine(s *Scenario, dir trau.Direction, timeslots []uint8) (*Line, error) {
	if err := s.Validate(); err != nil {
		return nil, err
	}
	l := &Line{scenario: s, timeslots: timeslots}
	l.slips = slices.SortedFunc(slices.Values(s.Slips), func(a, b Slip) int { return cmp.Compare(a.At, b.At) })
	var busy [Timeslots]bool
	for i := range s.Calls {
		if call := &s.Calls[i]; call.Only == trau.UnknownDirection || call.Only == dir {
			l.senders, busy[call.Timeslot] = append(l.senders, newSender(s, i, dir)), true
		}
		if call := &s.Calls[i]; call.TFO {
			l.fillers[call.Timeslot] = (&voice{random: s.random("fill"+dir.String(), int(call.Timeslot))}).sample
		}
	}
	for _, fill := range s.Fills {
		if fill.Kind.hdlcBits() > 0 {
			l.fillers[fill.Timeslot] = newHDLCSender(s, fill, dir).octet
			continue
		}
		var err error
		if l.fillers[fill.Timeslot], err = newFiller(fill.Kind, s.random("fill"+dir.String(), int(fill.Timeslot))); err != nil {
			return nil, err
		}
	}
	for n := range l.faults {
		if l.faults[n] = newFaults(s.random("line faults"+dir.String(), n), s.BitErrorRatio, nil); busy[n] {
			l.faults[n].dropouts = s.Dropouts
		}
	}
	return l, nil
}

// Read implements io.Reader.
func (l *Line) Read(p []byte) (int, error) {
	for len(l.unread) == 0 {
		if err := l.renderBlock(); err != nil {
			return 0, err
		}
	}
	n := copy(p, l.unread)
	l.unread = l.unread[n:]
	return n, nil
}

func (l *Line) renderBlock() error {
	length := int(min(blockLength, octets(l.scenario.Length)-l.offset))
	if length <= 0 {
		return io.EOF
	}
	for _, n := range l.timeslots {
		slot, filler := l.slots[n][:length], l.fillers[n]
		for i := range slot {
			if slot[i] = l.scenario.Idle; filler != nil {
				slot[i] = filler()
			}
		}
	}
	for _, s := range l.senders {
		if err := s.render(l.slots[s.call.Timeslot][:length], l.offset, l.OnSent); err != nil {
			return err
		}
	}
	for _, n := range l.timeslots {
		l.faults[n].apply(l.slots[n][:length], l.offset, 0xff)
	}
	l.interleave(length)
	l.offset += int64(length)
	return nil
}

// recordedOctets is how long each timeslot is after the slips.
func (s *Scenario) recordedOctets() int64 {
	length, added := octets(s.Length), map[int64]int64{}
	for _, slip := range s.Slips {
		if at := octets(slip.At); at < length {
			added[at] += int64(1 - 2*btoi(slip.Delete))
		}
	}
	for _, copies := range added {
		length += max(copies, -1)
	}
	return length
}

func (l *Line) interleave(length int) {
	l.ready = l.ready[:0]
	for i := range length {
		copies := 1
		for ; len(l.slips) > 0 && octets(l.slips[0].At) <= l.offset+int64(i); l.slips = l.slips[1:] {
			copies += 1 - 2*btoi(l.slips[0].Delete)
		}
		for range copies {
			for _, n := range l.timeslots {
				l.ready = append(l.ready, l.slots[n][i])
			}
		}
	}
	l.unread = l.ready
}
