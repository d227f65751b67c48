package e1

import (
	"bytes"
	"slices"
	"testing"
)

// FuzzFramer runs a script of two-octet steps, since random octets alone would
// never align. Every frame must come from its place in the capture, and the
// division into writes must not matter.
func FuzzFramer(f *testing.F) {
	for seed := range 150 {
		f.Add(noise(seeded(seed), 60))
	}
	sent := unpack(transmitter{crc: true, fill: mimic(0x9B, 0xDF)}.send(seeded(0), 256))
	f.Fuzz(func(t *testing.T, script []byte) {
		whole, pieces, r := newReceiver(t), newReceiver(t), seeded(len(script))
		var pending, timeline []byte // one bit to an octet
		write := func() {
			octets := pack(pending, Orientation{})
			whole.Write(octets)
			pieces.feed(r, octets)
			pending, timeline = nil, append(timeline, unpack(octets)...)
		}
		for i := 1; i < min(len(script), 100); i += 2 {
			switch n := int(script[i]); script[i-1] % 8 {
			case 0:
				pending = append(pending, unpack(script[:min(n, len(script))])...)
			case 1:
				pending = append(pending, unpack(ones(n))...)
			case 2:
				pending = pending[:max(0, len(pending)-n-1)]
			case 3:
				write()
				whole.Skip(int64(n))
				pieces.Skip(int64(n))
				timeline = append(timeline, bytes.Repeat([]byte{2}, 8*n)...) // matches no bit
			case 4:
				write()
				whole.Flush()
				pieces.Flush()
			default:
				pending = append(pending, sent[:256*n]...)
			}
		}
		write()
		whole.Close()
		pieces.Close()
		pieces.wantStretches(whole.stretches...)
		pieces.wantEvents(whole.events...)
		if whole.Orientation() != (Orientation{}) {
			return
		}
		for _, s := range whole.stretches {
			bits, start := unpack(s.frames), int(256*s.index)
			if !bytes.Contains(timeline[start:min(start+255+len(bits), len(timeline))], bits) {
				t.Fatalf("the frames from %d on were not sent there", s.index)
			}
		}
	})
}

type discard struct{}

func (discard) Frames(int64, []byte) {}
func (discard) Event(int64, Event)   {}

func BenchmarkFramer(b *testing.B) {
	r := seeded(1)
	line := transmitter{crc: true}.send(r, 8000)
	// Rotated, so that the end of a capture joins its start.
	bits := unpack(line)
	shifted := slices.Concat(bits[3:], bits[:3])
	for _, c := range []struct {
		name    string
		capture []byte
	}{
		{"aligned", line},
		{"no CRC-4", transmitter{}.send(r, 8000)},
		{"shifted", pack(shifted, Orientation{})},
		{"shifted and reversed", pack(shifted, Orientation{Reversed: true})},
		{"noise", noise(r, len(line))},
		{"AIS", ones(8000)},
	} {
		b.Run(c.name, func(b *testing.B) {
			f := NewFramer(everyOrientation, discard{})
			b.SetBytes(int64(len(c.capture)))
			b.ReportAllocs()
			for b.Loop() {
				f.Write(c.capture)
			}
		})
	}
}

func BenchmarkProbe(b *testing.B) {
	capture := noise(seeded(1), 1<<18)
	b.SetBytes(int64(len(capture)))
	for b.Loop() {
		Probe(capture, everyOrientation)
	}
}
