package e1

import (
	"encoding/binary"
	"iter"
	"math/bits"
)

const (
	// A word of 64 bits holds a whole timeslot 0 for each of 56 starts.
	scanStride = 56
	// sightingBits is how far scanning reads beyond a position.
	sightingBits = pairBits + 64
)

// sightings yields in order the positions from..to-1 where FAS, NFAS and FAS
// follow each other (G.706 §4.1.2).
func (w *window) sightings(from, to int64, allowed []Orientation) iter.Seq2[int64, Orientation] {
	return func(yield func(int64, Orientation) bool) {
		to := min(to, w.end()-sightingBits)
		for word := w.nextPromising(from&^7, to); word < to; word = w.nextPromising(word+scanStride, to) {
			var starts uint64
			for _, o := range allowed {
				starts |= frameStarts(w.from(word), o)
			}
			for starts != 0 {
				offset := bits.LeadingZeros64(starts)
				bit, at := uint64(1)<<(63-offset), word+int64(offset)
				starts &^= bit
				for _, o := range allowed {
					if at >= from && at < to && frameStarts(w.from(word), o)&bit != 0 && !yield(at, o) {
						return
					}
				}
			}
		}
	}
}

// nextPromising passes over the words that hold no sighting in any orientation.
func (w *window) nextPromising(word, to int64) int64 {
	for ; word < to; word += scanStride {
		octets := w.from(word)[:pairOctets+8]
		first := binary.BigEndian.Uint64(octets)
		toggled := first ^ binary.BigEndian.Uint64(octets[FrameOctets:])
		same := ^(first ^ binary.BigEndian.Uint64(octets[pairOctets:]))

		// In either polarity 0011011 has the edges 010110, and its first bit
		// toggles from frame to frame.
		edges, kept := first^first<<1, same&(same<<1)
		forward := toggled & ^edges & (edges << 1) & (^edges << 2) & (edges << 3) & (edges << 4) & (^edges << 5) &
			kept & (kept << 2) & (kept << 4) & (kept << 5)

		// With the octets swapped, a reversed line runs up from the lowest bit.
		first, toggled, same = bits.ReverseBytes64(first), bits.ReverseBytes64(toggled), bits.ReverseBytes64(same)
		edges, kept = first^first>>1, same&(same>>1)
		backward := toggled & ^edges & (edges >> 1) & (^edges >> 2) & (edges >> 3) & (edges >> 4) & (^edges >> 5) &
			kept & (kept >> 2) & (kept >> 4) & (kept >> 5)

		if forward|backward != 0 {
			break
		}
	}
	return word
}

// frameStarts marks the sightings among the first scanStride bits of octets.
func frameStarts(octets []byte, o Orientation) uint64 {
	const stride = (1<<scanStride - 1) << (64 - scanStride)
	nfas := o.word(octets[FrameOctets:]) << 1
	return fasStarts(o.word(octets)) & nfas & fasStarts(o.word(octets[pairOctets:])) & stride
}

// fasStarts marks the bits of v that are followed by 0011011.
func fasStarts(v uint64) uint64 {
	return (^v << 1) & (^v << 2) & (v << 3) & (v << 4) & (^v << 5) & (v << 6) & (v << 7)
}
