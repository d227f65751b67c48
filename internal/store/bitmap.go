package store

import "math/bits"

// bitmap is a set of record indices.
type bitmap []uint64

func (b *bitmap) add(index int) {
	for len(*b) <= index/64 {
		*b = append(*b, 0)
	}
	(*b)[index/64] |= 1 << (index % 64)
}

// None stands for a record that does not exist.
const None = -1

// next returns the first index from start on that is in both sets.
func (b bitmap) next(other bitmap, start int) int {
	mask := ^uint64(0) << (start % 64)
	for i := start / 64; i < min(len(b), len(other)); i, mask = i+1, ^uint64(0) {
		if word := b[i] & other[i] & mask; word != 0 {
			return 64*i + bits.TrailingZeros64(word)
		}
	}
	return None
}

// previous returns the last index before end that is in both sets.
func (b bitmap) previous(other bitmap, end int) int {
	last := min(end, 64*len(b), 64*len(other)) - 1
	if last < 0 {
		return None
	}
	mask := ^uint64(0) >> (63 - last%64)
	for i := last / 64; i >= 0; i, mask = i-1, ^uint64(0) {
		if word := b[i] & other[i] & mask; word != 0 {
			return 64*i + bits.Len64(word) - 1
		}
	}
	return None
}

// rank counts the indices before end.
func (b bitmap) rank(end int) (count int) {
	for _, word := range b[:min(end/64, len(b))] {
		count += bits.OnesCount64(word)
	}
	if end/64 < len(b) {
		count += bits.OnesCount64(b[end/64] & (1<<(end%64) - 1))
	}
	return count
}
