package extract

import (
	"encoding/hex"
	"slices"
	"strings"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/amrfile"
)

// codec says how one kind of frame is filed.
type codec struct {
	name, extension string
	header          string
	filler          string // stands for 20 ms without a usable frame
	soxType         string // empty if sox cannot decode the file
	usable          func(*trau.Frame) bool
	write           func([]byte, *trau.Frame) []byte
}

const (
	// silentFR is what a full rate encoder makes of silence; the format has no mark for a missing frame.
	silentFR = "\xd8\x20\xa2\xe1\x5a" + silentSubframe + silentSubframe + silentSubframe + silentSubframe
	// Lag 40, no gain, the least amplitude, and every pulse at its least positive level.
	silentSubframe = "\x50\x00\x49\x24\x92\x49\x24"
	noData         = string(rune(amrfile.NoData))

	v110Octets, v110Bits = 10, 63 // the bits are those other than sync
)

var (
	fullRate = &codec{name: "fr", extension: ".gsm", filler: silentFR, soxType: "gsm", usable: isSpeech, write: appendPayload}
	enhanced = &codec{name: "efr", extension: ".amr", header: amrfile.Magic, filler: noData, soxType: "amr-nb", usable: isSpeech, write: appendAs122}
	adaptive = &codec{name: "amr", extension: ".amr", header: amrfile.Magic, filler: noData, soxType: "amr-nb", usable: hasPayload, write: appendPayload}
	halfRate = &codec{name: "hr", extension: ".hex", filler: "\n", usable: isSpeechOrSID, write: appendPayloadLine}
	extended = &codec{name: "edata", extension: ".hex", filler: "\n", usable: always, write: appendRadioBlock}
	data8    = v110Codec("data8", 2)
	data16   = v110Codec("data16", 4)

	keyDataRate = trau.FieldByKey("data_rate")

	efrAs122   = orderAs122()
	radioBlock = positionsOf(trau.FormatByID("edata"), "params.radio_block")
)

// codecOf is nil for a frame that carries neither speech nor data.
func codecOf(f *trau.Frame) *codec {
	switch f.Type() {
	case trau.TypeFR:
		return fullRate
	case trau.TypeEFR:
		return enhanced
	case trau.TypeAMR:
		return adaptive
	case trau.TypeHR:
		return halfRate
	case trau.TypeExtendedData:
		return extended
	case trau.TypeHRData:
		return data8
	case trau.TypeData:
		if rate, _ := f.Number(keyDataRate); rate == 8 {
			return data8
		}
		return data16
	}
	return nil
}

func always(*trau.Frame) bool { return true }

func hasPayload(f *trau.Frame) bool { return f.Format().Payload != nil }

// isSpeech leaves out SID frames, which the decoders of .gsm and .amr files would play as speech.
func isSpeech(f *trau.Frame) bool {
	const noSID, validSID = 0, 2
	word, _ := f.SIDWordClass()
	if f.Class() == trau.NoClass { // the flags cannot be read without the direction
		return word == noSID
	}
	return f.Class() == trau.SpeechGood && word != validSID
}

func isSpeechOrSID(f *trau.Frame) bool {
	class := f.Class()
	return class != trau.SpeechBad && class != trau.SIDInvalid && class != trau.ReservedClass
}

func appendPayload(dst []byte, f *trau.Frame) []byte { return f.AppendPayload(dst) }

func appendPayloadLine(dst []byte, f *trau.Frame) []byte {
	var room [14]byte
	return append(hex.AppendEncode(dst, f.AppendPayload(room[:0])), '\n')
}

func appendRadioBlock(dst []byte, f *trau.Frame) []byte {
	var room [37]byte
	return append(hex.AppendEncode(dst, appendBits(room[:0], f, radioBlock)), '\n')
}

func appendAs122(dst []byte, f *trau.Frame) []byte {
	return appendBits(append(dst, amrfile.Mode122), f, efrAs122)
}

// orderAs122 lists the bits of an EFR frame in the order in which AMR stores the same parameters (TS 26.101 annex B).
func orderAs122() []int {
	amr := trau.FormatByID("amr_12.2")
	inAMR, inEFR := positionsOf(amr, "codec_bits"), positionsOf(trau.FormatByID("efr"), "codec_bits")
	order := make([]int, len(inEFR))
	for i, position := range amr.Payload.Positions {
		order[i] = inEFR[slices.Index(inAMR, position)]
	}
	return order
}

// v110Codec puts back the sync bits that the TRAU frame leaves out (TS 48.061 §6.7.1).
// Its filler is all ones, which no receiver takes for a frame.
func v110Codec(name string, perFrame int) *codec {
	write := func(dst []byte, f *trau.Frame) []byte {
		positions := positionsOf(f.Format(), "d")
		for block := range perFrame {
			// At 8 kbit/s a full rate frame leaves every second block unused.
			rows := positions[block*len(positions)/perFrame:][:v110Bits]
			dst = append(dst, 0)
			for row := range slices.Chunk(rows, 7) {
				dst = appendBits(dst, f, row)
				dst[len(dst)-1] = 0x80 | dst[len(dst)-1]>>1
			}
		}
		return dst
	}
	return &codec{name: name, extension: ".v110", filler: strings.Repeat("\xff", perFrame*v110Octets), usable: always, write: write}
}

func positionsOf(format *trau.Format, key string) []int {
	items := format.Items(trau.Uplink)
	return items[slices.IndexFunc(items, func(item *trau.Item) bool { return item.Field.Key == key })].Positions
}

// appendBits puts the first bit on top, and pads with zeros.
func appendBits(dst []byte, f *trau.Frame, positions []int) []byte {
	bits := f.Bits()
	for ; len(positions) > 0; positions = positions[min(8, len(positions)):] {
		var octet uint64
		for i, position := range positions[:min(8, len(positions))] {
			octet |= bits.Bit(position) << (7 - i)
		}
		dst = append(dst, byte(octet))
	}
	return dst
}
