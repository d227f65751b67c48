package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/pipeline"
)

// line is what is kept of the faults that all its subchannels share.
type line struct {
	*calls.Line
	pipeline.Extent
	timeslots [256]bool
	matched   bool
	running   int // legs in sync

	gaps, outages intervals
	down, alarmed bool // out of frame alignment; and with AIS
	downAt        time.Duration
	frameLosses   spells
	ais           spells
	remoteAlarms  tally
	crc4          tally
	rslFailures   []Finding

	slips      tally
	slipMicros int
	lastSlip   time.Duration
	slipShown  dissect.Place
	widestSlip int
	moving     movement
	// loneShifts are those of one octet while only one call ran, and roughShifts those of them that count as slips only for a broken frame.
	loneShifts, roughShifts int

	// These are gathered at the end.
	wrong, checkedBits int64
	faulty             []*leg
}

// intervals are stretches of time in order. When there are too many, the last grows over the rest.
type intervals struct {
	spells
	list [][2]time.Duration
}

const mostIntervals = 4096

func (s *intervals) addInterval(from, length time.Duration) {
	if s.addSpell(from, length); len(s.list) == mostIntervals {
		s.list[mostIntervals-1][1] = from + length
	} else {
		s.list = append(s.list, [2]time.Duration{from, from + length})
	}
}

func (s *intervals) within(from, to time.Duration) (total time.Duration) {
	for _, each := range s.list {
		total += max(min(each[1], to)-max(each[0], from), 0)
	}
	return total
}

// near looks at the last one only.
func (s *intervals) near(at time.Duration) bool {
	n := len(s.list)
	return n > 0 && at > s.list[n-1][0]-aftermath && at < s.list[n-1][1]+aftermath
}

func (l *line) alarmNear(at time.Duration) bool {
	return l.down && at > l.downAt-aftermath || l.outages.near(at)
}

func (l *line) takeEvent(r *dissect.Record) {
	switch r.Event {
	case dissect.Gap:
		if r.Detail != nil {
			l.gaps.addInterval(r.Time, r.Detail.Length)
		}
	case dissect.E1FrameLost, dissect.E1AIS:
		if l.alarmed = l.alarmed || r.Event == dissect.E1AIS; !l.down {
			l.down, l.downAt = true, r.Time
		}
	case dissect.E1FrameFound:
		l.endOutage(r.Time, true)
	case dissect.E1RemoteAlarm:
		l.remoteAlarms.add(r.Time, 1)
	case dissect.E1CRC4Error:
		if !l.gaps.near(r.Time) {
			l.crc4.add(r.Time, 1)
		}
	}
}

func (l *line) endOutage(at time.Duration, found bool) {
	const controlledSlip = 500 * time.Microsecond
	switch length := at - l.downAt; {
	case !l.down || !l.alarmed && length < aftermath && l.gaps.near(l.downAt):
	case l.alarmed:
		l.ais.addSpell(l.downAt, length)
		l.outages.addInterval(l.downAt, length)
	case found && length <= controlledSlip:
		l.addSlip(l.downAt, wholeLine, 0, 0)
	default:
		l.frameLosses.addSpell(l.downAt, length)
		l.outages.addInterval(l.downAt, length)
	}
	l.down, l.alarmed = false, false
}

func (l *line) conclude(a *Analysis) {
	l.outages.list = slices.Clone(l.outages.list)
	l.endOutage(max(l.End, l.downAt), false)
	l.endMovement(a)
}

func (l *line) findings() []Finding {
	findings := slices.Concat(l.rslFailures, l.slipFindings(), l.errorFindings())
	if s := l.ais; s.count > 0 {
		findings = append(findings, newFinding(E1Alarm, Error, l, s.tally, "The line carried the alarm indication signal (AIS) %s: a node before the tap had no input.", s.lasting()))
	}
	if s := l.frameLosses; s.count > 0 {
		findings = append(findings, newFinding(E1Alarm, Error, l, s.tally, "The line lost its frame alignment %s, which cut every call on it.", s.lasting()))
	}
	if t := l.remoteAlarms; t.count > 0 {
		f := newFinding(E1Alarm, Warning, l, t, "The sender raised its remote alarm (RAI) %s: it receives no good signal in the other direction.", t.times())
		f.Advice = "Check the other direction of this link, beyond the tap."
		findings = append(findings, f)
	}
	if s := l.gaps; s.count > 0 {
		findings = append(findings, newFinding(CaptureGap, Warning, l, s.tally, "The capture misses data %s. No other finding is blamed on that.", s.lasting()))
	}
	return findings
}

// The ratios from which G.821 calls a link degraded, and severely errored.
const degraded, severe = 1e-6, 1e-3

func (l *line) errorRatio() Ratio { return ratio(l.wrong, l.checkedBits) }

func (l *line) errorFindings() []Finding {
	const bitsInSecond = 2048000
	var wrong tally
	var first *leg
	var checked int64
	frames := 0
	for _, leg := range l.faulty {
		t := leg.seen[wrongBits]
		if first == nil || t.first < wrong.first {
			first, wrong.first = leg, t.first
		}
		wrong.count, frames, checked = wrong.count+t.count, frames+t.frames, checked+leg.checkedBits
	}
	// Errors in a few calls of many are not the whole line's.
	estimate, text := ratio(int64(wrong.count), checked), ""
	if wrong.count >= fewestRepeats*len(l.faulty) {
		text = fmt.Sprintf("CRC, parity and sync checks found %s in %s", describe.Count(wrong.count, "wrong bit"), describe.Count(len(l.faulty), "call"))
	} else {
		estimate, text = l.errorRatio(), fmt.Sprintf("CRC, parity and sync checks found %s", describe.Count(wrong.count, "wrong bit"))
	}
	switch errored := describe.Count(l.crc4.count, "error"); {
	case first == nil && l.crc4.count == 0:
		return nil
	case first == nil:
		wrong, estimate, text = l.crc4, Ratio(float64(l.crc4.count)/bitsInSecond/max(l.End-l.Start, 1).Seconds()), "CRC-4 found "+errored
	case l.crc4.count > 0:
		text += ", and CRC-4 " + errored
	}
	f := newFinding(BitErrors, Warning, l, wrong, "%s: a bit error ratio of about %.1e.", text, estimate)
	if max(frames, l.crc4.count) < fewestRepeats || estimate < degraded {
		f.Severity = Note
	} else if estimate >= severe {
		f.Severity = Error
	}
	return []Finding{l.placeAmongFaulty(f, first)}
}

// placeAmongFaulty gives a finding as much of a place as the faulty calls share.
func (l *line) placeAmongFaulty(f Finding, first *leg) Finding {
	if first == nil {
		return f
	}
	f = f.at(first.Call.Place)
	for _, leg := range l.faulty {
		if f.Calls = append(f.Calls, leg.Call.Number); leg.Call.Place != first.Call.Place {
			f.Rate, f.Subslot = nil, nil
		}
		if leg.Call.Timeslot != first.Call.Timeslot {
			f.Timeslot = nil
		}
	}
	return f
}
