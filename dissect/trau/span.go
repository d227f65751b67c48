package trau

import (
	"encoding/binary"
	"math/bits"
)

// span is a list of bit positions compiled into runs, so that reading it costs
// one shift for each run instead of one for each bit.
type span []run

// run is up to 32 neighbouring bits of one word.
type run struct {
	word, shift, width uint8
	backwards          bool // the last bit sent is the most significant
}

const longestRun = 32

func compileSpan(positions []int) span {
	var s span
	for i := 0; i < len(positions); {
		first, step, n := positions[i], 1, 1
		if i+1 < len(positions) && positions[i+1] == first-1 {
			step = -1
		}
		for i+n < len(positions) && n < longestRun && positions[i+n] == first+n*step && positions[i+n]>>6 == first>>6 {
			n++
		}
		latest := max(first, positions[i+n-1])
		s = append(s, run{uint8(first >> 6), uint8(63 - latest&63), uint8(n), step < 0})
		i += n
	}
	return s
}

func (r run) read(b *Bits) uint64 {
	value := b[r.word] >> (r.shift & 63) & (1<<(r.width&63) - 1)
	if r.backwards {
		return bits.Reverse64(value) >> ((64 - r.width) & 63)
	}
	return value
}

// read returns the bits as a number, first bit on top. Only the last 64 fit.
func (s span) read(b *Bits) (value uint64) {
	for _, r := range s {
		value = value<<(r.width&63) | r.read(b)
	}
	return value
}

// pack appends the bits to dst as octets, after a prefix of prefixWidth bits,
// and pads the last octet with zeros.
func (s span) pack(dst []byte, b *Bits, prefix uint64, prefixWidth uint8) []byte {
	pending, held := prefix, prefixWidth
	for _, r := range s {
		pending = pending<<(r.width&63) | r.read(b)
		if held += r.width; held >= 32 {
			held -= 32
			dst = binary.BigEndian.AppendUint32(dst, uint32(pending>>(held&63)))
		}
	}
	for ; held >= 8; held -= 8 {
		dst = append(dst, byte(pending>>(held-8)))
	}
	if held > 0 {
		dst = append(dst, byte(pending<<(8-held)))
	}
	return dst
}

// appendBinary appends the bits as the digits 0 and 1.
func (s span) appendBinary(dst []byte, b *Bits) []byte {
	for _, r := range s {
		value := r.read(b) << ((64 - r.width) & 63)
		for left := int(r.width); left > 0; left -= 8 {
			// The product holds one copy of the octet for each bit, each shifted one further.
			digits := (value>>56*0x8040201008040201)>>7&0x0101010101010101 | 0x3030303030303030
			dst = binary.LittleEndian.AppendUint64(dst, digits)
			dst = dst[:len(dst)-8+min(left, 8)]
			value <<= 8
		}
	}
	return dst
}

var hexPairs = func() (pairs [256]uint16) {
	const digits = "0123456789abcdef"
	for i := range pairs {
		pairs[i] = uint16(digits[i>>4]) | uint16(digits[i&15])<<8
	}
	return pairs
}()

// appendHex is hex.AppendEncode four octets at a time; the export spends much of its time here.
func appendHex(dst, octets []byte) []byte {
	for ; len(octets) >= 4; octets = octets[4:] {
		dst = binary.LittleEndian.AppendUint64(dst, uint64(hexPairs[octets[0]])|uint64(hexPairs[octets[1]])<<16|
			uint64(hexPairs[octets[2]])<<32|uint64(hexPairs[octets[3]])<<48)
	}
	for _, octet := range octets {
		dst = binary.LittleEndian.AppendUint16(dst, hexPairs[octet])
	}
	return dst
}
