package dissect

import (
	"bytes"
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// How much a run of frames must show before any of it is printed.

// standard is a standard of proof.
type standard struct {
	weight int
	// wary discounts what a tone or a test pattern could fake, and frames that fail their CRC on a weak pattern.
	wary bool
	// soundFirst wants the first frame to pass its checks.
	soundFirst bool
}

var (
	// One EFR frame, three FR frames, six E-TRAU frames or twelve of AMR 7.40.
	toAcquire = standard{weight: 24, wary: true}
	// For a call that ends one at the other rate.
	toDisplace = standard{weight: 24, wary: true, soundFirst: true}
	// In a call, for a frame at a new phase.
	toJump = standard{weight: 12}
	// In a call, for a frame where one is due or a time alignment puts it.
	toContinue = standard{weight: 4}
)

const (
	longestProof = 18 // frames
	mostMisses   = 3  // damaged or shifted frames within a proof
)

func isWeak(f *trau.Frame) bool { return f.Format().Pattern.Length < 16 }

func isExtended(f *trau.Frame) bool { return f.Format().Pattern.Family == trau.ExtendedFamily }

// weigh rates a frame with a whole sync pattern by how unlikely chance is to make it.
func (l *lane) weigh(start int64, f *trau.Frame, wary bool) int {
	suspect := f.Damaged() || f.Type() == trau.TypeUnknown
	switch {
	case f.Format().Pattern.Length < 22 && suspect && wary:
		return 0
	case isWeak(f) && suspect:
		return 1
	case isWeak(f):
		return 2
	case isExtended(f) && (l.halvesAreFrames(start) || wary && (l.couldBeTone(start, f) || couldBeInverted(f))):
		return 0
	case isExtended(f):
		return 4
	case suspect && wary && l.monotonous(start):
		return 0
	case suspect && wary:
		return 2 * int(l.perOctet)
	case suspect:
		return 4
	case l.rate == trau.Rate16:
		return 8 + 4*f.CRCCount()
	case f.CRC() == trau.Passed && f.Format().Pattern.Length >= 28:
		return 8
	}
	return 6
}

// monotonous reports long runs of equal bits, as the top bits of PCM have under mains hum.
func (l *lane) monotonous(start int64) bool { return l.changes(start, l.length) < l.length/8 }

// couldBeTone reports an E-TRAU opening that a periodic signal explains as well:
// mains hum has the very period of a frame. The idle frame, all ones after its
// zeros, is the one frame that counts although it is plain and repeats.
func (l *lane) couldBeTone(start int64, f *trau.Frame) bool {
	const spareBits, spareCount = 24, 6 // C8..C13
	switch {
	case l.zeros(start+spareBits, l.length-spareBits) == 0:
		return false
	case l.zeros(start+spareBits, spareCount) > 0 || l.monotonous(start) || repeatsWithin(f):
		return true
	}
	var next trau.Frame
	return l.read(start+l.length, &next) && distance(f.Bits(), next.Bits()) < int(l.length/16)
}

// couldBeInverted reports an E-TRAU opening that an ordinary call explains, if its
// bits are inverted: ones at the end of a frame, its successor's sixteen zeros, and
// then that frame's sync ones, which show as a zero in every sixteenth bit.
func couldBeInverted(f *trau.Frame) bool {
	const comb, teeth = 0x0001000100010001, 18
	b := f.Bits()
	if bits.OnesCount16(uint16(b[0]>>32)) < 15 {
		return false
	}
	for phase := range 16 {
		ones := bits.OnesCount32(uint32(b[0] & (comb << phase)))
		for _, word := range b[1:] {
			ones += bits.OnesCount64(word & (comb << phase))
		}
		if ones <= teeth/9 {
			return true
		}
	}
	return false
}

// repeatsWithin reports a frame that is a shorter pattern over and over. Every
// period that divides a frame divides a half or a fifth of it.
func repeatsWithin(f *trau.Frame) bool {
	all := f.Bits().Octets()
	octets := all[:f.Rate().FrameOctets()]
	return bytes.HasPrefix(octets, octets[len(octets)/2:]) || bytes.HasPrefix(octets, octets[len(octets)/5:])
}

func distance(a, b *trau.Bits) (differing int) {
	for i := range a {
		differing += bits.OnesCount64(a[i] ^ b[i])
	}
	return differing
}

// halvesAreFrames reports that an E-TRAU opening is really two 8 kbit/s calls in
// step: AMR 4.75 and configuration frames follow their zeros with ones too.
func (l *lane) halvesAreFrames(start int64) bool {
	l.pair.splitNarrow()
	var f trau.Frame
	for i, half := range l.pair.rivalsOf(l) {
		if half.readExact((start+int64(1-i))/2, &f) && !f.Damaged() && f.Format().Pattern.Length >= 28 && f.Type() != trau.TypeUnknown {
			return true
		}
	}
	return false
}

// proves reports whether the frame at start and those after it meet a standard.
func (l *lane) proves(start int64, s standard) bool {
	var (
		f, last                trau.Frame
		heads                  [2]uint64
		total, counted, missed int
	)
	strayed := l.state == inSync && (start-l.cursor)%l.length != 0
	for n := 0; n < longestProof && missed <= mostMisses; n++ {
		whole := l.readExact(start, &f)
		if !whole && n > 0 {
			if !l.has(start+l.length) || l.idle(start, 1) && (s == toContinue || l.idle(start+l.length, 1)) {
				// Nothing can follow, and a clean end speaks for the run.
				return (counted > 1 || s == toContinue) && 3*total >= 2*s.weight-2 && (!s.wary || !isWeak(&last))
			}
			missed++
			if start, whole = l.realign(start, &f, !isWeak(&last)); whole && strayed && isWeak(&last) && (start-l.cursor)%l.length == 0 {
				return false // a chance likeness beside a damaged frame, after which the call goes on in its old rhythm
			}
		}
		weight := 0
		if whole {
			weight = l.weigh(start, &f, s.wary)
		}
		if n == 0 && (weight == 0 || s.soundFirst && f.Damaged()) {
			return false
		}
		if whole && counted > 0 && isWeak(&last) && f.Type() != trau.TypeAMR {
			return false
		}
		if whole && s.wary && counted > 0 && !advances(&f, &last, heads, missed) {
			weight = 0
		}
		if weight > 0 {
			total, counted, last, heads = total+weight, counted+1, f, [2]uint64{f.Bits()[0], heads[0]}
		} else if whole {
			missed++
		}
		if total >= s.weight {
			return true
		}
		start += l.length
	}
	return false
}

// advances reports that a frame with little to show for itself goes on as a
// call does: the bits are not those of a repeating pattern, and in 7.40 the
// phase toggles (TS 48.060 §5.5.1.2.1).
func advances(f, last *trau.Frame, heads [2]uint64, missed int) bool {
	head := f.Bits()[0]
	switch {
	case isWeak(f):
		return head != heads[0] && head != heads[1] && (missed > 0 || toggles(last, f))
	case f.Rate() == trau.Rate8 && (f.Damaged() || f.Format().Pattern.Length < 28):
		return head != heads[0]
	}
	return true
}

func toggles(earlier, later *trau.Frame) bool {
	before, isAMR := earlier.Phase()
	after, _ := later.Phase()
	return isAMR && before != after
}

// nearby lists where a frame that is not at its due position may be without
// any frame being lost: after inserted ones, or a little to either side.
func (l *lane) nearby(due int64, mayDelay bool, places []int64) []int64 {
	if mayDelay && due >= l.start && l.has(due+l.length) {
		if ones := l.leadingOnes(due, l.length); ones > l.slack && ones < l.length {
			places = append(places, due+ones)
		}
	}
	for by := int64(1); by <= l.slack; by++ {
		places = append(places, due-by, due+by)
	}
	return places
}

// realign returns the whole frame near a position, or the position itself. A
// 7.40 frame cannot announce a delay (TS 48.061 §6.6.1.2); allowing one would
// let a chance likeness borrow its proof from the real frames after it.
func (l *lane) realign(due int64, f *trau.Frame, mayDelay bool) (int64, bool) {
	var room [9]int64
	for _, start := range l.nearby(due, mayDelay, room[:0]) {
		if l.readExact(start, f) && !f.Damaged() {
			return start, true
		}
	}
	return due, false
}

// recognisable reports that a damaged frame is still too close to its pattern
// for noise to have made it. Between two good frames one more error is allowed.
func recognisable(f *trau.Frame, enclosed bool) bool {
	if isWeak(f) {
		return enclosed && (f.SyncErrors() == 0 || f.SyncErrors() == 1 && f.CRC() == trau.Passed)
	}
	allowed := 1
	if length := f.Format().Pattern.Length; f.Embeds() {
		allowed = int(f.Rate() / trau.Rate8)
	} else if length >= 35 {
		allowed = 4
	} else if length >= 28 {
		allowed = 2
	}
	if enclosed {
		allowed++
	}
	if f.CRC() == trau.Passed {
		allowed++
	}
	return f.SyncErrors() <= allowed
}

// leadsInto reports whether a frame before the first proven one belongs to the same call.
func leadsInto(earlier, later *trau.Frame) bool {
	if isWeak(earlier) {
		return !earlier.Damaged() && later.Type() == trau.TypeAMR && toggles(earlier, later)
	}
	return recognisable(earlier, false) && (earlier.Type() == later.Type() || !earlier.Damaged() && !isExtended(earlier))
}
