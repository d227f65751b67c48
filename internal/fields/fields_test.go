package fields_test

import (
	"math/rand/v2"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/testrecord"
)

func TestEveryFieldIsNamedAndDocumented(t *testing.T) {
	key := regexp.MustCompile(`^(params\.)?[a-z][a-z0-9_]*$`)
	for _, f := range fields.All() {
		if !key.MatchString(f.Key) || fields.Lookup(f.Key) != f || fields.Lookup("trau."+f.Key) != f {
			t.Errorf("key %q is malformed or taken", f.Key)
		}
		if f.Label == "" || f.Doc == "" || (f.Kind == fields.Name) != (len(f.Values()) > 0) {
			t.Errorf("%s lacks a label, a description or its names", f.Key)
		}
		if clauses := f.Clauses(); f.OfFrame != nil && !f.OfFrame.Derived() && (clauses == nil || slices.Contains(clauses, "")) {
			t.Errorf("%s has the clauses %q", f.Key, clauses)
		}
	}
}

// The exports quote and escape by kind, so they rely on this.
func TestValuesFitTheirKind(t *testing.T) {
	shapes := map[fields.Kind]*regexp.Regexp{
		fields.Integer: regexp.MustCompile(`^(0|-?[1-9]\d*)$`), fields.Seconds: regexp.MustCompile(`^\d+\.\d{6}$`),
		fields.Name: regexp.MustCompile(`^\w[\w.]*$`), fields.Text: regexp.MustCompile(`.`),
		fields.Binary: regexp.MustCompile(`^[01]*$`), fields.Hex: regexp.MustCompile(`^[0-9a-f]+$`),
		fields.IntegerList: regexp.MustCompile(`^\d+(,\d+)*$`),
	}
	for _, r := range testrecord.All(t) {
		for _, f := range fields.All() {
			text, present := f.Append([]byte("kept"), r)
			value, kept := strings.CutPrefix(string(text), "kept")
			if !kept || present && !shapes[f.Kind].MatchString(value) || !present && value != "" {
				t.Fatalf("%s, a %s, is %q; present: %t", f.Key, f.Kind, text, present)
			}
			if f.Kind != fields.Integer && f.Kind != fields.Name {
				continue
			}
			n, numbered := f.Number(r)
			if numbered != present || present && (f.Kind == fields.Name && f.Names[n] != value || f.Kind == fields.Integer && strconv.FormatInt(n, 10) != value) {
				t.Fatalf("%s is %q as text and %d, %t as a number", f.Key, value, n, numbered)
			}
		}
	}
}

func TestEnvelope(t *testing.T) {
	frame, gap := testrecord.Frame(t, "fr", trau.Uplink, nil), testrecord.Event(dissect.Gap)
	frame.Shift, gap.Place = -4, dissect.Place{Timeslot: dissect.WholeLine}
	for r, want := range map[*dissect.Record]string{
		frame: "kind=frame time=1.500000 utc= line=3 timeslot=2 rate=16 subslot=1 offset=12000 shift=-4 event= length= type=fr",
		gap:   "kind=event line=3 timeslot= rate= subslot= shift= event=gap length=0.040000 type=",
	} {
		for pair := range strings.FieldsSeq(want) {
			if key, value, _ := strings.Cut(pair, "="); fields.Lookup(key).String(r) != value {
				t.Errorf("got %q, want %s", fields.Lookup(key).String(r), pair)
			}
		}
	}
}

func TestUTCAgreesWithTheTimePackage(t *testing.T) {
	random, r := rand.New(rand.NewPCG(1, 2)), testrecord.Event(dissect.Released)
	for range 1000 {
		r.Line.Epoch = time.Unix(random.Int64N(1<<33), random.Int64N(1e9)).In(time.FixedZone("", 3600))
		if got, want := fields.Lookup("utc").String(r), r.Line.Epoch.Add(r.Time).UTC().Format("2006-01-02T15:04:05.000000Z"); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
	}
}

func TestSecondsAreExact(t *testing.T) {
	for micros, want := range map[int64]string{0: "0.000000", 125: "0.000125", -1: "-0.000001", 1<<53 + 1: "9007199254.740993"} {
		if got := string(fields.AppendSeconds(nil, micros)); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestPlacementsNameBitsAndDirection(t *testing.T) {
	// TS 48.060 §5.5.1.1.1: BFI is C12 of the uplink.
	placements := fields.Lookup("bfi").Placements()
	i := slices.IndexFunc(placements, func(p fields.Placement) bool { return slices.Contains(p.Formats, "fr") })
	if i < 0 || placements[i].Bits != "C12" || placements[i].Direction != "ul" || !strings.Contains(placements[i].String(), "(ul): TS 48.060") {
		t.Errorf("got %v", placements)
	}
	if got := fields.Lookup("time").Placements(); got != nil {
		t.Errorf("time lies in %v", got)
	}
}

func TestAMistypedKeyGetsAdvice(t *testing.T) {
	for typed, want := range map[string]string{
		"timslot": "did you mean timeslot?", "trau.tpye": "did you mean type?", "BFI": "did you mean bfi?",
		"sf1_lag": "did you mean params.sf1_lag?", "zzzzzzzz": "'trauscope fields'", "": "'trauscope fields'", "\x1b[2Jzzzz": `"\x1b[2Jzzzz"`,
	} {
		if _, err := fields.Find(typed); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", typed, err, want)
		}
	}
}
