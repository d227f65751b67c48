package calls_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/testrecord"
	"github.com/trauscope/trauscope/pcapio"
)

// tracked plays a script on lines that lie in the files named by the letters of files. A word is a line's number
// and a letter for each record: u, d and n are frames of the uplink, the downlink and neither, 8 and t are uplink
// frames at 8 kbit/s and on another timeslot, and A, L, R and G are sync acquired, lost, released and a gap.
func tracked(t *testing.T, tracker *calls.Tracker, files, script string) {
	t.Helper()
	var lines []*pcapio.Line
	for number, file := range files {
		lines = append(lines, tracker.Line(&pcapio.Line{Number: number, File: string(file)}).Line)
	}
	frame := func(format string, dir trau.Direction) *dissect.Record { return testrecord.Frame(t, format, dir, nil) }
	records := map[rune]*dissect.Record{
		'u': frame("fr", trau.Uplink), 'd': frame("fr", trau.Downlink), 'n': frame("efr", trau.Uplink), '8': frame("hr8", trau.Uplink), 't': frame("fr", trau.Uplink),
		'A': testrecord.Event(dissect.SyncAcquired), 'L': testrecord.Event(dissect.SyncLost), 'R': testrecord.Event(dissect.Released), 'G': testrecord.Event(dissect.Gap),
	}
	records['n'].Frame.SetDirection(trau.UnknownDirection)
	records['t'].Timeslot++
	var now time.Duration
	for word := range strings.FieldsSeq(script) {
		for _, letter := range word[1:] {
			r := records[letter]
			r.Line, r.Time = lines[word[0]-'0'], now
			tracker.Track(r)
			now += calls.FrameTime
		}
	}
}

// outline writes a call as its legs joined by +, and a full stop if it has ended.
func outline(tracker *calls.Tracker) string {
	var words []string
	for _, call := range tracker.Calls {
		var legs []string
		for _, leg := range call.Legs {
			legs = append(legs, fmt.Sprint(leg.Line.Number, leg.Direction()))
		}
		word := strings.ReplaceAll(strings.Join(legs, "+"), " ", "")
		if call.Ended() {
			word += "."
		}
		words = append(words, word)
	}
	return strings.Join(words, " ")
}

func TestCalls(t *testing.T) {
	for _, c := range []struct{ name, files, script, want string }{
		{"events alone", "a", "0ALRG", ""},
		{"a release ends a call", "a", "0AuuuRAuuu", "0ul. 0ul"},
		{"a loss or a gap does not", "a", "0AuuuLAuuuGu", "0ul"},
		{"a release after a loss", "a", "0uuuLR", "0ul."},
		{"a new start in a list of frames", "a", "0AuuuAuuu", "0ul. 0ul"},
		{"each place has its own", "a", "0uuu8t", "0ul 0ul 0ul"},
		{"two frames give no direction", "a", "0uuduun", "0"},
		{"opposite directions", "ab", "0uuu 1ddd", "0ul+1dl"},
		{"the direction of the other leg", "ab", "0nnn 1ddd", "0ul+1dl"},
		{"no direction at all", "ab", "0nnn 1nnn", "0+1"},
		{"the same direction", "ab", "0uuu 1uuu", "0ul 1ul"},
		{"the same from the first frame", "ab", "0u 1u 0uu 1uu", "0ul 1ul"},
		{"another timeslot", "ab", "0ttt 1ddd", "0ul 1dl"},
		{"one leg goes on", "ab", "0uuu 1dddR", "0ul+1dl"},
		{"a leg comes back", "ab", "0uuu 1dddRAddd 0R", "0ul+1dl"},
		{"both are released", "ab", "0uuu 1dddR 0R 1d 0u", "0ul+1dl. 1dl+0ul"},
		{"one after the other", "ab", "0uuuR 1ddd", "0ul. 1dl"},
		{"two links in two files", "aabb", "0uuu 2uuu 3ddd 1ddd", "0ul+1dl 2ul+3dl"},
		{"four lines in doubt", "abcd", "0uuu 1ddd", "0ul 1dl"},
	} {
		var tracker calls.Tracker
		if tracked(t, &tracker, c.files, c.script); outline(&tracker) != c.want {
			t.Errorf("%s: got %q, want %q", c.name, outline(&tracker), c.want)
		}
		if got, want := tracker.Unpaired(), c.files == "abcd"; got != want {
			t.Errorf("%s: Unpaired is %v", c.name, got)
		}
	}
}

func TestGivenPairsAreTheOnlyOnes(t *testing.T) {
	tracker := calls.Tracker{Pairs: [][2]int{{3, 0}, {1, 9}}}
	if tracked(t, &tracker, "aabb", "0uuu 1ddd 2uuu 3ddd"); outline(&tracker) != "0ul+3dl 1dl 2ul" || tracker.Unpaired() {
		t.Errorf("got %q, Unpaired %v", outline(&tracker), tracker.Unpaired())
	}
}

func TestOtherLinesDoNotHinderPairing(t *testing.T) {
	var signalling, given calls.Tracker
	signalling.Line(&pcapio.Line{Number: 1, File: "b", Signalling: true})
	given.Line(&pcapio.Line{Number: 0, File: "a"}).Given = trau.Uplink
	given.Line(&pcapio.Line{Number: 2, File: "c"}).Given = trau.Downlink
	for _, tracker := range []*calls.Tracker{&signalling, &given} {
		if tracked(t, tracker, "abc", "0uuu 2nnn"); outline(tracker) != "0ul+2dl" {
			t.Errorf("got %q", outline(tracker))
		}
	}
}

func TestTimes(t *testing.T) {
	var tracker calls.Tracker
	tracked(t, &tracker, "ab", "0Auu 1ddd 0R 1R")
	call := tracker.Calls[0]
	got := fmt.Sprint(call.Number, call.Start, call.End(), call.Legs[0].End, call.Legs[1].Start)
	if want := "1 20ms 120ms 60ms 60ms"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
