package store

import (
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/strip"
	"github.com/trauscope/trauscope/internal/testrecord"
)

func filled(t *testing.T, records []*dissect.Record) *Store {
	t.Helper()
	s := newStore(10)
	t.Cleanup(s.Close)
	for _, r := range records {
		s.Write(r)
	}
	if err := s.Flush(); err != nil {
		t.Fatal(err)
	}
	return s
}

func TestRecordsComeBackAsTheyWereAndLeaveNoFile(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	records := testrecord.All(t)
	s := filled(t, records)
	for i, want := range records {
		if got, err := s.Record(i); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("record %d is %+v (%v), want %+v", i, got, err, want)
		}
	}
	s.Close()
	if left, _ := os.ReadDir(folder); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func TestAnUnusableScratchFolderIsExplained(t *testing.T) {
	t.Setenv("TMPDIR", "no-such-folder")
	s := newStore(0)
	s.Write(testrecord.Event(dissect.Released))
	if err := s.Flush(); runtime.GOOS != "windows" && (err == nil || !strings.Contains(err.Error(), "set TMPDIR")) {
		t.Error(err)
	}
}

// call is 200 s of speech, which loses sync from 100.1 s to 130.1 s and has a wrong sync bit at 150 s.
func call(t *testing.T) (records []*dissect.Record) {
	t.Helper()
	good, damaged := testrecord.Frame(t, "efr", trau.Uplink, nil), testrecord.Frame(t, "efr", trau.Uplink, nil, 0)
	for n := range 10000 {
		r := *good
		switch {
		case n == 5005:
			r.Event = dissect.SyncLost
		case n == 6505:
			r.Event = dissect.SyncAcquired
		case n > 5005 && n < 6505:
			continue
		case n == 7500:
			r.Frame = damaged.Frame
		}
		r.Time = time.Duration(n) * FinestStep
		records = append(records, &r)
	}
	return records
}

func TestTimelinesAgreeAtEveryZoom(t *testing.T) {
	s, random := filled(t, call(t)), rand.New(rand.NewPCG(1, 2))
	for range 300 {
		step := s.FitStep(time.Duration(random.IntN(1<<random.IntN(12))) * time.Millisecond)
		around := []time.Duration{100, 115, 130, 150}[random.IntN(4)] * time.Second
		w := Window{Start: (around/step - time.Duration(random.IntN(20))) * step, Step: step, Columns: 20}
		rows, err := s.Timelines([]int{0}, w)
		for column, cell := range rows[0] {
			from, to, want := w.TimeOf(column), w.TimeOf(column+1), strip.Speech
			switch {
			case from == 130100*time.Millisecond:
				continue // the instant at which sync returns may count either way
			case from < 130100*time.Millisecond && to > 100100*time.Millisecond:
				want = strip.OutOfSync
			case from <= 150*time.Second && to > 150*time.Second:
				want = strip.Errors
			}
			if err != nil || cell.Look() != want {
				t.Fatalf("%v to %v looks %d (%v), want %d", from, to, cell.Look(), err, want)
			}
		}
	}
}

func TestASelectionFindsMatchesAndFaults(t *testing.T) {
	s := filled(t, call(t))
	selection := s.Select(Query{Record: func(r *dissect.Record) bool { return r.Time%time.Second == 0 }})
	defer selection.Stop()
	for _, scanned, _ := selection.Progress(); scanned < s.Len(); _, scanned, _ = selection.Progress() {
		runtime.Gosched()
	}
	fault := s.Seek(150 * time.Second)
	culprit, _ := s.Culprit(0, 140*time.Second, 160*time.Second)
	got := []int{selection.Next(1), selection.Previous(100), selection.Previous(0), selection.Rank(fault), selection.Fault(0, false), selection.Fault(fault, true), culprit}
	if want := []int{50, 50, None, 120, fault, None, fault}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
