package codeclist

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect/trau"
)

func octetsOf(t testing.TB, text string) []byte {
	t.Helper()
	octets, err := ParseHex(text)
	if err != nil {
		t.Fatal(err)
	}
	return octets
}

func TestModeSet(t *testing.T) {
	set := ModeSet(0x85)
	if set.String() != "4.75 5.90 12.2" || !set.Has(trau.Mode122) || set.Has(trau.Mode515) || ModeSet(0xFF).Has(trau.NoMode) || ModeSet(0).String() != "none" {
		t.Errorf("got %s", set)
	}
}

func TestEveryCodecKeepsItsName(t *testing.T) {
	for codec := GSMFR; codec.String() != ""; codec++ {
		if got := NewEntry(codec).Codec(); got != codec {
			t.Errorf("%s comes back as %s", codec, got)
		}
	}
	for _, e := range []Entry{{OID: 0, CoID: 3}, {OID: oidITUT}, {OID: oidITUT, CoID: 13}, {OID: oidETSI, CoID: 16}, {OID: 3, CoID: 1}} {
		if e.Codec() != Unknown {
			t.Errorf("%+v is %s", e, e.Codec())
		}
	}
}

func TestOptionalOctets(t *testing.T) {
	config := []byte{0x11, 0x33, 0xF8, 0x77}
	for n := range len(config) + 1 {
		e := NewEntry(UMTSAMR, config[:n]...)
		acs, hasACS := e.ACS()
		scs, hasSCS := e.SCS()
		om, hasOM := e.OM()
		macs, hasMACS := e.MACS()
		if hasACS != (n > 0) || hasSCS != (n > 1) || hasOM != (n > 2) || hasMACS != (n > 2) || len(e.Undecoded()) != max(n-3, 0) ||
			n > 2 && (acs != 0x11 || scs != 0x33 || om != 1 || macs != 8) {
			t.Errorf("%d octets give ACS %s, SCS %s, OM %d, MACS %d", n, acs, scs, om, macs)
		}
	}
	wide := NewEntry(FRAMRWB, 1)
	if _, sent := wide.ACS(); sent || len(wide.Undecoded()) != 1 {
		t.Error("AMR-WB's configuration is taken for an ACS")
	}
}

func TestEveryFormOfLength(t *testing.T) {
	for _, text := range []string{
		"04 8e 80 05 86 80 02 03 11 ff 0c 05 83 80 02 02",
		"04 0e 80 05 06 80 02 03 11 ff 0c 05 03 80 02 02", // no extension bits
		"04 0e 81 05 06 81 02 03 11 ff 0c 05 03 81 02 02",
		"04 0e 00 05 06 00 02 03 11 ff 0c 05 03 00 02 02",
		"04 0f 80 80 05 06 80 80 02 03 11 ff 0c 05 83 80 02 02", // two octets where one would do
		"01 82 80 02  05 86 80 02 03 11 ff 0c  05 03 80 02 02",
	} {
		codecs, err := Parse(text)
		if err != nil || len(codecs) != 2 || codecs[0].Codec() != FRAMR || !bytes.Equal(codecs[0].Config, []byte{0x11, 0xff, 0x0c}) || codecs[1].Codec() != GSMEFR {
			t.Errorf("%s: got %v, %v", text, codecs, err)
		}
	}
	// 03 81 could be a length of 131, and there is room for that.
	if codecs, err := Parse("04 49 81 81" + strings.Repeat(" 05 03 81 02 02", 40)); err != nil || len(codecs) != 40 {
		t.Errorf("got %d codecs, %v", len(codecs), err)
	}
}

func TestMalformedElements(t *testing.T) {
	for _, c := range []struct {
		text        string
		octet, kept int
		reason      string
	}{
		{"", 1, 0, "begins with 0x04"},
		{"01 82 80 02", 1, 0, "begins with 0x04"},
		{"05", 1, 0, "ends before its length"},
		{"05 80", 2, 0, "is 0"},
		{"05 82 80 02", 2, 0, "need 3"},
		{"05 86 80 02 03 11", 2, 0, "is 6, but there is room for only 4"},
		{"05 06 85 02 03", 2, 0, "is 6, but"},
		{"05 83 80 02 02 00", 6, 1, "more follows"},
		{"04 81 80", 2, 0, "holds no codec"},
		{"04 88 80 05 83 80 02 02 07 81", 9, 1, "0x07 stands where"},
		{"04 89 80 05 83 80 02 02 05 83 80", 10, 1, "room for only 1"},
		{"04 01 81 80 05 83 80 02 02", 2, 1, "is 129"},
	} {
		list, err := Decode(octetsOf(t, c.text))
		if fault, found := errors.AsType[*Error](err); !found || fault.Octet != c.octet || !strings.Contains(fault.Reason, c.reason) || len(list.Codecs) != c.kept {
			t.Errorf("%s: got %d codecs and %v; want %d and octet %d: %s", c.text, len(list.Codecs), err, c.kept, c.octet, c.reason)
		}
	}
}

func TestBreaches(t *testing.T) {
	for _, c := range []struct {
		entry     Entry
		rules     []Rule
		onlyInGSM bool
	}{
		{NewEntry(UMTSAMR, 0xff, 0xff, 0), nil, false},
		{NewEntry(FRAMR), nil, false},
		{NewEntry(HRAMR, 0x3c), nil, false},
		{NewEntry(HRAMR, 0x3c, 0x3f, 4), nil, false},
		{NewEntry(G726, 1), nil, false},
		{NewEntry(UMTSEVS, 1, 2, 3, 4, 5), nil, false},
		{NewEntry(GSMEFR, 0), []Rule{RuleLength}, false},
		{NewEntry(G711ALaw, 0), []Rule{RuleLength}, false},
		{NewEntry(G729B, 0, 0), []Rule{RuleLength}, false},
		{NewEntry(UMTSAMR, 1, 1, 1, 0), []Rule{RuleLength}, false},
		{NewEntry(UMTSAMR, 0), []Rule{RuleEmptyACS}, false},
		{NewEntry(FRAMR, 0x1f, 0xff, 0), []Rule{RuleGSMACS, RuleGSMMACS}, true},
		{NewEntry(HRAMR, 0x1f, 0x3f, 5), []Rule{RuleGSMACS, RuleGSMMACS}, false},
		{NewEntry(HRAMR, 0x40), []Rule{RuleHalfRate}, false},
		{NewEntry(HRAMR, 0x01, 0x81), []Rule{RuleHalfRate}, false},
		{NewEntry(FRAMR, 0x03, 0xfe), []Rule{RuleACSWithinSCS}, false},
		{NewEntry(FRAMR, 0x07, 0xff, 0x0a), []Rule{RuleACSOverMACS}, false},
	} {
		var rules []Rule
		for _, b := range c.entry.Breaches() {
			if rules = append(rules, b.Rule); b.OnlyInGSM != c.onlyInGSM {
				t.Errorf("%s % x: %+v", c.entry.Codec(), c.entry.Config, b)
			}
		}
		if !slices.Equal(rules, c.rules) {
			t.Errorf("%s % x breaks %v, want %v", c.entry.Codec(), c.entry.Config, rules, c.rules)
		}
	}
}

func TestWhatIsEncodedIsDecoded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	octet := func() uint8 { return uint8(random.Uint32()) }
	for range 500 {
		list := List{Compatibility: octet()}
		for range 1 + random.IntN(60) {
			list.Codecs = append(list.Codecs, Entry{octet(), octet(), octet(), []byte{octet(), octet(), octet()}[:random.IntN(4)]})
		}
		octets, err := list.Encode()
		if got, decodeErr := Decode(octets); err != nil || decodeErr != nil || !reflect.DeepEqual(got, list) {
			t.Fatalf("%x: %v, %v", octets, err, decodeErr)
		}
	}
	efr := NewEntry(GSMEFR)
	for _, list := range []List{{}, {Single: true, Codecs: []Entry{efr, efr}}, NewList(slices.Repeat([]Entry{efr}, 410)...)} {
		if _, err := list.Encode(); err == nil {
			t.Errorf("a list of %d codecs was encoded", len(list.Codecs))
		}
	}
}

func TestPastedHex(t *testing.T) {
	for _, text := range []string{"0583AB", "05 83\r\n\tab", "05:83:ab", "0x0583ab", "{0x5, 0X83, 0xAB}", `"\x05\x83\xab"`, "\uFEFF05-83-ab"} {
		if got := octetsOf(t, text); !bytes.Equal(got, []byte{5, 0x83, 0xab}) {
			t.Errorf("%q is %x", text, got)
		}
	}
	for text, want := range map[string]string{"05 8": "odd", "058 3": "odd", "05 8g3": "not hex", "0x": "not hex"} {
		if _, err := ParseHex(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(octetsOf(f, "04 8e 80 05 86 80 02 03 11 ff 0c 05 03 80 02 02"))
	f.Add(octetsOf(f, "01 82 80 02 05 03 80 80 01 01"))
	f.Fuzz(func(t *testing.T, octets []byte) {
		_, _ = Parse(string(octets))
		for element, err := range Find(octets) {
			if (err == nil) != (len(element) > 0) || !bytes.Contains(octets, element) {
				t.Fatalf("found %x, %v", element, err)
			}
		}
		lists, err := DecodeAll(octets)
		if fault, found := errors.AsType[*Error](err); err != nil && (!found || fault.Octet < 1 || fault.Octet > max(len(octets), 1)) {
			t.Fatalf("%v lies outside", err)
		}
		for _, list := range lists {
			// Without this bit, a length of two octets can be read in two ways.
			for i := range list.Codecs {
				list.Codecs[i].Compatibility |= lastOctet
			}
			encoded, err := list.Encode()
			if err != nil {
				continue
			}
			if again, err := Decode(encoded); err != nil || !reflect.DeepEqual(again, list) {
				t.Fatalf("%v comes back as %v, %v", list, again, err)
			}
		}
	})
}
