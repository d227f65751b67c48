package trau

import "math/bits"

// Check is a CRC or a parity bit. The item that holds it says where it is sent.
type Check struct {
	Covered []int // positions, in the order in which they enter the check
	// Generator is the polynomial, highest term included. The remainder is sent inverted.
	Generator uint64
	Role      CheckRole

	width int
	terms []checkTerm
}

// CheckRole says what follows when a check fails.
type CheckRole uint8

// The roles.
const (
	CRCCheck      CheckRole = iota // it makes "crc" bad
	ParityCheck                    // it makes "parity" bad
	OptionalCheck                  // nothing: the sender may leave it out
	BlockCheck                     // it makes "block_crc" bad
)

const (
	crc3      = 0b1011 // x^3 + x + 1: TS 48.061 §5.1.4.1.1
	oddParity = 0b11   // the remainder by x + 1 is the parity
)

// checkTerm holds, for one word of the frame, the bits that enter each bit of the remainder.
type checkTerm struct {
	masks [3]uint64
	word  int
}

// compile uses that the remainder is linear: each bit of it is the parity of
// the frame under a mask. The check's own bits go in last, so that an intact
// frame leaves all ones.
func (c *Check) compile(sentAt []int) {
	c.width = bits.Len64(c.Generator) - 1
	var masks [3]Bits
	codeword := append(c.Covered[:len(c.Covered):len(c.Covered)], sentAt...)
	power := uint64(1)
	for i := len(codeword) - 1; i >= 0; i-- {
		for k := range masks {
			masks[k].SetBit(codeword[i], power>>k)
		}
		if power <<= 1; power>>c.width == 1 {
			power ^= c.Generator
		}
	}
	for word := range masks[0] {
		if term := (checkTerm{[3]uint64{masks[0][word], masks[1][word], masks[2][word]}, word}); term.masks != [3]uint64{} {
			c.terms = append(c.terms, term)
		}
	}
}

// syndrome is the received value XOR the computed one: 0 when the check holds.
func (c *Check) syndrome(b *Bits) uint64 {
	var s0, s1, s2 uint64
	for i := range c.terms {
		term := &c.terms[i]
		word := b[term.word]
		s0 ^= word & term.masks[0]
		s1 ^= word & term.masks[1]
		s2 ^= word & term.masks[2]
	}
	remainder := bits.OnesCount64(s0)&1 | bits.OnesCount64(s1)&1<<1 | bits.OnesCount64(s2)&1<<2
	return uint64(remainder) ^ (1<<c.width - 1)
}
