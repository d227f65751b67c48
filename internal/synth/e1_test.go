package synth

import (
	"bytes"
	"math/big"
	"testing"
	"time"
)

func recordedE1(t *testing.T, idle byte, settings ...string) []byte {
	t.Helper()
	var line bytes.Buffer
	if err := (Recording{Container: RawE1, Settings: settings}).Write(&line, &Scenario{Length: 10 * time.Millisecond, Idle: idle}); err != nil {
		t.Fatal(err)
	}
	return line.Bytes()
}

// The check words are those that Osmocom's e1-tracer works out for a line of one repeated octet.
func TestTimeslotZeroCarriesTheKnownCRC4(t *testing.T) {
	for fill, want := range map[byte][2]byte{0xff: {0b1010, 0b1011}, 0xd5: {0b1111, 0b1110}, 0x54: {0b0001, 0b0000}} {
		multiframe := recordedE1(t, fill)[16*Timeslots:]
		var checks [2]byte
		var odd byte
		for frame := 0; frame < 16; frame += 2 {
			even, next := multiframe[frame*Timeslots], multiframe[(frame+1)*Timeslots]
			if even&0x7f != 0x1b || next&0x7f != 0x5f {
				t.Fatalf("frames %d and %d open with %#x and %#x", frame, frame+1, even, next)
			}
			checked := 1 - frame/8
			checks[checked], odd = checks[checked]<<1|even>>7, odd<<1|next>>7
		}
		if checks != want || odd != 0b00101111 {
			t.Errorf("fill %#x: checks %04b, want %04b; odd Si bits %08b", fill, checks, want, odd)
		}
	}
}

func TestLineFaultsLieWhereTheyWereAskedFor(t *testing.T) {
	line := recordedE1(t, 0x55, "no-crc4", "rai=0.002+0.001", "ais=0.005+0.002")
	for frame := range 80 {
		want := append([]byte{[]byte{0x9b, 0xdf}[frame%2]}, bytes.Repeat([]byte{0x55}, 31)...)
		if frame >= 40 && frame < 56 {
			want = bytes.Repeat([]byte{0xff}, Timeslots)
		} else if frame >= 16 && frame < 24 && frame%2 == 1 {
			want[0] = 0xff
		}
		if got := line[frame*Timeslots:][:Timeslots]; !bytes.Equal(got, want) {
			t.Errorf("frame %d is %x, want %x", frame, got, want)
		}
	}
}

func TestAnOffsetOnlyMovesTheBits(t *testing.T) {
	plain := new(big.Int).SetBytes(append([]byte{0xff, 0xff}, append(recordedE1(t, 0x54), 0xff)...))
	want := plain.Rsh(plain, 3).Bytes()[1:]
	if got := recordedE1(t, 0x54, "offset=11"); !bytes.Equal(got, want) {
		t.Errorf("the line opens with %x, want %x", got[:8], want[:8])
	}
}
