package dissect

import "github.com/trauscope/trauscope/dissect/trau"

// How a subchannel leaves sync: by a release, a change of rate or a loss.

// rivalCall is a call at the other rate, in the positions of the lane that it displaces.
type rivalCall struct {
	found   bool
	proven  int64 // its first whole frame
	opening int64 // the first of the damaged frames that may lead up to that
}

// findRival looks for a call at the other rate that begins before limit.
func (l *lane) findRival(limit int64) rivalCall {
	l.pair.splitNarrow()
	call := rivalCall{proven: limit, opening: limit}
	for _, rival := range l.pair.rivalsOf(l) {
		from := (l.cursor - l.slack) * rival.perOctet / l.perOctet
		if l.afterGap {
			from = rival.start
		}
		if start, proven := rival.firstProven(from, limit*rival.perOctet/l.perOctet, toDisplace); proven {
			rival.gatherOpening(start, from)
			call.found = true
			call.proven = min(call.proven, start*l.perOctet/rival.perOctet)
			call.opening = min(call.opening, rival.found[0].start*l.perOctet/rival.perOctet)
		}
	}
	return call
}

// rivalLimit is how far a rival may begin and still claim the anchor's bits: a
// doubtful anchor can be the damaged first frame of a call at the other rate.
func (l *lane) rivalLimit(anchor int64, found bool) int64 {
	var f trau.Frame
	switch {
	case !found:
		return l.cursor + lossFrames*l.length
	case l.read(anchor, &f) && (f.Damaged() || f.Type() != l.kind):
		return anchor + l.length + l.slack
	}
	return anchor + l.length - l.slack
}

// outlasts reports that the call reaches its anchor although there is a rival.
// One wrong bit can turn a frame into a whole one of the other rate, which then
// borrows its proof from a real call some frames later.
func (l *lane) outlasts(rival rivalCall, anchor int64) bool {
	var f trau.Frame
	if !l.read(anchor, &f) || f.Type() != l.kind {
		return false
	}
	return rival.opening >= anchor+l.length-l.slack || anchor > rival.proven+l.slack && !f.Damaged() && f.Format().Pattern.Length >= 28
}

// conclude ends the sync when no good frame follows. It reports false when the bits run out first.
func (l *lane) conclude(rival rivalCall) bool {
	end, contested := l.gatherClosing(rival)
	undecided := len(l.found) < lossFrames && !rival.found && !l.has(end+lossFrames*l.length)
	// The first period after the frames may hold the stump of one.
	// When TFO ends, the PCM samples get their low bits back.
	released := rival.found || l.tfo || len(l.found) < lossFrames && (l.idle(end+l.length, lossFrames-1) || l.idle(end, lossFrames-1))
	if l.pair.starved {
		return false
	}
	due := l.cursor
	l.printFound()
	switch {
	case undecided:
		return false // the end of the capture is neither a loss nor a release
	case released:
		l.announce(Released, end)
		l.leave(vacant, end, contested)
	default:
		l.announce(SyncLost, due+(lossFrames-1)*l.length)
		l.leave(outOfSync, max(end, due+lossFrames*l.length-l.slack), end)
	}
	return true
}

// gatherClosing puts into l.found the damaged frames with which a call ends,
// and returns their end. A damaged frame right at a change of rate could be
// of either, so it goes to neither: contested is the end of those.
func (l *lane) gatherClosing(rival rivalCall) (end, contested int64) {
	l.found, end, contested = l.found[:0], l.cursor, l.cursor
	for start := l.cursor; start < l.cursor+lossFrames*l.length; start += l.length {
		damaged := placedFrame{start: start}
		if rival.found && start+l.length > rival.proven+l.slack {
			break
		}
		if !l.readInCall(start, &damaged.frame) || damaged.frame.Type() != l.kind || !recognisable(&damaged.frame, false) {
			continue
		}
		if contested = start + l.length; !rival.found || contested <= rival.opening+l.slack {
			l.found, end = append(l.found, damaged), contested
		}
	}
	if rival.opening < rival.proven && rival.opening <= end+l.slack {
		contested = max(contested, rival.opening+l.length)
	}
	return end, contested
}

// leave starts the search again: this lane's from resume, the other rate's from yield.
func (l *lane) leave(state laneState, resume, yield int64) {
	if l.afterGap {
		yield = l.start
	}
	l.spans[len(l.spans)-1].to, l.tfo, l.gprs = l.cursor/l.perOctet, false, false
	l.state, l.cursor, l.floor, l.idleProbe, l.afterGap = state, resume, resume, resume, false
	for _, rival := range l.pair.rivalsOf(l) {
		rival.floor = max(rival.floor, (yield-l.slack)*rival.perOctet/l.perOctet)
		if rival.cursor < rival.floor {
			rival.cursor, rival.candidate = rival.floor, false
		}
		rival.idleProbe = max(rival.idleProbe, rival.floor)
	}
}
