package dissect_test

import (
	"flag"
	"io"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/pcapio"
)

const (
	frameTime   = 20 * time.Millisecond
	frameOctets = 160
)

func scenario(t testing.TB, seed uint64, length time.Duration, calls ...string) *synth.Scenario {
	t.Helper()
	s := &synth.Scenario{Seed: seed, Length: length, Idle: 0x55}
	for _, text := range calls {
		call, err := synth.ParseCall(text)
		if err != nil {
			t.Fatal(err)
		}
		s.Calls = append(s.Calls, call)
	}
	return s
}

// render returns timeslot 1 and the frames that were sent on it.
func render(t testing.TB, s *synth.Scenario, dir trau.Direction) ([]byte, []synth.Sent) {
	t.Helper()
	line, err := synth.NewLine(s, dir, []uint8{1})
	if err != nil {
		t.Fatal(err)
	}
	var sent []synth.Sent
	line.OnSent = func(s synth.Sent) { sent = append(sent, s) }
	octets, err := io.ReadAll(line)
	if err != nil {
		t.Fatal(err)
	}
	return octets, sent
}

var testLine = &pcapio.Line{File: "test"}

// decode feeds the octets in pieces of the sizes that next gives.
func decode(options dissect.Options, octets []byte, next func() int) []dissect.Record {
	var records []dissect.Record
	decoder := dissect.NewDecoder(options, func(r *dissect.Record) { records = append(records, *r) })
	for len(octets) > 0 {
		n := min(next(), len(octets))
		decoder.Feed(&pcapio.Unit{Kind: pcapio.Unshaped, Line: testLine, Data: octets[:n]})
		decoder.Advance()
		octets = octets[n:]
	}
	decoder.Close()
	return records
}

func decodeWhole(octets []byte, dir ...trau.Direction) []dissect.Record {
	return decode(dissect.Options{Directions: dir}, octets, func() int { return len(octets) })
}

func framesOf(records []dissect.Record) []dissect.Record {
	return slices.DeleteFunc(slices.Clone(records), func(r dissect.Record) bool { return !r.IsFrame() })
}

func eventsOf(records []dissect.Record) []dissect.Event {
	var events []dissect.Event
	for _, r := range records {
		if !r.IsFrame() {
			events = append(events, r.Event)
		}
	}
	return events
}

func countOf(records []dissect.Record, event dissect.Event) (n int) {
	for _, r := range records {
		if r.Event == event {
			n++
		}
	}
	return n
}

type spot struct {
	rate    trau.Rate
	subslot uint8
	offset  int64
}

func spotOf(r *dissect.Record) spot { return spot{r.Rate, r.Subslot, r.Offset} }

func spotOfSent(s *synth.Sent) spot { return spot{s.Frame.Rate(), s.Subslot, s.Offset} }

func bySpot(records []dissect.Record) map[spot]dissect.Record {
	found := map[spot]dissect.Record{}
	for _, r := range framesOf(records) {
		found[spotOf(&r)] = r
	}
	return found
}

// expectExactly fails unless the records hold the frames that were sent, and no others.
func expectExactly(t *testing.T, records []dissect.Record, sent []synth.Sent) {
	t.Helper()
	found := bySpot(records)
	for i := range sent {
		s := &sent[i]
		r, present := found[spotOfSent(s)]
		switch {
		case !present:
			t.Fatalf("%s frame at %+v is missing", s.Frame.Format().ID, spotOfSent(s))
		case r.Frame != s.Frame && (s.Frame.Dropped() == 0 || !isLastOfCall(sent, i)):
			t.Fatalf("at %+v: got %s %+v, want %s %+v", spotOf(&r), r.Frame.Format().ID, r.Frame, s.Frame.Format().ID, s.Frame)
		case int(r.Shift) != s.Shift:
			t.Fatalf("at %+v: shift %d, want %d", spotOf(&r), r.Shift, s.Shift)
		}
		delete(found, spotOfSent(s))
	}
	for at, r := range found {
		t.Fatalf("a %s frame at %+v was never sent", r.Frame.Format().ID, at)
	}
	if !slices.IsSortedFunc(records, func(a, b dissect.Record) int { return int(a.Time - b.Time) }) {
		t.Fatal("the records are not in order of time")
	}
}

// isLastOfCall excuses an advance that no frame follows, since nothing shows it.
func isLastOfCall(sent []synth.Sent, i int) bool {
	return !slices.ContainsFunc(sent[i+1:], func(s synth.Sent) bool {
		return s.Subslot == sent[i].Subslot && s.Frame.Rate() == sent[i].Frame.Rate() && s.Offset < sent[i].Offset+frameOctets
	})
}

// randomScenario fills each bit pair with calls that follow one another, at either rate.
func randomScenario(seed uint64, length time.Duration) (*synth.Scenario, trau.Direction) {
	random := rand.New(rand.NewPCG(seed, 0))
	s := &synth.Scenario{Seed: seed, Length: length, Idle: []byte{0x55, 0xff, 0}[random.IntN(3)]}
	someOctets := func(most int) time.Duration { return time.Duration(random.IntN(most)) * pcapio.OctetTime }
	for pair := range uint8(4) {
		lastRate := trau.Rate(0)
		for at := someOctets(400); at+time.Second < length; {
			span := synth.Span{Start: at, Length: min(time.Duration(30+random.IntN(60))*frameTime, length-at-frameTime)}
			call := randomCall(random, 0, span)
			if call.Subslot = pair; call.Codec.Rate() == lastRate || random.IntN(2) == 0 {
				call.Start += 4*frameTime + someOctets(400) // the same rate needs a pause to be another call
			}
			if lastRate = call.Codec.Rate(); lastRate == trau.Rate8 {
				call.Subslot = 2 * pair
				twin := randomCall(random, trau.Rate8, call.Span)
				twin.Subslot, twin.Start = 2*pair+1, call.Start+someOctets(2)*time.Duration(random.IntN(160))
				twin.Length -= twin.Start - call.Start
				s.Calls = append(s.Calls, twin)
			}
			s.Calls, at = append(s.Calls, call), call.Start+call.Length
		}
	}
	return s, trau.Direction(1 + random.IntN(2))
}

func randomCall(random *rand.Rand, rate trau.Rate, span synth.Span) synth.Call {
	call := synth.Call{Timeslot: 1, Span: span, DTX: random.IntN(2) == 0, BadRatio: 0.1, WideAlignment: true}
	for call.Codec == "" || rate != 0 && call.Codec.Rate() != rate {
		call.Codec = synth.Codecs[random.IntN(len(synth.Codecs))]
		if random.IntN(3) == 0 {
			call.Codec = []synth.Codec{synth.AMR, synth.AMR8}[random.IntN(2)]
		}
	}
	if random.IntN(2) == 0 {
		call.AlignEvery = 4 + random.IntN(12)
	}
	highest := map[synth.Codec]trau.Mode{synth.AMR: trau.NoMode, synth.AMR8: trau.Mode795}[call.Codec]
	for mode := range highest {
		if random.IntN(2) == 0 {
			call.Modes = append(call.Modes, mode)
		}
	}
	return call
}

// seeds keeps the tests quick; -seeds tries more.
func seeds(t *testing.T, usual int, test func(t *testing.T, seed uint64)) {
	t.Helper()
	for seed := range uint64(max(usual, *moreSeeds)) {
		t.Run(strconv.FormatUint(seed, 10), func(t *testing.T) { test(t, seed) })
	}
}

var moreSeeds = flag.Int("seeds", 0, "run each seeded test with this many seeds")
