package export_test

import (
	"encoding/csv"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/testrecord"
)

func write(t *testing.T, options export.Options, records ...*dissect.Record) string {
	t.Helper()
	var out strings.Builder
	w, err := export.NewWriter(&out, options)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range records {
		w.Write(r)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func choose(t *testing.T, format export.Format, keys ...string) export.Options {
	t.Helper()
	options := export.Options{Format: format}
	for _, key := range keys {
		f, err := fields.Find(key)
		if err != nil {
			t.Fatal(err)
		}
		options.Add(f)
	}
	return options
}

// members reads a JSON object, and fails for a key that comes twice.
func members(t *testing.T, object string) map[string]string {
	t.Helper()
	if !json.Valid([]byte(object)) {
		t.Fatalf("not JSON: %s", object)
	}
	decoder, got := json.NewDecoder(strings.NewReader(object)), map[string]string{}
	for _, _ = decoder.Token(); decoder.More(); {
		token, _ := decoder.Token()
		key, _ := token.(string)
		var value json.RawMessage
		if err := decoder.Decode(&value); err != nil || got[key] != "" {
			t.Fatalf("key %q is repeated or unreadable in %s", key, object)
		}
		got[key] = string(value)
	}
	return got
}

// expectedMembers asks each field for its value, where the encoder has plans and tables.
func expectedMembers(r *dissect.Record, prefix string, wanted func(*fields.Field) bool) map[string]string {
	want := map[string]string{}
	for _, f := range fields.All() {
		value, present := f.Append(nil, r)
		if !present || !wanted(f) {
			continue
		}
		switch key := strings.TrimPrefix(f.Key, prefix); f.Kind {
		case fields.Integer, fields.Seconds:
			want[key] = string(value)
		case fields.IntegerList:
			want[key] = "[" + string(value) + "]"
		default:
			want[key] = `"` + string(value) + `"`
		}
	}
	return want
}

func expectMembers(t *testing.T, got, want map[string]string) {
	t.Helper()
	if !maps.Equal(got, want) {
		t.Fatalf("got  %v\nwant %v", got, want)
	}
}

func TestJSONHoldsWhatTheFieldsSay(t *testing.T) {
	records := testrecord.All(t)
	lines := func(options export.Options) []string {
		options.Format = export.JSONLines
		return slices.Collect(strings.Lines(write(t, options, records...)))
	}
	usual, every, withParams := lines(export.Options{}), lines(export.Options{Fields: fields.All()}), lines(export.Options{Params: true})
	isUsual := func(f *fields.Field) bool { return f.Scope == trau.InRecord }
	for i, r := range records {
		expectMembers(t, members(t, usual[i]), expectedMembers(r, "", isUsual))
		expectMembers(t, members(t, every[i]), expectedMembers(r, "", func(*fields.Field) bool { return true }))

		got, params := members(t, withParams[i]), map[string]string{}
		if object, present := got["params"]; present {
			params = members(t, object)
		}
		delete(got, "params")
		expectMembers(t, got, expectedMembers(r, "", func(f *fields.Field) bool { return isUsual(f) || f.Key == "payload" }))
		expectMembers(t, params, expectedMembers(r, "params.", func(f *fields.Field) bool { return strings.HasPrefix(f.Key, "params.") }))
	}
}

func TestJSONArrayHasTheSameObjects(t *testing.T) {
	all := testrecord.All(t)
	for _, records := range [][]*dissect.Record{nil, all[:1], all} {
		var array []json.RawMessage
		if err := json.Unmarshal([]byte(write(t, export.Options{Format: export.JSON}, records...)), &array); err != nil {
			t.Fatal(err)
		}
		lines := slices.Collect(strings.Lines(write(t, export.Options{Format: export.JSONLines}, records...)))
		if !slices.EqualFunc(array, lines, func(a json.RawMessage, line string) bool { return string(a)+"\n" == line }) {
			t.Errorf("%d records: the array differs from the lines", len(records))
		}
	}
}

func readCSV(t *testing.T, text string) [][]string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	return rows
}

func TestCSVHoldsWhatJSONDoes(t *testing.T) {
	records := testrecord.All(t)
	rows := readCSV(t, write(t, export.Options{Format: export.CSV, Params: true}, records...))
	lines := slices.Collect(strings.Lines(write(t, export.Options{Format: export.JSONLines, Params: true}, records...)))
	for i, line := range lines {
		got, want := map[string]string{}, members(t, line)
		for column, key := range rows[0] {
			if key != "params" {
				got[key] = rows[i+1][column]
				continue
			}
			for pair := range strings.FieldsSeq(rows[i+1][column]) {
				name, value, _ := strings.Cut(pair, "=")
				got["params."+name] = value
			}
		}
		if object, present := want["params"]; present {
			delete(want, "params")
			for name, value := range members(t, object) {
				want["params."+name] = value
			}
		}
		for key, value := range want {
			want[key] = strings.Trim(value, `"[]`)
		}
		isEmpty := func(_, value string) bool { return value == "" }
		maps.DeleteFunc(got, isEmpty)
		maps.DeleteFunc(want, isEmpty)
		expectMembers(t, got, want)
	}
}

func TestHostileNamesStayText(t *testing.T) {
	for _, name := range []string{
		`=cmd|' /C calc'!A0`, "+1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r=1", "a\n=1", `a",=1,"`, `back\slash"`,
		"\x1b]0;title\a", "\u009b2J", "\x7f", "\u202egpj.exe", "\u2028", "nul\x00", "\xff\xfe", "Köln ☎ 𝄞",
	} {
		r := testrecord.Event(dissect.Released)
		r.Line.Name = name

		var object struct {
			Name string `json:"line_name"`
		}
		line := write(t, choose(t, export.JSONLines, "line_name"), r)
		if err := json.Unmarshal([]byte(line), &object); err != nil || object.Name != string([]rune(name)) || !utf8.ValidString(line) {
			t.Errorf("%q in JSON: %q, %v", name, line, err)
		}

		rows := readCSV(t, write(t, choose(t, export.CSV, "line_name", "line"), r))
		if len(rows) != 2 || rows[1][1] != "3" || strings.ContainsAny(strings.TrimSpace(rows[1][0])[:1], "=+-@") {
			t.Errorf("%q in CSV: %q", name, rows)
		}

		for _, shown := range []string{rows[1][0], strings.TrimSuffix(write(t, choose(t, export.Text, "line_name"), r), "\n")} {
			if !utf8.ValidString(shown) || strings.ContainsFunc(shown, func(c rune) bool { return unicode.In(c, unicode.Cc, unicode.Bidi_Control, unicode.Zl) }) {
				t.Errorf("%q is shown as %q", name, shown)
			}
		}
	}
}

func TestChosenFieldsComeOnceAndInOrder(t *testing.T) {
	frame, event := testrecord.Frame(t, "efr", trau.Uplink, testrecord.Values{"ta_us": -250, "params.sf1_lag": 342}), testrecord.Event(dissect.Released)
	for _, c := range []struct {
		format     export.Format
		keys, want string
	}{
		{export.JSONLines, "ta_us time trau.ta_us params.sf1_lag", `{"ta_us":-250,"time":1.500000,"params.sf1_lag":342}` + "\n" + `{"time":1.500000}` + "\n"},
		{export.JSONLines, "type", "{\"type\":\"efr\"}\n{}\n"},
		{export.CSV, "ta_us event time", "ta_us,event,time\n-250,,1.500000\n,released,1.500000\n"},
		{export.CSV, "type", "type\nefr\n\"\"\n"},
		{export.Text, "type event line", "efr\t\t3\n\treleased\t3\n"},
	} {
		if got := write(t, choose(t, c.format, strings.Fields(c.keys)...), frame, event); got != c.want {
			t.Errorf("%s of %s: got %q, want %q", c.format, c.keys, got, c.want)
		}
	}
}

func TestTextLines(t *testing.T) {
	got := write(t, export.Options{Format: export.Text},
		testrecord.Event(dissect.SyncAcquired), testrecord.Frame(t, "fr", trau.Uplink, nil), testrecord.Frame(t, "efr", trau.Uplink, nil, 138))
	const want = "" +
		"   1.500000  L3 ts2 16k/1  ** sync_acquired: frames begin\n" +
		"   1.500000  L3 ts2 16k/1  ul fr        speech_good       crc none\n" +
		"   1.500000  L3 ts2 16k/1  ul efr       speech_good       crc bad     CRC 3 failed\n"
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
}

func TestVerboseTextAddsTheTree(t *testing.T) {
	for _, r := range testrecord.All(t) {
		line, tree := write(t, export.Options{Format: export.Text}, r), write(t, export.Options{Format: export.Text, Verbose: true}, r)
		if strings.Count(line, "\n") != 1 || !strings.HasPrefix(tree, line) || strings.Contains(tree, "%!") ||
			!strings.Contains(tree, "Time: 1.500000") || !strings.Contains(tree, fields.Lookup("raw").String(r)) {
			t.Fatalf("line %q, tree\n%s", line, tree)
		}
	}
}

func TestHexIsTheFramesAlone(t *testing.T) {
	records := testrecord.All(t)
	var want strings.Builder
	for _, r := range records {
		if r.IsFrame() {
			octets := r.Frame.Bits().Octets()
			want.WriteString(hex.EncodeToString(octets[:r.Rate.FrameOctets()]) + "\n")
		}
	}
	if got := write(t, export.Options{Format: export.Hex}, records...); got != want.String() {
		t.Errorf("got %.200q", got)
	}
}

func TestFormatOf(t *testing.T) {
	for name, want := range map[string]export.Format{
		"a.json": export.JSON, "A.CSV": export.CSV, "a.txt": export.Text, "a.hex": export.Hex,
		"": export.JSONLines, "csv": export.JSONLines, "a.csv/b": export.JSONLines, "a.out": export.JSONLines,
	} {
		if got := export.FormatOf(name); got != want {
			t.Errorf("%q: got %s, want %s", name, got, want)
		}
	}
	if _, err := export.NewWriter(io.Discard, export.Options{Format: "xml"}); err == nil || !strings.Contains(err.Error(), "jsonl") {
		t.Errorf("an unknown format gave %v", err)
	}
}

type fullDisk struct{ writes int }

var errFull = errors.New("disk full")

func (d *fullDisk) Write([]byte) (int, error) {
	d.writes++
	return 0, errFull
}

func TestAFailedWriteIsKept(t *testing.T) {
	var disk fullDisk
	w, err := export.NewWriter(&disk, export.Options{Format: export.JSON})
	if err != nil {
		t.Fatal(err)
	}
	for range 10000 {
		w.Write(testrecord.Event(dissect.Released))
	}
	if !errors.Is(w.Err(), errFull) || !errors.Is(w.Close(), errFull) || disk.writes != 1 {
		t.Errorf("error %v after %d writes", w.Err(), disk.writes)
	}
}

func TestMachineFormatsAllocateNothingPerFrame(t *testing.T) {
	r := testrecord.Frame(t, "efr", trau.Uplink, nil)
	r.Line.Epoch = r.Line.Epoch.AddDate(2020, 0, 0)
	for _, format := range []export.Format{export.JSONLines, export.JSON, export.CSV, export.Hex, export.Pcapng} {
		w, err := export.NewWriter(io.Discard, export.Options{Format: format, Params: true})
		if err != nil {
			t.Fatal(err)
		}
		if n := testing.AllocsPerRun(100, func() { w.Write(r) }); n != 0 {
			t.Errorf("%s: %v allocations a frame", format, n)
		}
	}
}
