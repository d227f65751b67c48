package tfo

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
)

// Spacing is the samples from one bit of a message to the next.
const Spacing = 16

// Finder looks for messages in the samples of a timeslot, at every phase. The zero value is ready.
type Finder struct {
	lowest    []byte // the lowest bit of each sample, first on top, and then padding
	base, end int64  // offsets of the samples in lowest
	next      int64  // where no message has been ruled out yet
	open      bool
	// provenEnd is the end of the last message that spoke for itself, or 0.
	provenEnd int64
}

const (
	headerSamples = headerBits * Spacing
	padding       = headerSamples/8 + 16
	// company is how long after a sure message a doubtful one in the same phase is believed.
	company = 8000
)

// Write takes the samples from an offset on. It passes each message to found, with
// the offset of its first sample, in a form that [Parse] reads and the caller may keep.
func (f *Finder) Write(offset int64, samples []byte, found func(offset int64, raw []byte)) {
	if f.open && offset != f.end {
		f.Flush(found)
	}
	if !f.open {
		*f = Finder{lowest: f.lowest[:0], base: offset, end: offset, next: offset, open: true}
	}
	f.store(samples)
	f.search(false, found)
}

// Flush decides what is open, because no samples follow on.
func (f *Finder) Flush(found func(offset int64, raw []byte)) {
	if f.open {
		f.search(true, found)
		f.open = false
	}
}

// Settled is the offset before which nothing more will be found in what was written.
func (f *Finder) Settled() int64 {
	if !f.open {
		return math.MaxInt64
	}
	return f.next
}

func (f *Finder) store(samples []byte) {
	done, used := int(min(f.next, f.end)-f.base)/8, int(f.end-f.base+7)/8
	f.lowest, f.base = f.lowest[:copy(f.lowest, f.lowest[done:used])], f.base+8*int64(done)
	room := len(samples)/8 + 1 + padding
	f.lowest = slices.Grow(f.lowest, room)[:len(f.lowest)+room]
	clear(f.lowest[used-done:])
	at := int(f.end - f.base)
	for f.end += int64(len(samples)); len(samples) > 0; {
		for ; at%8 == 0 && len(samples) >= 8; at, samples = at+8, samples[8:] {
			f.lowest[at/8] = byte(binary.LittleEndian.Uint64(samples) & 0x0101010101010101 * 0x8040201008040201 >> 56)
		}
		if len(samples) > 0 {
			f.lowest[at/8] |= samples[0] & 1 << (7 - at%8)
			at, samples = at+1, samples[1:]
		}
	}
}

// search tests 64 starts at a time against the header.
func (f *Finder) search(ended bool, found func(int64, []byte)) {
	for f.next < f.end && (ended || f.next+64+headerSamples <= f.end) {
		at := int(f.next - f.base)
		starts, window := ^uint64(0)>>(at%8), f.lowest[at/8:]
		for i := 0; i < headerBits && starts != 0; i++ {
			starts &= binary.BigEndian.Uint64(window[i*Spacing/8:]) ^ (uint64(header>>(headerBits-1-i)&1) - 1)
		}
		if f.next += int64(bits.LeadingZeros64(starts) - at%8); starts == 0 {
			continue
		}
		r := reader{Finder: f, start: f.next}
		length, believed := r.measure()
		switch {
		case r.starved && !ended:
			return
		case believed:
			found(f.next, r.pack(length))
			f.next += int64(length * Spacing)
		default:
			f.next++
		}
	}
}

// reader reads one candidate.
type reader struct {
	*Finder
	start   int64
	starved bool
}

func (r *reader) sample(n int) uint32 {
	if r.start+int64(n) >= r.end {
		r.starved = true
		return 1 // which fits no fixed zero
	}
	at := int(r.start-r.base) + n
	return uint32(r.lowest[at/8] >> (7 - at%8) & 1)
}

func (r *reader) bits(first, count int) (value uint32) {
	for i := range count {
		value = value<<1 | r.sample((first+i)*Spacing)
	}
	return value
}

// measure returns the length of the message in bits. Speech makes a header by
// chance every few minutes, so a message must show more than that.
func (r *reader) measure() (length int, believed bool) {
	length = headerBits + commandBits
	command := r.bits(headerBits, commandBits)
	if r.starved || command>>(commandBits-1) != 0 {
		return 0, false
	}
	first := r.bits(length, blockBits)
	sure := first&^extensionMask == systemGSM || command == commandIPE && (first == transparent8 || first == transparent16)
	for n, more := 0, sure || command == commandIPE || command == commandREQ; more; n++ {
		block := r.bits(length, blockBits)
		extension := block & extensionMask
		if r.starved || block&fixedZeros != 0 || extension != 0 && extension != extensionMask || n == mostBlocks {
			return 0, false
		}
		length, more = length+blockBits, extension != 0
	}
	inCompany := r.provenEnd != 0 && r.start-r.provenEnd < company && (r.start-r.provenEnd)%Spacing == 0
	if !sure && !inCompany && !r.standsOut() && !r.isFollowed(length) {
		return 0, false
	}
	if !r.starved {
		r.provenEnd = r.start + int64(length*Spacing)
	}
	return length, true
}

// isFollowed reports another header right after the message. A vowel repeats too, but then so do the samples in between.
func (r *reader) isFollowed(length int) bool {
	if r.bits(length, headerBits) != header {
		return false
	}
	differing := uint32(0)
	for n := range headerSamples - Spacing {
		differing += r.sample(n) ^ r.sample(length*Spacing+n)
	}
	return 3*differing > headerSamples
}

// standsOut reports a message that lies in silence, or in TFO frames: each opens
// with eight zeros, and has a sync bit halfway between the bits of the message.
func (r *reader) standsOut() bool {
	const frame, opening = 160, 8
	inFrames, changes := true, 0
	for n := 2; n < 3*frame; n++ {
		if n%frame < opening && r.sample(n) != 0 || n%Spacing == opening && r.sample(n) != 1 {
			inFrames = false
		}
		if n%Spacing > 1 && r.sample(n) != r.sample(n-1) {
			changes++
		}
	}
	return inFrames || changes < 4
}

func (r *reader) pack(length int) []byte {
	raw := make([]byte, (length+7)/8)
	for i := range length {
		raw[i/8] |= byte(r.bits(i, 1)) << (7 - i%8)
	}
	return raw
}
