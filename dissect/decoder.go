package dissect

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Decoder turns units into records. It is not safe for concurrent use.
type Decoder struct {
	options Options
	emit    func(*Record)
	lines   []*line // by number
	byInfo  map[*pcapio.Line]*line
	merger  merger
	// released is the time before which every record has been passed on.
	released time.Duration
}

// NewDecoder returns a decoder that passes each record to emit, in order of
// time. The record is valid only during the call: copy it to keep it.
func NewDecoder(options Options, emit func(*Record)) *Decoder {
	d := &Decoder{options: options, emit: emit, byInfo: map[*pcapio.Line]*line{}}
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
	d.lineOf(u.Line).feed(u)
}

// Advance decodes what has been fed without waiting for a full batch, and
// passes on the records that are final. It changes when records come, never what they are.
func (d *Decoder) Advance() {
	for _, l := range d.lines {
		for _, s := range l.streams {
			if !l.ended {
				s.flush()
			}
		}
	}
	d.release()
}

// Close passes on the remaining records.
func (d *Decoder) Close() {
	for _, l := range d.lines {
		l.close()
	}
	d.releaseBefore(math.MaxInt64)
}

// Timeslots says what each timeslot has held so far, by line and number.
func (d *Decoder) Timeslots() []TimeslotSummary {
	var summaries []TimeslotSummary
	for _, l := range d.lines {
		for _, s := range l.surveys {
			if s != nil {
				summaries = append(summaries, s.summary())
			}
		}
	}
	return summaries
}

func (d *Decoder) lineOf(info *pcapio.Line) *line {
	l := d.byInfo[info]
	if l == nil {
		l = &line{info: info, decoder: d, options: &d.options, orientations: d.options.orientations()}
		l.shaper.line = l
		d.byInfo[info], d.lines = l, append(d.lines, l)
		slices.SortStableFunc(d.lines, func(a, b *line) int { return cmp.Compare(a.info.Number, b.info.Number) })
	}
	return l
}

// release passes on the records that no line can precede any more.
func (d *Decoder) release() {
	horizon := time.Duration(math.MaxInt64)
	for _, l := range d.lines {
		horizon = min(horizon, l.horizon())
	}
	if horizon > d.released {
		d.releaseBefore(horizon)
	}
}

func (d *Decoder) releaseBefore(limit time.Duration) {
	for _, l := range d.lines {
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
	d.merger.drain(d.emit)
	d.released = max(d.released, limit)
}

func (d *Decoder) gather(l *line, channels []*channel, limit time.Duration) {
	for _, c := range channels {
		if len(c.queue) == 0 {
			continue
		}
		records, survey := d.merger.gather(c, limit), l.surveyOf(c.place.Timeslot)
		for i := range records {
			if r := &records[i]; r.IsFrame() {
				survey.Frames++
				if r.Frame.Direction() == trau.UnknownDirection {
					survey.Undirected++
				}
			}
		}
	}
}
