package dissect_test

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
)

func expectNoRecords(t *testing.T, what string, octets []byte) {
	t.Helper()
	if records := framesOf(decodeWhole(octets)); len(records) > 0 {
		t.Errorf("%s gave %d frames, the first %s at %+v", what, len(records), records[0].Frame.Format().ID, spotOf(&records[0]))
	}
}

func TestOtherTrafficHasNoFrames(t *testing.T) {
	seeds(t, 1, func(t *testing.T, seed uint64) {
		for _, kind := range synth.FillKinds {
			s := &synth.Scenario{Seed: seed, Length: 5 * time.Minute, Fills: []synth.Fill{{Timeslot: 1, Kind: kind}}}
			octets, _ := render(t, s, trau.Uplink)
			expectNoRecords(t, string(kind), octets)
		}
	})
}

func TestRepeatingPatternsHaveNoFrames(t *testing.T) {
	for octet := range 256 {
		expectNoRecords(t, "a constant octet", bytes.Repeat([]byte{byte(octet)}, 4000))
	}
	seeds(t, 40, func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 3))
		for _, period := range []int{2, 4, 5, 8, 10, 16, 20, 32, 40, 64, 80, 160, 320} {
			pattern := make([]byte, period)
			for i := range pattern {
				pattern[i] = byte(random.Uint32())
			}
			expectNoRecords(t, "a test pattern", bytes.Repeat(pattern, 6400/period))
		}
	})
}

// Mains hum has the period of a frame, and its top bits run long.
func TestTonesHaveNoFrames(t *testing.T) {
	for _, hertz := range []float64{50, 100, 150, 400, 425, 1000} {
		for bias := 0.0; bias < 1; bias += 0.004 {
			sine, square := make([]byte, 3200), make([]byte, 3200)
			for i := range sine {
				value := bias + math.Sin(2*math.Pi*hertz*(float64(i)+0.3)/8000)
				sine[i] = 0xff ^ byte(16*math.Log2(1+12*math.Abs(value)))
				if square[i] = 0xaa; value < 0 {
					sine[i], square[i] = sine[i]&0x7f, 0x2a
				}
			}
			expectNoRecords(t, "a sine", sine)
			expectNoRecords(t, "a square wave", square)
		}
	}
}

func TestIdleV110HasNoFrames(t *testing.T) {
	for _, bitsPerOctet := range []int{1, 2, 4} {
		octets := bytes.Repeat([]byte{0xff}, 8000)
		for i := range octets {
			if i*bitsPerOctet%80 < 8 {
				octets[i] >>= bitsPerOctet
			}
		}
		expectNoRecords(t, "V.110", octets)
	}
}

func TestInvertedAMRIsNoETRAU(t *testing.T) {
	clean, _ := render(t, scenario(t, 1, 10*time.Second, "amr,modes=7.40,dtx"), trau.Uplink)
	noisy, _ := render(t, scenario(t, 1, 10*time.Second, "amr,modes=7.40,dtx,ber=6e-2"), trau.Uplink)
	swapped := slices.Clone(clean)
	for i := 0; i < len(swapped); i += 2 {
		swapped[i], swapped[i+1] = swapped[i+1], swapped[i]
	}
	for name, records := range map[string][]dissect.Record{
		"told to invert": decode(dissect.Options{Inverted: dissect.Yes}, clean, func() int { return len(clean) }),
		"full of errors": decodeWhole(noisy), "octets swapped": decodeWhole(swapped),
	} {
		if slices.ContainsFunc(framesOf(records), func(r dissect.Record) bool { return r.Frame.Type() == trau.TypeExtendedData }) {
			t.Errorf("%s: E-TRAU frames", name)
		}
	}
}
