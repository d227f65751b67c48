package e1

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"
)

var everyOrientation = []Orientation{{}, {Reversed: true}, {Inverted: true}, {Reversed: true, Inverted: true}}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 704)) }

func noise(r *rand.Rand, n int) []byte {
	octets := make([]byte, n)
	for i := range octets {
		octets[i] = byte(r.Uint32())
	}
	return octets
}

// transmitter builds a line bit by bit and shares no code with the framer.
type transmitter struct {
	crc   bool
	alarm func(frame int) bool
	fill  func(frame int, octets []byte) // changes the random payload
}

func (tx transmitter) send(r *rand.Rand, n int) []byte {
	line := noise(r, 32*n)
	var check byte
	for i := range n {
		frame := line[32*i : 32*i+32]
		if tx.fill != nil {
			tx.fill(i, frame)
		}
		frame[0] = [...]byte{0x1B, 0x5F}[i%2]
		if i%2 == 1 && tx.alarm != nil && tx.alarm(i) {
			frame[0] |= 0x20
		}
		switch {
		case !tx.crc:
			frame[0] |= 0x80
		case i%2 == 1:
			frame[0] |= [...]byte{0, 0, 1, 0, 1, 1, 1, 1}[i%16/2] << 7
		}
		if tx.crc && i%8 == 7 {
			block := line[32*(i-7) : 32*(i+1)]
			next := slowCRC(block)
			for c := range 4 {
				block[64*c] |= check >> (3 - c) << 7
			}
			check = next
		}
	}
	return line
}

func slowCRC(octets []byte) (register byte) {
	for _, bit := range unpack(octets) {
		register = register<<1&15 ^ (register>>3^bit)*0b0011
	}
	return register
}

func unpack(octets []byte) []byte {
	bits := make([]byte, 8*len(octets))
	for i := range bits {
		bits[i] = octets[i/8] >> (7 - i%8) & 1
	}
	return bits
}

// record stores the line after so many zero bits.
func record(line []byte, offset int, o Orientation) []byte {
	return pack(append(make([]byte, offset), unpack(line)...), o)
}

func pack(bits []byte, o Orientation) []byte {
	octets := make([]byte, (len(bits)+7)/8)
	for i, bit := range bits {
		if o.Inverted {
			bit ^= 1
		}
		if o.Reversed {
			octets[i/8] |= bit << (i % 8)
		} else {
			octets[i/8] |= bit << (7 - i%8)
		}
	}
	return octets
}

type eventAt struct {
	Index int64
	Event Event
}

type stretch struct {
	index  int64
	frames []byte
}

// receiver collects the output of a framer and checks the promises on order.
type receiver struct {
	*Framer
	t             testing.TB
	stretches     []stretch
	events        []eventAt
	next, settled int64
}

func newReceiver(t testing.TB) *receiver {
	rx := &receiver{t: t}
	rx.Framer = NewFramer(everyOrientation, rx)
	return rx
}

func (rx *receiver) reach(index int64) {
	if index < rx.settled {
		rx.t.Fatalf("index %d after %d", index, rx.settled)
	}
	rx.settled = index
}

func (rx *receiver) Frames(index int64, frames []byte) {
	rx.reach(index)
	if len(frames) == 0 || len(frames)%32 != 0 {
		rx.t.Fatalf("%d octets at frame %d", len(frames), index)
	}
	if len(rx.stretches) == 0 || index != rx.next {
		rx.stretches = append(rx.stretches, stretch{index: index})
	}
	last := &rx.stretches[len(rx.stretches)-1]
	last.frames = append(last.frames, frames...)
	rx.next = index + int64(len(frames)/32)
	rx.reach(rx.next)
}

func (rx *receiver) Event(index int64, e Event) {
	rx.reach(index)
	rx.events = append(rx.events, eventAt{index, e})
}

// feed writes octets in pieces of random size from a buffer that it then wipes.
func (rx *receiver) feed(r *rand.Rand, octets []byte) {
	for len(octets) > 0 {
		piece := bytes.Clone(octets[:min(len(octets), r.IntN(2<<r.IntN(14)))])
		rx.Write(piece)
		clear(piece)
		rx.reach(rx.Settled())
		octets = octets[len(piece):]
	}
}

// receive frames a capture whole and in pieces, which must come to the same.
func receive(t testing.TB, capture []byte) *receiver {
	t.Helper()
	whole, pieces := newReceiver(t), newReceiver(t)
	whole.Write(capture)
	whole.Close()
	pieces.feed(seeded(len(capture)), capture)
	pieces.Close()
	pieces.wantStretches(whole.stretches...)
	pieces.wantEvents(whole.events...)
	return whole
}

func (rx *receiver) wantStretches(want ...stretch) {
	rx.t.Helper()
	same := func(a, b stretch) bool { return a.index == b.index && bytes.Equal(a.frames, b.frames) }
	if slices.EqualFunc(rx.stretches, want, same) {
		return
	}
	for _, s := range rx.stretches {
		rx.t.Logf("got  %d frames from %d", len(s.frames)/32, s.index)
	}
	for _, s := range want {
		rx.t.Logf("want %d frames from %d", len(s.frames)/32, s.index)
	}
	rx.t.Fatalf("frames differ; events: %v", rx.events)
}

func (rx *receiver) wantEvents(want ...eventAt) {
	rx.t.Helper()
	if !slices.Equal(rx.events, want) {
		rx.t.Fatalf("events %v, want %v", rx.events, want)
	}
}

func frameRange(line []byte, from, to int) stretch {
	return stretch{int64(from), line[32*from : 32*to]}
}

func ones(frames int) []byte { return bytes.Repeat([]byte{0xFF}, 32*frames) }
