package dissect_test

import (
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/pcapio"
)

func TestWhatIsSentComesOut(t *testing.T) {
	seeds(t, 60, func(t *testing.T, seed uint64) {
		s, dir := randomScenario(seed, 6*time.Second)
		octets, sent := render(t, s, dir)
		records := decodeWhole(octets, dir)
		expectExactly(t, records, sent)
		if lost, acquired := countOf(records, dissect.SyncLost), countOf(records, dissect.SyncAcquired); lost != 0 || acquired != len(s.Calls) {
			t.Errorf("%d calls gave %d acquisitions and %d losses", len(s.Calls), acquired, lost)
		}
	})
}

func withFaults(s *synth.Scenario, random *rand.Rand) {
	s.BitErrorRatio = []float64{0, 1e-3, 1e-2}[random.IntN(3)]
	for range 3 {
		s.Slips = append(s.Slips, synth.Slip{At: time.Duration(random.Int64N(int64(s.Length))), Delete: random.IntN(2) == 0})
		s.Dropouts = append(s.Dropouts,
			synth.Span{Start: time.Duration(random.Int64N(int64(s.Length))), Length: time.Duration(random.Int64N(int64(8 * frameTime)))})
	}
}

func TestChunkingDoesNotMatter(t *testing.T) {
	seeds(t, 30, func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 1))
		s, dir := randomScenario(seed, 4*time.Second)
		withFaults(s, random)
		octets, _ := render(t, s, dir)
		want, largest := decodeWhole(octets), []int{3, 200, 3000}[seed%3]
		got := decode(dissect.Options{}, octets, func() int { return 1 + random.IntN(largest) })
		for i := range min(len(got), len(want)) {
			if got[i] != want[i] {
				t.Fatalf("record %d is %+v in pieces, and %+v whole", i, got[i], want[i])
			}
		}
		if len(got) != len(want) || !slices.IsSortedFunc(got, func(a, b dissect.Record) int { return int(a.Time - b.Time) }) {
			t.Fatalf("%d records in pieces and %d whole, or out of order", len(got), len(want))
		}
	})
}

func TestSlipsLoseNoIntactFrame(t *testing.T) {
	seeds(t, 30, func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 2))
		s := scenario(t, seed, 6*time.Second, "efr,start=0.01", "edata,subslot=1,start=0.013", "amr,subslot=2,dtx,start=0.002",
			"hr8,subslot=6", "amr8,subslot=7,modes=6.70+7.40,start=0.007")
		for at := time.Second; at < 5*time.Second; at += 300 * time.Millisecond {
			s.Slips = append(s.Slips, synth.Slip{At: at + time.Duration(random.IntN(160))*pcapio.OctetTime, Delete: random.IntN(2) == 0})
		}
		octets, sent := render(t, s, trau.Uplink)
		records := decodeWhole(octets, trau.Uplink)
		found := bySpot(records)
		for i := range sent {
			at, hit := spotOfSent(&sent[i]), false
			for _, slip := range s.Slips {
				offset := int64(slip.At / pcapio.OctetTime)
				if hit = hit || offset >= sent[i].Offset && offset < sent[i].Offset+frameOctets; offset < sent[i].Offset {
					at.offset += map[bool]int64{true: -1, false: 1}[slip.Delete]
				}
			}
			if r, present := found[at]; !hit && (!present || *r.Frame.Bits() != *sent[i].Frame.Bits()) {
				t.Fatalf("the intact %s frame at %+v is missing or wrong", sent[i].Frame.Format().ID, at)
			}
			for near := range int64(3) {
				delete(found, spot{at.rate, at.subslot, at.offset + near - 1})
			}
		}
		shifts := len(slices.DeleteFunc(framesOf(records), func(r dissect.Record) bool { return r.Shift == 0 }))
		if len(found) > 0 || countOf(records, dissect.SyncLost) > 0 || shifts != len(s.Slips)*len(s.Calls) {
			t.Errorf("%d invented frames, %d losses, %d shifts for %d slips", len(found), countOf(records, dissect.SyncLost), shifts, len(s.Slips))
		}
	})
}

func TestBitErrorsInventNothingAndLoseLittle(t *testing.T) {
	seeds(t, 40, func(t *testing.T, seed uint64) {
		s, dir := randomScenario(seed, 6*time.Second)
		s.BitErrorRatio = 1e-3
		octets, sent := render(t, s, dir)
		found, missing := bySpot(decodeWhole(octets, dir)), 0
		for i := range sent {
			if _, present := found[spotOfSent(&sent[i])]; !present {
				missing++
			}
			delete(found, spotOfSent(&sent[i]))
		}
		for at, r := range found {
			t.Errorf("a %s frame at %+v was never sent", r.Frame.Format().ID, at)
		}
		if missing > len(sent)/200 {
			t.Errorf("%d of %d frames are missing", missing, len(sent))
		}
	})
}

func TestThreeFrameRule(t *testing.T) {
	acquired, lost, released := dissect.SyncAcquired, dissect.SyncLost, dissect.Released
	for _, codec := range []string{"fr", "efr", "edata", "hr8", "amr8,modes=4.75", "amr8,modes=6.70", "amr8,modes=7.40"} {
		for _, c := range []struct {
			name, settings string
			frames         int
			events         []dissect.Event
		}{
			{"two frames of noise", ",dropout=1+0.04", 148, []dissect.Event{acquired}},
			{"three frames of noise", ",dropout=1+0.06", 147, []dissect.Event{acquired, lost, acquired}},
			{"idle", ",length=2", 100, []dissect.Event{acquired, released}},
			{"noise, then idle", ",length=2,dropout=1.5+0.5", 75, []dissect.Event{acquired, lost, released}},
			{"noise to the end", ",dropout=2+1", 100, []dissect.Event{acquired, lost}},
			{"the capture ends in the third bad frame", ",dropout=2.96+1", 148, []dissect.Event{acquired}},
		} {
			octets, _ := render(t, scenario(t, 1, 3*time.Second, codec+c.settings), trau.Uplink)
			records := decodeWhole(octets)
			if got := eventsOf(records); !slices.Equal(got, c.events) || len(framesOf(records)) != c.frames {
				t.Errorf("%s, %s: %d frames and %v, want %d and %v", codec, c.name, len(framesOf(records)), got, c.frames, c.events)
			}
		}
	}
}

func TestThreeFramesWithOneWrongSyncBitAreALossButArePrinted(t *testing.T) {
	octets, _ := render(t, scenario(t, 1, time.Second, "efr"), trau.Uplink)
	for frame := 20; frame < 23; frame++ {
		octets[frame*frameOctets+24] &^= 0x80
	}
	records := decodeWhole(octets)
	if got := eventsOf(records); len(framesOf(records)) != 50 || len(got) != 3 || got[1] != dissect.SyncLost {
		t.Errorf("%d frames and %v, want 50 and one loss", len(framesOf(records)), got)
	}
}

func TestHalfRateCallsInStepAreNotOneFullRateCall(t *testing.T) {
	for _, codec := range []string{"hr8", "data8", "config8", "amr8,modes=4.75", "amr8,modes=7.40"} {
		for _, wide := range []string{"efr", "edata", "idle"} {
			s := scenario(t, 3, 3*time.Second,
				wide+",length=1", codec+",start=1,length=1", codec+",subslot=1,start=1,length=1", wide+",start=2")
			octets, sent := render(t, s, trau.Uplink)
			records := decodeWhole(octets, trau.Uplink)
			expectExactly(t, records, sent)
			if countOf(records, dissect.SyncLost) != 0 || countOf(records, dissect.Released) != 3 {
				t.Errorf("%s and %s: %v", wide, codec, eventsOf(records))
			}
		}
	}
}

func TestACaptureMayStartAnywhere(t *testing.T) {
	s := scenario(t, 5, 2*time.Second, "amr8,modes=7.40", "amr8,subslot=1,modes=5.90", "amr,subslot=1,modes=10.2", "edata,subslot=2")
	octets, all := render(t, s, trau.Uplink)
	for cut := int64(3200); cut < 3200+2*frameOctets; cut += 7 {
		var sent []synth.Sent
		for _, frame := range all {
			if frame.Offset -= cut; frame.Offset >= 0 {
				sent = append(sent, frame)
			}
		}
		expectExactly(t, decodeWhole(octets[cut:], trau.Uplink), sent)
	}
}

func TestAFew740FramesProveNothing(t *testing.T) {
	octets, _ := render(t, scenario(t, 1, time.Second, "amr8,modes=7.40,length=0.1"), trau.Uplink)
	if records := decodeWhole(octets); len(records) != 0 {
		t.Errorf("five frames of 7.40 gave %d records", len(records))
	}
}

func TestUnknownTypePrintsItsBits(t *testing.T) {
	octets, _ := render(t, scenario(t, 1, time.Second, "fr"), trau.Uplink)
	for frame := range 50 {
		octets[frame*frameOctets+8] |= 0x40 // 00010 becomes 10010
	}
	frames := framesOf(decodeWhole(octets))
	if len(frames) != 50 || frames[0].Frame.Type() != trau.TypeUnknown {
		t.Errorf("got %d frames, want 50 of unknown type", len(frames))
	}
}

func TestADamagedWeakFrameIsNotReadOutOfStep(t *testing.T) {
	s := scenario(t, 1, 60*time.Second, "amr8,modes=7.40", "amr8,modes=7.40,subslot=3", "amr8,modes=7.40,subslot=5", "amr8,modes=7.40,subslot=6")
	s.BitErrorRatio = 1e-2
	octets, _ := render(t, s, trau.Uplink)
	for _, r := range framesOf(decodeWhole(octets)) {
		if r.Offset%frameOctets != 0 {
			t.Errorf("subslot %d has a frame at %d, where none was sent", r.Subslot, r.Offset)
		}
	}
}
