package e1

const (
	// recheckFrames show whether a known bit position still holds, after a
	// slip or a Skip. One word in recheckTolerance may be wrong.
	recheckFrames    = 16
	recheckTolerance = 8

	// After a bad word, cleanFrames in a row show that the alignment holds, and
	// so do judgedFrames without a loss.
	cleanFrames  = 4
	judgedFrames = 32

	remoteAlarmWords = 4 // in a row, to raise the alarm and to clear it

	firstReviewBits = 64 * frameBits // 8 ms (G.706 §4.2)
)

// verdict is what the frames after an unexpected timeslot 0 say about it.
type verdict uint8

const (
	undecided verdict = iota
	holds
	fails
)

// follow delivers a run of frames in the present alignment.
func (f *Framer) follow(s supply) bool {
	if f.at >= f.reviewAt {
		return f.review(s)
	}
	untilReview := int((f.reviewAt - f.at + frameBits - 1) / frameBits)
	n := min(f.window.framesFrom(f.at), untilReview)
	if n == 0 {
		return false
	}
	frames := f.window.frames(f.at, n, f.orientation, f.scratch[:])
	passed := 0
	for i := 0; i < len(frames); i += FrameOctets {
		frame, fas := (*[FrameOctets]byte)(frames[i:]), f.fasNext
		if ts0 := frame[0]; fas && !fits(ts0, true) || !fas && !f.usualNFAS(ts0) {
			if v := f.judge(f.at+8*int64(i-passed), fas, s); v != holds {
				f.deliver(frames[passed:i])
				return v == fails && f.slipOrLose(s)
			}
			if !fas && fits(ts0, false) {
				f.lastNFAS = ts0
			}
		}
		f.fasNext = !fas
		// Checks end in FAS frames and the A bit is in the others.
		event, happened := CRC4Error, f.multiframe.add(frame, fas)
		if !fas {
			event, happened = RemoteAlarm, f.remoteAlarm.starts(f.lastNFAS&alarmBit != 0, remoteAlarmWords)
		}
		if happened {
			f.deliver(frames[passed:i])
			f.report(f.at, event)
			passed = i
		}
	}
	f.deliver(frames[passed:])
	return true
}

func (f *Framer) deliver(frames []byte) {
	if len(frames) > 0 {
		f.sink.Frames(f.at/frameBits, frames)
		f.at += 8 * int64(len(frames))
	}
}

// usualNFAS reports whether ts0 repeats the last good NFAS word. Its one fixed
// bit alone would let every second misaligned frame through.
func (f *Framer) usualNFAS(ts0 byte) bool { return (ts0^f.lastNFAS)&wordMask == 0 }

// judge decides whether the frame at position at, whose timeslot 0 is not as
// expected, is still in alignment. Three bad words of one kind in a row say no
// (G.706 §4.1.1). It takes more than one good word to say yes, because payload
// imitates the FAS once in 128 tries.
func (f *Framer) judge(at int64, fas bool, s supply) verdict {
	var badFAS, badNFAS, clean int
	available := f.window.framesFrom(at)
	for i := range min(available, judgedFrames) {
		good := fits(f.window.ts0(at+int64(i)*frameBits, f.orientation), fas)
		if fas {
			badFAS = extend(badFAS, !good)
		} else {
			badNFAS = extend(badNFAS, !good)
		}
		clean, fas = extend(clean, good), !fas
		switch {
		case max(badFAS, badNFAS) == wordsToLose:
			return fails
		case clean == cleanFrames, i == 1 && clean == 2: // the latter: only A or Sa changed
			return holds
		}
	}
	if available >= judgedFrames || s != flowing && clean >= min(available, 2) {
		return holds
	}
	return undecided
}

// slipOrLose handles a failed alignment. A controlled slip deletes or repeats
// a whole frame, so the timeslots stay in place and only FAS and NFAS swap.
func (f *Framer) slipOrLose(s supply) bool {
	switch {
	case s != ended && f.window.framesFrom(f.at) < recheckFrames:
		return false
	case f.startsWith(!f.fasNext):
		f.announce(f.at, false)
		f.announce(f.at, true)
		f.fasNext, f.multiframe = !f.fasNext, multiframe{}
	default:
		f.lose()
	}
	return true
}

// startsWith reports whether the next frames are in alignment if the first is
// a FAS frame, or if it is not.
func (f *Framer) startsWith(fas bool) bool {
	n, wrong := min(recheckFrames, f.window.framesFrom(f.at)), 0
	for i := range n {
		if !fits(f.window.ts0(f.at+int64(i)*frameBits, f.orientation), fas == (i%2 == 0)) {
			wrong++
		}
	}
	return n >= 2 && wrong <= n/recheckTolerance
}

// resume tests the old alignment after a Skip.
func (f *Framer) resume(s supply) bool {
	short := f.window.framesFrom(f.at) < recheckFrames
	if short && s == flowing {
		return false
	}
	for _, fas := range [...]bool{true, false} {
		if f.startsWith(fas) {
			f.state, f.fasNext, f.multiframe = aligned, fas, multiframe{}
			f.reviewAt = max(f.reviewAt, f.at+firstReviewBits) // time to regain the multiframe
			return true
		}
	}
	if short {
		return false
	}
	f.startHunt(f.floor)
	return true
}

// review drops a false alignment (G.706 §4.2, §4.3.2). A line may have no
// CRC-4, or a broken one, so it does so only in favour of a better candidate.
func (f *Framer) review(s supply) bool {
	at := f.at
	if !f.fasNext {
		at += frameBits
	}
	switch {
	case f.multiframe.aligned && !f.multiframe.mostlyWrong:
		f.grade = max(f.grade, gradeMultiframe)
	case f.window.end() >= at+lookAheadBits:
		if f.outranked(at) {
			previous := f.previousPhase
			f.lose()
			f.previousPhase = previous // a false alignment earns no preference
			return true
		}
	case s == flowing:
		return false
	}
	f.reviewGap = min(2*f.reviewGap, patienceBits)
	f.reviewAt = f.at + f.reviewGap
	return true
}

// outranked regrades the present alignment, which has a FAS frame at position
// at. It yields to a higher grade and to the alignment that it replaced, but
// not to the lesser marks that break a tie in a search.
func (f *Framer) outranked(at int64) bool {
	present := f.window.survey(at, f.orientation)
	if present.pairs < surveyPairs {
		return false // a disturbance lies ahead and would skew the comparison
	}
	best := f.window.elect(present, f.allowed, f.previousPhase)
	f.grade = best.grade
	return best.grade > present.grade || best.at != at && best.at%frameBits == f.previousPhase
}
