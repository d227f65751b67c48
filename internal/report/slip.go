package report

import (
	"cmp"
	"fmt"
	"math"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
)

// movement is the subchannels of a line that have just moved otherwise than announced.
type movement struct {
	running int // legs in sync when it began
	members []shifted
}

type shifted struct {
	leg               int
	at                time.Duration
	micros, announced int
	damaged           bool // a frame broke on the way, which an alignment never does
	bound             bool // it is a downlink that has to announce its shifts
}

// movementTime is within what a slip shows in every subchannel, though it may cost one a frame or two.
const movementTime = 4 * calls.FrameTime

func (l *line) noteShift(a *Analysis, s shifted) {
	if m := &l.moving; len(m.members) > 0 && s.at-m.members[0].at > movementTime {
		l.endMovement(a)
	}
	if len(l.moving.members) == 0 {
		l.moving.running = l.running
	}
	l.moving.members = append(l.moving.members, s)
}

func (s shifted) excess() int { return s.micros - s.announced }

// commonest returns a member whose excess most share, and how many do.
func (m *movement) commonest() (typical shifted, alike int) {
	counts := map[int]int{}
	for _, s := range m.members {
		if counts[s.excess()]++; counts[s.excess()] > alike {
			typical, alike = s, counts[s.excess()]
		}
	}
	return typical, alike
}

func (l *line) endMovement(a *Analysis) {
	m := l.moving
	if l.moving = (movement{}); len(m.members) == 0 {
		return
	}
	first := m.members[0]
	typical, alike := m.commonest()
	oneOctet := typical.excess() == 125 || typical.excess() == -125
	together := alike > 1 && 2*alike >= m.running
	alone := m.running == 1 && oneOctet && (first.damaged || first.bound)
	if m.running == 1 && oneOctet {
		l.loneShifts++
	}
	if alone && !first.bound && (l.slips.count == 0 || (first.at-l.lastSlip).Abs() > movementTime) {
		leg := a.legs[first.leg]
		l.roughShifts, leg.roughShifts, leg.roughMicros = l.roughShifts+1, leg.roughShifts+1, leg.roughMicros+first.micros
	}
	if together || alone || l.slips.count > 0 && (first.at-l.lastSlip).Abs() <= movementTime {
		l.addSlip(first.at, a.legs[first.leg].Call.Place, alike, typical.excess())
		return
	}
	for _, s := range m.members {
		leg := a.legs[s.leg]
		// After a broken frame, the announcement may be what broke.
		if leg.applied(s.at, s.micros); s.bound && !l.gaps.near(s.at) {
			leg.seen[taMismatch].note(doubt{at: s.at, count: 1, certain: !s.damaged, detail: describeShift(s.announced, s.micros)})
		}
	}
}

// addSlip counts one slip, though both the framer and the subchannels may show it.
func (l *line) addSlip(at time.Duration, shown dissect.Place, subchannels, micros int) {
	if l.slips.count == 0 {
		l.slipShown = shown
	}
	if l.slips.count == 0 || (at-l.lastSlip).Abs() > movementTime {
		l.slips.add(at, 1)
	}
	l.lastSlip, l.widestSlip, l.slipMicros = at, max(l.widestSlip, subchannels), cmp.Or(l.slipMicros, micros)
}

// slipped is false if the only signs are alignments of a lone call that bit errors may have hit by chance.
func (l *line) slipped() bool {
	if l.slips.count == 0 || l.slips.count > l.roughShifts {
		return l.slips.count > 0
	}
	if 2*l.roughShifts <= l.loneShifts && l.wrong >= int64(l.roughShifts) {
		return false // most such shifts were clean, and frames also broke without one
	}
	const checkedInTwoFrames, unlikely = 300, 1e-3
	expected := float64(l.loneShifts) * min(checkedInTwoFrames*float64(l.errorRatio()), 1)
	// The chance of n hits or more is at most expected^n / n!.
	logFactorial, _ := math.Lgamma(float64(l.roughShifts + 1))
	return float64(l.roughShifts)*math.Log(expected)-logFactorial < math.Log(unlikely)
}

func (l *line) slipFindings() []Finding {
	if !l.slipped() {
		return nil
	}
	what := "Timeslot 0 showed a slip"
	switch {
	case l.widestSlip > 1:
		what = fmt.Sprintf("%d subchannels moved together (at first by %+d us)", l.widestSlip, l.slipMicros)
	case l.widestSlip == 1:
		what = fmt.Sprintf("The only call moved as no time alignment does (at first by %+d us)", l.slipMicros)
	}
	rhythm := ""
	if l.slips.count > 1 {
		rhythm = ", on average every " + describe.Duration(((l.lastSlip - l.slips.first) / time.Duration(l.slips.count-1)).Round(time.Millisecond))
	}
	f := newFinding(Slip, Warning, l, l.slips, "%s, %s%s: two clocks disagree. Each slip spoils a frame of every call.", what, l.slips.times(), rhythm)
	if f.Shown = l.slipShown; l.slips.count == l.roughShifts && l.roughShifts < fewestRepeats && 2*l.roughShifts < l.loneShifts {
		f.Severity = Note
		f.Message = fmt.Sprintf("The only call moved by 125 us at a broken frame, %s: a slip, or a line error beside one of the call's own alignments.", l.slips.times())
	}
	return []Finding{f}
}
