package trau_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect/trau"
)

const (
	anyDir = trau.UnknownDirection
	ul     = trau.Uplink
	dl     = trau.Downlink
)

// decodeWith decodes a reference frame with some bits given; spaces only group the digits.
func decodeWith(t *testing.T, id string, dir trau.Direction, at []int, digits string) *trau.Frame {
	t.Helper()
	digits = strings.ReplaceAll(digits, " ", "")
	if len(digits) != len(at) {
		t.Fatalf("%s: %d digits for %d bits", id, len(digits), len(at))
	}
	return referenceFor(t, id).frame(seeded(), setting{at, digits}).decode(dir)
}

func TestTypeCodes(t *testing.T) {
	types16 := map[string]string{
		"00010": "fr dir=ul", "11100": "fr dir=dl", "00011": "hr dir=ul", "11101": "hr dir=dl",
		"10000": "idle dir=ul", "01110": "idle dir=dl", "00101": "oam dir=ul", "11011": "oam dir=dl",
		"01000": "data dir=ul", "10110": "data dir=dl", "01001": "hr_data dir=ul", "10111": "hr_data dir=dl",
		"11010": "efr dir=-", "00110": "amr dir=-", "10100": "data_sync dir=-", "11111": "edata dir=-", "11110": "config dir=-",
	}
	for code := range 32 {
		digits := fmt.Sprintf("%05b", code)
		want, known := types16[digits]
		if !known {
			// TS 48.060 has further types, such as AMR-WB, so these codes are not called reserved.
			want = "unknown dir=- reserved=- c=" + digits
		}
		expect(t, decodeWith(t, "unknown", anyDir, speech16.c(1, 5), digits), "type="+want)
	}
	const reserved = "unknown reserved=1"
	for code, want := range []string{"hr", "hr_data", "oam", reserved, reserved, reserved, reserved, "config"} {
		expect(t, decodeWith(t, "unknown8", anyDir, hr8.c(1, 3), fmt.Sprintf("%03b", code)), "type="+want)
	}
}

func TestControlBits(t *testing.T) {
	speech, halfRate := speech16.c(1, 21), append(hr16.c(1, 21), hr16.groups["UFI"]...)
	amr := amr16.c(6, 25)
	noSpeech := append(amr16.c(6, 20, 23, 25), amr16.d(32, 43)...)
	noSpeech8 := append(amrLow.c(1, 3), amrLow.d(1, 16, 55, 64)...)
	control8 := slices.Concat(hr8.c(4, 4, 6, 9), hr8.xc(1, 5))
	for _, c := range []struct {
		id           string
		dir          trau.Direction
		at           []int
		digits, want string
	}{
		{"fr", anyDir, speech, "00010 001011 0 00 1 1 0 1111", "tac=11 ta_us=5500 bfi=0 sid=0 taf=1 dtxd=0 class=speech_good sp=- reserved=-"},
		{"fr", anyDir, speech, "00010 000000 0 10 0 1 1 1111", "sid=2 taf=0 dtxd=1 class=sid_valid"},
		{"fr", anyDir, speech, "00010 000000 1 10 0 1 1 1111", "bfi=1 sid=2 class=sid_invalid"},
		{"fr", anyDir, speech, "00010 000000 0 01 0 1 1 1111", "sid=1 class=sid_invalid"},
		{"fr", anyDir, speech, "00010 000000 1 00 0 1 1 1111", "class=speech_bad"},
		{"fr", anyDir, speech, "00010 000000 0 11 0 1 1 1111", "sid=3 class=reserved reserved=1"},
		{"fr", ul, speech, "11100 000000 1 11 1 0 1 1111", "dir=dl sp=0 class=sid_valid bfi=- ufe=- reserved=-"},
		{"efr", dl, speech, "11010 111111 0 11 1 1 1 1111", "ta_us=-250 ufe=0 sp=1 class=speech_good bfi=- dtxd=-"},
		{"efr", ul, speech, "11010 111110 1 00 0 1 0 1111", "ta_us=250 bfi=1 class=speech_bad ufe=-"},
		{"efr", anyDir, speech, "11010 000001 1 00 0 1 0 1111", "tac=1 bfi=- ufe=- class=- undirected=1000101111"},
		{"idle", anyDir, speech, "10000 000010 1 00 1 1 0 1111", "ta_us=1000 taf=1 dtxd=0 class=-"},
		{"hr", anyDir, halfRate, "00011 000000 0 00 1 1 0 1111 1", "ufi=1 taf=1 dtxd=0 class=speech_unreliable"},
		{"hr", anyDir, halfRate, "00011 000000 0 10 0 1 1 1111 1", "class=sid_invalid"},
		{"hr", anyDir, halfRate, "00011 000000 0 10 0 1 1 1111 0", "ufi=0 class=sid_valid"},
		{"hr", anyDir, halfRate, "11101 000000 0 11 1 1 1 1111 1", "ufe=0 sp=1 ufi=- class=speech_good"},
		{"oam", anyDir, oam16.c(1, 15), "11011 111111 0 111", "ufe=0 tac=-"},
		{"data", anyDir, oam16.c(1, 6), "10110 1", "data_rate=16"},
		{"data", anyDir, oam16.c(1, 6), "01000 0", "data_rate=8"},
		{"hr_data", anyDir, oam16.c(1, 15), "10111 0 11111 0 111", "data_rate=8 ufe=0 reserved=-"},
		{"hr_data", anyDir, oam16.c(1, 6), "01001 1", "ufe=- reserved=1"},
		{"edata", ul, extended.c(6, 7), "0 1", "data_idle=0 ufe=-"},
		{"edata", dl, extended.c(6, 7), "1 0", "ufe=1 data_idle=0"},

		{"amr_12.2", ul, amr, "000011 0 1 101 10 1 0 10 111", "ta_us=1500 rif=0 config_prot=5 message_no=2 dtxd=1 tfoe=0 ufe=-"},
		{"amr_12.2", ul, amr, "000000 0 1 000 00 0 1 10 111", "tfoe=1 class=speech_degraded mode=12.2 cmi=12.2 cmr=-"},
		{"amr_speech", dl, amr, "000000 1 0 000 00 1 1 01 101", "rif=1 ufe=0 dtxd=- tfoe=- class=speech_bad cmi=- cmr=7.95"},
		{"amr_sid", ul, noSpeech, "000001 1 1 000 00 1 0 000 100 110 001 1 01", "class=sid_bad cmi=10.2 cmr=5.15 pab=1 tae=1 ta_us=625 mode=-"},
		{"amr_sid", ul, noSpeech, "100111 0 1 000 00 1 0 000 110 000 111 0 10", "class=onset cmr=12.2 pab=0 ta_us=-250"},
		{"amr_sid", ul, noSpeech, "100111 0 1 000 00 1 0 000 111 000 111 0 11", "class=sid_first ta_us=-125 reserved=-"},
		{"amr_sid", ul, noSpeech, "100111 0 1 000 00 1 0 000 010 000 111 0 01", "class=reserved ta_us=19625 reserved=1 crc=ok"},

		{"amr8_sid", ul, noSpeech8, "101 000010 0 101 011 100 110 01 1 11 1 0",
			"rif=1 ta_us=1375 dfe=0 ufe=- class=sid_update cmi=6.70 cmr=7.40 config_prot=6 message_no=1 pab=1 tae=3 dtxd=1 tfoe=0"},
		{"amr8_sid", dl, noSpeech8, "100 000000 0 000 000 001 000 00 0 00 1 1", "rif=0 ufe=0 dfe=- class=no_data cmr=5.15 reserved=-"},
		{"amr8_no_speech", anyDir, amrLow.d(7, 7, 63, 64, 126, 126), "0 10 1", "undirected=010 extra_t=1"},
		{"amr8_no_speech", anyDir, amrLow.c(1, 3), "011", "rif=- reserved=1"},
		{"amr8_5.15", ul, append(amrLow.c(4, 5), amrLow.d(55, 59)...), "10 001 11", "class=speech_degraded config_prot=1 message_no=3 tac=-"},

		{"hr8", ul, control8, "1 0100 00000", "tac=2 ta_us=3000 dtxd=0 ufe=- reserved=-"},
		{"hr8", ul, control8, "0 1111 00000", "dtxd=1 reserved=1"},
		{"hr8", dl, control8, "0 1111 00000", "ufe=0 sp=1 class=speech_good tac=- reserved=-"},
		{"hr8", dl, control8, "1 1111 00010", "ufe=1 sp=0 class=sid_valid"},
		{"hr8", dl, control8, "1 1111 01100", "sp=- class=reserved reserved=1"},
		{"oam8", dl, append(oam8.c(4, 4), oam8.xc(1, 5)...), "0 11111", "ufe=0 reserved=-"},
		{"oam8", anyDir, oam8.xc(1, 5), "11011", "reserved=1"},
	} {
		expect(t, decodeWith(t, c.id, c.dir, c.at, c.digits), c.want)
	}
}

func TestTimeAlignmentCodes(t *testing.T) {
	for id, reserved := range map[string]func(code int) bool{
		"amr_7.40": func(code int) bool { return code >= 40 && code <= 55 },
		"efr":      func(code int) bool { return code >= 40 && code <= 55 || code == 61 }, // only AMR has phases to invert
		"hr":       func(code int) bool { return code >= 40 && code <= 61 },
	} {
		for code := range 64 {
			micros := map[int]int{62: 250, 63: -250}[code]
			if code < 40 {
				micros = 500 * code
			}
			f := decodeWith(t, id, anyDir, speech16.c(6, 11), fmt.Sprintf("%06b", code))
			expect(t, f, fmt.Sprintf("tac=%d ta_us=%d", code, micros))
			if got := f.Code(trau.FieldByKey("tac")); (got.Note == trau.Reserved) != reserved(code) {
				t.Errorf("%s: code %d means %q", id, code, got.Meaning)
			}
		}
	}
	// TS 48.061 table 6.1.
	for digits, micros := range map[string]int{"111": 0, "110": -250, "101": 250, "011": 500, "100": 1000, "010": 3000, "001": 6000, "000": 9000} {
		expect(t, decodeWith(t, "hr8", ul, hr8.c(6, 8), digits), fmt.Sprintf("ta_us=%d", micros))
	}
}

// A flag that a row of TS 48.061 §5.2.4.1.1 leaves open must be left out.
func TestExtendedControlBits(t *testing.T) {
	rows := map[string]string{
		"00000": "speech_good bfi=0 sid=0 taf=- ufi=0", "00001": "speech_unreliable bfi=0 sid=0 taf=- ufi=1",
		"00010": "sid_valid bfi=0 sid=2 taf=- ufi=0", "00011": "sid_invalid bfi=0 sid=2 taf=- ufi=1",
		"01000": "sid_invalid bfi=- sid=- taf=0 ufi=0", "01001": "sid_invalid bfi=- sid=- taf=0 ufi=1",
		"01010": "sid_invalid bfi=- sid=- taf=1 ufi=0", "01011": "sid_invalid bfi=- sid=- taf=1 ufi=1",
		"01100": "speech_bad bfi=1 sid=0 taf=0 ufi=0", "01101": "speech_bad bfi=1 sid=0 taf=0 ufi=1",
		"01110": "speech_bad bfi=1 sid=0 taf=1 ufi=0", "01111": "speech_bad bfi=1 sid=0 taf=1 ufi=1",
	}
	for code := range 32 {
		digits := fmt.Sprintf("%05b", code)
		want, assigned := rows[digits]
		if !assigned {
			want = "reserved reserved=1 bfi=- sid=- taf=- ufi=-"
		}
		expect(t, decodeWith(t, "hr8", ul, hr8.xc(1, 5), digits), "class="+want)
	}
}

func TestJointAMRCodes(t *testing.T) {
	requests := []string{"reserved reserved=1", "reserved reserved=1", "reserved reserved=1", "4.75", "5.15", "5.90", "6.70", "7.40"}
	for code, request := range requests {
		digits := fmt.Sprintf("%03b", code)
		low := "rif=1 cmi=- class=speech_good cmr=" + request
		high := "rif=1 class=speech_good cmr=" + request
		if code < 3 {
			low = "rif=0 cmr=- cmi=" + amrModes[code].name
			high = []string{"rif=0 class=speech_bad cmr=-", "rif=0 class=speech_good cmr=-", "rif=1 class=speech_bad"}[code]
		}
		expect(t, decodeWith(t, "amr8_speech", ul, amrLow.c(1, 3), digits), low)
		expect(t, decodeWith(t, "amr8_6.70", ul, amr670.c(1, 3), digits), high+" mode=6.70")
		expect(t, decodeWith(t, "amr8_7.40", ul, amr740.c(1, 3), digits), high+" mode=7.40")

		expect(t, decodeWith(t, "amr8_6.70", ul, append(amr670.c(1, 3), amr670.d(1, 3)...), "010"+digits), "cmr="+request)
		expect(t, decodeWith(t, "amr8_7.40", ul, append(amr740.c(1, 3), amr740.d(6, 8)...), "010"+digits), "cmr="+request)
	}
}

func TestDirectionSigns(t *testing.T) {
	for _, c := range []struct {
		id      string
		at      []int
		digits  string
		want    trau.Direction
		certain bool
	}{
		{"efr", speech16.c(12, 17), "0 00 0 1 0", ul, false},
		{"efr", speech16.c(12, 17), "1 11 1 0 1", dl, false},
		{"amr_5.90", amr16.c(13, 13, 19, 20), "1 01", ul, true},
		{"amr_5.90", amr16.c(13, 13, 19, 20), "0 11", dl, true},
		{"amr_5.90", amr16.c(13, 13, 19, 20), "1 11", anyDir, false},
		{"amr_speech", amr16.c(13, 13, 19, 20), "1 01", ul, false},
		{"hr8", append(hr8.c(4, 4, 6, 9), hr8.xc(1, 5)...), "1 1111 01100", ul, true},
		{"hr8", append(hr8.c(4, 4, 6, 9), hr8.xc(1, 5)...), "1 1110 00000", ul, false},
		{"hr8", append(hr8.c(4, 4, 6, 9), hr8.xc(1, 5)...), "0 1111 00000", dl, true},
		{"hr8", append(hr8.c(4, 4, 6, 9), hr8.xc(1, 5)...), "1 1111 00010", anyDir, false},
	} {
		if got, certain := decodeWith(t, c.id, anyDir, c.at, c.digits).DirectionSign(); got != c.want || certain != c.certain {
			t.Errorf("%s with %s shows %q (certain: %t), want %q (%t)", c.id, c.digits, got, certain, c.want, c.certain)
		}
	}
}

// The groups C, XC and D are shown whole besides, which explains nothing.
func TestEveryBitIsExplained(t *testing.T) {
	eachFormat(t, func(t *testing.T, format *trau.Format, r *reference) {
		random := seeded()
		for range 16 {
			b := r.frame(random)
			for _, dir := range directions {
				f := b.decode(anyDir)
				var unexplained []int
				explained := make([]bool, len(b))
				for _, item := range format.Items(dir) {
					if item.Field.Label == "" || item.Field.Doc == "" || !strings.HasPrefix(item.Clause, "TS ") {
						t.Fatalf("%s lacks a label, a description or a clause", item.Field.Key)
					}
					if slices.Contains([]string{"c", "xc", "d"}, item.Field.Key) || item.Code(f).Note == trau.Absent {
						continue
					}
					for _, p := range item.Positions {
						explained[p] = true
					}
				}
				for p := range b {
					if !explained[p] {
						unexplained = append(unexplained, p)
					}
				}
				if unexplained != nil {
					t.Fatalf("direction %q: no field holds %s", dir, format.Figure.Describe(unexplained))
				}
			}
		}
	})
}

func TestUnknownTypeKeepsItsBits(t *testing.T) {
	for _, id := range []string{"unknown", "unknown8"} {
		r := referenceFor(t, id)
		b := r.frame(seeded())
		var rest []int
		for p := r.c(5, 5)[0] + 1; p < len(b); p++ {
			if r.pattern[p] == 'x' {
				rest = append(rest, p)
			}
		}
		expect(t, b.decode(ul), "type=unknown uninterpreted="+hexOf(b.pick(rest)))
	}
}

func TestKeysAndIDsAreUnique(t *testing.T) {
	for _, field := range trau.Fields() {
		if trau.FieldByKey(field.Key) != field {
			t.Errorf("two fields have the key %s", field.Key)
		}
	}
	for i, format := range trau.Formats() {
		if trau.FormatByID(format.ID) != format || format.Index() != i {
			t.Errorf("the ID or the index of %s leads to another format", format.ID)
		}
	}
}
