package synth

import (
	"math"
	"math/bits"
	"math/rand/v2"
)

// faults damages some bits of a timeslot.
type faults struct {
	random   *rand.Rand
	ratio    float64
	dropouts []Span
	clean    int64 // bits before the next error
}

func newFaults(random *rand.Rand, ratio float64, dropouts []Span) faults {
	f := faults{random: random, ratio: ratio, dropouts: dropouts}
	f.clean = f.drawClean()
	return f
}

func (f *faults) drawClean() int64 {
	if f.ratio <= 0 {
		return math.MaxInt64
	}
	return int64(min(math.Log(1-f.random.Float64())/math.Log1p(-f.ratio), 1e18))
}

// apply works on the bits under mask, which are neighbours, of octets that begin at offset.
func (f *faults) apply(slot []byte, offset int64, mask byte) {
	for _, dropout := range f.dropouts {
		from, to := dropout.octets()
		for at := max(from, offset); at < min(to, offset+int64(len(slot))); at++ {
			slot[at-offset] = slot[at-offset]&^mask | byte(f.random.Uint32())&mask
		}
	}
	width := int64(bits.OnesCount8(mask))
	for total := width * int64(len(slot)); ; f.clean += 1 + f.drawClean() {
		if f.clean >= total {
			f.clean -= total
			return
		}
		slot[f.clean/width] ^= mask & -mask << (width - 1 - f.clean%width)
	}
}
