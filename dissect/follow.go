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
	case pattern.Length >= 28:
		return true
	case pattern.Family != l.family || f.Damaged():
		return false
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
	anchor, found := l.findAnchor()
	if l.pair.starved {
		return false
	}
	if !found {
		return l.conclude()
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
	var f trau.Frame
	if onTime && (limit == due || limit == due+l.length && l.readInCall(due, &f) && recognisable(&f, false)) {
		return limit, true
	}
	var room [9]int64
	for start := due; start < limit; start += l.length {
		for _, near := range l.nearby(start, room[:0]) {
			if near < limit && (near <= start+l.slack || start == due) && l.anchors(near, false) {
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
		moved := late != early && l.readInCall(late, &after.frame) && recognisable(&after.frame, true)
		switch {
		case inStep && slipped && !moved && l.opensAsBefore(&before.frame):
			l.found = append(l.found, before)
		case moved && (!inStep || after.frame.SyncErrors() < before.frame.SyncErrors()):
			l.found, early = append(l.found, after), late
		case inStep && recognisable(&before.frame, true):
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

// conclude ends the sync when no good frame follows: by a release, or by a loss.
func (l *lane) conclude() bool {
	due := l.cursor
	handover, rateChanges := l.findRival()
	l.found = l.found[:0]
	end := due
	for start := due; start < due+lossFrames*l.length; start += l.length {
		damaged := placedFrame{start: start}
		if rateChanges && start+l.length > handover+l.slack {
			break
		}
		if l.readInCall(start, &damaged.frame) && damaged.frame.Type() == l.kind && recognisable(&damaged.frame, false) {
			l.found, end = append(l.found, damaged), start+l.length
		}
	}
	// The first period after the frames may hold the stump of one.
	released := rateChanges || len(l.found) < lossFrames && (l.idle(end+l.length, lossFrames-1) || l.idle(end, lossFrames-1))
	if len(l.found) < lossFrames && !rateChanges && !l.has(end+lossFrames*l.length) && !l.pair.starved {
		l.printFound()
		return false // the end of the capture is neither
	}
	if l.pair.starved {
		return false
	}
	l.printFound()
	if released {
		l.announce(Released, end)
		l.leave(vacant, end, end)
	} else {
		l.announce(SyncLost, due+(lossFrames-1)*l.length)
		l.leave(outOfSync, max(end, due+lossFrames*l.length-l.slack), end)
	}
	return true
}

// findRival returns where a call at the other rate begins, if that is before sync would be lost.
func (l *lane) findRival() (start int64, found bool) {
	l.pair.splitNarrow()
	start = l.cursor + lossFrames*l.length
	for _, rival := range l.pair.rivalsOf(l) {
		from := (l.cursor - l.slack) * rival.perOctet / l.perOctet
		if at, proven := rival.firstProven(from, start*rival.perOctet/l.perOctet, toAcquire); proven {
			rival.gatherOpening(at, from)
			start, found = rival.found[0].start*l.perOctet/rival.perOctet, true
		}
	}
	return start, found
}

// leave starts the search again: this lane's from resume, the other rate's from the end of the last frame.
func (l *lane) leave(state laneState, resume, end int64) {
	l.state, l.cursor, l.floor, l.idleProbe, l.afterGap = state, resume, resume, resume, false
	for _, rival := range l.pair.rivalsOf(l) {
		rival.floor = max(rival.floor, (end-l.slack)*rival.perOctet/l.perOctet)
		if rival.cursor < rival.floor {
			rival.cursor, rival.candidate = rival.floor, false
		}
		rival.idleProbe = max(rival.idleProbe, rival.floor)
	}
}
