package trau

import "math/bits"

// Decode reads any bits as a frame of the given rate, by the pattern that fits
// them best. The frame's SyncErrors say how well that is.
func Decode(rate Rate, b Bits) Frame {
	var f Frame
	f.Decode(rate, &b)
	return f
}

// Decode is the function [Decode] into an existing frame.
func (f *Frame) Decode(rate Rate, b *Bits) { f.decodeBy(Patterns(rate), b) }

func (f *Frame) decodeBy(patterns []*Pattern, b *Bits) {
	f.bits = *b
	if patterns[0].Rate == Rate8 {
		f.bits[2] &^= 1<<32 - 1
		f.bits[3], f.bits[4] = 0, 0
	}
	for _, p := range patterns {
		// The first word tells the patterns apart, and rejects most of them.
		if b[0]&p.Sync.Mask[0] == p.Sync.Value[0] && p.Sync.holds(b) {
			f.readBy(p, 0)
			return
		}
	}
	f.readByBest(patterns, func(*Pattern) bool { return true })
}

// DecodeExact is [Frame.Decode] for a search: it reports false, and leaves the
// frame unusable, unless some pattern holds without an error.
func (f *Frame) DecodeExact(rate Rate, b *Bits) bool {
	for _, p := range Patterns(rate) {
		if p.Sync.holds(b) {
			f.Decode(rate, b)
			return true
		}
	}
	return false
}

func (f *Frame) readBy(p *Pattern, syncErrors int) {
	format, dir := p.formatOf(&f.bits)
	f.dir, f.dirByType = dir, dir != UnknownDirection
	f.syncErrors, f.dropped = uint8(syncErrors), 0
	f.verify(format)
}

func (f *Frame) verify(format *Format) {
	f.format, f.failed, f.badParity = format, 0, false
	sum := format.syndromes().of(&f.bits)
	if sum == 0 {
		return
	}
	for n := range format.crcs {
		if sum>>(checkBits*n)%(1<<checkBits) != 0 {
			f.failed |= 1 << n
		}
	}
	f.badParity = sum>>(checkBits*len(format.crcs)) != 0
}

func (f *Frame) readByBest(patterns []*Pattern, eligible func(*Pattern) bool) {
	best, trial := Frame{}, *f
	for _, p := range patterns {
		if !eligible(p) {
			continue
		}
		if trial.readBy(p, p.syncErrors(&f.bits)); best.format == nil || trial.fit() > best.fit() {
			best = trial
		}
	}
	*f = best
}

// The weights of [Frame.fit], in bits of likelihood.
const (
	wrongBitCost = 8 // as on a line with one bit in 256 wrong
	crcWorth     = 3
)

// fit says how much better a frame's pattern and checks explain its bits than chance does.
func (f *Frame) fit() int {
	fit := f.format.Pattern.Length - wrongBitCost*int(f.syncErrors)
	if f.failed == 0 {
		fit += crcWorth * len(f.format.crcs)
	} else {
		fit -= crcWorth * bits.OnesCount8(f.failed&1)
	}
	if f.badParity || f.format.Type == TypeUnknown {
		fit -= crcWorth
	}
	return fit
}

// Prefer settles a doubt by the frame before. One wrong bit can put a frame
// halfway between two patterns; if a pattern of the given family has no more
// errors than the one chosen, the frame is read by that.
func (f *Frame) Prefer(family Family) {
	if f.syncErrors == 0 || f.format.Pattern.Family == family {
		return
	}
	other, patterns := *f, Patterns(f.Rate())
	if f.TFO() {
		patterns = TFOPatterns(f.Rate())
	}
	other.readByBest(patterns, func(p *Pattern) bool { return p.Family == family })
	if other.format != nil && other.syncErrors <= f.syncErrors {
		other.SetDirection(f.dir)
		*f = other
	}
}

// SetMode reads AMR speech in the request phase as being in a mode. It reports
// false for other frames, and for a mode that the frame's pattern cannot carry.
func (f *Frame) SetMode(mode Mode) bool {
	if !f.format.ModeUnknown || mode >= NoMode {
		return false
	}
	// The modes of a pattern stand in order, just before the format for an unknown mode.
	highest := allFormats[f.format.index-1]
	if mode > highest.Mode {
		return false
	}
	f.verify(allFormats[highest.index-int(highest.Mode-mode)])
	return true
}

// Read reads bits by this format, whichever they select themselves. With
// [Frame.SetDirection] and [Frame.Drop] it restores a frame that was stored.
func (f *Format) Read(b Bits) Frame {
	frame := Frame{bits: b, syncErrors: uint8(f.Pattern.syncErrors(&b))}
	_, frame.dir = f.Pattern.formatOf(&b)
	frame.dirByType = frame.dir != UnknownDirection
	frame.verify(f)
	return frame
}
