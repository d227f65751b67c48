package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/filter"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/pcapio"
)

// DefaultTsync is the default of both timers of TS 48.061 §6.8.1.3.
const DefaultTsync = time.Second

// Options are what the capture does not say.
type Options struct {
	Tsync  time.Duration // 0 for the default
	Codecs []codeclist.Entry
	// Filter chooses the calls and lines to report on: those with a matching record. All records are analysed.
	Filter *filter.Filter
}

// Analysis is a pipeline's sink. Its memory grows with the number of calls, not of frames.
type Analysis struct {
	options Options
	tracker *calls.Tracker
	legs    []*leg // by ID
	lines   []*line
	signals signalling
}

// New returns an analysis of the calls that a tracker, which is its own, will find.
func New(tracker *calls.Tracker, options Options) *Analysis {
	options.Tsync = cmp.Or(options.Tsync, DefaultTsync)
	return &Analysis{options: options, tracker: tracker}
}

// Write takes the next record.
func (a *Analysis) Write(r *dissect.Record) {
	tracked := a.tracker.Track(r)
	if tracked == nil {
		a.takeEvent(r)
		return
	}
	if tracked.ID == len(a.legs) {
		a.legs = append(a.legs, newLeg(a, tracked, r.Listed))
	}
	l := a.legs[tracked.ID]
	if l.matched = l.matched || a.options.Filter.Match(r); r.IsFrame() {
		l.takeFrame(r)
	} else {
		l.takeEvent(r)
	}
}

// Flush has nothing to do.
func (*Analysis) Flush() error { return nil }

// Err is always nil.
func (*Analysis) Err() error { return nil }

func (a *Analysis) takeEvent(r *dissect.Record) {
	l := a.lineOf(r.Line)
	switch r.Event {
	case dissect.SyncAcquired, dissect.Released:
		return
	case dissect.LAPD, dissect.CodecList:
		a.signals.take(l, r)
	default:
		l.takeEvent(r)
	}
	l.matched = l.matched || a.options.Filter.Match(r)
}

func (a *Analysis) lineOf(info *pcapio.Line) *line {
	for len(a.lines) <= info.Number {
		a.lines = append(a.lines, nil)
	}
	if a.lines[info.Number] == nil {
		a.lines[info.Number] = &line{Line: a.tracker.Line(info), matched: a.options.Filter == nil}
	}
	return a.lines[info.Number]
}

// Report sums up what has been written, as if the capture ended there. More may be written after it.
func (a *Analysis) Report(run pipeline.Result) *Report {
	report := &Report{Lines: []Line{}, Timeslots: []Timeslot{}, Calls: []Call{}, Unpaired: a.tracker.Unpaired()}
	for i, info := range run.Lines {
		l := a.lineOf(info)
		l.Extent, l.timeslots = run.Extents[i], [256]bool{}
		report.Lines = append(report.Lines, Line{l.Number, l.Name, l.Direction().String(), Seconds(l.Start), Seconds(l.End)})
	}
	for _, t := range run.Timeslots {
		a.lineOf(t.Line).timeslots[t.Timeslot] = true
		report.Timeslots = append(report.Timeslots, Timeslot{t.Line.Number, t.Timeslot, t.Content.String()})
	}
	end := a.concluded()
	ties := end.signals.tie(end.tracker.Calls)
	var findings []Finding
	var shown []*leg
	for _, c := range end.tracker.Calls {
		legs := end.legsOf(c)
		if !slices.ContainsFunc(legs, func(l *leg) bool { return l.matched }) {
			continue
		}
		report.Calls, shown = append(report.Calls, summarise(legs, ties[c])), append(shown, legs...)
		for _, l := range legs {
			findings, l.line.matched = append(findings, l.findings(ties[c])...), true
		}
	}
	for _, l := range end.lines {
		if l != nil && l.matched {
			findings = append(findings, l.findings()...)
		}
	}
	report.Channels, report.Findings = channelsOf(shown), mergeAndRank(findings)
	return report
}

func (a *Analysis) legsOf(c *calls.Call) (legs []*leg) {
	for _, tracked := range c.Legs {
		legs = append(legs, a.legs[tracked.ID])
	}
	return legs
}

// concluded returns a copy in which everything that was open has been closed.
func (a *Analysis) concluded() *Analysis {
	end := *a
	end.lines, end.legs = slices.Clone(a.lines), slices.Clone(a.legs)
	for i, l := range a.lines {
		if l != nil {
			end.lines[i] = new(*l)
		}
	}
	for i, l := range a.legs {
		end.legs[i] = new(*l)
		end.legs[i].analysis, end.legs[i].line = &end, end.lines[l.Line.Number]
	}
	for _, l := range end.lines {
		if l != nil {
			l.conclude(&end)
		}
	}
	for _, l := range end.legs {
		l.conclude()
	}
	return &end
}
