package e1

import "slices"

const (
	// G.775: AIS is at most two zeros in each of two periods of 512 bits.
	periodBits = 512
	aisZeros   = 2
	aisPeriods = 2

	// lookBehindBits reaches the start of an AIS, and the NFAS frame before a
	// sighting.
	lookBehindBits = aisPeriods * periodBits

	// patienceBits is the 400 ms for which G.706 Annex B keeps looking for an
	// alignment with a multiframe.
	patienceBits = 3200 * frameBits
)

// hunt searches one period of the line for frame alignment and for AIS.
func (f *Framer) hunt(s supply) bool {
	w := &f.window
	periodEnd := (f.at/periodBits + 1) * periodBits
	if w.end() < periodEnd || s != ended && w.end() < periodEnd+sightingBits {
		return false
	}
	for at, o := range w.sightings(f.at, periodEnd, f.allowed) {
		short := w.end() < at+lookAheadBits
		if short && s == flowing {
			return false
		}
		if c := w.survey(at, o); f.acceptable(c) {
			f.adopt(w.elect(c, f.allowed, f.previousPhase))
			return true
		}
		if short && s == quiet {
			return false
		}
	}
	f.at = periodEnd
	if start := periodEnd - periodBits; start >= f.floor && f.ais.starts(f.allOnes(start), aisPeriods) {
		f.floor = periodEnd - aisPeriods*periodBits
		f.remoteAlarm = alarm{}
		f.announce(f.floor, false)
		f.report(f.floor, AIS)
	}
	if f.announced && f.at >= f.patientUntil {
		// The search began at a Skip, which no longer explains it.
		f.announce(f.earliest(), false)
	}
	return true
}

// acceptable keeps a mimic from taking over while timeslot 0 is disturbed.
func (f *Framer) acceptable(c candidate) bool {
	return c.confirmed() &&
		(c.grade >= min(f.grade, gradeMultiframe) || c.at%frameBits == f.previousPhase || c.at >= f.patientUntil)
}

// allOnes tests a period for AIS. While the polarity is open, zeros are taken
// for a dead line and not for inverted ones.
func (f *Framer) allOnes(start int64) bool {
	ones := countOnes(f.window.from(start)[:periodBits/8])
	if slices.ContainsFunc(f.allowed, func(o Orientation) bool { return !o.Inverted }) {
		return periodBits-ones <= aisZeros
	}
	return ones <= aisZeros
}

// adopt starts delivery at the first good frame of c.
func (f *Framer) adopt(c candidate) {
	f.orientation, f.allowed = c.orientation, append(f.allowed[:0], c.orientation)
	f.state, f.at, f.fasNext, f.grade = aligned, c.at, true, c.grade
	f.lastNFAS = f.window.ts0(c.at+frameBits, c.orientation)
	number := c.number
	if before := c.at - frameBits; before >= f.floor && f.usualNFAS(f.window.ts0(before, c.orientation)) {
		f.at, f.fasNext = before, false
		number = (number + multiframeFrames - 1) % multiframeFrames
	}
	f.multiframe = multiframe{}
	if c.grade >= gradeMultiframe {
		f.multiframe = alignedMultiframe(number)
	}
	f.ais, f.remoteAlarm.against = alarm{}, 0
	f.reviewAt, f.reviewGap = f.at+firstReviewBits, firstReviewBits
	f.announce(f.at, true)
}

// startHunt gives up the alignment and searches from position from.
func (f *Framer) startHunt(from int64) {
	f.previousPhase, f.patientUntil = f.at%frameBits, from+patienceBits
	f.state, f.at, f.floor = hunting, from, from
}

// lose reports a loss at the next frame.
func (f *Framer) lose() {
	f.announce(f.at, false)
	f.startHunt(nextIndexStart(f.at))
}

// nextIndexStart returns where to go on after a break at position at. That
// leaves out one index, so the sink sees the break at any new bit offset.
func nextIndexStart(at int64) int64 { return (at/frameBits + 1) * frameBits }
