package dissect

import (
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// Following a subchannel that is in sync.

// follow prints frames until the bits run out, when it reports true, or until the lane leaves sync.
func (l *lane) follow() bool {
	var f trau.Frame
	for l.state == inSync {
		if l.gprs {
			return l.followGPRS()
		}
		l.pair.starved = false
		if l.read(l.cursor, &f) && f.SyncErrors() == 0 && l.continues(&f) {
			if l.noteDropped(l.cursor, &f); l.pair.starved {
				return true
			}
			l.print(l.cursor, &f)
		} else if l.pair.starved || !l.recover() {
			return true
		}
	}
	return false
}

// continues reports that a frame with a whole pattern, where one is due, needs no further proof.
func (l *lane) continues(f *trau.Frame) bool {
	pattern := f.Format().Pattern
	switch {
	case f.Type() != l.kind || f.Damaged():
		return false
	case pattern.Length >= 28:
		return true
	case isWeak(f):
		phase, _ := f.Phase()
		return phase != l.phase && !l.afterGap
	}
	return !isExtended(f) || !l.halvesAreFrames(l.cursor)
}

// noteDropped tells a time advance from wrong T bits. Those that were sent are
// ones, so zeros there are either errors or the opening of the next frame.
func (l *lane) noteDropped(start int64, f *trau.Frame) {
	end := start + l.length
	zeros := min(bits.TrailingZeros64(l.word(end-64)), f.Droppable())
	if zeros == 0 {
		return
	}
	var next trau.Frame
	dropped, fewest := 0, l.rate.FrameBits()
	for n := range zeros + 1 {
		if l.read(end-int64(n), &next) && next.SyncErrors() < fewest && (recognisable(&next, false) || !next.Damaged()) {
			dropped, fewest = n, next.SyncErrors()
		}
	}
	f.Drop(dropped)
}

func (l *lane) noteDroppedBits() {
	for i := range l.found {
		l.noteDropped(l.found[i].start, &l.found[i].frame)
	}
}

func (l *lane) printFound() {
	for i := range l.found {
		l.print(l.found[i].start, &l.found[i].frame)
	}
}

// recover looks ahead when the frame that is due is not as it should be. It
// reports false when there are too few bits to tell what happened.
func (l *lane) recover() bool {
	if start, found := l.gprsNear(l.cursor); found && l.provesGPRS(start) && !l.pair.starved {
		l.enterGPRS(start)
		return true
	}
	anchor, found := l.findAnchor()
	rival := l.findRival(l.rivalLimit(anchor, found))
	if l.pair.starved {
		return false
	}
	if !found || rival.found && !l.outlasts(rival, anchor) {
		return l.conclude(rival)
	}
	l.gatherUpTo(anchor)
	if l.noteDroppedBits(); l.pair.starved {
		return false
	}
	l.printFound()
	return true
}

// findAnchor returns the next frame that is beyond doubt, if it comes before sync is lost.
func (l *lane) findAnchor() (int64, bool) {
	due := l.cursor
	limit, onTime := due+lossFrames*l.length-l.slack, false
	for start := due; start < limit; start += l.length {
		if l.anchors(start, true) {
			limit, onTime = start, true
		}
	}
	if onTime && l.recognisableUpTo(limit) {
		return limit, true
	}
	var room [9]int64
	for start := due; start < limit; start += l.length {
		for _, near := range l.nearby(start, start == due, room[:0]) {
			if near < limit && l.anchors(near, false) {
				return near, true
			}
		}
	}
	from := due - l.length/2
	if l.family == trau.ExtendedFamily {
		// User data can imitate any opening (TS 48.060 §5.3), so the alignment is held where possible.
		if from = due; onTime {
			return limit, true
		}
	}
	if l.afterGap {
		from = l.start
	}
	if start, found := l.firstProven(from, limit, toJump); found {
		return start, true
	}
	return limit, onTime
}

func (l *lane) recognisableUpTo(limit int64) bool {
	var f trau.Frame
	for start := l.cursor; start < limit; start += l.length {
		if !l.readInCall(start, &f) || !recognisable(&f, !isWeak(&f)) {
			return false
		}
	}
	return true
}

// anchors reports whether a frame at or near its due position is beyond doubt.
func (l *lane) anchors(start int64, onTime bool) bool {
	var f trau.Frame
	switch {
	case !l.readExact(start, &f):
		return false
	case isWeak(&f) && l.family != trau.AMR8Family:
		return l.proves(start, toAcquire)
	case !onTime && f.Format().Pattern.Length < 28 && f.Damaged():
		return false
	case !onTime && f.Type() != l.kind:
		return l.proves(start, toJump)
	}
	return l.proves(start, toContinue)
}

func (l *lane) readInCall(start int64, f *trau.Frame) bool {
	if !l.read(start, f) {
		return false
	}
	f.Prefer(l.family)
	return f.Format().Pattern.Length >= 28 || f.Format().Pattern.Family == l.family
}

// gatherUpTo puts into l.found the damaged frames before an anchor, and the
// anchor. Each lies either in step with the frames before or with the anchor.
func (l *lane) gatherUpTo(anchor int64) {
	l.found = l.found[:0]
	slots := (anchor - l.cursor + l.slack) / l.length
	early, late := l.cursor, anchor-slots*l.length
	slipped := early != late && max(early-late, late-early) <= l.slack
	for range slots {
		before, after := placedFrame{start: early}, placedFrame{start: late}
		inStep := l.readInCall(early, &before.frame)
		moved := late != early && l.readInCall(late, &after.frame) && recognisable(&after.frame, !isWeak(&after.frame))
		switch {
		case inStep && slipped && !moved && l.opensAsBefore(&before.frame):
			l.found = append(l.found, before)
		case moved && (!inStep || after.frame.SyncErrors() < before.frame.SyncErrors()):
			l.found, early = append(l.found, after), late
		case inStep && recognisable(&before.frame, early == late || !isWeak(&before.frame)):
			l.found = append(l.found, before)
		}
		early, late = early+l.length, late+l.length
	}
	last := placedFrame{start: anchor}
	l.read(anchor, &last.frame)
	l.found = append(l.found, last)
}

// opensAsBefore recognises the frame in which the line slipped: all is well up to the slip.
func (l *lane) opensAsBefore(f *trau.Frame) bool {
	const opening = 0xffffffff << 32
	sync := &f.Format().Pattern.Sync
	return !isWeak(f) && f.Type() == l.kind && (f.Bits()[0]&sync.Mask[0]^sync.Value[0])&opening == 0
}
