package e1

import (
	"bytes"
	"slices"
	"testing"
)

func TestEveryOffsetAndOrientation(t *testing.T) {
	for offset := range 520 {
		r := seeded(offset)
		o := everyOrientation[r.IntN(4)]
		line := transmitter{crc: r.IntN(2) == 0}.send(r, 240)[32*r.IntN(16):]
		rx := receive(t, record(line, offset, o))
		rx.wantStretches(stretch{int64(offset / 256), line})
		rx.wantEvents(eventAt{int64(offset / 256), FrameFound})
		if rx.Orientation() != o {
			t.Fatalf("offset %d: orientation %v, want %v", offset, rx.Orientation(), o)
		}
	}
}

func TestBitErrorsDoNotInterrupt(t *testing.T) {
	line := transmitter{crc: true}.send(seeded(1), 400)
	line[32*10+5] ^= 1
	line[32*100] ^= 1 // two FAS words in a row
	line[32*102] ^= 1
	line[32*201] ^= nfasBit
	rx := receive(t, line)
	rx.wantStretches(stretch{0, line})
	rx.wantEvents(eventAt{0, FrameFound}, eventAt{22, CRC4Error}, eventAt{110, CRC4Error}, eventAt{214, CRC4Error})
}

func TestThreeBadWordsLoseAlignment(t *testing.T) {
	line := transmitter{crc: true}.send(seeded(2), 400)
	for _, frame := range []int{200, 202, 204} {
		line[32*frame] ^= 1
	}
	rx := receive(t, line)
	rx.wantStretches(frameRange(line, 0, 200), frameRange(line, 205, 400))
	rx.wantEvents(eventAt{0, FrameFound}, eventAt{200, FrameLost}, eventAt{205, FrameFound})
}

func TestInsertedBits(t *testing.T) {
	for extra := 1; extra < 256; extra += 3 {
		at := 200 + extra%16
		line := transmitter{crc: extra%4 < 2}.send(seeded(extra), 400)
		bits := slices.Insert(unpack(line), 256*at, make([]byte, extra)...)
		rx := receive(t, pack(bits, Orientation{}))
		rx.wantStretches(frameRange(line, 0, at), frameRange(line, at+1, 400))
		rx.wantEvents(eventAt{0, FrameFound}, eventAt{int64(at), FrameLost}, eventAt{int64(at + 1), FrameFound})
	}
}

func TestControlledSlip(t *testing.T) {
	for at := 200; at < 216; at++ {
		sent := transmitter{crc: true}.send(seeded(at), 400)
		for _, resumeAt := range []int{at - 1, at + 1} {
			line := slices.Concat(sent[:32*at], sent[32*resumeAt:])
			line[32*(resumeAt+100)+3] ^= 1 // checks go on afterwards
			rx := receive(t, record(line, 3, Orientation{}))
			rx.wantStretches(stretch{0, line})
			shift := resumeAt - at
			check := int64((resumeAt+100+shift)/8*8 + 14 - shift)
			rx.wantEvents(eventAt{0, FrameFound}, eventAt{int64(at), FrameLost}, eventAt{int64(at), FrameFound}, eventAt{check, CRC4Error})
		}
	}
}

func TestAIS(t *testing.T) {
	idle := transmitter{crc: true, fill: func(_ int, f []byte) { copy(f, ones(1)) }}.send(seeded(3), 208)
	alarm := ones(500)
	alarm[5000] = 0xFC
	for _, o := range everyOrientation {
		rx := receive(t, record(slices.Concat(idle, alarm, idle), 0, o))
		rx.wantStretches(stretch{0, idle}, stretch{708, idle})
		rx.wantEvents(eventAt{0, FrameFound}, eventAt{208, FrameLost}, eventAt{210, AIS}, eventAt{708, FrameFound})
	}
	receive(t, slices.Concat(alarm, noise(seeded(4), 3200), alarm)).wantEvents(eventAt{0, AIS}, eventAt{600, AIS})
	receive(t, make([]byte, 9000)).wantEvents()
}

func TestRemoteAlarm(t *testing.T) {
	alarm := func(i int) bool { return i == 51 || i >= 100 && i < 200 && i != 151 || i >= 300 }
	line := transmitter{crc: true, alarm: alarm}.send(seeded(5), 400)
	rx := receive(t, line)
	rx.wantStretches(stretch{0, line})
	rx.wantEvents(eventAt{0, FrameFound}, eventAt{107, RemoteAlarm}, eventAt{307, RemoteAlarm})
}

func TestSkip(t *testing.T) {
	for seed := range 300 {
		r := seeded(seed)
		offset, o := r.IntN(256), everyOrientation[r.IntN(4)]
		line := transmitter{crc: seed%2 == 0}.send(r, 480)
		capture := record(line, offset, o)
		from := 2000 + r.IntN(5000)
		to := from + 1 + r.IntN(1<<r.IntN(12))
		// The length of the gap is right, far too long, or wrong in its phase.
		excess := [...]int64{0, 32<<40 + 32, 13}[seed%3]
		rx := newReceiver(t)
		rx.feed(r, capture[:from])
		rx.Skip(int64(to-from) + excess)
		rx.feed(r, capture[to:])
		rx.Close()
		first := (8*to - offset + 255) / 256
		after := stretch{(int64(256*first+offset) + 8*excess) / 256, line[32*first:]}
		before := frameRange(line, 0, (8*from-offset)/256)
		if after.index == int64(len(before.frames)/32) {
			t.Fatalf("seed %d: the gap does not show in the index", seed)
		}
		rx.wantStretches(before, after)
		rx.wantEvents(eventAt{0, FrameFound})
	}
}

func TestLineThatDiesInAGapIsReportedLost(t *testing.T) {
	rx := newReceiver(t)
	rx.Write(transmitter{}.send(seeded(6), 200))
	rx.Skip(3200)
	rx.Write(ones(100))
	rx.wantEvents(eventAt{0, FrameFound}, eventAt{300, FrameLost}, eventAt{300, AIS})
}

func TestFlushReleasesEveryFrame(t *testing.T) {
	line := transmitter{}.send(seeded(7), 400)
	rx := newReceiver(t)
	for n := 1; n <= 400; n++ {
		rx.Write(line[32*(n-1) : 32*n])
		if rx.Flush(); n >= 2*confirmPairs {
			rx.wantStretches(frameRange(line, 0, n))
		}
	}
	rx.wantEvents(eventAt{0, FrameFound})
}

func TestSettledAdvancesWithoutAlignment(t *testing.T) {
	for _, junk := range [][]byte{ones(5000), noise(seeded(8), 32*5000)} {
		rx := newReceiver(t)
		rx.feed(seeded(9), junk)
		rx.wantStretches()
		if rx.Settled() < 5000-160 {
			t.Errorf("settled at %d of 5000 frames", rx.Settled())
		}
	}
}

// mimic fills timeslot 9 with two octets in turn.
func mimic(even, odd byte) func(int, []byte) {
	return func(i int, f []byte) { f[9] = [...]byte{even, odd}[i%2] }
}

func TestMimicDoesNotCapture(t *testing.T) {
	for name, c := range map[string]struct {
		tx    transmitter
		start int // octets cut, so that the mimic comes first
	}{
		"constant":           {transmitter{fill: mimic(0x1B, 0x1B)}, 9},
		"against multiframe": {transmitter{crc: true, fill: mimic(0x9B, 0xDF)}, 9},
		"implausible Si":     {transmitter{fill: mimic(0x1B, 0x5F)}, 9},
		"against file start": {transmitter{fill: mimic(0xDF, 0x9B)}, 32},
		"reversed":           {transmitter{crc: true, fill: mimic(0xD9, 0xFB)}, 9},
		"inverted":           {transmitter{crc: true, fill: mimic(0x64, 0x20)}, 9},
		"multiframe without CRC": {transmitter{crc: true, fill: func(i int, f []byte) {
			f[9] = [...]byte{0x1B, 0x5F | 0b00101111<<(i%16/2)&0x80}[i%2]
		}}, 9},
	} {
		t.Run(name, func(t *testing.T) {
			line := c.tx.send(seeded(10), 800)
			receive(t, line[c.start:]).wantStretches(stretch{0, line[32:]})
		})
	}
}

func TestMimicDoesNotTakeOverDuringALoss(t *testing.T) {
	line := transmitter{crc: true, fill: mimic(0x9B, 0xDF)}.send(seeded(11), 1200)
	for i := 200; i < 800; i++ {
		line[32*i] = 0
	}
	receive(t, line).wantStretches(frameRange(line, 0, 200), frameRange(line, 800, 1200))
}

func TestFalseAlignmentIsDropped(t *testing.T) {
	line := transmitter{crc: true, fill: mimic(0x9B, 0xDF)}.send(seeded(12), 1200)
	for i := range 50 {
		line[32*i] = 0
	}
	rx := receive(t, line)
	if last := rx.stretches[len(rx.stretches)-1]; last.index > 70 || !bytes.Equal(last.frames, line[32*last.index:]) {
		t.Errorf("true alignment not found within 8 ms: %v", rx.events)
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	r := seeded(13)
	line := record(slices.Concat(transmitter{crc: true}.send(r, 800), ones(100), noise(r, 20000)), 3, Orientation{})
	f := NewFramer(everyOrientation, discard{})
	if n := testing.AllocsPerRun(20, func() {
		for piece := range slices.Chunk(line, 1000) {
			f.Write(piece)
		}
	}); n != 0 {
		t.Errorf("%v allocations a pass", n)
	}
}
