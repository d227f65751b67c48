package e1

import (
	"bytes"
	"slices"
	"testing"
)

func TestProbeFindsLines(t *testing.T) {
	for seed := range 400 {
		r := seeded(seed)
		tx, o := transmitter{crc: r.IntN(2) == 0}, everyOrientation[r.IntN(4)]
		if idle := bytes.Repeat([]byte{byte(seed)}, 32); seed < 256 {
			tx.fill = func(_ int, f []byte) { copy(f, idle) }
		}
		capture := record(slices.Concat(ones(r.IntN(50)), noise(r, r.IntN(3000)), tx.send(r, 120)), r.IntN(8), o)
		if got, ok := Probe(capture, everyOrientation); !ok || got != o {
			t.Errorf("seed %d: %v, %v; want %v", seed, got, ok, o)
		}
	}
}

func TestProbeKeepsToAllowedOrientations(t *testing.T) {
	capture := record(transmitter{crc: true}.send(seeded(1), 200), 0, Orientation{Reversed: true})
	if _, ok := Probe(capture, []Orientation{{}}); ok {
		t.Error("a reversed line passed in line order")
	}
}

func TestProbeRefusesTimeslots(t *testing.T) {
	r := seeded(2)
	if _, ok := Probe(noise(r, 1<<20), everyOrientation); ok {
		t.Error("noise passed")
	}
	// Idle patterns, tones and repeated TRAU frames are all periodic.
	for _, period := range []int{1, 2, 7, 8, 32, 64, 128, 160, 192, 320, 640} {
		for range 100 {
			pattern := noise(r, period)
			if _, ok := Probe(bytes.Repeat(pattern, 8000/period), everyOrientation); ok {
				t.Fatalf("% x repeated passed", pattern)
			}
		}
	}
}
