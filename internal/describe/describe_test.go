package describe_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/testrecord"
)

// leaves lists the nodes of a record's tree that are no group.
func leaves(r *dissect.Record) (nodes []describe.Node) {
	for _, node := range describe.Tree(r) {
		if node.Key != "" {
			nodes = append(nodes, node)
		}
		nodes = append(nodes, node.Children...)
	}
	return nodes
}

func TestSummaryAndSeverity(t *testing.T) {
	type values = testrecord.Values
	shifted := testrecord.Frame(t, "fr", trau.Downlink, nil)
	shifted.Shift = 4
	for _, c := range []struct {
		record   *dissect.Record
		summary  string
		severity describe.Severity
	}{
		{testrecord.Frame(t, "fr", trau.Uplink, nil), "", describe.Normal},
		{testrecord.Frame(t, "fr", trau.Uplink, values{"bfi": 1}), "", describe.Notable},
		{testrecord.Frame(t, "fr", trau.Uplink, values{"ta_us": -250, "taf": 1}), "align -250 us, TAF", describe.Normal},
		{testrecord.Frame(t, "fr", trau.Uplink, nil, 32), "1 sync error", describe.Faulty},
		{testrecord.Frame(t, "efr", trau.Uplink, nil, 138), "CRC 3 failed", describe.Faulty},
		{testrecord.Frame(t, "efr", trau.Downlink, values{"ufe": 0}), "UFE: uplink errors", describe.Faulty},
		{shifted, "shift +4 bits", describe.Notable},
		{testrecord.Event(dissect.Gap), "the capture misses 40 ms", describe.Notable},
		{testrecord.Event(dissect.SyncLost), "three frames in a row had framing errors", describe.Faulty},
	} {
		if summary, severity := describe.Summary(c.record), describe.SeverityOf(c.record); summary != c.summary || severity != c.severity {
			t.Errorf("got %q of severity %d, want %q of %d", summary, severity, c.summary, c.severity)
		}
	}
}

func TestEventsAndFaultsAreExplained(t *testing.T) {
	for _, r := range testrecord.All(t) {
		needsWords := !r.IsFrame() || describe.SeverityOf(r) == describe.Faulty && r.Frame.Type() != trau.TypeUnknown
		if summary := describe.Summary(r); needsWords && summary == "" || strings.Contains(summary, "%!") || strings.HasSuffix(summary, " ") {
			t.Errorf("%s%s has the summary %q", r.Event, fields.Lookup("raw").String(r), summary)
		}
	}
}

func TestTreeShowsEveryFieldAndEveryBit(t *testing.T) {
	for _, r := range testrecord.All(t) {
		got, want, claimed := map[string]string{}, map[string]string{}, map[int]bool{}
		for _, node := range leaves(r) {
			got[node.Key] = node.Value
			for _, position := range node.Positions {
				claimed[position] = true
			}
		}
		for _, f := range fields.All() {
			if value, present := f.Append(nil, r); present && f.Key != "kind" && f.Key != "line_name" {
				want[f.Key] = string(value)
			}
		}
		if !maps.Equal(got, want) {
			t.Fatalf("got  %v\nwant %v", got, want)
		}
		if r.IsFrame() && len(claimed) < r.Rate.FrameBits()-r.Frame.Dropped() {
			t.Errorf("%s %s: only %d bits are shown", r.Frame.Format().ID, r.Frame.Direction(), len(claimed))
		}
	}
}

func TestTreeShowsTheBitsAsSent(t *testing.T) {
	for _, r := range testrecord.All(t) {
		for _, node := range leaves(r) {
			var sent []byte
			for _, position := range node.Positions {
				sent = append(sent, '0'+byte(r.Frame.Bits().Bit(position)))
			}
			if node.Bits != "" && node.Bits != string(sent) {
				t.Fatalf("%s of %s: shown %s, sent %s", node.Key, r.Frame.Format().ID, node.Bits, sent)
			}
		}
	}
}

func TestTreeMarksOnlyTheFailedCRC(t *testing.T) {
	const flipped = 138
	var faulty []string
	for _, node := range leaves(testrecord.Frame(t, "efr", trau.Uplink, nil, flipped)) {
		if node.Severity == describe.Faulty {
			faulty = append(faulty, node.Key)
		}
		if strings.HasPrefix(node.Meaning, "WRONG") != slices.Contains(node.Covered, flipped) {
			t.Errorf("%s covers %v", node.Text(), node.Covered)
		}
	}
	if !slices.Equal(faulty, []string{"crc", "crc_failed", "crc3"}) {
		t.Errorf("faulty: %v", faulty)
	}
}

func TestWording(t *testing.T) {
	for _, c := range [][2]string{
		{describe.Place(dissect.Place{Timeslot: dissect.WholeLine}), "line"},
		{describe.Place(dissect.Place{Timeslot: 16}), "ts16"},
		{describe.Place(dissect.Place{Timeslot: 2, Rate: trau.Rate8, Subslot: 7}), "ts2 8k/7"},
		{describe.Codec(&testrecord.Frame(t, "amr8_6.70", trau.Uplink, nil).Frame), "amr 6.70"},
		{describe.Count(0, "frame"), "0 frames"},
		{describe.Count(1, "loss"), "1 loss"},
		{describe.Count(2, "loss"), "2 losses"},
		{describe.Duration(125 * time.Microsecond), "0.125 ms"},
		{describe.Duration(2504 * time.Millisecond), "2.5 s"},
		{(&describe.Node{Key: "mode", Label: "Mode", Value: "12.2", Meaning: "12.2 kbit/s"}).Text(), "Mode: 12.2 kbit/s"},
		{(&describe.Node{Key: "bfi", Label: "BFI", Value: "1", Meaning: "bad"}).Text(), "BFI: 1 (bad)"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
