package main

import "math/bits"

const (
	// nearOctets covers a slip and the smallest steps of time alignment.
	nearOctets = 4
	// garbledShare lies between a line's worst bit errors and the half that differ by chance.
	garbledShare = 8
)

type place struct {
	subslot int
	offset  int64
}

// placedFrame tells its rate by its length.
type placedFrame struct {
	place
	octets []byte
}

type score struct{ found, garbled, invented int }

// scoreFrames lets each frame that was sent account for one that was reported.
func scoreFrames(sent, reported []placedFrame) (s score) {
	unclaimed := make(map[place][]byte, len(sent))
	for _, f := range sent {
		unclaimed[f.place] = f.octets
	}
	for _, f := range reported {
		switch original := claim(unclaimed, f); {
		case original == nil:
			s.invented++
		case differingBits(original, f.octets)*garbledShare > 8*len(original):
			s.garbled++
		default:
			s.found++
		}
	}
	return s
}

func claim(unclaimed map[place][]byte, f placedFrame) []byte {
	for at := (place{f.subslot, f.offset - nearOctets}); at.offset <= f.offset+nearOctets; at.offset++ {
		if octets := unclaimed[at]; len(octets) == len(f.octets) {
			delete(unclaimed, at)
			return octets
		}
	}
	return nil
}

func differingBits(a, b []byte) (count int) {
	for i := range a {
		count += bits.OnesCount8(a[i] ^ b[i])
	}
	return count
}
