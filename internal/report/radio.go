package report

import (
	"fmt"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/activity"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
)

// radio counts talk, pauses and what the air interface lost.
type radio struct {
	activity activity.Tracker
	kinds    [activity.BadRadio + 1]int

	up      bool // the mobile has been heard
	goodRun int
	badRun  tally // the bad frames since the last that was not
	bad     tally // since the channel came up
}

const (
	framesToComeUp = 3
	// graceFrames may be bad while a channel that never comes up is tried, or while one is taken down.
	graceFrames = 100

	badRadioShare = 0.05
	fewestBad     = 5
)

func (l *leg) countRadio(kind activity.Kind, at time.Duration) {
	if l.kinds[kind]++; kind == activity.BadRadio {
		l.badRun.add(at, 1)
		l.goodRun = 0
		return
	}
	if l.up && l.badRun.count > 0 {
		l.bad.add(l.badRun.first, l.badRun.count)
	}
	if l.goodRun++; l.up || l.goodRun >= framesToComeUp {
		l.up, l.badRun = true, tally{}
	}
}

// badFrames leaves out those with which a channel normally opens and closes.
func (l *leg) badFrames() tally {
	bad := l.bad
	if l.badRun.count > graceFrames || l.up && l.State != calls.Released && l.badRun.count > 0 {
		bad.add(l.badRun.first, l.badRun.count)
	}
	return bad
}

func (l *leg) badFrameRatio() Ratio {
	bad := l.badFrames().count
	return ratio(bad, bad+l.kinds[activity.Speech])
}

func (l *leg) radioFindings() []Finding {
	bad := l.badFrames()
	if bad.count < fewestBad || l.badFrameRatio() < badRadioShare || l.Direction() == trau.Downlink && l.tfoFrames == 0 {
		return nil
	}
	f := l.judge(BadRadio, breach{tally: bad, certain: true}, "The BTS marked %d frames as bad on the air: %.0f%% of those outside DTX pauses.", bad.count, 100*l.badFrameRatio())
	if ratio(bad.count, l.Frames) < badRadioShare {
		f.Severity = Note
	}
	if l.badRun.count > graceFrames {
		f.Message += fmt.Sprintf(" Nothing was heard in the last %s.", describe.Duration(time.Duration(l.badRun.count)*calls.FrameTime))
	}
	return []Finding{f}
}
