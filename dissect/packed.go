package dissect

import (
	"slices"

	"github.com/trauscope/trauscope/dissect/trau"
)

// packedFrames recognises aligned frames laid end to end.
func (s *shaper) packedFrames() (best trau.Rate, bestOrientation orientation, packed bool) {
	best, most := trau.Rate16, 0
	for _, rate := range []trau.Rate{trau.Rate16, trau.Rate8} {
		size := rate.FrameOctets()
		pieces := slices.Collect(slices.Chunk(s.probe[:min(len(s.probe), probeRows*40)/size*size], size))
		if o, frames := s.line.bestOrientation(pieces); frames*size > most {
			best, bestOrientation, most = rate, o, frames*size
			packed = 4*frames > 3*len(pieces)
		}
	}
	return best, bestOrientation, packed || s.line.options.Shape == FramesShape
}

func (s *shaper) unpack(octets []byte, rate trau.Rate) {
	for len(octets) > 0 {
		n := min(len(octets), rate.FrameOctets()-len(s.leftover))
		if s.leftover, octets = append(s.leftover, octets[:n]...), octets[n:]; len(s.leftover) == rate.FrameOctets() {
			s.line.list.next(rate, s.leftover)
			s.leftover = s.leftover[:0]
		}
	}
}

// bestOrientation returns the orientation in which most pieces are frames, and how many are.
func (l *line) bestOrientation(pieces [][]byte) (best orientation, frames int) {
	var scratch []byte
	best, highest := l.orientations[0], 0
	for _, o := range l.orientations {
		score, count := 0, 0
		var heads []uint64
		for _, piece := range pieces {
			rate, _ := nearestRate(2 * len(piece))
			f := trau.Decode(rate, trau.BitsOf(o.restore(piece, &scratch)))
			// A test pattern can hold the few fixed bits of 7.40 or come close to any pattern, but it repeats.
			fresh := !slices.Contains(heads, f.Bits()[0])
			whole := f.SyncErrors() == 0 && (!isWeak(&f) || !f.Damaged() && fresh)
			if (whole || recognisable(&f, false) && fresh) && !repeatsWithin(&f) {
				score, count = score+merit(&f, true), count+1
			}
			heads = append(heads, f.Bits()[0])
		}
		if score > highest {
			best, highest, frames = o, score, count
		}
	}
	return best, frames
}

// nearestRate returns the rate whose frames have about this many hex digits, and by how many they differ.
func nearestRate(digits int) (rate trau.Rate, off int) {
	rate = trau.Rate16
	if digits < 60 {
		rate = trau.Rate8
	}
	off = digits - 2*rate.FrameOctets()
	return rate, max(off, -off)
}
