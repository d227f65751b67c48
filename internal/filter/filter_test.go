package filter

import (
	"errors"
	"slices"
	"strings"
	"sync"
	"testing"
	"unicode/utf8"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/safetext"
	"github.com/trauscope/trauscope/internal/testrecord"
)

func mustCompile(t testing.TB, text string) *Filter {
	t.Helper()
	f, err := Compile(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return f
}

func TestMatch(t *testing.T) {
	frame := testrecord.Frame(t, "fr", trau.Uplink, testrecord.Values{"bfi": 1})
	gap := testrecord.Event(dissect.Gap)
	for _, c := range []struct {
		text       string
		frame, gap bool
	}{
		{" \t", true, true},
		{"trau", true, true},
		{"bfi", true, false},
		{"taf", true, false}, // present, though 0
		{"trau.bfi eq 1", true, false},
		{"bfi != 0", true, false},
		{"!(bfi == 0)", true, true},
		{"bfi not in {0}", true, true},
		{`type == "FR" && timeslot in {2, 5..8}`, true, false},
		{"kind == event", false, true},
		{"bfi or event and line == 0", true, false},
		{"not bfi and event", false, true},
		{"bfi xor timeslot == 2", false, true},
		{"(bfi ^^ event ^^ trau) || length == 0.04", false, true},
		{"time >= 1.5 && time < 1.5000001", true, true},
		{"offset == 0x2ee0 && offset == 027340 && line & 0b10", true, true},
		{"line > timeslot", true, true},
		{"raw[0:2] == 00:00 && raw[2] & 0x80", true, false},
		{`line_name ~ r"^ABIS\.b" && line_name == "\x61bis\056bin"`, true, true},
	} {
		f := mustCompile(t, c.text)
		if onFrame, onGap := f.Match(frame), f.Match(gap); onFrame != c.frame || onGap != c.gap {
			t.Errorf("%s: frame %t, gap %t; want %t, %t", c.text, onFrame, onGap, c.frame, c.gap)
		}
		if want := strings.TrimSpace(c.text); f.String() != want {
			t.Errorf("String() = %q, want %q", f, want)
		}
	}
}

// What an export shows of a record, pasted into a filter, selects that record.
func TestEveryValueSelectsItsRecord(t *testing.T) {
	for _, r := range testrecord.All(t) {
		for _, field := range fields.All() {
			value, present := field.Append(nil, r)
			if got := mustCompile(t, field.Key).Match(r); got != present {
				t.Fatalf("%s: present is %t, but the filter says %t", field.Key, present, got)
			}
			if !present || len(value) == 0 {
				continue
			}
			text := field.Key + ` == "` + string(value) + `"`
			switch field.Kind {
			case fields.IntegerList:
				text = field.Key + " == " + strings.ReplaceAll(string(value), ",", " && "+field.Key+" == ")
			case fields.Integer, fields.Seconds, fields.Hex:
				text = field.Key + " == " + string(value)
			default:
			}
			if !mustCompile(t, text).Match(r) {
				t.Fatalf("%s does not select its record", text)
			}
		}
	}
}

// mistakes have the wrong part between ‹ and ›.
var mistakes = []struct{ marked, message string }{
	{`crc ‹=› "bad"`, "write =="},
	{`crc == ‹“›bad”`, "curly quote"},
	{`crc == ‹'›bad'`, "double quotes"},
	{`crc == ‹"bad›`, `closing "`},
	{`line_name == "é" && ‹timslot› == 1`, "did you mean timeslot?"},
	{`‹sync_lost›`, `event == "sync_lost"`},
	{`‹BFI› == 1`, "did you mean bfi?"},
	{`event == ‹"sync_lsot"›`, `did you mean "sync_lost"?`},
	{`crc == ‹"wrongful"›`, "its values are"},
	{`mode == ‹12.2›`, `write "12.2"`},
	{`mode in {"4.75", ‹7.4›}`, `did you mean "7.40"?`},
	{`mode == ‹12›`, `did you mean "12.2"?`},
	{`bfi == ‹"1"›`, "no quotes"},
	{`bfi == ‹true›`, "1 or 0"},
	{`bfi == ‹›`, "a value is missing"},
	{`bfi && ‹›`, "a field is missing"},
	{`bfi == 1 ‹AND› taf`, "did you mean and?"},
	{`‹NOT› bfi`, "did you mean not?"},
	{`bfi == 1 ‹taf›`, "expected && or ||"},
	{`timeslot == 1 || ‹2›`, "in {a, b}"},
	{`timeslot in {‹2-5›}`, "in {2..5}"},
	{`timeslot in {‹5..2›}`, "write 2..5"},
	{`timeslot in {2 ‹5›}`, "comma"},
	{`timeslot in ‹{›2`, "never closed"},
	{`timeslot == ‹08›`, "octal"},
	{`timeslot ‹=>› 8`, "write >="},
	{`timeslot ‹+› 1 == 2`, "arithmetic"},
	{`offset > ‹99999999999999999999›`, "too large"},
	{`time > ‹nan›`, "decimal"},
	{`‹(›bfi`, "never closed"},
	{`bfi‹)›`, "closes nothing"},
	{`bfi xor taf ‹or› sp`, "parentheses"},
	{`bfi and taf ‹xor› sp`, "parentheses"},
	{`bfi & ‹taf›`, "write &&"},
	{`‹len›(raw) > 1`, "functions"},
	{`class ‹contains› "sid"`, "not text"},
	{`crc == ‹type›`, "comparing the fields"},
	{`all crc_failed ‹in› {1, 2}`, "only one member"},
	{`c == ‹"012"›`, "digits 0 and 1"},
	{`c[0] == ‹1›`, "double quotes"},
	{`raw contains ‹"0000"›`, "without the quotes"},
	{`raw contains ‹000›`, "pairs"},
	{`raw ‹>› 00`, "fixed length"},
	{`raw ‹~› "a"`, "not supported on octets"},
	{`raw‹[1,2]› == 00:00`, "write a slice"},
	{`raw[0:2] == ‹00›`, "length 2"},
	{`line_name ~ "a‹\d›"`, "raw string"},
	{`line_name ~ ‹"(?=a)"›`, "regular expression"},
	{strings.Repeat("(", maxDepth) + "‹!›bfi", "nests deeper"},
	{strings.Repeat(" ", maxLength) + "‹bfi›", "can have"},
}

func unmarked(marked string) string { return strings.NewReplacer("‹", "", "›", "").Replace(marked) }

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		before, rest, _ := strings.Cut(c.marked, "‹")
		wrong, _, _ := strings.Cut(rest, "›")
		_, err := Compile(unmarked(c.marked))
		e, isError := errors.AsType[*Error](err)
		if !isError {
			t.Errorf("%s: got %v, want an Error", c.marked, err)
		} else if e.Column != utf8.RuneCountInString(before) || e.Width != max(utf8.RuneCountInString(wrong), 1) || !strings.Contains(e.Message, c.message) {
			t.Errorf("%s: column %d, width %d: %s; want %q", c.marked, e.Column, e.Width, e.Message, c.message)
		}
	}
}

func TestPointerStaysUnderTheMistake(t *testing.T) {
	for _, before := range []string{"bfi\n&&\t", "line_name == \"\x1b[2J\" && ", strings.Repeat("bfi || ", 100)} {
		_, err := Compile(before + "nope" + strings.Repeat(" || bfi", 100))
		e, _ := errors.AsType[*Error](err)
		text, pointer := e.Lines()[1], e.Lines()[2]
		if want := strings.Repeat(" ", strings.Index(text, "nope")) + "^~~~"; pointer != want || len(text) > 140 {
			t.Errorf("got\n%s\n%s", text, pointer)
		}
	}
}

func TestComplete(t *testing.T) {
	for _, c := range []struct{ before, word, want string }{
		{"", "times", "timeslot"},
		{"bfi && !(", "trau.sync_e", "trau.sync_errors"},
		{"not not ", "line", "line line_name"},
		{"dir == ", "", `"ul" "dl"`},
		{"trau.dir!=", `"u`, `"ul"`},
		{"dir eq ", "D", `"dl"`},
		{`mode not in {"4.75", `, "7.", `"7.40" "7.95"`},
		{`mode in {"4.75"..`, `"1`, `"10.2" "12.2"`},
		{`dir == "ul"`, "", ""},
		{"dir ", "e", ""},
		{"dir not ", "", ""},
		{"dir in ", "", ""},
		{"bfi == ", "", ""},
		{`line_name == `, `"a && times`, ""},
	} {
		start, candidates := Complete(c.before + c.word)
		if start != len(c.before) || !slices.Equal(candidates, strings.Fields(c.want)) {
			t.Errorf("%s: %d %q; want %d %s", c.before+c.word, start, candidates, len(c.before), c.want)
		}
	}
}

const typical = `crc == "bad" && timeslot in {2..5} || time > 3600 || mode >= "7.40" || bfi == 1`

func TestNumbersAndNamesDoNotAllocate(t *testing.T) {
	f, records := mustCompile(t, typical), testrecord.All(t)
	if n := testing.AllocsPerRun(10, func() { selected(f, records) }); n != 0 {
		t.Errorf("%v allocations", n)
	}
}

func selected(f *Filter, records []*dissect.Record) (count int) {
	for _, r := range records {
		if f.Match(r) {
			count++
		}
	}
	return count
}

func TestConcurrentUse(t *testing.T) {
	f, records := mustCompile(t, `raw[5] & 01 || c ~ "^0" && crc_failed == 1`), testrecord.All(t)
	want := selected(f, records)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			if got := selected(f, records); got != want {
				t.Errorf("%d records, want %d", got, want)
			}
		})
	}
	group.Wait()
}

func FuzzCompile(f *testing.F) {
	for _, c := range mistakes[:len(mistakes)-1] {
		f.Add(unmarked(c.marked))
	}
	for _, text := range sharedWithWireshark {
		f.Add(text)
	}
	records := testrecord.All(f)
	f.Fuzz(func(t *testing.T, text string) {
		if start, _ := Complete(text); start < 0 || start > len(text) {
			t.Fatalf("completion starts at %d", start)
		}
		filter, err := Compile(text)
		if err != nil {
			e, isError := errors.AsType[*Error](err)
			if !isError || e.Column < 0 || e.Width < 1 || e.Column+e.Width > utf8.RuneCountInString(text)+1 {
				t.Fatalf("%#v", err)
			}
			if shown := strings.Join(e.Lines(), ""); shown != safetext.Terminal(shown) {
				t.Fatalf("unsafe for a terminal: %q", shown)
			}
		} else if opposite, err := Compile("!(" + text + ")"); err == nil && selected(filter, records)+selected(opposite, records) != len(records) {
			t.Fatal("the filter and its negation do not divide the records")
		}
	})
}

func BenchmarkMatch(b *testing.B) {
	records := testrecord.All(b)
	for _, text := range []string{`crc == "bad"`, typical, "crc_failed == 2", "raw contains ff:ff"} {
		f := mustCompile(b, text)
		b.Run(text, func(b *testing.B) {
			b.ReportAllocs()
			for i := 0; b.Loop(); i++ {
				f.Match(records[i%len(records)])
			}
		})
	}
}
