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
	options Options
	emit    func(*Record)
	lines   []*line // by number
	byInfo  map[*pcapio.Line]*line
	merger  merger
	// While batches are shared with helpers, what is released waits for the next, and is passed on beside it.
	helpers int
	sharing bool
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
	d := &Decoder{options: options, emit: emit, clock: never, helpers: min(runtime.GOMAXPROCS(0)-1, mostHelpers), byInfo: map[*pcapio.Line]*line{}}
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
	d.sharing = false
	d.releaseBefore(never)
}

// Timeslots says what each timeslot has held so far, by line and number.
func (d *Decoder) Timeslots() []TimeslotSummary {
	var summaries []TimeslotSummary
	for _, l := range d.lines {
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
	d.merger.drain(d.emit)
	for _, l := range d.lines {
		d.gatherLine(l, limit)
	}
	if d.sharing {
		d.merger.detach()
	} else {
		d.merger.drain(d.emit)
	}
	d.released = max(d.released, limit)
}

func (d *Decoder) gatherLine(l *line, limit time.Duration) {
	d.merger.gather(&l.events, limit)
	d.merger.gather(&l.stored.channel, limit)
	for _, s := range l.streams {
		d.gather(l, s.leader().channels, limit)
		for _, loser := range s.readings[1:] {
			for _, c := range loser.channels {
				c.forget(c.due(limit))
			}
		}
	}
	if l.list != nil {
		d.gather(l, l.list.channels, limit)
	}
}

func (d *Decoder) gather(l *line, channels []*channel, limit time.Duration) {
	for _, c := range channels {
		if len(c.queue) == 0 {
			continue
		}
		records, survey := d.merger.gather(c, limit), l.surveyOf(c.place.Timeslot)
		for i := range records {
			if r := &records[i]; r.IsFrame() {
				survey.count(&r.Frame)
			} else {
				survey.note(r.Event)
			}
		}
	}
}
