package dissect_test

import (
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/pcapio"
)

// steady returns a decoder that is past its start, and a unit that continues its input for ever.
func steady(tb testing.TB, s *synth.Scenario, frames *int) (*dissect.Decoder, *pcapio.Unit) {
	octets, _ := render(tb, s, trau.Uplink)
	decoder := dissect.NewDecoder(dissect.Options{Shape: dissect.TimeslotShape}, func(*dissect.Record) { *frames++ })
	unit := &pcapio.Unit{Kind: pcapio.Unshaped, Line: testLine, Data: octets}
	for range 10 {
		decoder.Feed(unit)
	}
	*frames = 0
	return decoder, unit
}

func fourEFRCalls(tb testing.TB) *synth.Scenario {
	return scenario(tb, 1, 12*time.Second, "efr", "efr,subslot=1", "efr,subslot=2", "efr,subslot=3")
}

func benchmarkTimeslot(b *testing.B, s *synth.Scenario) {
	var frames int
	decoder, unit := steady(b, s, &frames)
	b.SetBytes(int64(len(unit.Data)))
	b.ReportAllocs()
	for b.Loop() {
		decoder.Feed(unit)
	}
	b.ReportMetric(float64(frames)/b.Elapsed().Seconds(), "frames/s")
}

func BenchmarkFourEFRCalls(b *testing.B) { benchmarkTimeslot(b, fourEFRCalls(b)) }

func BenchmarkIdleTimeslot(b *testing.B) { benchmarkTimeslot(b, scenario(b, 1, 12*time.Second)) }

func BenchmarkPCMTimeslot(b *testing.B) {
	benchmarkTimeslot(b, &synth.Scenario{Length: 12 * time.Second, Fills: []synth.Fill{{Timeslot: 1, Kind: synth.PCM}}})
}

func TestFramesCostNoAllocation(t *testing.T) {
	var frames int
	decoder, unit := steady(t, fourEFRCalls(t), &frames)
	if allocations := testing.AllocsPerRun(5, func() { decoder.Feed(unit) }); allocations > 0 || frames < 14000 {
		t.Errorf("%v allocations for each 2400 frames, and %d frames in all", allocations, frames)
	}
}
