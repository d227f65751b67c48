package e1

import (
	"encoding/binary"
	"math/bits"
)

// window is the part of a capture that is at hand. Its methods take positions
// in bits from the start of the capture.
type window struct {
	octets []byte
	start  int64 // in octets
}

func (w *window) end() int64 { return 8 * (w.start + int64(len(w.octets))) }

// framesFrom counts the whole frames from position at on.
func (w *window) framesFrom(at int64) int {
	return int(max(w.end()-at, 0) / frameBits)
}

// from returns the octets from the one that holds position at.
func (w *window) from(at int64) []byte { return w.octets[at>>3-w.start:] }

// ts0 returns the first octet of the frame that starts at position at.
func (w *window) ts0(at int64, o Orientation) byte {
	return byte(o.word(w.from(at)) << (at & 7) >> 56)
}

// frames returns up to n frames from position at in line order. They are
// written to scratch unless the capture already has them in that form.
func (w *window) frames(at int64, n int, o Orientation, scratch []byte) []byte {
	src, shift := w.from(at), uint(at&7)
	if shift == 0 && o == (Orientation{}) {
		return src[:n*FrameOctets]
	}
	dst := scratch[:min(n*FrameOctets, len(scratch))]
	var invert uint64
	if o.Inverted {
		invert = ^invert
	}
	// Each word takes its last bits from the octet after it. Without a shift
	// that octet may not exist, and any other will do.
	next := src[min(shift, 1):]
	if o.Reversed {
		for i := 0; i < len(dst); i += 8 {
			v := binary.LittleEndian.Uint64(src[i:i+8])>>shift | binary.LittleEndian.Uint64(next[i:i+8])<<(-shift&7)
			binary.LittleEndian.PutUint64(dst[i:i+8], reverseEachOctet(v)^invert)
		}
		return dst
	}
	for i := 0; i < len(dst); i += 8 {
		v := binary.BigEndian.Uint64(src[i:i+8])<<shift | binary.BigEndian.Uint64(next[i:i+8])>>(-shift&7)
		binary.BigEndian.PutUint64(dst[i:i+8], v^invert)
	}
	return dst
}

// word returns the first 64 bits of octets in line order, first bit on top.
func (o Orientation) word(octets []byte) uint64 {
	v := binary.BigEndian.Uint64(octets)
	if o.Reversed {
		v = reverseEachOctet(v)
	}
	if o.Inverted {
		v = ^v
	}
	return v
}

func reverseEachOctet(v uint64) uint64 {
	v = v>>1&0x5555555555555555 | v&0x5555555555555555<<1
	v = v>>2&0x3333333333333333 | v&0x3333333333333333<<2
	return v>>4&0x0F0F0F0F0F0F0F0F | v&0x0F0F0F0F0F0F0F0F<<4
}

// countOnes counts the set bits of octets, whose length is a multiple of 8.
func countOnes(octets []byte) int {
	n := 0
	for ; len(octets) >= 8; octets = octets[8:] {
		n += bits.OnesCount64(binary.LittleEndian.Uint64(octets))
	}
	return n
}
