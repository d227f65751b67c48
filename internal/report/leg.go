package report

import (
	"math/bits"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/activity"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/strip"
)

const frameOctets = 160

// leg is what is kept of one direction of a call.
type leg struct {
	*calls.Leg
	analysis *Analysis
	line     *line
	matched  bool
	listed   bool // its frames came already aligned

	Counts
	flags       flags
	lastOffset  int64
	lastTime    time.Duration
	damagedAt   time.Duration // the end of the last damaged frame
	running     bool          // in sync, and counted as such by its line
	settling    bool          // no whole frame has come since sync was gained
	checkedBits int64
	tfoFrames   int

	evidence
	codecs
	radio
	coding
	alignment
	rateControl
	continuity
	timeline timeline
}

func newLeg(a *Analysis, tracked *calls.Leg, listed bool) *leg {
	return &leg{Leg: tracked, listed: listed, analysis: a, line: a.lineOf(tracked.Line.Line), timeline: timeline{start: tracked.Call.Start}}
}

// other is the opposite direction, or nil.
func (l *leg) other() *leg {
	if l.Other == nil {
		return nil
	}
	return l.analysis.legs[l.Other.ID]
}

func (l *leg) takeFrame(r *dissect.Record) {
	f := &r.Frame
	if l.Frames++; !l.running {
		l.resume(r.Time)
	}
	if len(l.doubts) > 0 {
		l.believe(l.Frames - doubtFrames)
	}
	adjacent := r.Offset-l.lastOffset == frameOctets+int64(r.Shift)*8/int64(r.Rate)
	if l.lastOffset = r.Offset; !adjacent && l.Frames > 1 {
		l.activity.Miss()
	}
	moved := (r.Shift != 0 || l.announced != 0) && l.checkShift(r, adjacent)
	l.lastTime = r.Time
	cell, damaged := l.timeline.cell(r.Time), f.Damaged()
	l.checkedBits += checkedBits[f.Format().Index()]
	if l.settling = l.settling && damaged; damaged {
		l.countDamage(r, moved || l.settling)
		cell.Show(strip.Errors)
	}
	if f.TFO() {
		l.tfoFrames++
	}
	// A frame that a slip has cut may say anything.
	if moved && damaged && len(l.changes) > 0 || !l.trustsType(r) {
		l.announced, l.hasPhase = 0, false
		l.activity.Miss()
		return
	}
	l.flags.read(f)
	kind := l.activity.Next(f)
	if damaged && kind == activity.BadRadio {
		kind = activity.Speech // the flag may be the damage
	}
	if damaged || moved {
		l.activity.Miss()
	}
	cell.Add(kind)
	l.countRadio(kind, r.Time)
	l.checkCoding(r, adjacent, damaged)
	l.checkOrder(r)
	l.checkErrorReport(r)
	if f.Type() == trau.TypeAMR && !damaged {
		l.checkRate(r)
	}
}

func (l *leg) countDamage(r *dissect.Record, excused bool) {
	f := &r.Frame
	l.damagedAt = r.Time + calls.FrameTime
	wrong := bits.OnesCount8(f.FailedCRCs())
	if f.Type() == trau.TypeAMR && f.FailedCRCs()&1 == 1 {
		wrong = 1 // a wrong mode or class fails the others too
	}
	wrong += f.SyncErrors()
	if l.SyncErrors += f.SyncErrors(); f.CRC() == trau.Failed {
		l.CRCErrors++
	}
	if f.Parity() == trau.Failed {
		l.ParityErrors, wrong = l.ParityErrors+1, wrong+1
	}
	if !excused {
		l.doubt(wrongBits, r.Time, wrong, "")
	}
}

// checkedBits is, by format, in how many bits an error would show.
var checkedBits = func() (counts []int64) {
	for _, format := range trau.Formats() {
		var checked []int
		for _, item := range format.Items(trau.Uplink) {
			if item.Check != nil && item.Check.Role <= trau.ParityCheck {
				checked = slices.Concat(checked, item.Check.Covered, item.Positions)
			}
		}
		slices.Sort(checked)
		counts = append(counts, int64(format.Pattern.Length+len(slices.Compact(checked))))
	}
	return counts
}()

// damagedSince reports whether a frame that ended after a time was damaged.
func (l *leg) damagedSince(at time.Duration) bool { return l.damagedAt > max(at, 0) }

func (l *leg) conclude() {
	l.doubts = slices.Clone(l.doubts)
	l.believe(l.Frames)
	l.timeline.cells = slices.Clone(l.timeline.cells)
	l.endErrorReport()
	l.endLoss(max(l.line.End, l.End), false)
	l.line.checkedBits += l.checkedBits
	if wrong := l.seen[wrongBits]; wrong.count > 0 {
		l.line.faulty, l.line.wrong = append(l.line.faulty, l), l.line.wrong+int64(wrong.count)
	}
}

func (l *leg) length() time.Duration { return l.End - l.Start }
