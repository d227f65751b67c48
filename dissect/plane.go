package dissect

import (
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// plane is a sliding window on the bits of one subchannel, first bit on top.
// Positions count from the start of the timeslot.
type plane struct {
	words []uint64 // with planePadding words after the last in use
	base  int64    // position of the top bit of words[0]
	start int64    // first position of the unbroken stretch that is being read
	end   int64
}

// planePadding lets a whole frame be read at the last position without a test.
const planePadding = 8

// word returns the 64 bits from a position on. Those past the end are undefined.
func (p *plane) word(position int64) uint64 {
	at := uint64(position - p.base)
	pair := p.words[at>>6 : at>>6+2]
	return pair[0]<<(at&63) | pair[1]>>1>>(^at&63)
}

func (p *plane) frameBits(position int64, b *trau.Bits) {
	at := uint64(position - p.base)
	w, left, right := (*[6]uint64)(p.words[at>>6:]), at&63, ^at&63
	b[0] = w[0]<<left | w[1]>>1>>right
	b[1] = w[1]<<left | w[2]>>1>>right
	b[2] = w[2]<<left | w[3]>>1>>right
	b[3] = w[3]<<left | w[4]>>1>>right
	b[4] = w[4]<<left | w[5]>>1>>right
}

// leadingOnes counts the ones from a position on, up to limit.
func (p *plane) leadingOnes(position, limit int64) int64 {
	for n := int64(0); n < limit; n += 64 {
		if w := ^p.word(position + n); w != 0 {
			return min(n+int64(bits.LeadingZeros64(w)), limit)
		}
	}
	return limit
}

// count adds up the set bits of pick(word) over length positions, 32 at a time.
func (p *plane) count(position, length int64, pick func(uint64) uint64) int64 {
	total := 0
	for n := int64(0); n < length; n += 32 {
		total += bits.OnesCount64(pick(p.word(position+n)) >> (64 - min(length-n, 32)))
	}
	return int64(total)
}

func (p *plane) zeros(position, length int64) int64 {
	return p.count(position, length, func(w uint64) uint64 { return ^w })
}

// changes counts the bits that differ from the one two places on. All three
// idle patterns (ones, zeros and 01) have none.
func (p *plane) changes(position, length int64) int64 {
	return p.count(position, length-2, func(w uint64) uint64 { return w ^ w<<2 })
}

// resize makes room for n words in use.
func (p *plane) resize(n int) {
	if need := n + planePadding; need <= cap(p.words) {
		p.words = p.words[:need]
	} else {
		p.words = append(p.words, make([]uint64, need-len(p.words))...)
	}
}

// forget drops n words from the front.
func (p *plane) forget(n int) {
	if n < len(p.words) {
		p.words = p.words[:copy(p.words, p.words[n:])]
	}
	p.base += 64 * int64(n)
}
