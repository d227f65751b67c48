// Package lapd finds LAPD frames (ITU-T Q.921, 3GPP TS 48.056) in the octets of
// a timeslot, and reads those RSL messages (TS 48.058) that explain a call.
package lapd

import (
	"encoding/binary"
	"math"
)

// Found is a frame with a good FCS.
type Found struct {
	// Offset is that of the timeslot's octet with the frame's first bit.
	Offset int64
	// Rate is 64, 32 or 16 kbit/s. Subslot counts from the octet's most significant bit (I.460).
	Rate, Subslot uint8
	// Raw lacks the FCS. The receiver may keep it.
	Raw []byte
}

// Finder watches the seven subchannels of a timeslot that can carry HDLC. The zero value is ready for use.
type Finder struct {
	receivers [7]receiver // at 64, 32, 32 and four times 16 kbit/s
	begun     bool
	next      int64 // the offset that continues the last Write
	taken     byte
	last      byte
	steady    bool // the last whole block held nothing but the octet last
}

// blockOctets give each subchannel a whole number of pieces.
const blockOctets = pieceBits / 2

// Write takes octets in line order and reports the frames that end in them,
// those of one subchannel in order. Subchannels with a bit in taken are not
// looked at. An offset that does not continue the last call is a break.
func (f *Finder) Write(offset int64, octets []byte, taken byte, found func(Found)) {
	if len(octets) == 0 {
		return
	}
	f.resume(offset, taken)
	f.next = offset + int64(len(octets))
	for len(octets) > 0 && f.anyWatched() {
		n := f.skipConstant(octets)
		switch {
		case n > 0:
		case len(octets) >= blockOctets:
			n = blockOctets
			f.block(offset, (*[blockOctets]byte)(octets), n, found)
		default:
			var padded [blockOctets]byte
			n = copy(padded[:], octets)
			f.block(offset, &padded, n, found)
		}
		offset, octets = offset+int64(n), octets[n:]
	}
}

// Settled returns the offset of the earliest frame that has begun and may yet
// be found, or MaxInt64 if there is none among the octets written.
func (f *Finder) Settled() int64 {
	settled := int64(math.MaxInt64)
	for i := range f.receivers {
		if r := &f.receivers[i]; r.open {
			settled = min(settled, r.start/r.width)
		}
	}
	return settled
}

// Flagged reports whether a subchannel has shown a run of flags too long to be anything but HDLC.
func (f *Finder) Flagged() bool {
	for i := range f.receivers {
		if f.receivers[i].flagged {
			return true
		}
	}
	return false
}

// resume restarts the subchannels whose bits do not continue.
func (f *Finder) resume(offset int64, taken byte) {
	broken := !f.begun || offset != f.next
	if !broken && taken == f.taken {
		return
	}
	i := 0
	for width := 8; width >= 2; width /= 2 {
		for subslot := range 8 / width {
			mask := byte(0xff) << (8 - width) >> (subslot * width)
			r, watched := &f.receivers[i], taken&mask == 0
			if broken || watched != r.watched {
				r.width, r.subslot, r.watched = int64(width), uint8(subslot), watched
				r.restart(offset)
			}
			i++
		}
	}
	f.begun, f.taken, f.steady = true, taken, false
}

func (f *Finder) anyWatched() bool {
	const pairs = 0x55
	return (f.taken|f.taken>>1)&pairs != pairs
}

const everyOctet = 0x0101010101010101

// skipConstant passes over octets that repeat a steady block, and returns their number.
func (f *Finder) skipConstant(octets []byte) (n int) {
	if !f.steady {
		return 0
	}
	// Of the subchannels, only the whole timeslot can spell a flag with a constant octet.
	whole := &f.receivers[0]
	if whole.open && !whole.idling() {
		return 0
	}
	for i := 1; i < len(f.receivers); i++ {
		if f.receivers[i].open {
			return 0
		}
	}
	for len(octets) >= 8 && binary.LittleEndian.Uint64(octets) == uint64(f.last)*everyOctet {
		n, octets = n+8, octets[8:]
	}
	if whole.open {
		whole.skipFlags(n, 8)
	}
	return n
}

// block hands the first n octets to the receivers.
func (f *Finder) block(offset int64, octets *[blockOctets]byte, n int, found func(Found)) {
	a, b, c := binary.BigEndian.Uint64(octets[:]), binary.BigEndian.Uint64(octets[8:]), binary.BigEndian.Uint64(octets[16:])
	f.last = octets[0]
	f.steady = n == blockOctets && a == uint64(f.last)*everyOctet && a == b && a == c

	// Nearly every block wakes nobody, which is tested here in line and at one go.
	full := n == blockOctets
	if r := &f.receivers[0]; r.watched {
		w := [...]uint64{after(r.history, a>>16), a<<32 | b>>32, b<<16 | c>>48, c}
		if mayWake(w[0])|mayWake(w[1])|mayWake(w[2])|mayWake(c) == 0 && full && r.asleep(8*offset) {
			r.history = c
		} else {
			for i, piece := range w {
				r.take(piece, 8*offset+int64(i*pieceBits), 8*n-i*pieceBits, found)
			}
		}
	}
	for subslot := range 2 {
		if r := &f.receivers[1+subslot]; r.watched {
			shift := uint(4-4*subslot) & 7
			middle := gatherNibbles(b >> shift)
			first, second := after(r.history, gatherNibbles(a>>shift)<<16|middle>>16), middle<<32|gatherNibbles(c>>shift)
			if mayWake(first)|mayWake(second) == 0 && full && r.asleep(4*offset) {
				r.history = second
			} else {
				r.take(first, 4*offset, 4*n, found)
				r.take(second, 4*offset+pieceBits, 4*n-pieceBits, found)
			}
		}
	}
	for subslot := range 4 {
		if r := &f.receivers[3+subslot]; r.watched {
			shift := uint(6-2*subslot) & 7
			w := after(r.history, gatherPairs(a>>shift)<<32|gatherPairs(b>>shift)<<16|gatherPairs(c>>shift))
			if mayWake(w) == 0 && full && r.asleep(2*offset) {
				r.history = w
			} else {
				r.take(w, 2*offset, 2*n, found)
			}
		}
	}
}

// gatherNibbles packs the lower four bits of eight octets.
func gatherNibbles(x uint64) uint64 {
	x &= 0x0f * everyOctet
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return uint64(uint32(x | x>>16))
}

// gatherPairs packs the lowest two bits of eight octets.
func gatherPairs(x uint64) uint64 {
	x &= 0x03 * everyOctet
	x = (x | x>>6) & 0x000f000f000f000f
	return x * (1<<48 | 1<<36 | 1<<24 | 1<<12) >> 48
}
