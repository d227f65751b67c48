package report

import (
	"cmp"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/activity"
	"github.com/trauscope/trauscope/internal/calls"
)

func (l *leg) findings(agreed agreement) []Finding {
	return slices.Concat(l.continuityFindings(), l.oneWayFindings(), l.codecFindings(), l.radioFindings(),
		l.alignmentFindings(), l.rateFindings(agreed), l.codingFindings())
}

func summarise(legs []*leg, agreed agreement) Call {
	c := legs[0].Call
	call := Call{Number: c.Number, Subchannel: Subchannel(c.Place), Start: Seconds(c.Start), End: Seconds(c.End()), Ending: Released}
	var changes []CodecFrom
	for _, l := range legs {
		switch figures := l.figures(); {
		case figures.Direction == trau.Uplink && call.Uplink == nil:
			call.Uplink = figures
		case figures.Direction == trau.Downlink && call.Downlink == nil:
			call.Downlink = figures
		default:
			call.Undirected = append(call.Undirected, figures)
		}
		changes, call.TFO = append(changes, l.changes...), call.TFO || l.tfoFrames > 0
		if l.endedLost {
			call.Ending = OutOfSync
		} else if l.State != calls.Released && call.Ending == Released {
			call.Ending = CaptureEnded
		}
	}
	if agreed.failed {
		call.Ending = Failed
	}
	slices.SortStableFunc(changes, func(a, b CodecFrom) int { return cmp.Compare(a.Time, b.Time) })
	for _, change := range changes {
		if !slices.Contains(call.Codecs, change.Codec) {
			call.Codecs = append(call.Codecs, change.Codec)
		}
	}
	return call
}

func (l *leg) figures() *Figures {
	f := &Figures{
		Line: l.Line.Number, Direction: l.Direction(), Start: Seconds(l.Start), End: Seconds(l.End), Counts: l.Counts, Codecs: slices.Clone(l.changes),
		SpeechShare: ratio(l.kinds[activity.Speech]+l.badFrames().count, l.Frames), DTXShare: ratio(l.kinds[activity.Silence], l.Frames),
		BadFrameRatio: l.badFrameRatio(), BitErrorRatio: l.errorRatio(),
		Orders: l.orders, OrderedMicros: l.orderedMicros, Shifts: l.shifts, AppliedMicros: l.appliedMicros,
		TFOFrames: l.tfoFrames, Timeline: l.timeline.draw(l.Call.End(), l.line),
	}
	if !l.line.slipped() {
		f.Shifts, f.AppliedMicros = f.Shifts+l.roughShifts, f.AppliedMicros+l.roughMicros
	}
	for mode, t := range l.modes {
		if t.count > 0 {
			f.Modes = append(f.Modes, ModeTime{trau.Mode(mode).String(), Seconds(time.Duration(t.count) * calls.FrameTime)})
		}
	}
	return f
}

func channelsOf(legs []*leg) []Channel {
	compare := func(a, b Channel) int {
		return cmp.Or(a.Line-b.Line, cmp.Compare(a.Timeslot, b.Timeslot), cmp.Compare(b.Rate, a.Rate), cmp.Compare(a.Subslot, b.Subslot))
	}
	channels := []Channel{}
	for _, l := range legs {
		own := Channel{Line: l.Line.Number, Subchannel: Subchannel(l.Call.Place)}
		i, exists := slices.BinarySearchFunc(channels, own, compare)
		if !exists {
			channels = slices.Insert(channels, i, own)
		}
		c := &channels[i]
		c.Counts = Counts{c.Frames + l.Frames, c.CRCErrors + l.CRCErrors, c.ParityErrors + l.ParityErrors, c.SyncErrors + l.SyncErrors, c.SyncLosses + l.SyncLosses}
	}
	return channels
}
