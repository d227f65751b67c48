package report

import (
	"math"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/strip"
)

// continuity follows losses of sync, and the far end's reports of them (TS 48.061 §6.8.1.3).
type continuity struct {
	since time.Duration // when the frames last began

	lost              bool
	lostAt, lostBlind time.Duration // and what the line had missed by then
	lostByAlarm       bool
	// losses are those in the call. The others go with its release, or with an alarm of the line.
	losses, partingLosses, alarmLosses spells
	failures                           spells
	endedLost                          bool
	absent                             spells // released, while the other direction went on
	releasedAt                         time.Duration

	reporting                bool
	reportedFrom, reportedTo time.Duration
	cleanFrames              int
	longReports              spells
	// Of the frames that report errors: how many followed a fault of the other direction, or a time without data from it.
	confirmed, unwatched int
}

const (
	// lossDelay is how long before its event a loss began: the three-frame rule.
	lossDelay = 2 * calls.FrameTime
	// aftermath is how near a gap or an alarm must be to account for a loss.
	aftermath = 200 * time.Millisecond
	// reportDelay is how long after a fault the far end may be reporting it.
	reportDelay = 500 * time.Millisecond
	// cleanToReset frames without UFE stop TsyncU.
	cleanToReset = 3
)

func (l *leg) resume(at time.Duration) {
	if l.releasedAt != 0 {
		if pause := l.line.watched(l.releasedAt, at); pause >= shortestPause {
			l.absent.addSpell(l.releasedAt, pause)
		}
	}
	if l.lost {
		l.damagedAt = at
	}
	l.endLoss(at, false)
	l.running, l.settling, l.since, l.releasedAt, l.endedLost = true, true, at, 0, false
	l.tafDue, l.withoutTAF = 0, 0
	l.line.running++
}

func (l *leg) takeEvent(r *dissect.Record) {
	if l.running && l.State != calls.InSync {
		l.running, l.differs, l.announced = false, false, 0
		l.line.running--
		l.endErrorReport()
	}
	switch l.State {
	case calls.Lost:
		if r.Event == dissect.SyncLost && !l.lost {
			l.SyncLosses++
			l.excuse()
			l.lost, l.lostAt, l.lostBlind = !l.line.gaps.near(r.Time), r.Time, l.line.gaps.total
			l.lostByAlarm = l.line.alarmNear(r.Time)
		}
	case calls.Released:
		l.believe(l.Frames - 1) // the release may have cut the last frame
		l.excuse()
		l.endLoss(r.Time, true)
		l.releasedAt = r.Time
	}
}

func (l *leg) endLoss(at time.Duration, released bool) {
	if !l.lost {
		return
	}
	length := max(at-l.lostAt-(l.line.gaps.total-l.lostBlind), 0) + lossDelay
	l.lost, l.endedLost = false, !released || length > aftermath
	l.timeline.show(strip.OutOfSync, l.lostAt, min(at, max(l.Call.End(), l.lostAt+calls.FrameTime)))
	switch {
	case l.lostByAlarm || l.line.alarmNear(l.lostAt):
		l.alarmLosses.addSpell(l.lostAt, length)
		return
	case !l.endedLost:
		l.partingLosses.addSpell(l.lostAt, length)
	default:
		l.losses.addSpell(l.lostAt, length)
	}
	if length > l.analysis.options.Tsync {
		l.failures.addSpell(l.lostAt, length)
	}
}

func (l *leg) checkErrorReport(r *dissect.Record) {
	if !l.flags.reportsErrors {
		if l.cleanFrames++; l.cleanFrames == cleanToReset {
			l.endErrorReport()
		}
		return
	}
	l.doubt(errorReport, r.Time, 1, "").certain = r.Frame.Type() == trau.TypeAMR && r.Frame.CRC() == trau.Passed && l.Frames > startFrames
	l.timeline.cell(r.Time).Show(strip.Errors)
	switch other := l.other(); {
	case other == nil || other.line.gaps.near(r.Time):
		l.unwatched++
	case other.damagedSince(r.Time-reportDelay) || !other.running:
		l.confirmed++
	}
	if !l.reporting || r.Time-l.reportedTo > aftermath {
		l.endErrorReport()
		l.reporting, l.reportedFrom = true, r.Time
	}
	l.reportedTo, l.cleanFrames = r.Time+calls.FrameTime, 0
}

// startFrames may report errors while the two ends find each other.
const startFrames = 5

func (l *leg) endErrorReport() {
	if length := l.reportedTo - l.reportedFrom; l.reporting && length > l.analysis.options.Tsync {
		l.longReports.addSpell(l.reportedFrom, length)
	}
	l.reporting = false
}

func (l *leg) continuityFindings() (findings []Finding) {
	tsync := describe.Duration(l.analysis.options.Tsync)
	switch {
	case l.losses.count > 0:
		f := l.finding(SyncLoss, Warning, l.losses.tally, "Frame synchronisation was lost %s. The listener hears nothing meanwhile.", l.losses.lasting())
		if cause, explained := l.causeOfLosses(); explained {
			f = f.explainedBy(cause, "That goes with the line's fault.")
		}
		findings = append(findings, f)
	case l.alarmLosses.count > 0:
		findings = append(findings, l.finding(SyncLoss, Note, l.alarmLosses.tally, "Frame synchronisation was lost %s.", l.alarmLosses.lasting()).
			explainedBy(E1Alarm, "The whole line failed then."))
	case l.partingLosses.count > 0:
		findings = append(findings, l.finding(SyncLoss, Note, l.partingLosses.tally, "The last %s before the release were no frames.", describe.Duration(l.partingLosses.total)))
	}
	if s := l.failures; s.count > 0 {
		findings = append(findings, l.finding(TranscoderFailure, Error, s.tally, "Sync stayed lost past Tsync (%s) %s.", tsync, s.lasting()))
	}
	if s := l.longReports; s.count > 0 {
		findings = append(findings, l.finding(TranscoderFailure, Error, s.tally, "The report of frame errors stayed set past Tsync (%s) %s.", tsync, s.lasting()))
	}
	if b := l.seen[errorReport]; b.count > 0 {
		findings = append(findings, l.errorReportFinding(b))
	}
	return findings
}

// causeOfLosses looks for a fault of the line that accounts for brief losses.
func (l *leg) causeOfLosses() (ID, bool) {
	const hopelessErrors, syncBits, plausible = 3e-3, 35, 0.005
	brief := l.losses.longest <= aftermath
	if brief && l.line.slipped() && l.losses.count <= l.line.slips.count && l.line.slips.first <= l.losses.first+aftermath {
		return Slip, true
	}
	expected := float64(l.Frames) * math.Pow(syncBits*float64(l.errorRatio()), 3) // by the three-frame rule
	return BitErrors, brief && (l.errorRatio() >= hopelessErrors || expected >= plausible && float64(l.losses.count) < 2+3*expected)
}

func (l *leg) errorReportFinding(b breach) Finding {
	reporter, flag, damaged, sender := "far end", "UFE or DFE", "other direction", "sender"
	switch l.Direction() {
	case trau.Uplink:
		reporter, flag, damaged, sender = "BTS", "DFE", "downlink", "transcoder"
	case trau.Downlink:
		reporter, flag, damaged, sender = "transcoder", "UFE", "uplink", "BTS"
	}
	f := l.judge(UFEReported, b, "The %s reported errors in the %s (%s) in %s.", reporter, damaged, flag, describe.Count(b.count, "frame"))
	switch other := l.other(); {
	case f.Severity == Note:
	case l.confirmed > 0:
		f.Message += " This capture shows errors there too, so the fault is before the tap, on the side of the " + sender + "."
	case l.unwatched < b.count:
		f.Message += " Here that direction is clean then, so the fault is after the tap, on the side of the " + reporter + "."
	case other == nil && len(l.unansweredFindings(damaged)) > 0 || other != nil && other.absence().count > 0:
		f.Message += " This capture shows no frames there, so the fault is before the tap, on the side of the " + sender + "."
	default:
		f.Message += " That direction was not captured then, so the fault may be on either side of the tap."
	}
	return f
}
