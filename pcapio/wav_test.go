package pcapio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func wavChunk(id string, body []byte) []byte {
	return slices.Concat(binary.LittleEndian.AppendUint32([]byte(id), uint32(len(body))), body, make([]byte, len(body)%2))
}

func wavFormat(codec, channels, rate, bits uint16, extension ...uint16) []byte {
	var body []byte
	for _, word := range append([]uint16{codec, channels, rate, 0, rate, 0, channels * bits / 8, bits}, extension...) {
		body = binary.LittleEndian.AppendUint16(body, word)
	}
	return wavChunk("fmt ", body)
}

func wavFile(chunks ...[]byte) []byte {
	return wavChunk("RIFF", append([]byte("WAVE"), slices.Concat(chunks...)...))
}

func TestWAVYieldsExactlyTheSamples(t *testing.T) {
	samples := bytes.Repeat([]byte("abcdefg"), 14001)
	alaw, data := wavFormat(wavALaw, 1, 8000, 8), wavChunk("data", samples)
	withLengths := func(file, data uint32) []byte {
		header := wavFile(alaw, wavChunk("data", nil))
		binary.LittleEndian.PutUint32(header[4:], file)
		binary.LittleEndian.PutUint32(header[40:], data)
		return append(header, samples...)
	}
	for name, file := range map[string][]byte{
		"A-law":           wavFile(alaw, data),
		"mu-law":          wavFile(wavFormat(wavMuLaw, 1, 8000, 8, 0), data),
		"extensible":      wavFile(wavFormat(wavExtensible, 1, 8000, 8, 22, 8, 4, 0, wavALaw, 0, 0, 0, 0, 0, 0, 0), data),
		"other chunks":    wavFile(wavChunk("JUNK", make([]byte, 70001)), alaw, data, wavChunk("id3 ", []byte("title"))),
		"trailing LIST":   wavFile(alaw, data, wavChunk("LIST", []byte("INFO"))),
		"GTH dummies":     withLengths(8036, 80000),
		"zero lengths":    withLengths(36, 0),
		"largest lengths": withLengths(0xFFFFFFFF, 0xFFFFFFFF),
	} {
		got := playBack(readWAV, file)
		if !isWAV(file) || got.err != nil || got.warnings != nil || !bytes.Equal(got.octets(), samples) {
			t.Errorf("%s: error %v, warnings %q, %d octets of %d", name, got.err, got.warnings, len(got.octets()), len(samples))
		}
	}
}

func TestWAVChannelsAreLines(t *testing.T) {
	got := playBack(readWAV, wavFile(wavFormat(wavALaw, 2, 8000, 8), wavChunk("data", []byte("aAbBcC"))))
	if string(got.octets()) != "abcABC" || got.units[1].Line.Number != 1 || got.units[1].Time != 0 {
		t.Errorf("got %+v", got)
	}
}

func TestWAVOfAudioIsRefused(t *testing.T) {
	for want, format := range map[string][]byte{
		"16-bit linear": wavFormat(wavPCM, 1, 8000, 16),
		"44100 samples": wavFormat(wavALaw, 1, 44100, 8),
		"codec 0x0031":  wavFormat(0x31, 1, 8000, 0),
		"0 channels":    wavFormat(wavALaw, 0, 8000, 8),
		"has 2 bytes":   wavChunk("fmt ", []byte{6, 0}),
		"comes before":  nil,
	} {
		got := playBack(readWAV, wavFile(format, wavChunk("data", make([]byte, 64))))
		if !strings.Contains(fmt.Sprint(got.err), want) || got.units != nil {
			t.Errorf("error %v, want %q", got.err, want)
		}
	}
}

func TestWAVCutAnywhere(t *testing.T) {
	file := wavFile(wavFormat(wavALaw, 1, 8000, 8), wavChunk("data", []byte("0123456789")), wavChunk("LIST", []byte("INFO")))
	for cut := range file {
		got := playBack(readWAV, file[:cut])
		if got.err != nil || !bytes.Equal(got.octets(), file[44:min(max(cut, 44), 54)]) || (got.warnings != nil) != (cut < 54) {
			t.Fatalf("cut at %d: error %v, octets %q, warnings %q", cut, got.err, got.octets(), got.warnings)
		}
	}
}

func FuzzWAV(f *testing.F) {
	f.Add(wavFile(wavFormat(wavALaw, 2, 8000, 8), wavChunk("data", []byte("aAbBc")), wavChunk("LIST", nil)))
	fuzzRecorder(f, isWAV, readWAV)
}
