package dissect_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// watcher feeds a decoder by hand and notes how far each line has been printed.
type watcher struct {
	*dissect.Decoder
	lines   [2]pcapio.Line
	printed [2]time.Duration
	times   []time.Duration
}

func newWatcher() *watcher {
	w := &watcher{lines: [2]pcapio.Line{{}, {Number: 1}}}
	w.Decoder = dissect.NewDecoder(dissect.Options{}, func(r *dissect.Record) {
		w.printed[r.Line.Number], w.times = r.Time, append(w.times, r.Time)
	})
	return w
}

const tenth = 100 * time.Millisecond

// feedTenth feeds the nth tenth of a second of a timeslot.
func (w *watcher) feedTenth(kind pcapio.Kind, line int, octets []byte, n int) {
	w.Feed(&pcapio.Unit{Kind: kind, Line: &w.lines[line], Time: time.Duration(n) * tenth, Timeslots: []uint8{1}, Data: octets[800*n:][:800]})
}

func TestLiveFramesWaitLessThanASecond(t *testing.T) {
	// Half rate alone never shows its bit order, and the other line stops after a second.
	for _, codec := range []string{"efr", "hr8", "amr8"} {
		w, octets := newWatcher(), octetsOf(t, 5, codec)
		for n := range 50 {
			if w.feedTenth(pcapio.Unshaped, 0, octets, n); n < 10 {
				w.feedTenth(pcapio.Unshaped, 1, octets, n)
			}
			w.Feed(&pcapio.Unit{Kind: pcapio.Tick})
			if now := time.Duration(n+1) * tenth; now-w.printed[0] > 8*tenth {
				t.Fatalf("%s: at %v, only %v is printed", codec, now, w.printed[0])
			}
		}
		if w.printed[1] < 960*time.Millisecond || !slices.IsSorted(w.times) {
			t.Errorf("%s: the quiet line is printed up to %v; in order: %t", codec, w.printed[1], slices.IsSorted(w.times))
		}
	}
}

func TestAFlowThatStopsDoesNotHoldTheOthersBack(t *testing.T) {
	w, octets := newWatcher(), octetsOf(t, 30, "efr")
	for n := range 300 {
		w.Feed(&pcapio.Unit{Kind: pcapio.Clock, Time: time.Duration(n) * tenth})
		if n == 200 {
			if w.printed[0] < 18*time.Second {
				t.Errorf("at 20 s, only %v is printed", w.printed[0])
			}
			w.Feed(&pcapio.Unit{Kind: pcapio.Gap, Line: &w.lines[1], Timeslots: []uint8{1}, Missing: 190 * 800})
		}
		if w.feedTenth(pcapio.Bundle, 0, octets, n); n < 10 || n >= 200 {
			w.feedTenth(pcapio.Bundle, 1, octets, n)
		}
	}
	if w.Close(); w.printed[0] != w.printed[1] || !slices.IsSorted(w.times) {
		t.Errorf("the lines end at %v; in order: %t", w.printed, slices.IsSorted(w.times))
	}
}

func TestAYearLongGapCostsNothing(t *testing.T) {
	const year = 365 * 24 * time.Hour
	w, octets := newWatcher(), octetsOf(t, 1, "hr8")
	for n := range 10 {
		if w.feedTenth(pcapio.Bundle, 0, octets, n); n == 4 {
			w.Feed(&pcapio.Unit{Kind: pcapio.Gap, Line: &w.lines[0], Timeslots: []uint8{1}, Missing: int64(year / pcapio.OctetTime)})
		}
	}
	if w.Close(); w.printed[0] != year+980*time.Millisecond {
		t.Errorf("the last frame is at %v", w.printed[0])
	}
}

func TestRecordsStopsWhenTheLoopDoes(t *testing.T) {
	capture, err := pcapio.Open(t.Context(), pcapio.Options{Stdin: bytes.NewReader(octetsOf(t, 2, "fr"))}, "-")
	if err != nil {
		t.Fatal(err)
	}
	defer capture.Close()
	var seen []string
	for r, err := range dissect.Records(capture, dissect.Options{}) {
		if seen = append(seen, fmt.Sprint(r.Time, " ", r.IsFrame(), " ", err)); len(seen) == 3 {
			break
		}
	}
	if got := strings.Join(seen, ", "); got != "0s false <nil>, 0s true <nil>, 20ms true <nil>" {
		t.Error(got)
	}
}

func octetsOf(t *testing.T, seconds time.Duration, call string) []byte {
	t.Helper()
	octets, _ := render(t, scenario(t, 1, seconds*time.Second, call), trau.Uplink)
	return octets
}
