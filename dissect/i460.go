package dissect

import "encoding/binary"

// blockOctets is how many timeslot octets fill a whole word of every plane.
const blockOctets = 64

// exchange swaps the bits of a under mask with those of b under mask<<distance.
func exchange(a, b, mask uint64, distance uint) (uint64, uint64) {
	differ := (a ^ b>>distance) & mask
	return a ^ differ, b ^ differ<<distance
}

// splitPairs demultiplexes 32 octets into their four 16 kbit/s subchannels
// (I.460). It transposes a 32 by 4 matrix of bit pairs: each step exchanges one
// bit of the word's index with one bit of the position in the word.
func splitPairs(octets *[32]byte) (s0, s1, s2, s3 uint64) {
	a, b := binary.BigEndian.Uint64(octets[0:]), binary.BigEndian.Uint64(octets[8:])
	c, d := binary.BigEndian.Uint64(octets[16:]), binary.BigEndian.Uint64(octets[24:])
	a, c = exchange(a, c, 0x00000000ffffffff, 32)
	b, d = exchange(b, d, 0x00000000ffffffff, 32)
	a, b = exchange(a, b, 0x0000ffff0000ffff, 16)
	c, d = exchange(c, d, 0x0000ffff0000ffff, 16)
	a, c = exchange(a, c, 0x00ff00ff00ff00ff, 8)
	b, d = exchange(b, d, 0x00ff00ff00ff00ff, 8)
	a, b = exchange(a, b, 0x0f0f0f0f0f0f0f0f, 4)
	c, d = exchange(c, d, 0x0f0f0f0f0f0f0f0f, 4)
	a, c = exchange(a, c, 0x3333333333333333, 2)
	b, d = exchange(b, d, 0x3333333333333333, 2)
	return a, c, b, d
}

// splitBits demultiplexes two words of a bit pair into its two 8 kbit/s subchannels.
func splitBits(a, b uint64) (high, low uint64) {
	a, b = exchange(a, b, 0x00000000ffffffff, 32)
	a, b = exchange(a, b, 0x0000ffff0000ffff, 16)
	a, b = exchange(a, b, 0x00ff00ff00ff00ff, 8)
	a, b = exchange(a, b, 0x0f0f0f0f0f0f0f0f, 4)
	a, b = exchange(a, b, 0x3333333333333333, 2)
	return exchange(a, b, 0x5555555555555555, 1)
}
