package dissect

import (
	"math"
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// The search for a subchannel that is not in sync.

// scanStep is how many start positions one word can test: the openings are at most 33 bits long.
const scanStep = 32

// zeroRuns marks each position where eight zeros begin.
func zeroRuns(w uint64) uint64 {
	z := ^w
	z &= z << 1
	z &= z << 2
	return z & (z << 4)
}

// opening16 marks sixteen zeros and a one (TS 48.061 §6.8.1.1).
func opening16(w uint64) uint64 {
	z := zeroRuns(w)
	return z & (z << 8) & (w << 16)
}

// opening8 marks what all 8 kbit/s patterns but 7.40 share (TS 48.061 §6.8.2.1).
func opening8(w uint64) uint64 { return zeroRuns(w) & (w << 8) & (w << 32) }

// opening740 marks the six bits of AMR 7.40.
func opening740(w uint64) uint64 { return ^(w | w<<1 | w<<8 | w<<24) & (w << 2) & (w << 16) }

// openings marks, in its top scanStep bits, the positions from start on where a frame may begin.
func (l *lane) openings(start int64) uint64 {
	w, tandem := l.word(start), uint64(0)
	if l.lowest {
		tandem = l.tfoOpenings(w)
	}
	if l.rate == trau.Rate16 {
		return opening16(w) | tandem
	}
	// One position in 64 of any noise looks like 7.40, so the next frame must open well too.
	weak := opening740(w)
	if weak != 0 && start+l.length < l.end {
		next := l.word(start + l.length)
		return opening8(w) | tandem | weak&(opening740(next)|opening8(next))
	}
	return opening8(w) | tandem
}

// searchLimit is the position before which the search can judge every start.
func (l *lane) searchLimit() int64 {
	if l.pair.closed {
		return l.end - l.length + 1
	}
	return l.end - l.length - 64
}

// scan returns the first position in [from, limit) that holds a whole sync pattern.
func (l *lane) scan(from, limit int64) (int64, bool) {
	var f trau.Frame
	for ; from < limit; from += scanStep {
		for marks := l.openings(from) >> (64 - scanStep) << (64 - scanStep); marks != 0; {
			n := bits.LeadingZeros64(marks)
			marks &^= 1 << (63 - n)
			start := from + int64(n)
			if start >= limit {
				break
			}
			if l.readExact(start, &f) && (!isWeak(&f) || !f.Damaged() && l.has(start+l.length+32)) || l.gprsType(start) == gprsData {
				return start, true
			}
		}
	}
	return limit, false
}

// firstProven returns the first frame in [from, limit) that the frames after it bear out.
func (l *lane) firstProven(from, limit int64, standard standard) (int64, bool) {
	if limit > l.searchLimit() {
		l.has(l.end + 1)
		limit = l.searchLimit()
	}
	for from = max(from, l.start); !l.pair.starved; from++ {
		var found bool
		if from, found = l.scan(from, limit); !found {
			break
		}
		if l.proves(from, standard) {
			return from, true
		}
	}
	return 0, false
}

// seek moves the cursor to the next candidate, or as far as the bits reach.
func (l *lane) seek() {
	if limit := l.searchLimit(); !l.candidate && l.cursor < limit {
		l.cursor, l.candidate = l.scan(l.cursor, limit)
	}
}

// takeTurn makes the lane's next decision. It reports false when that needs more bits.
func (l *lane) takeTurn() bool {
	l.pair.starved = false
	if l.state == outOfSync && l.idleProbe < l.cursor {
		return l.watchForRelease()
	}
	if !l.candidate {
		return false
	}
	if l.provesGPRS(l.cursor) && !l.pair.starved {
		l.candidate = false
		l.enterGPRS(l.cursor)
		return true
	}
	proven := l.proves(l.cursor, toAcquire)
	if proven {
		l.gatherOpening(l.cursor, l.floor)
		l.noteDroppedBits()
	}
	if l.pair.starved {
		return false
	}
	l.candidate = false
	if proven {
		l.acquire()
	} else {
		l.cursor++
	}
	return true
}

func (l *lane) watchForRelease() bool {
	released := l.idle(l.idleProbe, lossFrames)
	if l.pair.starved {
		return false
	}
	if released {
		l.announce(Released, l.idleProbe)
		l.state, l.floor = vacant, max(l.floor, l.idleProbe)
	}
	l.idleProbe += l.length
	return true
}

// backfillFrames is how many damaged frames may open a call before the first whole one.
const backfillFrames = 3

// gatherOpening puts into l.found the proven frame at start, after the damaged ones that lead up to it.
func (l *lane) gatherOpening(start, floor int64) {
	first := placedFrame{start: start}
	l.read(start, &first.frame)
	l.found = append(l.found[:0], first)
	for len(l.found) <= backfillFrames {
		later := &l.found[0]
		earlier := placedFrame{start: later.start - l.length}
		if earlier.start < floor || !l.read(earlier.start, &earlier.frame) {
			break
		}
		earlier.frame.Prefer(later.frame.Format().Pattern.Family)
		if !leadsInto(&earlier.frame, &later.frame) {
			break
		}
		l.found = append(l.found, placedFrame{})
		copy(l.found[1:], l.found)
		l.found[0] = earlier
	}
}

func (l *lane) acquire() {
	start := l.found[0].start
	l.occupy(start)
	l.announce(SyncAcquired, start)
	l.printFound()
}

// occupy puts the lane in sync.
func (l *lane) occupy(start int64) {
	for _, rival := range l.pair.rivalsOf(l) {
		if rival.state == outOfSync {
			rival.announce(Released, max(start/l.perOctet*rival.perOctet, rival.floor))
			rival.state = vacant
		}
	}
	l.state, l.cursor, l.spans = inSync, start, append(l.spans, span{start / l.perOctet, math.MaxInt64})
}
