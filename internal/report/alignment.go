package report

import (
	"fmt"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
)

// alignment follows time alignment: the uplink orders it, and the downlink announces and applies it (TS 48.061 §6.6.1).
type alignment struct {
	announced int // microseconds, by the frame before
	announces bool
	vouched   bool // a CRC covers the announcement

	order, orderRun       int
	orderAt               time.Duration
	orderCounted          bool
	orders, orderedMicros int
	shifts, appliedMicros int
	// These came with a broken frame: slips, unless bit errors broke it.
	roughShifts, roughMicros int

	// insistence rises with each order and falls with each frame that has none. A shift clears it.
	insistence tally
	// ignored counts the orders that persisted, by whether the downlink was there to see.
	ignored       [2]tally
	ignoredMicros int
}

const (
	persistentOrders = 25
	// answerTime is how long after an order the downlink may be acting on it.
	answerTime = 500 * time.Millisecond
)

func microsOf(r *dissect.Record) int { return int(r.Shift) * 1000 / int(r.Rate) }

// checkShift reports whether the frame has moved for no reason that it could know of.
func (l *leg) checkShift(r *dissect.Record, adjacent bool) bool {
	micros, announced := microsOf(r), l.announced
	if l.announced = 0; l.tafDue != 0 {
		l.tafDue += int64(micros / 125)
	}
	// Half rate at 8 kbit/s has no announcement, and moves in steps of 250 µs.
	unannouncing := r.Rate == trau.Rate8 && l.codec == trau.TypeHR && micros%250 == 0
	switch direction := l.Direction(); {
	case micros != 0 && (micros == announced || unannouncing && direction != trau.Uplink):
		l.applied(r.Time, micros)
	case micros == 0 && adjacent && r.Time-l.lastTime != calls.FrameTime:
		// Each frame of a list has its own time, too rough to measure a shift by.
		if direction == trau.Downlink {
			l.applied(r.Time, announced)
		}
	case micros == 0:
		if adjacent && direction == trau.Downlink && !l.damagedSince(l.lastTime) {
			l.doubt(taMismatch, r.Time, 1, describeShift(announced, 0)).certain = l.vouched || l.wasOrdered(r.Time, announced)
		}
	default:
		l.line.noteShift(l.analysis, shifted{
			leg: l.ID, at: r.Time, micros: micros, announced: announced, bound: l.announces && direction == trau.Downlink,
			damaged: l.damagedSince(r.Time-3*calls.FrameTime/2) || r.Frame.Damaged() || !adjacent,
		})
		l.excuse()
		return true
	}
	return false
}

func describeShift(announced, applied int) string {
	return fmt.Sprintf("%+d us were announced and %+d us applied", announced, applied)
}

func (l *leg) wasOrdered(at time.Duration, micros int) bool {
	other := l.other()
	return other != nil && other.order == micros && at-other.orderAt < answerTime
}

func (l *leg) applied(at time.Duration, micros int) {
	l.shifts, l.appliedMicros = l.shifts+1, l.appliedMicros+micros
	if other := l.other(); other != nil && l.Direction() != trau.Uplink {
		if other.insistence = (tally{}); other.order != 0 && at-other.orderAt < answerTime {
			other.countOrder()
		}
	}
}

func (l *leg) countOrder() {
	if !l.orderCounted {
		l.orders, l.orderedMicros, l.orderCounted = l.orders+1, l.orderedMicros+l.order, true
	}
}

func (l *leg) checkOrder(r *dissect.Record) {
	c, f := &l.flags, &r.Frame
	l.announces = (c.hasMicros || f.Type() == trau.TypeAMR) && !f.TFO()
	switch {
	case !c.hasMicros || f.TFO() || f.Type() == trau.TypeAMR && f.Damaged():
		return
	case c.micros == 0:
		l.orderRun, l.insistence.count = 0, max(l.insistence.count-1, 0)
		return
	}
	direction, vouched := l.Direction(), f.Type() == trau.TypeAMR && f.CRC() == trau.Passed
	if direction != trau.Uplink {
		l.announced, l.vouched = c.micros, vouched
	}
	if direction == trau.Downlink {
		return
	}
	if l.orderRun++; l.orderRun == 1 {
		l.orderCounted = false
	}
	// A single frame may be a flipped bit, unless a CRC covers it or the downlink obeys.
	if l.order, l.orderAt = c.micros, r.Time; direction == trau.Uplink && (l.orderRun > 1 || vouched) {
		l.countOrder()
	}
	if l.insistence.add(r.Time, 1); l.insistence.count >= persistentOrders {
		watched := 0
		if other := l.other(); other != nil && other.running && other.since <= l.insistence.first {
			watched = 1
		}
		l.ignored[watched].add(l.insistence.first, persistentOrders)
		l.insistence, l.ignoredMicros = tally{}, c.micros
	}
}

func (l *leg) alignmentFindings() (findings []Finding) {
	const what = "The uplink kept ordering a time alignment of %+d us, in at least %s."
	switch unseen, seen := l.ignored[0], l.ignored[1]; {
	case l.Direction() == trau.Downlink || l.Direction() == trau.UnknownDirection && l.shifts > 0:
	case seen.count > 0 && l.other().listed:
		findings = append(findings, l.finding(TAIgnored, Note, seen, what+" A list of frames cannot show whether the downlink moved.", l.ignoredMicros, describe.Count(seen.count, "frame")))
	case seen.count > 0 && l.Direction() == trau.UnknownDirection:
		findings = append(findings, l.finding(TAIgnored, Warning, seen, "This direction kept naming a time alignment of %+d us, in at least %s, and neither direction moved.",
			l.ignoredMicros, describe.Count(seen.count, "frame")))
	case seen.count > 0:
		findings = append(findings, l.finding(TAIgnored, Warning, seen, what+" The downlink did not move.", l.ignoredMicros, describe.Count(seen.count, "frame")))
	case unseen.count > 0:
		findings = append(findings, l.finding(TAIgnored, Note, unseen, what+" The capture has no downlink from then to show why.", l.ignoredMicros, describe.Count(unseen.count, "frame")))
	}
	if b := l.seen[taMismatch]; b.count > 0 && !l.listed {
		findings = append(findings, l.judge(TAMismatch, b, "The downlink did not move as it announced, %s. At first %s.", b.times(), b.detail))
	}
	return findings
}
