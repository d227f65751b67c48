package dissect

import (
	"fmt"
	"slices"
	"time"

	"github.com/trauscope/trauscope/pcapio"
)

// line is the decoder's state for one direction of one link.
type line struct {
	info    *pcapio.Line
	decoder *Decoder
	options *Options

	shaper  shaper
	streams []*stream
	whole   *wholeLine
	bundles [256]*stream // by their first timeslot
	list    *frameList
	stored  storedList
	events  channel // of the whole line
	lastGap stretch
	surveys [256]*survey

	orientations []orientation // those still possible
	announced    orientation
	warnings     int
	ended        bool
	mixed        bool // it has frames or messages besides streams, which all count in its surveys

	silentTicks int
	history     [pcapio.QuietTicks]time.Duration // what was reached at the last ticks, oldest first
}

func newLine(info *pcapio.Line, d *Decoder) *line {
	l := &line{info: info, decoder: d, options: &d.options, orientations: d.options.orientations()}
	if info.InLineOrder {
		l.orientations = l.orientations[:1]
	}
	l.shaper.line = l
	l.events.init(Place{Timeslot: WholeLine}, nil)
	return l
}

func (l *line) setting(origin time.Duration) channelSetting {
	return channelSetting{line: l.info, origin: origin, direction: l.options.DirectionOf(l.info)}
}

func (l *line) surveyOf(timeslot uint8) *survey {
	if l.surveys[timeslot] == nil {
		l.surveys[timeslot] = &survey{TimeslotSummary: TimeslotSummary{Line: l.info, Timeslot: timeslot}}
	}
	return l.surveys[timeslot]
}

func (l *line) feed(u *pcapio.Unit) {
	if l.silentTicks = 0; l.ended {
		return
	}
	if u.Kind == pcapio.Frame || u.Kind == pcapio.Signalling || u.Kind == pcapio.Stored {
		l.join()
		l.mixed = true
	}
	switch u.Kind {
	case pcapio.Unshaped:
		l.shaper.octets(u.Data, u.Time)
	case pcapio.Row:
		l.shaper.row(u)
	case pcapio.WholeLine:
		w := l.wholeLineAt(u.Time)
		w.wake()
		w.writeBits(u.Data)
	case pcapio.Bundle:
		s := l.bundleOf(u)
		s.wake()
		s.write(u.Data)
	case pcapio.Frame:
		l.timedList().timed(u)
	case pcapio.Signalling:
		l.takeSignalling(u)
	case pcapio.Stored:
		l.takeStored(u)
	case pcapio.CodecElement:
		l.takeCodecElement(u)
	case pcapio.Gap:
		l.gap(u)
	case pcapio.RemoteAlarm:
		l.remoteAlarm(u.Time)
	case pcapio.End:
		l.close()
		l.decoder.release()
	}
}

func (l *line) join() {
	for _, s := range l.streams {
		s.join()
	}
}

func (l *line) wholeLineAt(origin time.Duration) *wholeLine {
	if l.whole == nil {
		l.newWholeLine(origin, framerOrientations(l.orientations))
	}
	return l.whole
}

// bundleOf returns the stream of a unit's timeslots. When a sender regroups them, a new one begins.
func (l *line) bundleOf(u *pcapio.Unit) *stream {
	s := &l.bundles[u.Timeslots[0]]
	if *s != nil && !slices.Equal((*s).numbers, u.Timeslots) {
		(*s).close()
		*s = nil
	}
	if *s == nil {
		*s = l.newStream(slices.Clone(u.Timeslots), u.Time, l.orientations)
	}
	return *s
}

// reached is the time up to which the line has been fed.
func (l *line) reached() time.Duration {
	reached := max(l.shaper.reached(), l.stored.reached)
	for _, s := range l.streams {
		reached = max(reached, s.timeOf(s.end()))
	}
	if l.list != nil {
		reached = max(reached, l.list.reached())
	}
	if n := len(l.events.queue); n > 0 {
		reached = max(reached, l.events.queue[n-1].Time)
	}
	return reached
}

// horizon is the time before which the line will have no further record.
func (l *line) horizon() time.Duration {
	if l.ended {
		return never
	}
	if l.list != nil && l.list.clocked {
		return min(l.unclockedHorizon(), l.list.timedHorizon())
	}
	return l.unclockedHorizon()
}

// unclockedHorizon leaves out the records that have the times of their packets.
func (l *line) unclockedHorizon() time.Duration {
	horizon := l.shaper.horizon()
	for _, s := range l.streams {
		if !s.parked {
			horizon = min(horizon, s.horizon)
		}
	}
	if l.list != nil && !l.list.clocked {
		horizon = min(horizon, l.list.horizon())
	}
	return horizon
}

func (l *line) close() {
	if l.ended {
		return
	}
	l.shaper.close()
	if l.whole != nil {
		l.whole.closeFramer()
	}
	for _, s := range l.streams {
		s.close()
	}
	if l.list != nil {
		l.list.close()
	}
	l.closeStored()
	if more := l.warnings - mostWarnings; more > 0 {
		l.notify(true, "%d more lines have such faults", more)
	}
	l.ended = true
}

// called names the line within a notice, which starts with its file.
func (l *line) called() string {
	if l.info.Name == l.info.File {
		return "the line"
	}
	return l.info.Name
}

func (l *line) notify(warning bool, format string, args ...any) {
	if l.options.Notify != nil {
		l.options.Notify(pcapio.Notice{Warning: warning, Text: l.info.File + ": " + fmt.Sprintf(format, args...)})
	}
}

// mostWarnings about single text lines are spelled out; the rest are counted.
const mostWarnings = 20

func (l *line) warnOfRow(textLine int, problem string) {
	if l.warnings++; l.warnings <= mostWarnings {
		l.notify(true, "line %d: %s", textLine, problem)
	}
}

func (l *line) announce(o orientation) {
	if o == l.announced {
		return
	}
	l.announced = o
	if news := o.describe(l.options); news != "" {
		l.notify(false, "%s", news)
	}
}
