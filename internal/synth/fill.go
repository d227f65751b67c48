package synth

import (
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"
)

// Fill is a timeslot that holds something other than TRAU frames.
type Fill struct {
	Timeslot uint8
	Kind     FillKind
}

// FillKind is what such a timeslot holds.
type FillKind string

// The kinds.
const (
	PCM         FillKind = "pcm" // speech-like A-law audio
	Noise       FillKind = "noise"
	V110        FillKind = "v110" // 9.6 kbit/s data in the top two bits
	Mimic       FillKind = "fas"  // what timeslot 0 holds on a line without CRC-4, to mislead a framer
	TFORequests FillKind = "tfo"  // PCM with a TFO_REQ every second
	GPRS        FillKind = "gprs" // Ericsson's frames in the top two bits
	// These carry RSL for the scenario's calls, in subslot 0 of their rate.
	LAPD   FillKind = "lapd"
	LAPD32 FillKind = "lapd32"
	LAPD16 FillKind = "lapd16"
)

// FillKinds lists them all.
var FillKinds = []FillKind{PCM, Noise, V110, Mimic, TFORequests, GPRS, LAPD, LAPD32, LAPD16}

// hdlcBits is how many bits of each octet a signalling link takes, and 0 for the other kinds.
func (k FillKind) hdlcBits() int {
	switch k {
	case LAPD:
		return 8
	case LAPD32:
		return 4
	case LAPD16:
		return 2
	}
	return 0
}

// mask is the bits that no call can have.
func (f Fill) mask() byte {
	if width := f.Kind.hdlcBits(); width > 0 {
		return 0xff << (8 - width)
	}
	return 0xff
}

// newFiller returns the source of a timeslot's octets.
func newFiller(kind FillKind, random *rand.Rand) (func() byte, error) {
	switch kind {
	case PCM:
		return (&voice{random: random}).sample, nil
	case Noise:
		return func() byte { return byte(random.Uint32()) }, nil
	case V110:
		return (&v110{random: random}).octet, nil
	case TFORequests:
		return newRequester(random), nil
	case GPRS:
		return newPacketChannel(random), nil
	case Mimic:
		word := byte(siBit | otherWord)
		return func() byte { word ^= otherWord ^ alignmentWord; return word }, nil
	}
	return nil, fmt.Errorf("unknown filling %q; use one of %v", kind, FillKinds)
}

// voice is a pulse train through two resonators, in syllables with pauses between.
type voice struct {
	random       *rand.Rand
	left, length int // samples of this syllable
	period       int
	level        float64
	formants     [2]resonator
}

type resonator struct{ feedback, last, beforeLast float64 }

const damping = 0.95

func (v *voice) sample() byte {
	if v.left == 0 {
		v.length, v.period = 800+v.random.IntN(1600), 32+v.random.IntN(70)
		v.left, v.level = v.length, 300*float64(v.random.IntN(5))
		for i := range v.formants {
			hertz := 300 + 900*float64(i) + 600*v.random.Float64()
			v.formants[i].feedback = 2 * damping * math.Cos(2*math.Pi*hertz/8000)
		}
	}
	v.left--
	signal := 8 * (v.random.Float64() - 0.5)
	if v.left%v.period == 0 {
		signal += v.level * math.Sin(math.Pi*float64(v.left)/float64(v.length))
	}
	for i := range v.formants {
		r := &v.formants[i]
		signal += r.feedback*r.last - damping*damping*r.beforeLast
		r.beforeLast, r.last = r.last, signal
	}
	return aLaw(int(min(max(signal, -32767), 32767)))
}

// aLaw is G.711.
func aLaw(linear int) byte {
	sign := 0x80
	if linear < 0 {
		sign, linear = 0, -linear-1
	}
	segment := max(bits.Len(uint(linear))-8, 0)
	return byte(sign|segment<<4|linear>>(max(segment, 1)+3)&15) ^ 0x55
}

// v110 sends frames of a zero octet and nine octets that open with a one.
type v110 struct {
	random *rand.Rand
	pairs  int
}

func (v *v110) octet() byte {
	position := v.pairs % 40
	v.pairs++
	switch pair := byte(v.random.Uint32()) & 0xc0; {
	case position < 4:
		return 0x3f
	case position%4 == 0:
		return 0xbf | pair
	default:
		return 0x3f | pair
	}
}
