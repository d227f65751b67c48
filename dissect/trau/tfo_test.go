package trau_test

import (
	"slices"
	"testing"

	"github.com/trauscope/trauscope/dissect/trau"
)

func withBitsFlipped(f trau.Frame, positions ...int) trau.Bits {
	bits := *f.Bits()
	for _, position := range positions {
		bits.SetBit(position, bits.Bit(position)^1)
	}
	return bits
}

func TestEMBEDIsNeitherASyncErrorNorAnotherType(t *testing.T) {
	embed := trau.FieldByKey("embed")
	for _, id := range []string{"tfo_fr", "tfo_efr", "tfo_amr_12.2", "tfo_hr8"} {
		for value, errors := range []int{3, 1} {
			format := trau.FormatByID(id)
			f, err := trau.NewBuilder(format, trau.Uplink).Set(embed, value).Frame()
			sixteenSamples := f.Rate().FrameBits() / 10
			got := trau.DecodeTFO(f.Rate(), withBitsFlipped(f, 1, 2*sixteenSamples, 9*sixteenSamples))
			if err != nil || got.Format() != format || got.SyncErrors() != errors || got.CRC() == trau.Failed || got.Parity() == trau.Failed {
				t.Errorf("%s with EMBED %d (%v): %s with %d sync errors, want %d", id, value, err, got.Format().ID, got.SyncErrors(), errors)
			}
		}
	}
}

func TestABadParameterBlockDoesNotCondemnTheSpeech(t *testing.T) {
	for id, inBlocks := range map[string][]string{
		"amr_7.95": {"D1", "D28", "D203", "D230", "D234", "D256"}, "amr_no_speech": {"D31", "D253", "D233"},
		"amr8_no_speech": {"D17", "D47", "D65", "D95", "D96", "D118"}, "amr8_sid": {"D92", "D115"},
	} {
		format := trau.FormatByID(id)
		for protocol, want := range [][2]trau.Verdict{{trau.Unprotected, trau.Unprotected}, {trau.Passed, trau.Failed}} {
			f, err := trau.NewBuilder(format, trau.Uplink).Set(trau.FieldByKey("config_prot"), protocol).Frame()
			for _, name := range inBlocks {
				damaged := trau.Decode(f.Rate(), withBitsFlipped(f, slices.Index(format.Figure.Names, name)))
				if got := [2]trau.Verdict{f.BlockCRC(), damaged.BlockCRC()}; err != nil || got != want || damaged.Damaged() {
					t.Errorf("%s, Config_Prot %d, %s flipped (%v): %v, want %v", id, protocol, name, err, got, want)
				}
			}
		}
	}
}

func TestTheHeaderOfAConfigurationFrame(t *testing.T) {
	// D1..D20: 0 1 000 0101 0001 011 10 01
	for _, id := range []string{"config", "config8", "tfo_config"} {
		d := append([]byte{0b01000010, 0b10001011, 0b10010000}, make([]byte, 32)...)
		f, err := trau.NewBuilder(trau.FormatByID(id), trau.Uplink).SetBits(trau.FieldByKey("d"), d).Frame()
		for key, want := range map[string]int{"follow": 0, "extend": 1, "con_sel": 0, "version": 5, "subversion": 1, "config_prot": 3, "message_no": 2, "par_type": 1} {
			if got, present := f.Number(trau.FieldByKey(key)); err != nil || !present || got != want {
				t.Errorf("%s: %s is %d (%v), want %d", id, key, got, err, want)
			}
		}
	}
}
