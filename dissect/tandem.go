package dissect

import (
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// The frames of Tandem Free Operation that their own bits give away: those of
// 16 kbit/s, which send the lower bit of a sample first, and those of half rate
// that embed a message. The others look as they do on Abis: see labeller.

// tfoOpenings is [lane.openings] for these.
func (l *lane) tfoOpenings(w uint64) uint64 {
	z := zeroRuns(w)
	if l.rate == trau.Rate16 {
		return z & (z << 8) & (w << 17)
	}
	return z & (w << 8) & (w << 24)
}

func (l *lane) tfoAt(start int64) trau.Frame {
	var b trau.Bits
	l.frameBits(start, &b)
	if l.rate == trau.Rate16 {
		const lower = 0x5555555555555555
		for i, w := range b {
			b[i] = w&lower<<1 | w>>1&lower
		}
	}
	return trau.DecodeTFO(l.rate, b)
}

// reconsider reads a frame again as one of TFO, and reports whether f is usable
// then. It is told whether it is as an ordinary frame.
func (l *lane) reconsider(start int64, f *trau.Frame, usable, exact bool) bool {
	if start%l.perOctet != 0 {
		// Read higher bit first, TFO frames show a whole pattern that starts within a sample.
		return usable && !l.tfo && !l.opensTFO(start-1) && !l.opensTFO(start+1)
	}
	other := l.tfoAt(start)
	inCall := l.tfo && (l.rate == trau.Rate16 || other.Embeds())
	if inCall && (other.SyncErrors() == 0 || !exact && other.SyncErrors() <= f.SyncErrors()) || l.provesTFO(&other) {
		*f = other
		return true
	}
	return usable
}

func (l *lane) opensTFO(start int64) bool {
	if !l.holdsFrame(start) {
		return false
	}
	f := l.tfoAt(start)
	return l.provesTFO(&f)
}

func (l *lane) provesTFO(f *trau.Frame) bool {
	switch {
	case f.Damaged() || f.Type() == trau.TypeUnknown:
		return false
	case l.rate == trau.Rate16:
		return f.CRC() == trau.Passed || hasRestingAlignment(f)
	case !f.Embeds() || f.CRC() != trau.Passed || l.state == inSync && l.family == trau.AMR8Family:
		return false
	}
	return showsMessage(f)
}

// showsMessage holds EMBED against the pattern: one wrong bit sets it in an ordinary frame, but changes nothing there.
func showsMessage(f *trau.Frame) bool {
	changed, pattern := 0, f.Format().Pattern
	for i, word := range f.Bits() {
		changed += bits.OnesCount64((word ^ pattern.Sync.Value[i]) & pattern.Embedded[i])
	}
	return changed >= 2
}

// hasRestingAlignment reports the C6..C11 that TFO frames have, and Abis frames only in passing.
func hasRestingAlignment(f *trau.Frame) bool {
	code := f.Bits()[0] >> (63 - 27) & 63
	if f.Type() == trau.TypeAMR {
		return code == 0b111000
	}
	return code == 0b111111 && f.Type() != trau.TypeConfig
}

// tfoMerit rates a frame of 16 kbit/s against the ordinary call on subslot 0 that it is with its octets reversed.
func (l *lane) tfoMerit(start int64, f *trau.Frame) int {
	samples := l.samples(start)
	switch upper := samples[0] &^ 3; {
	case f.Damaged() || f.Type() == trau.TypeUnknown:
		return merit(f, true)
	case f.Embeds() && showsMessage(f):
		return wholeMerit + 2
	case !hasRestingAlignment(f):
	case soundsLikePCM(samples):
		return wholeMerit + 1
	case !l.out.reverses && upper != 0 && upper != 0xfc && upper != 0x54 && upper != 0xa8: // silence, and no idle pattern
		return wholeMerit + 1
	}
	return wholeMerit - 1
}
