package dissect

import (
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// Ericsson's GPRS frames open as 16 kbit/s TRAU frames do. A lane follows them
// without printing them, so that they are not taken for a broken call.

const (
	gprsSyncDown, gprsSyncUp, gprsData = 0b11110, 0b10101, 0b01011 // C1..C5

	gprsProof      = 6 // frames
	gprsAdjustment = 4 // bits by which a frame may be longer or shorter
)

// gprsType returns C1..C5 if the opening and the parity bits are those of a GPRS frame, else 0.
func (l *lane) gprsType(start int64) uint64 {
	if l.rate != trau.Rate16 || !l.holdsFrame(start) || l.word(start)>>(63-16) != 1 {
		return 0
	}
	w := l.word(start)
	odd := func(first, last int) bool { return bits.OnesCount64(w<<first>>(63-last+first))%2 == 1 }
	switch code := w >> (63 - 21) & 31; {
	case code == gprsSyncDown && odd(17, 25),
		code == gprsSyncUp && odd(17, 25) && odd(26, 27),
		code == gprsData && (odd(17, 25) && odd(26, 42) || odd(17, 24) && odd(25, 44)):
		return code
	}
	return 0
}

func (l *lane) gprsNear(due int64) (int64, bool) {
	for _, start := range [...]int64{due, due - gprsAdjustment, due + gprsAdjustment} {
		if l.gprsType(start) != 0 {
			return start, true
		}
	}
	return due, false
}

// provesGPRS wants a run of frames. The downlink's sync frames cannot open one: they are also configuration frames.
func (l *lane) provesGPRS(start int64) bool {
	if code := l.gprsType(start); code == 0 || code == gprsSyncDown {
		return false
	}
	var f, before trau.Frame
	telling := 0
	for range gprsProof {
		var found bool
		if start, found = l.gprsNear(start); !found || l.halvesAreFrames(start) {
			return false
		}
		// Only sync frames have TRAU's whole pattern. Hum and vowels can open like data frames, but then they repeat.
		if l.read(start, &f); l.gprsType(start) == gprsData {
			varies := distance(f.Bits(), before.Bits()) > int(l.length/3)
			if f.SyncErrors() > 0 && !l.monotonous(start) && !repeatsWithin(&f) && (varies || !soundsLikePCM(l.samples(start))) {
				telling++
			}
		} else if f.SyncErrors() == 0 {
			telling++
		}
		start, before = start+l.length, f
	}
	return telling >= gprsProof-1
}

func (l *lane) enterGPRS(start int64) {
	if l.state != vacant {
		l.announce(Released, start)
	}
	if l.state != inSync {
		l.occupy(start)
	}
	l.announce(GPRS, start)
	l.cursor, l.floor, l.gprs, l.tfo = start, start, true, false
}

// followGPRS is [lane.follow] for such a lane.
func (l *lane) followGPRS() bool {
	for {
		l.pair.starved = false
		start, found := l.cursor, false
		for missed := int64(0); missed < lossFrames && !found; missed++ {
			start, found = l.gprsNear(l.cursor + missed*l.length)
		}
		switch {
		case l.pair.starved || !found && !l.has(start+l.length+gprsAdjustment):
			return true
		case !found:
			l.announce(Released, l.cursor)
			l.leave(vacant, l.cursor, l.cursor)
			return false
		case l.out.judging:
			l.out.evidence = append(l.out.evidence, evidence{start / l.perOctet, wholeMerit - 1, true})
		}
		l.cursor, l.afterGap = start+l.length, false
	}
}
