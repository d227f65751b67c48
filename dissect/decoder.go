package dissect

import (
	"cmp"
	"runtime"
	"slices"
	"time"

	"github.com/trauscope/trauscope/pcapio"
)

// Decoder turns units into records. It is not safe for concurrent use.
type Decoder struct {
	options  Options
	emit     func(*Record)
	lines    []*line // by number
	byInfo   map[*pcapio.Line]*line
	merger   merger
	parallel bool // there is more than one core
	// released is the time before which every record has been passed on.
	released time.Duration
	// clock is the capture's promise that nothing new begins before it, and clocks counts them.
	clock  time.Duration
	clocks int
	last   *line // the one fed last
}

// NewDecoder returns a decoder that passes each record to emit, in order of
// time and on the goroutine that feeds it. The record is valid only during the call: copy it to keep it.
func NewDecoder(options Options, emit func(*Record)) *Decoder {
	d := &Decoder{options: options, emit: emit, clock: never, parallel: runtime.GOMAXPROCS(0) > 1, byInfo: map[*pcapio.Line]*line{}}
	if options.Rate != 0 {
		d.emit = func(r *Record) {
			if r.Rate == 0 || r.Rate == options.Rate {
				emit(r)
			}
		}
	}
	return d
}

// Feed decodes a unit. Its records may come later, as some depend on what follows.
func (d *Decoder) Feed(u *pcapio.Unit) {
	switch u.Kind {
	case pcapio.Clock:
		d.setClock(u.Time)
	case pcapio.Tick:
		d.tick()
	default:
		if d.last == nil || d.last.info != u.Line {
			d.last = d.lineOf(u.Line)
		}
		d.last.feed(u)
	}
}

// Reached says how far in time a line has been fed. It is meant for [pcapio.Capture.Pace].
func (d *Decoder) Reached(line *pcapio.Line) time.Duration { return d.lineOf(line).reached() }

// Close passes on the remaining records.
func (d *Decoder) Close() {
	for _, l := range d.lines {
		l.close()
	}
	d.releaseBefore(never)
}

// Timeslots says what each timeslot has held so far, by line and number.
func (d *Decoder) Timeslots() []TimeslotSummary {
	var summaries []TimeslotSummary
	for _, l := range d.lines {
		l.join()
		for _, s := range l.surveys {
			if s != nil && (s.sampled || s.summary().Content != UnknownContent) {
				summaries = append(summaries, s.summary())
			}
		}
	}
	return summaries
}

func (d *Decoder) lineOf(info *pcapio.Line) *line {
	l := d.byInfo[info]
	if l == nil {
		l = newLine(info, d)
		d.byInfo[info], d.lines = l, append(d.lines, l)
		slices.SortStableFunc(d.lines, func(a, b *line) int { return cmp.Compare(a.info.Number, b.info.Number) })
	}
	return l
}

// release passes on the records that no line can precede any more.
func (d *Decoder) release() {
	if horizon := d.horizon(); horizon > d.released {
		d.releaseBefore(horizon)
	}
}

func (d *Decoder) releaseBefore(limit time.Duration) {
	for _, l := range d.lines {
		d.gatherLine(l, limit)
	}
	d.merger.drain(d.emit)
	d.released = max(d.released, limit)
}

func (d *Decoder) gatherLine(l *line, limit time.Duration) {
	d.merger.gather(&l.events, limit)
	d.merger.gather(&l.stored.channel, limit)
	for _, s := range l.streams {
		s.offer(&d.merger, limit)
	}
	if l.list != nil {
		for _, c := range l.list.channels {
			l.surveyOf(c.place.Timeslot).tally(d.merger.gather(c, limit))
		}
	}
}
