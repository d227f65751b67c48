package trau

import (
	"encoding/binary"
	"math/bits"
)

// Rate is the bit rate of a subchannel in kbit/s.
type Rate uint8

// The rates at which TRAU frames are sent.
const (
	Rate8  Rate = 8
	Rate16 Rate = 16
)

// FrameBits is the length of a 20 ms frame.
func (r Rate) FrameBits() int { return 20 * int(r) }

// FrameOctets is the length of a frame packed into octets.
func (r Rate) FrameOctets() int { return r.FrameBits() / 8 }

// Bits holds a frame in the order of transmission: position 0 is the top bit of
// the first word. An 8 kbit/s frame leaves the second half zero.
type Bits [5]uint64

// BitsOf packs up to 40 octets, first bit on top.
func BitsOf(octets []byte) Bits {
	var padded [40]byte
	copy(padded[:], octets)
	var b Bits
	for i := range b {
		b[i] = binary.BigEndian.Uint64(padded[8*i:])
	}
	return b
}

// Octets is the inverse of [BitsOf].
func (b *Bits) Octets() (octets [40]byte) {
	for i, word := range b {
		binary.BigEndian.PutUint64(octets[8*i:], word)
	}
	return octets
}

// Bit returns the bit at a position, as 0 or 1.
func (b *Bits) Bit(position int) uint64 { return b[position>>6] >> (63 - position&63) & 1 }

// SetBit stores the lowest bit of value at a position.
func (b *Bits) SetBit(position int, value uint64) {
	shift := 63 - position&63
	b[position>>6] = b[position>>6]&^(1<<shift) | value&1<<shift
}

// Condition fixes some bits of a frame. The zero Condition always holds.
type Condition struct {
	Mask, Value Bits
	Negated     bool // it holds when any of the bits differs
}

func (c *Condition) holds(b *Bits) bool {
	differ := (b[0]&c.Mask[0] ^ c.Value[0]) | (b[1]&c.Mask[1] ^ c.Value[1]) | (b[2]&c.Mask[2] ^ c.Value[2]) |
		(b[3]&c.Mask[3] ^ c.Value[3]) | (b[4]&c.Mask[4] ^ c.Value[4])
	return (differ == 0) != c.Negated
}

func (c *Condition) wrongBits(b *Bits) int {
	wrong := 0
	for i := range b {
		wrong += bits.OnesCount64(b[i]&c.Mask[i] ^ c.Value[i])
	}
	return wrong
}

func (c *Condition) fix(position int, value uint64) {
	c.Mask.SetBit(position, 1)
	c.Value.SetBit(position, value)
}

func (c *Condition) impose(b *Bits) {
	for i := range b {
		b[i] = b[i]&^c.Mask[i] | c.Value[i]
	}
}
