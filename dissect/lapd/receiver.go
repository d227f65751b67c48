package lapd

import "slices"

const (
	flag = 0x7e
	// pieceBits leave a word room for the two flags' worth of bits before them.
	pieceBits = 48
	pieceMask = 1<<pieceBits - 1
	// longestFrame has address, control, the 260 octets of N201 (Q.921 §5.9.3) and the FCS.
	longestFrame = 2 + 2 + 260 + fcsOctets
	// longestBits is that frame on the line, at worst, with its flag.
	longestBits = longestFrame*8*6/5 + 8
	// sureFlags in a row last 32 ms at 64 kbit/s. Faint µ-law audio can rest on 0x7e, but not as long.
	sureFlags = 256
)

// receiver takes the frames out of one subchannel. Noise has a flag every 256
// bits and would pass the FCS every few hours, so a flag opens a frame only
// after interframe fill, near a good frame, or as the first of a stretch.
// Positions count the subchannel's bits from offset 0.
type receiver struct {
	history      uint64 // the latest bit is the lowest
	trustedUntil int64  // any flag before this position opens a frame
	open         bool
	watched      bool
	fresh        bool // no flag has come since the restart
	flagged      bool
	proven       bool // it has had a good frame
	subslot      uint8
	width        int64 // bits in each octet of the timeslot

	start  int64 // of the open frame
	flags  int   // in a row before it, up to sureFlags
	bits   int   // in octets, with as much of the closing flag as has come
	octets [longestFrame + 1]byte
}

func (r *receiver) restart(offset int64) {
	// Alternating bits are part of neither a flag nor fill, and let a flag's first zero be missing.
	r.history, r.open, r.fresh = 0xaaaaaaaaaaaaaaaa, false, true
	r.trustedUntil = offset*r.width + longestBits
}

// mayWake is not zero when the piece in w ends a flag that has six ones before it, as after fill of either kind.
func mayWake(w uint64) uint64 {
	two := w & (w >> 1)
	six := two & (two >> 2) & (two >> 4)
	return six >> 1 &^ (w | w>>7) & (six>>8 | six>>9) & pieceMask
}

// after puts the latest bits of history before a piece, which fills the low end of its word.
func after(history, piece uint64) uint64 { return history<<pieceBits | piece&pieceMask }

func (r *receiver) asleep(at int64) bool { return !r.open && at >= r.trustedUntil }

// take reads the first n bits of a piece.
func (r *receiver) take(piece uint64, at int64, n int, found func(Found)) {
	if w := after(r.history, piece); mayWake(w) == 0 && n >= pieceBits && r.asleep(at) {
		r.history = w
		return
	}
	r.deframe(piece, at, min(n, pieceBits), found)
}

func (r *receiver) deframe(piece uint64, at int64, n int, found func(Found)) {
	piece <<= 64 - pieceBits
	for i := r.skipFill(piece, n); i < n; i++ {
		bit := piece >> (63 - i) & 1
		r.history = r.history<<1 | bit
		switch {
		case byte(r.history) == flag:
			r.atFlag(at+int64(i)+1, found)
		case !r.open, r.history&0x3f == 0x3e: // the zero after five ones (Q.921 §2.6)
		case r.history&0x7f == 0x7f, r.bits == 8*len(r.octets):
			r.open = false
		default:
			octet := &r.octets[r.bits/8]
			*octet = *octet>>1 | byte(bit)<<7
			r.bits++
		}
	}
}

// idling reports that nothing but flags has come of late.
func (r *receiver) idling() bool { return r.open && r.flags >= 3 && r.bits < 8 }

// skipFill passes over whole flags at the high end of piece, with or without shared zeros, and returns their bits.
func (r *receiver) skipFill(piece uint64, n int) int {
	if n < 8 || !r.idling() {
		return 0
	}
	w := r.history<<n | piece>>(64-n)
	for period := 7; period <= 8; period++ {
		// The repetition must reach back over the last flag.
		if (w^w>>period)<<(64-n-8) == 0 {
			skipped := n - n%period
			r.history = w >> (n - skipped)
			r.skipFlags(n/period, period)
			return skipped
		}
	}
	return 0
}

func (r *receiver) skipFlags(count, period int) {
	r.start += int64(count * period)
	r.countFlags(count)
}

func (r *receiver) countFlags(count int) {
	r.flags = min(r.flags+count, sureFlags)
	r.flagged = r.flagged || r.flags == sureFlags
}

// atFlag closes a frame and may open the next, at the position after the flag.
func (r *receiver) atFlag(next int64, found func(Found)) {
	adjacent := r.open && next-r.start <= 8
	if !adjacent {
		r.flags = 0
		if r.open && r.deliver(found) {
			r.proven, r.trustedUntil = true, next+4*longestBits
		}
	}
	r.open = adjacent || next <= r.trustedUntil || followsFill(r.history)
	r.start, r.bits = next, 0
	r.countFlags(1)
	if r.fresh {
		r.fresh, r.trustedUntil = false, 0
	}
}

// followsFill reports whether two flags or sixteen ones precede the flag that ends history.
func followsFill(history uint64) bool {
	const threeFlags, sharingZeros, afterOnes = 0x7e7e7e, 0b0111111_0111111_0111111_0, 0xffff7e
	return history&0xffffff == threeFlags || history&0x3fffff == sharingZeros || history&0xffffff == afterOnes
}

func (r *receiver) deliver(found func(Found)) bool {
	const flagBitsTaken = 7
	n := r.bits / 8
	if r.bits%8 != flagBitsTaken || n <= fcsOctets {
		return false
	}
	frame := r.octets[:n-fcsOctets]
	if checkSequence(frame) != uint16(r.octets[n-2])|uint16(r.octets[n-1])<<8 {
		return false
	}
	header, ok := Parse(frame)
	if !ok || !r.proven && !r.flagged && !header.usual() {
		return false
	}
	found(Found{Offset: r.start / r.width, Rate: uint8(8 * r.width), Subslot: r.subslot, Raw: slices.Clone(frame)})
	return true
}
