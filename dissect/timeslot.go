package dissect

import (
	"math"

	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/dissect/trau"
)

// timeslot finds the frames in the octets of one 64 kbit/s timeslot.
type timeslot struct {
	pairs [4]pair
	inband
	channels []*channel // in the order in which records of the same instant are printed

	base int64             // offset of the first block in the planes
	end  int64             // offset after the last octet
	tail [blockOctets]byte // the block that end lies in
}

func newTimeslot(number uint8, offset int64, shared *channelSetting) *timeslot {
	t := &timeslot{}
	t.messages.init(Place{Timeslot: number}, shared)
	t.channels = append(t.channels, &t.messages)
	for i := range t.pairs {
		p := &t.pairs[i]
		p.slot = t
		p.wide.init(p, Place{number, trau.Rate16, uint8(i)}, shared)
		p.narrow[0].init(p, Place{number, trau.Rate8, uint8(2 * i)}, shared)
		p.narrow[1].init(p, Place{number, trau.Rate8, uint8(2*i + 1)}, shared)
		t.channels = append(t.channels, &p.wide.out, &p.narrow[0].out, &p.narrow[1].out)
	}
	for i := range t.labellers {
		t.labellers[i] = labeller{slot: t, out: &t.pairs[3].narrow[i].out}
	}
	t.resume(offset)
	return t
}

// resume begins an unbroken stretch of octets.
func (t *timeslot) resume(offset int64) {
	t.base, t.end = offset&^(blockOctets-1), offset
	t.done, t.backlog, t.hdlc = offset, backlog{t.backlog.octets[:0], offset}, lapd.Finder{}
	for i := range t.pairs {
		t.pairs[i].resume(t.base, offset)
	}
}

// write adds octets and decides whatever they allow.
func (t *timeslot) write(octets []byte) {
	t.makeRoom(len(octets))
	t.backlog.add(octets, t.settled())
	for len(octets) > 0 {
		inBlock := int(t.end % blockOctets)
		n := min(len(octets), blockOctets-inBlock)
		if n == blockOctets {
			t.store((*[blockOctets]byte)(octets))
		} else {
			copy(t.tail[inBlock:], octets[:n])
			t.store(&t.tail)
		}
		t.end += int64(n)
		octets = octets[n:]
	}
	for i := range t.pairs {
		t.pairs[i].extend(t.end)
		t.pairs[i].run()
	}
	t.findMessages(min(t.lanesSettled(), t.end))
	t.label(min(t.done, t.tandem.Settled()))
}

func (t *timeslot) makeRoom(octets int) {
	// A decision may look at the frame before the earliest one that it can still print.
	done := max(min(t.lanesSettled(), t.end)-frameOctets-t.base, 0) / blockOctets
	t.base += done * blockOctets
	blocks := int((t.end + int64(octets) - t.base + blockOctets - 1) / blockOctets)
	for i := range t.pairs {
		t.pairs[i].slide(int(done), blocks)
	}
}

func (t *timeslot) store(block *[blockOctets]byte) {
	at := 2 * ((t.end - t.base) / blockOctets)
	w0, w1 := t.pairs[0].wide.words[at:at+2], t.pairs[1].wide.words[at:at+2]
	w2, w3 := t.pairs[2].wide.words[at:at+2], t.pairs[3].wide.words[at:at+2]
	w0[0], w1[0], w2[0], w3[0] = splitPairs((*[32]byte)(block[:]))
	w0[1], w1[1], w2[1], w3[1] = splitPairs((*[32]byte)(block[32:]))
}

// interrupt ends the stretch: what is undecided is decided on the octets at hand.
func (t *timeslot) interrupt() {
	t.makeRoom(0)
	for i := range t.pairs {
		t.pairs[i].closed = true
		t.pairs[i].run()
	}
	for _, c := range t.channels {
		c.settle()
	}
	t.findMessages(t.end)
	t.tandem.Flush(t.addTFO)
	t.label(math.MaxInt64)
}

// settled is the offset before which no further record can appear.
func (t *timeslot) settled() int64 {
	return min(t.done, t.hdlc.Settled(), t.tandem.Settled(), t.labellers[0].settled(), t.labellers[1].settled())
}

func (t *timeslot) lanesSettled() int64 {
	offset := int64(math.MaxInt64)
	for i := range t.pairs {
		offset = min(offset, t.pairs[i].settled())
	}
	return offset
}
