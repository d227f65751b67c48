package dissect

import (
	"fmt"
	"math"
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
	list    *frameList
	surveys [256]*survey

	orientations []orientation // those still possible
	announced    orientation
	warnings     int
	ended        bool
}

func (l *line) setting(origin time.Duration) channelSetting {
	return channelSetting{line: l.info, origin: origin, direction: l.options.directionOf(l.info)}
}

func (l *line) surveyOf(timeslot uint8) *survey {
	if l.surveys[timeslot] == nil {
		l.surveys[timeslot] = &survey{TimeslotSummary: TimeslotSummary{Line: l.info, Timeslot: timeslot}}
	}
	return l.surveys[timeslot]
}

func (l *line) feed(u *pcapio.Unit) {
	switch u.Kind {
	case pcapio.Unshaped:
		l.shaper.octets(u.Data, u.Time)
	case pcapio.Row:
		l.shaper.row(u)
	}
}

// horizon is the time before which the line will have no further record.
func (l *line) horizon() time.Duration {
	if l.ended {
		return math.MaxInt64
	}
	horizon := l.shaper.horizon()
	for _, s := range l.streams {
		horizon = min(horizon, s.horizon)
	}
	if l.list != nil {
		horizon = min(horizon, l.list.horizon())
	}
	return horizon
}

func (l *line) close() {
	if l.ended {
		return
	}
	l.shaper.close()
	for _, s := range l.streams {
		s.close()
	}
	if l.list != nil {
		l.list.close()
	}
	if more := l.warnings - mostWarnings; more > 0 {
		l.notify(true, "%d more lines have such faults", more)
	}
	l.ended = true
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
