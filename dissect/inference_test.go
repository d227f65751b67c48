package dissect_test

import (
	"bytes"
	"math/bits"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

func TestOrientationIsDetectedAndSaid(t *testing.T) {
	for _, calls := range [][]string{{"fr,subslot=1,start=1"}, {"efr"}, {"amr,subslot=3"}, {"hr8", "data,subslot=2,start=2"}} {
		for _, dir := range []trau.Direction{trau.Uplink, trau.Downlink} {
			for _, c := range []struct {
				say   string
				store func(byte) byte
			}{
				{"--bit-order lsb", bits.Reverse8},
				{"--invert yes", func(b byte) byte { return ^b }},
				{"--bit-order lsb --invert yes", func(b byte) byte { return ^bits.Reverse8(b) }},
			} {
				octets, sent := render(t, scenario(t, 1, 3*time.Second, calls...), dir)
				for i := range octets {
					octets[i] = c.store(octets[i])
				}
				var notices []string
				options := dissect.Options{Directions: []trau.Direction{dir}, Notify: func(n pcapio.Notice) { notices = append(notices, n.Text) }}
				expectExactly(t, decode(options, octets, func() int { return 500 }), sent)
				if len(notices) != 1 || !strings.HasSuffix(notices[0], " as "+c.say) {
					t.Errorf("%v: notices %q, want one with %q", calls, notices, c.say)
				}
			}
		}
	}
}

func TestDirectionIsInferredOnlyWhereTheBitsShowIt(t *testing.T) {
	for _, c := range []struct {
		call       string
		sent, want trau.Direction
	}{
		{"fr", trau.Downlink, trau.Downlink},
		{"efr,dtx", trau.Uplink, trau.Uplink},
		{"efr,dtx", trau.Downlink, trau.Downlink},
		{"amr", trau.Uplink, trau.Uplink},
		{"amr", trau.Downlink, trau.UnknownDirection},
		{"amr,ufe=0+0.1", trau.Downlink, trau.Downlink},
		{"hr8", trau.Uplink, trau.Uplink},
		{"hr8", trau.Downlink, trau.UnknownDirection},
		{"amr8,dtx", trau.Uplink, trau.UnknownDirection},
	} {
		octets, _ := render(t, scenario(t, 1, 3*time.Second, c.call), c.sent)
		for _, r := range framesOf(decodeWhole(octets)) {
			if r.Frame.Direction() != c.want {
				t.Fatalf("%s %s at %d: direction %q, want %q", c.sent, c.call, r.Offset, r.Frame.Direction(), c.want)
			}
		}
	}
}

func TestBitErrorsDoNotFakeADirection(t *testing.T) {
	s := scenario(t, 1, time.Minute, "hr8", "amr,subslot=1", "efr,subslot=2")
	s.BitErrorRatio = 3e-3
	octets, _ := render(t, s, trau.Downlink)
	for _, r := range framesOf(decodeWhole(octets)) {
		if r.Frame.Direction() == trau.Uplink && r.Frame.Type() != trau.TypeFR && r.Frame.Format().Selectors[0].Direction == trau.UnknownDirection {
			t.Fatalf("the %s frame at %+v is taken for uplink", r.Frame.Format().ID, spotOf(&r))
		}
	}
}

func TestARequestWithoutAnIndicationIsNeverBad(t *testing.T) {
	for _, call := range []string{"amr,modes=7.95", "amr8,modes=5.15", "amr8,modes=5.90"} {
		octets, sent := render(t, scenario(t, 2, time.Second, call), trau.Uplink)
		octets = octets[frameOctets:]
		if first := framesOf(decodeWhole(octets))[0].Frame; first.Mode() != sent[1].Frame.Mode() || first.CRC() != trau.Passed {
			t.Errorf("%s: mode %q and CRC %s, want them from the CRCs", call, first.Mode(), first.CRC())
		}
		covered := sent[1].Frame.Format().Payload.Positions[0]
		octets[covered*8/int(sent[1].Frame.Rate())] ^= 0x80 >> (covered % int(sent[1].Frame.Rate()/8))
		if first := framesOf(decodeWhole(octets))[0].Frame; first.Mode() != trau.NoMode || first.CRC() != trau.Undecided {
			t.Errorf("%s, damaged: mode %q and CRC %s, want both unknown", call, first.Mode(), first.CRC())
		}
	}
}

func TestADamagedIndicationDoesNotCondemnTheNextFrame(t *testing.T) {
	octets, _ := render(t, scenario(t, 2, time.Second, "amr,modes=12.2"), trau.Uplink)
	octets[10*frameOctets+21] ^= 0x80 // C25
	frames := framesOf(decodeWhole(octets))
	if frames[10].Frame.CRC() != trau.Failed || frames[11].Frame.CRC() != trau.Passed || frames[11].Frame.Mode() != trau.Mode122 {
		t.Errorf("CRCs %s and %s, mode %s", frames[10].Frame.CRC(), frames[11].Frame.CRC(), frames[11].Frame.Mode())
	}
}

func TestFramesEndToEndAreAList(t *testing.T) {
	for _, call := range []string{"efr", "amr8"} {
		_, sent := render(t, scenario(t, 1, 2*time.Second, call), trau.Uplink)
		var packed bytes.Buffer
		for i := range sent {
			octets := sent[i].Frame.Bits().Octets()
			packed.Write(octets[:sent[i].Frame.Rate().FrameOctets()])
		}
		expectExactly(t, decodeWhole(packed.Bytes(), trau.Uplink), sent)
	}
}

func TestRateLimitsTheRecords(t *testing.T) {
	octets, _ := render(t, scenario(t, 1, time.Second, "efr", "hr8,subslot=5"), trau.Uplink)
	records := decode(dissect.Options{Rate: trau.Rate8}, octets, func() int { return 1000 })
	if len(records) != 51 || slices.ContainsFunc(records, func(r dissect.Record) bool { return r.Rate != trau.Rate8 }) {
		t.Errorf("got %d records, want the 50 frames and one event at 8 kbit/s", len(records))
	}
}

func TestBitErrorsDoNotReverseAnIdleUplink(t *testing.T) {
	for seed := range uint64(8) {
		octets, _ := render(t, scenario(t, seed, 5*time.Second, "idle,ber=1e-3"), trau.Uplink)
		if frames := framesOf(decodeWhole(octets)); len(frames) < 245 || frames[0].Subslot != 0 {
			t.Errorf("seed %d: %d frames, or not on subslot 0", seed, len(frames))
		}
	}
}
