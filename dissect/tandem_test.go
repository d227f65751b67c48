package dissect_test

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/pcapio"
)

func contentOf(octets []byte) dissect.Content {
	decoder := dissect.NewDecoder(dissect.Options{}, func(*dissect.Record) {})
	decoder.Feed(&pcapio.Unit{Kind: pcapio.Unshaped, Line: testLine, Data: octets})
	decoder.Close()
	return decoder.Timeslots()[0].Content
}

func expectSent(t *testing.T, name string, records []dissect.Record, sent []synth.Sent) {
	t.Helper()
	frames := framesOf(records)
	if len(frames) != len(sent) {
		t.Fatalf("%s: %d frames, want %d", name, len(frames), len(sent))
	}
	for i := range sent {
		if got, want := &frames[i].Frame, &sent[i].Frame; spotOf(&frames[i]) != spotOfSent(&sent[i]) ||
			*got.Bits() != *want.Bits() || got.TFO() != want.TFO() || got.Damaged() {
			t.Fatalf("%s: frame %d is %s at %v, want %s at %v", name, i, got.Format().ID, spotOf(&frames[i]), want.Format().ID, spotOfSent(&sent[i]))
		}
	}
}

func TestTFOIsFoundInPCM(t *testing.T) {
	for seed, codec := range []string{"fr", "efr", "amr", "hr8", "amr8"} {
		octets, sent := render(t, scenario(t, uint64(seed), 4*time.Second, codec+",tfo,dtx,start=0.5031,length=3"), trau.Downlink)
		records := decodeWhole(octets)
		expectSent(t, codec, records, sent)
		want := []dissect.Event{dissect.TFOMessage, dissect.SyncAcquired, dissect.TFOMessage, dissect.Released}
		if codec == "amr8" {
			want = []dissect.Event{dissect.SyncAcquired, dissect.Released}
		}
		if got := eventsOf(records); !slices.Equal(got, want) || contentOf(octets) != dissect.TFOContent {
			t.Errorf("%s: events %v and content %s, want %v", codec, got, contentOf(octets), want)
		}

		random := rand.New(rand.NewPCG(1, 2))
		pieces := decode(dissect.Options{Shape: dissect.TimeslotShape}, octets, func() int { return 1 + random.IntN(300) })
		if !slices.EqualFunc(pieces, records, func(a, b dissect.Record) bool { a.Detail, b.Detail = nil, nil; return a == b }) {
			t.Errorf("%s: other records when the octets come in pieces", codec)
		}

		const afterMessages = 30
		late := slices.Clone(octets[sent[afterMessages].Offset:])
		rest := slices.Clone(sent[afterMessages:])
		for i := range rest {
			rest[i].Offset -= sent[afterMessages].Offset
		}
		expectSent(t, codec+" without messages", decodeWhole(late), rest)

		for i := range octets {
			octets[i] = bits.Reverse8(octets[i])
		}
		if codec != "amr8" { // which does not show its bit order
			expectSent(t, codec+" reversed", decodeWhole(octets), sent)
		}
	}
}

func TestAbisCallsOnTheLowBitsAreNoTFO(t *testing.T) {
	for seed := range uint64(4) {
		s := scenario(t, seed, 20*time.Second, "amr8,subslot=0,dtx", "hr8,subslot=4", "amr8,subslot=6", "hr8,subslot=7,ber=2e-3")
		for _, calls := range [][]synth.Call{s.Calls, s.Calls[2:]} {
			s.Calls = calls
			octets, _ := render(t, s, trau.Uplink)
			if slices.ContainsFunc(decodeWhole(octets), func(r dissect.Record) bool { return r.Event == dissect.TFOMessage || r.IsFrame() && r.Frame.TFO() }) {
				t.Errorf("seed %d, %d calls: TFO", seed, len(calls))
			}
		}
	}
}

func filled(t *testing.T, length time.Duration, kind synth.FillKind) []byte {
	t.Helper()
	s := scenario(t, 1, length)
	s.Fills = []synth.Fill{{Timeslot: 1, Kind: kind}}
	octets, _ := render(t, s, trau.Uplink)
	return octets
}

func TestMessagesAreFoundInPlainPCM(t *testing.T) {
	records := decodeWhole(filled(t, 5*time.Second, synth.TFORequests)[3:])
	if len(records) != 4 || countOf(records, dissect.TFOMessage) != 4 || records[0].Offset != 7997 {
		t.Errorf("got %+v, want four messages from 7997 on", records)
	}
}

func TestGPRSIsLabelledAndNotABrokenCall(t *testing.T) {
	octets := filled(t, 2*time.Second, synth.GPRS)
	call, sent := render(t, scenario(t, 1, time.Second, "efr,start=0.1"), trau.Uplink)
	adjusted := slices.Delete(slices.Clone(octets), 50*frameOctets-2, 50*frameOctets)
	for name, octets := range map[string][]byte{"whole": octets, "data only": octets[20*frameOctets-7:], "adjusted": adjusted} {
		if records := decodeWhole(octets); len(records) != 1 || records[0].Event != dissect.GPRS || contentOf(octets) != dissect.GPRSContent {
			t.Errorf("%s: %d records with the events %v", name, len(records), eventsOf(records))
		}
	}
	records := decodeWhole(slices.Concat(call, octets, call))
	want := []dissect.Event{dissect.SyncAcquired, dissect.Released, dissect.GPRS, dissect.Released, dissect.SyncAcquired}
	if !slices.Equal(eventsOf(records), want) || len(framesOf(records)) != 2*len(sent) {
		t.Errorf("between two calls: %v and %d frames", eventsOf(records), len(framesOf(records)))
	}
}

func TestAVowelIsNoGPRS(t *testing.T) {
	// In its top two bits: the opening of a data frame, and a waveform that changes a little from one period to the next.
	template := filled(t, 400*time.Millisecond, synth.GPRS)[15*frameOctets:][:frameOctets]
	random := rand.New(rand.NewPCG(1, 2))
	var vowel []byte
	for i := range 50 * frameOctets {
		top := template[i%frameOctets] & 0xc0
		if i%frameOctets > 24 && top&0x40 == template[(i-1)%frameOctets]&0x40 && random.IntN(20) == 0 {
			top ^= 0x80
		}
		// The segment is 3 or 4, as A-law writes them.
		vowel = append(vowel, top|[]byte{0x10, 0x20}[top>>6&1]|byte(random.IntN(16)))
	}
	if records := decode(dissect.Options{Reversed: dissect.No, Inverted: dissect.No}, vowel, func() int { return 4000 }); len(records) > 0 {
		t.Errorf("got %v", eventsOf(records))
	}
}
