package trau_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect/trau"
)

var key = trau.FieldByKey

// newBuilder also sets what the formats for the unknown cannot rest at.
func newBuilder(id string, dir trau.Direction) *trau.Builder {
	b := trau.NewBuilder(trau.FormatByID(id), dir)
	switch id {
	case "unknown", "unknown8":
		b.Set(key("type_code"), 0b1100)
	case "amr_speech", "amr8_speech":
		b.Set(key("rif"), 1)
	}
	return b
}

func build(t *testing.T, b *trau.Builder) *trau.Frame {
	t.Helper()
	f, err := b.Frame()
	if err != nil {
		t.Fatal(err)
	}
	return &f
}

func bitsOf(f *trau.Frame) bitString {
	b := make(bitString, f.Rate().FrameBits())
	for p := range b {
		b[p] = '0' + byte(f.Bits().Bit(p))
	}
	return b
}

func TestBuiltFramesSatisfyTheReference(t *testing.T) {
	eachFormat(t, func(t *testing.T, format *trau.Format, r *reference) {
		for _, dir := range []trau.Direction{ul, dl} {
			builder, codec := newBuilder(r.id, dir), r.frame(seeded()).pick(r.codec)
			if codec != "" {
				builder.SetBits(key("codec_bits"), octetsOf(codec))
			}
			f := build(t, builder)
			b := bitsOf(f)
			for p := range b {
				if r.pattern[p] != 'x' && r.pattern[p] != b[p] {
					t.Errorf("%s: sync bit %d is wrong", dir, p)
				}
			}
			if got := b.pick(r.codec); got != codec {
				t.Errorf("%s: the codec bits are %s, want %s", dir, got, codec)
			}
			for n, c := range r.crcs {
				if b.pick(c.at) != crc3(b.pick(c.over)) {
					t.Errorf("%s: CRC %d is wrong", dir, n+1)
				}
			}
			for n, c := range r.parities {
				if b.pick(c.at) != oddParity(b.pick(c.over)) {
					t.Errorf("%s: parity bit %d is wrong", dir, n+1)
				}
			}
			if sign, _ := f.DirectionSign(); f.Direction() != dir || sign != dir && sign != anyDir {
				t.Errorf("%s: the frame is read as %q and its bits show %q", dir, f.Direction(), sign)
			}
			for _, item := range f.Items() {
				if code := item.Code(f); code.Note > trau.Absent && format.Type != trau.TypeUnknown {
					t.Errorf("%s: %s rests at %q", dir, item.Field.Key, code.Meaning)
				}
			}
		}
	})
}

// Whatever a frame says, the builder can say too.
func TestBuilderRepeatsEveryValue(t *testing.T) {
	eachFormat(t, func(t *testing.T, _ *trau.Format, r *reference) {
		random := seeded()
		for i := range 32 {
			original := r.frame(random).decode(directions[1+i%2])
			builder := newBuilder(r.id, original.Direction())
			var want []string
			for _, item := range original.Items() {
				if code := item.Code(original); item.Field.Kind <= trau.Name && code.Note != trau.Absent {
					builder.Set(item.Field, code.Value)
					want = append(want, item.Field.Key+"="+text(t, original, item.Field.Key))
				}
			}
			expect(t, build(t, builder), strings.Join(want, " "))
		}
	})
}

func TestBadFrameKeepsItsRequestUnderThePayload(t *testing.T) {
	for _, id := range []string{"amr8_6.70", "amr8_7.40"} {
		f := build(t, newBuilder(id, ul).Set(key("class"), int(trau.SpeechBad)).Set(key("cmr"), int(trau.Mode590)).SetPayload(make([]byte, 20)))
		expect(t, f, "class=speech_bad rif=1 cmr=5.90 crc=ok")
	}
}

func TestBuilderComputesTheOptionalCRCLast(t *testing.T) {
	for code := range 16 {
		f := build(t, newBuilder("amr8_no_speech", ul).Set(key("optional_crc"), code%2).Set(key("tac"), code/2))
		expect(t, f, fmt.Sprintf("optional_crc=%d tac=%d", code%2, code/2))
	}
}

func TestBuilderRefusesWhatNoFrameSays(t *testing.T) {
	for want, b := range map[string]*trau.Builder{
		"cannot carry bfi = 1":      newBuilder("efr", dl).Set(key("bfi"), 1),
		"cannot carry tac = 64":     newBuilder("fr", ul).Set(key("tac"), 64),
		"cannot carry params.larc1": newBuilder("fr", ul).Set(key("params.larc1"), 64),
		"cannot carry cmr = 7":      newBuilder("amr8_6.70", ul).Set(key("cmr"), int(trau.Mode122)),
		"cannot carry taf = 1":      newBuilder("hr8", ul).Set(key("class"), int(trau.SpeechGood)).Set(key("taf"), 1),
		"make a amr_12.2 frame":     newBuilder("amr_4.75", ul).Set(key("cmi"), int(trau.Mode122)),
		"spare is a string of bits": newBuilder("fr", ul).Set(key("spare"), 0),
		"needs 33 octets, not 32":   newBuilder("fr", ul).SetPayload(make([]byte, 32)),
		"oam frame has no payload":  newBuilder("oam", ul).SetPayload(make([]byte, 33)),
		"fr frame has no xc":        newBuilder("fr", ul).SetBits(key("xc"), []byte{0}),
		"frame has no SID codeword": newBuilder("amr_sid", ul).SetSIDWord(),
	} {
		if _, err := b.Frame(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want one with %q", err, want)
		}
	}
}

func TestPayloadRoundTrip(t *testing.T) {
	eachFormat(t, func(t *testing.T, format *trau.Format, r *reference) {
		if r.codec == nil {
			return
		}
		random := seeded()
		for range 16 {
			b := r.frame(random)
			payload := b.decode(ul).AppendPayload(nil)
			if got := bitsOf(build(t, newBuilder(r.id, ul).SetPayload(payload))).pick(r.codec); got != b.pick(r.codec) {
				t.Fatalf("the payload %x gives the codec bits %s, want %s", payload, got, b.pick(r.codec))
			}
			if format.Mode == trau.NoMode {
				continue
			}
			if payload[0]>>3 != byte(format.Mode) || len(payload) != 1+(len(r.codec)+7)/8 {
				t.Fatalf("%x is no storage frame of mode %s", payload, format.Mode)
			}
		}
	})
}

func TestPayloadLayouts(t *testing.T) {
	classAndMode, classAndMode8 := amr16.d(32, 37), amrLow.d(8, 13)
	for _, c := range []struct {
		id            string
		setting       setting
		before, after string // the codec bits
	}{
		{"fr", setting{}, "1101", ""},
		{"efr", setting{}, "1100", ""},
		{"hr", setting{}, "", ""},
		{"hr8", setting{}, "", ""},
		// RFC 4867 §5.3: a zero, the frame type, the quality bit, two zeros. A SID ends with its type and its mode, lowest bit first.
		{"amr_sid", setting{classAndMode, "101110"}, "0 1000 1 00", "1 011"},
		{"amr8_sid", setting{classAndMode8, "100001"}, "0 1000 0 00", "1 100"},
		{"amr_no_speech", setting{classAndMode, "111100"}, "0 1000 1 00", strings.Repeat("0", 35) + "0 001"},
		{"amr8_no_speech", setting{classAndMode8, "110000"}, "0 1111 1 00", ""},
	} {
		r := referenceFor(t, c.id)
		b := r.frame(seeded(), c.setting)
		want := octetsOf(strings.ReplaceAll(c.before+b.pick(r.codec)+c.after, " ", ""))
		if got := b.decode(ul).AppendPayload(nil); !bytes.Equal(got, want) {
			t.Errorf("%s: the payload is %x, want %x", c.id, got, want)
		}
	}
	for class, header := range map[string]byte{"11": 0x3c, "10": 0x3c, "01": 0x38} {
		if got := decodeWith(t, "amr_12.2", ul, amr16.c(21, 22), class).AppendPayload(nil)[0]; got != header {
			t.Errorf("class %s has the header %#x, want %#x", class, got, header)
		}
	}
}

func TestSIDCodeword(t *testing.T) {
	var fullRateWord []int
	for subframe := range 4 {
		for pulse := range 13 {
			first := 54 + 56*subframe + 3*pulse
			if subframe == 3 && pulse >= 4 {
				fullRateWord = append(fullRateWord, speech16.d(first+2, first+2)...)
			} else {
				fullRateWord = append(fullRateWord, speech16.d(first+1, first+2)...)
			}
		}
	}
	for id, word := range map[string]setting{
		"fr":  {fullRateWord, strings.Repeat("0", 95)},
		"efr": {speech16.d(50, 51, 53, 73, 102, 104, 106, 126, 159, 182, 210, 223, 226, 235), strings.Repeat("1", 95)},
	} {
		r := referenceFor(t, id)
		speech := r.frame(seeded())
		b := bitsOf(build(t, newBuilder(id, ul).SetBits(key("d"), octetsOf(speech.pick(r.groups["D"]))).SetSIDWord()))
		speech.put(word.at, word.digits)
		if b.pick(r.codec) != speech.pick(r.codec) {
			t.Errorf("%s: the codec bits are %s, want %s", id, b.pick(r.codec), speech.pick(r.codec))
		}
		for wrong, want := range slices.Concat([]int{2, 2}, slices.Repeat([]int{1}, 14), []int{0}) {
			if got, _ := b.decode(ul).SIDWordClass(); got != want {
				t.Errorf("%s: %d wrong bits give class %d, want %d", id, wrong, got, want)
			}
			b = b.flipped(word.at[5*wrong])
		}
	}
}
