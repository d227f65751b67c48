package dissect

import (
	"math"
	"time"

	"github.com/trauscope/trauscope/pcapio"
)

const never = time.Duration(math.MaxInt64)

const (
	// A stream that has had no data for this long, by the capture's clock, stops holding the others back.
	parkAfter  = 5 * time.Second
	parkClocks = 3 // so that one leap of the clock parks nothing
	// clockLag bounds how long records wait for a clock that stands still.
	clockLag = 10 * time.Second
	// lockstep is how far apart live lines may be and still be printed in one order.
	lockstep = time.Second
)

// floor is the earliest time that a new record can have and still be in order.
func (d *Decoder) floor() time.Duration {
	if d.released == never {
		return 0
	}
	return (d.released + time.Microsecond - 1).Truncate(time.Microsecond)
}

// horizon is the time before which there will be no further record.
func (d *Decoder) horizon() time.Duration {
	horizon, front := never, time.Duration(0)
	for _, l := range d.lines {
		if front = max(front, l.reached()); !l.quiet() {
			horizon = min(horizon, l.horizon())
		}
	}
	if d.clock < front {
		return min(horizon, max(d.clock, front-clockLag))
	}
	return min(horizon, d.clock, front+time.Microsecond)
}

func (d *Decoder) setClock(now time.Duration) {
	d.clock, d.clocks = now, d.clocks+1
	for _, l := range d.lines {
		for _, s := range l.streams {
			if now != never && !s.parked && d.clocks-s.heard.clocks >= parkClocks && now-max(s.heard.at, s.timeOf(s.end())) > parkAfter {
				l.park(s)
			}
		}
	}
	d.release()
}

// moment is a reading of the capture's clock, and how many there had been.
type moment struct {
	at     time.Duration
	clocks int
}

func (l *line) park(s *stream) {
	if l.whole != nil && l.whole.stream == s {
		l.whole.framer.Flush()
	}
	s.interrupt()
	s.collectUpTo(never)
	s.parked = true
}

// wake notes that a stream has data. One that others have overtaken goes on from the present.
func (s *stream) wake() {
	d := s.line.decoder
	if s.heard.clocks = d.clocks; d.clock != never {
		s.heard.at = d.clock
	}
	if !s.parked {
		return
	}
	late := max(d.floor()-s.timeOf(s.end()), 0)
	s.parked, s.origin = false, s.origin+late
	s.horizon = s.timeOf(s.end())
	for _, r := range s.readings {
		r.origin = s.origin
	}
}

// tick keeps a live capture current. What a line had reached a few ticks ago
// is printed, even if another line or an undecided bit order would hold it back.
func (d *Decoder) tick() {
	newest := time.Duration(0)
	for _, l := range d.lines {
		l.tick()
		if !l.quiet() {
			newest = max(newest, l.history[0])
		}
	}
	d.release()
	common := newest
	for _, l := range d.lines {
		if !l.quiet() && l.history[0] > newest-lockstep {
			common = min(common, l.history[0])
		}
	}
	for _, l := range d.lines {
		limit := min(common, l.history[0])
		if l.quiet() {
			limit = never
		}
		for _, s := range l.streams {
			s.collectUpTo(limit)
		}
		d.gatherLine(l, limit)
	}
	d.merger.drain(d.emit)
}

func (l *line) quiet() bool { return l.silentTicks >= pcapio.QuietTicks }

func (l *line) tick() {
	if l.ended {
		return
	}
	l.silentTicks++
	l.shaper.hurry()
	if l.whole != nil && l.quiet() {
		l.whole.framer.Flush()
	}
	for _, s := range l.streams {
		s.flush()
		if s.join(); !s.decided() && l.quiet() {
			s.judge(s.offset)
		}
		if l.quiet() {
			s.collectUpTo(never)
		}
		if s.leader().score > 0 && s.judged > s.patienceEnds-tiePatience+roundOctets {
			s.announce()
		}
	}
	copy(l.history[:], l.history[1:])
	l.history[len(l.history)-1] = l.reached()
}
