package tfo

import (
	"bytes"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/trauscope/trauscope/dissect/codeclist"
)

func bitsOf(command uint32, blocks ...uint32) []byte {
	bits := appendBits(appendBits(nil, header, headerBits), command, commandBits)
	for _, block := range blocks {
		bits = appendBits(bits, block, blockBits)
	}
	return bits
}

func noise(seed uint64, length int) []byte {
	samples := make([]byte, length)
	_, _ = rand.NewChaCha8([32]byte{byte(seed)}).Read(samples)
	return samples
}

func embed(samples []byte, at int, bits []byte) []byte {
	for i, bit := range bits {
		samples[at+i*Spacing] = samples[at+i*Spacing]&^1 | bit
	}
	return samples
}

// framed opens each 160 samples with zeros, and adds the other sync bits if sync is 1.
func framed(samples []byte, sync byte) []byte {
	for n := range samples {
		if n%160 < 8 {
			samples[n] &^= 1
		} else if n%8 == 0 {
			samples[n] |= sync
		}
	}
	return samples
}

type sighting struct {
	offset int64
	Message
}

func find(samples []byte, piece int) (seen []sighting) {
	var f Finder
	found := func(offset int64, raw []byte) {
		m, _ := Parse(raw)
		seen = append(seen, sighting{offset, m})
	}
	for at := 0; at < len(samples); at += piece {
		f.Write(int64(at), samples[at:min(at+piece, len(samples))], found)
	}
	f.Flush(found)
	return seen
}

// The first blocks are those that a Nokia TCSM2 sends.
func TestMessagesAreReadAtAnyPhase(t *testing.T) {
	for i, c := range []struct {
		bits []byte
		want Message
	}{
		{bitsOf(0x0E7, 0x089B8), Message{Kind: Transparent, Command: 0x0E7, Rate: 16}},
		{bitsOf(0x05D, 0x5394B, 0x3CC5B, 0x10018), Message{RequestWithList, 0x05D, 0, 243, codeclist.GSMEFR, 4, Passed}},
		{bitsOf(0x05D, 0x5394B, 0x0F02F, 0x20014), Message{RequestWithList, 0x05D, 0, 60, codeclist.GSMHR, 2, Passed}},
		{bitsOf(0x05D, 0x5394B, 0x39008), Message{Request, 0x05D, 0, 228, codeclist.GSMFR, 0, Passed}},
		{bitsOf(0x05D, 0x5394B, 0x39000|crc3(228<<4)<<2), Message{Request, 0x05D, 0, 228, codeclist.GSMFR, 0, PassedWithoutBit11}},
		{bitsOf(0x05D, 0x5394B, 0x39408), Message{Request, 0x05D, 0, 229, codeclist.GSMFR, 0, Failed}},
		{bitsOf(0x0BA, 0x5394B, 0x39008), Message{Command: 0x0BA}},
	} {
		for _, piece := range []int{1, 61, 5000} {
			at := 1000 + 3*i
			samples := embed(noise(1, at+len(c.bits)*Spacing), at, c.bits)
			if got := find(samples, piece); !slices.Equal(got, []sighting{{int64(at), c.want}}) {
				t.Errorf("message %d in pieces of %d: %+v, want %+v", i, piece, got, c.want)
			}
		}
		if c.want.Kind != Unknown && c.want.CRC <= Passed && !bytes.Equal(c.want.Bits(), c.bits) {
			t.Errorf("message %d is written as %v", i, c.want.Bits())
		}
	}
}

func TestABareCommandNeedsMoreThanChanceGives(t *testing.T) {
	bare := bitsOf(0x129)
	for name, c := range map[string]struct {
		samples []byte
		want    int
	}{
		"alone in noise":        {embed(noise(1, 4000), 100, bare), 0},
		"in TFO frames":         {embed(framed(noise(1, 4000), 1), 160, bare), 1},
		"after runs of zeros":   {embed(framed(noise(1, 4000), 0), 160, bare), 0},
		"in silence":            {embed(bytes.Repeat([]byte{0xd5}, 4000), 100, bare), 1},
		"at the end":            {embed(bytes.Repeat([]byte{0xd5}, 100+480), 100, bare), 1},
		"in a repeating signal": {bytes.Repeat(embed(noise(1, 480), 0, bare), 8), 0},
		"three in a row":        {embed(noise(1, 4000), 100, slices.Repeat(bare, 3)), 3},
		"after a sure message":  {embed(embed(noise(1, 4000), 100, bitsOf(0x0E7, 0x044DC)), 1700, bare), 2},
		"an hour of noise":      {noise(2, 3600*8000), 0},
	} {
		if got := find(c.samples, 999); len(got) != c.want {
			t.Errorf("%s: %+v, want %d messages", name, got, c.want)
		}
	}
}

func FuzzFinder(f *testing.F) {
	f.Add(embed(noise(1, 2000), 9, bitsOf(0x05D, 0x5394B, 0x3CC5B, 0x10018)), uint8(7))
	f.Fuzz(func(t *testing.T, samples []byte, piece uint8) {
		Parse(samples)
		if whole, cut := find(samples, len(samples)+1), find(samples, int(piece)+1); !slices.Equal(whole, cut) {
			t.Errorf("%+v in one piece, but %+v in many", whole, cut)
		}
	})
}
