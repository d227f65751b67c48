package trau_test

import (
	"encoding/hex"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect/trau"
)

var directions = []trau.Direction{trau.UnknownDirection, trau.Uplink, trau.Downlink}

func eachFormat(t *testing.T, test func(*testing.T, *trau.Format, *reference)) {
	for _, format := range trau.Formats() {
		if format.Pattern.TFO {
			continue // it shares its entries with a format that has a reference: see tfo_test.go
		}
		t.Run(format.ID, func(t *testing.T) { test(t, format, referenceFor(t, format.ID)) })
	}
}

func hexOf(digits string) string { return hex.EncodeToString(octetsOf(digits)) }

func orAbsent(value string) string {
	if value == "" {
		return "-"
	}
	return value
}

func TestReferenceFramesDecode(t *testing.T) {
	eachFormat(t, func(t *testing.T, format *trau.Format, r *reference) {
		crc, parity := "none", "-"
		if len(r.crcs) > 0 {
			crc = "ok"
		} else if strings.HasSuffix(r.id, "_speech") && !strings.HasSuffix(r.id, "no_speech") {
			crc = "unknown"
		}
		if len(r.parities) > 0 {
			parity = "ok"
		}
		random := seeded()
		for range 20 {
			b := r.frame(random)
			f := b.decode(trau.UnknownDirection)
			if f.Format() != format {
				t.Fatalf("%s decodes as %s", b, f.Format().ID)
			}
			expect(t, f, fmt.Sprintf("sync_errors=0 crc=%s crc_failed=- parity=%s raw=%s", crc, parity, hexOf(string(b))))
			for _, group := range []string{"C", "XC", "T", "M", "S"} {
				expect(t, f, strings.ToLower(group)+"="+orAbsent(b.pick(r.groups[group])))
			}
			expect(t, f, "d="+orAbsent(hexOf(b.pick(r.groups["D"])))+" codec_bits="+orAbsent(hexOf(b.pick(r.codec))))
			if r.widths != nil {
				expectParams(t, f, b.pick(r.codec), r.widths)
			}
		}
	})
}

func expectParams(t *testing.T, f *trau.Frame, codec string, widths []int) {
	t.Helper()
	var got, want []int
	for _, item := range f.Items() {
		if code := item.Code(f); item.Field.Scope == trau.InParams && code.Note != trau.Absent {
			got = append(got, code.Value)
		}
	}
	for _, width := range widths {
		value, _ := strconv.ParseInt(codec[:width], 2, 0)
		want, codec = append(want, int(value)), codec[width:]
	}
	if !slices.Equal(got, want) || codec != "" {
		t.Errorf("parameters are %v, want %v and no bits left over (%q)", got, want, codec)
	}
}

func TestHalfRateParamsFollowTheVoicing(t *testing.T) {
	for _, id := range []string{"hr", "hr8"} {
		r := referenceFor(t, id)
		for mode, widths := range [][]int{unvoicedWidths, voicedWidths, voicedWidths, voicedWidths} {
			b := r.frame(seeded(), setting{r.d(35, 36), fmt.Sprintf("%02b", mode)})
			expectParams(t, b.decode(trau.Uplink), b.pick(r.codec), widths)
		}
	}
}

func TestV110Frames(t *testing.T) {
	for _, c := range []struct {
		id, c6 string
		blocks map[int]int // where each V.110 frame starts among the D bits
	}{
		{"data", "1", map[int]int{1: 0, 2: 63, 3: 126, 4: 189}},
		{"data", "0", map[int]int{1: 0, 3: 126}},
		{"hr_data", "0", map[int]int{1: 0, 3: 63}},
		{"data8", "", map[int]int{1: 0, 2: 63}},
	} {
		r := referenceFor(t, c.id)
		b := r.frame(seeded(), setting{r.c(6, 5+len(c.c6)), c.c6})
		f := b.decode(trau.Uplink)
		for n := 1; n <= 4; n++ {
			start, inUse := c.blocks[n]
			if !inUse {
				expect(t, f, fmt.Sprintf("params.v110_%d_d=-", n))
				continue
			}
			part := func(bounds ...int) string { return b.pick(spans(r.groups["D"][start:], bounds...)) }
			expect(t, f, fmt.Sprintf("params.v110_%[1]d_d=%s params.v110_%[1]d_e=%[3]s params.v110_%[1]d_s=%[4]s params.v110_%[1]d_x=%[5]s", n,
				hexOf(part(1, 6, 8, 13, 15, 20, 22, 27, 36, 41, 43, 48, 50, 55, 57, 62)),
				part(29, 35), part(7, 7, 21, 21, 28, 28, 42, 42, 56, 56, 63, 63), part(14, 14, 49, 49)))
		}
	}
}

func (c check) involves(position int) bool {
	return slices.Contains(c.at, position) || slices.Contains(c.over, position)
}

func TestFlippedBitFailsExactlyTheChecksThatCoverIt(t *testing.T) {
	eachFormat(t, func(t *testing.T, format *trau.Format, r *reference) {
		random := seeded()
		for p := range r.pattern {
			b := r.frame(random).flipped(p)
			f := b.decode(trau.UnknownDirection)
			f.Prefer(format.Pattern.Family)
			f.SetMode(format.Mode)
			if f.Format() != format {
				identifying := slices.ContainsFunc(r.identity, func(s setting) bool { return slices.Contains(s.at, p) })
				if !identifying && r.pattern[p] == 'x' {
					t.Errorf("flipping bit %d, which does not tell the format, makes a %s frame", p, f.Format().ID)
				}
				continue
			}
			var failed []string
			for n, c := range r.crcs {
				if c.involves(p) {
					failed = append(failed, strconv.Itoa(n+1))
				}
			}
			if got, want := text(t, f, "crc_failed"), orAbsent(strings.Join(failed, ",")); got != want {
				t.Errorf("flipping %s fails CRCs %s, want %s", format.Figure.Names[p], got, want)
			}
			badParity := slices.ContainsFunc(r.parities, func(c check) bool { return c.involves(p) })
			if (f.Parity() == trau.Failed) != badParity {
				t.Errorf("flipping %s makes the parity %s", format.Figure.Names[p], f.Parity())
			}
			// The type code of E-TRAU counts as part of its pattern.
			inPattern := r.pattern[p] != 'x' || r.id == "edata" && slices.Contains(r.c(1, 5), p)
			if got := f.SyncErrors(); got > 1 || (got == 1) != inPattern {
				t.Errorf("flipping bit %d makes %d sync errors", p, got)
			}
			if want := failed != nil || badParity || inPattern; f.Damaged() != want {
				t.Errorf("flipping bit %d: Damaged() = %t", p, f.Damaged())
			}
		}
	})
}

func TestRequestPhaseWaitsForItsMode(t *testing.T) {
	for mode := range trau.NoMode {
		r := referenceFor(t, "amr_"+mode.String())
		expectUndecided(t, r.frame(seeded(), setting{r.c(12, 12, 23, 25), "1010"}), r, mode)
	}
	for mode := range trau.Mode670 {
		r := referenceFor(t, "amr8_"+mode.String())
		b := r.frame(seeded(), setting{r.c(1, 3), "101"})
		expectUndecided(t, b, r, mode)
		if f := b.decode(trau.Uplink); f.SetMode(trau.Mode670) || f.CRC() != trau.Undecided {
			t.Errorf("the pattern of the lower modes was read as 6.70")
		}
	}
}

func expectUndecided(t *testing.T, b bitString, r *reference, mode trau.Mode) {
	t.Helper()
	const undecided = "crc=unknown crc_failed=- mode=- payload=- cmi=- cmr=5.90 rif=1"
	for _, p := range r.groups["D"] {
		expect(t, b.flipped(p).decode(trau.Uplink), undecided)
	}
	f := b.decode(trau.Uplink)
	if f.SetMode(trau.NoMode) || !f.SetMode(mode) || f.SetMode(trau.Mode475) {
		t.Errorf("%s: SetMode must take a real mode, once", r.id)
	}
	expect(t, f, "crc=ok cmi=- cmr=5.90 mode="+mode.String()+" codec_bits="+hexOf(b.pick(r.codec)))
}

func TestOptionalCRCIsNeverAnError(t *testing.T) {
	withCRC := referenceFor(t, "amr8_sid")
	for _, class := range []string{"000", "110", "111"} {
		b := withCRC.frame(seeded(), setting{amrLow.d(8, 10), class})
		expect(t, b.decode(trau.Uplink), "crc=none optional_crc=1")
		expect(t, b.flipped(amrLow.d(53, 53)[0]).decode(trau.Uplink), "crc=none optional_crc=0")
	}
}

func TestAdvanceDropsTailBits(t *testing.T) {
	for id, droppable := range map[string]int{"efr": 4, "hr8": 2, "amr8_no_speech": 2, "amr8_5.90": 1, "amr8_7.40": 0, "data": 0} {
		b := referenceFor(t, id).frame(seeded())
		copy(b[len(b)-droppable:], "0000") // the next frame has begun
		f := b.decode(trau.Downlink)
		f.Drop(9)
		copy(b[len(b)-droppable:], "1111")
		expect(t, f, "raw="+hexOf(string(b)))
		if tail := text(t, f, "t"); f.Dropped() != droppable || strings.Trim(tail, "-") != "" {
			t.Errorf("%s dropped %d bits and kept the T bits %q, want %d and none", id, f.Dropped(), tail, droppable)
		}
	}
}

func TestDecodingAllocatesNothing(t *testing.T) {
	intact := referenceFor(t, "efr").frame(seeded())
	frames := []trau.Bits{*intact.decode(trau.Uplink).Bits(), *intact.flipped(3).decode(trau.Uplink).Bits()}
	fields, room := trau.Fields(), make([]byte, 0, 512)
	var f trau.Frame
	allocations := testing.AllocsPerRun(10, func() {
		for i := range frames {
			f.Decode(trau.Rate16, &frames[i])
			for _, field := range fields {
				f.AppendText(room, field)
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations for two frames", allocations)
	}
}

func FuzzDecode(f *testing.F) {
	for _, r := range references {
		f.Add(octetsOf(string(r.frame(seeded()))), len(r.pattern) == 160, uint8(len(r.id)), uint8(len(r.crcs)))
	}
	f.Add([]byte{}, false, uint8(0), uint8(0))
	fields := trau.Fields()
	f.Fuzz(func(t *testing.T, octets []byte, narrow bool, dir, mode uint8) {
		rate := trau.Rate16
		if narrow {
			rate = trau.Rate8
		}
		bits := trau.BitsOf(octets)
		frame := trau.Decode(rate, bits)
		if exact := new(trau.Frame).DecodeExact(rate, &bits); exact != (frame.SyncErrors() == 0) {
			t.Errorf("DecodeExact() = %t with %d sync errors", exact, frame.SyncErrors())
		}
		frame.Prefer(trau.Family(mode % 3))
		frame.SetDirection(trau.Direction(dir % 4))
		frame.SetMode(trau.Mode(mode % 10))
		padded := bits.Octets()
		expect(t, &frame, "raw="+hex.EncodeToString(padded[:rate.FrameOctets()]))
		for _, field := range fields {
			value, present := frame.AppendText(nil, field)
			if present != (len(value) > 0) {
				t.Errorf("%s: present is %t, but the text is %q", field.Key, present, value)
			}
			if number, has := frame.Number(field); field.Kind <= trau.Name && has {
				if want := field.AppendValue(nil, number); string(value) != string(want) {
					t.Errorf("%s: the text is %q, but the number reads %q", field.Key, value, want)
				}
			}
		}
		if got, want := frame.Class().String(), text(t, &frame, "class"); orAbsent(got) != want {
			t.Errorf("Class() = %q, but the field reads %q", got, want)
		}
		if got, want := frame.Indication().String(), text(t, &frame, "cmi"); orAbsent(got) != want {
			t.Errorf("Indication() = %q, but the field reads %q", got, want)
		}
	})
}
