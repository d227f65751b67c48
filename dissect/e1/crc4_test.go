package e1

import (
	"bytes"
	"testing"
)

func foldedCRC(block []byte) byte {
	var c crc4
	for i := 0; i < len(block); i += FrameOctets {
		c = c.add((*[FrameOctets]byte)(block[i:]), i%pairOctets == 0)
	}
	return c.sum()
}

func TestCRCVectors(t *testing.T) {
	digits := append(make([]byte, FrameOctets-9), "123456789"...)
	if slow, folded := slowCRC(digits), foldedCRC(digits); slow != 0xE || folded != 0xE {
		t.Errorf("123456789: %#x bit by bit, %#x folded, want 0xe", slow, folded)
	}
	for fill, want := range map[byte][2]byte{0xFF: {0b1010, 0b1011}, 0xD5: {0b1111, 0b1110}, 0x54: {0b0001, 0b0000}} {
		tx := transmitter{crc: true, fill: func(_ int, f []byte) { copy(f, bytes.Repeat([]byte{fill}, 32)) }}
		line := tx.send(seeded(0), 16)
		if got := [2]byte{foldedCRC(line[:256]), foldedCRC(line[256:])}; got != want {
			t.Errorf("fill %#x: %04b, want %04b", fill, got, want)
		}
	}
}

func TestFoldedCRCEqualsDivision(t *testing.T) {
	r := seeded(1)
	for range 500 {
		block := noise(r, 256)
		got := foldedCRC(block)
		for i := 0; i < len(block); i += 64 {
			block[i] &= 0x7F
		}
		if want := slowCRC(block); got != want {
			t.Fatalf("% x: %#x, want %#x", block, got, want)
		}
	}
}
