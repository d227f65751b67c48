package pcapio

import (
	"errors"
	"time"
)

const (
	// storedClockInterval is how often a Clock is pushed among Stored units.
	storedClockInterval = 20 * time.Millisecond
	// sameOrigin is how far the time stamps of a line may stray from its annotations, as when it was replayed.
	sameOrigin = time.Second
)

// storedRecords reads back the packets that an Encoder wrote.
type storedRecords struct {
	out   *flowOutput
	lines map[uint16][]*storedLine // several have one number when exports were merged
	// lead is how long before the file's first packet its time axis begins.
	lead   time.Duration
	latest time.Duration

	leftOut     int64
	steppedBack bool
}

type storedLine struct {
	*Line
	storedName string
	clocked    bool
	origin     time.Time     // the time stamp that stands for time 0
	shift      time.Duration // from its own time axis to the file's
}

// take reads a packet for which isAnnotated holds. The file's first packet sets its time axis.
func (s *storedRecords) take(p *packet, first bool) error {
	var a annotated
	data, err := a.read(p.payload)
	if p.snapped > 0 {
		err = errors.New("the snap length cut it short")
	}
	if err != nil {
		s.leaveOut(p, err)
		return nil
	}
	a.clocked = a.clocked && !p.stamp.IsZero()
	if first {
		if s.lead, s.out.src.start = a.time, (time.Time{}); a.clocked {
			s.out.src.start = p.stamp.Add(-a.time).UTC()
		}
	}
	line, err := s.lineOf(&a, p)
	if err != nil {
		return err
	}
	at := max(a.time+line.shift, 0)
	if err := s.advance(at, p, first); err != nil {
		return err
	}
	s.out.numbers[0] = a.timeslot
	return s.out.send(Unit{
		Kind: Stored, Line: line.Line, Time: at, Data: data,
		Timeslots: s.out.numbers[:1], Subslot: a.subslot, Annotation: a.Annotation,
	})
}

// advance never moves a record: one that is out of order stays so, with its true time.
func (s *storedRecords) advance(at time.Duration, p *packet, first bool) error {
	if at < s.latest && !s.steppedBack {
		s.steppedBack = true
		s.out.src.note("packet %d lies before an earlier one, so the records are not all in order of time; reordercap sorts the file", p.number)
	}
	if s.latest = max(s.latest, at); !first && at < s.out.promised+storedClockInterval {
		return nil
	}
	s.out.promised = at
	return s.out.send(Unit{Kind: Clock, Time: at})
}

func (s *storedRecords) lineOf(a *annotated, p *packet) (*storedLine, error) {
	origin := p.stamp.Add(-a.time)
	for _, l := range s.lines[a.line] {
		if l.storedName == string(a.name) && l.clocked == a.clocked && (!a.clocked || origin.Sub(l.origin).Abs() < sameOrigin) {
			return l, nil
		}
	}
	l := &storedLine{storedName: string(a.name), clocked: a.clocked, origin: origin}
	name := l.storedName
	if name == "" {
		name = p.interfaceName
	}
	var err error
	if l.Line, err = s.out.newLine(name, Unstated); err != nil {
		return nil, err
	}
	if l.Number, l.stored = int(a.line), true; a.clocked {
		l.Epoch = origin.UTC()
		// A line of another export joins the file's time axis, if it fits there.
		if start := s.out.src.start; !start.IsZero() && !p.stamp.Before(start) && origin.Sub(start) < maxPcapSpan {
			l.shift, l.Epoch = origin.Sub(start).Truncate(time.Microsecond), start
		}
	}
	if s.lines == nil {
		s.lines = map[uint16][]*storedLine{}
	}
	s.lines[a.line] = append(s.lines[a.line], l)
	return l, nil
}

func (s *storedRecords) leaveOut(p *packet, reason error) {
	remedy := "; export the capture again"
	if errors.Is(reason, errNewer) {
		remedy = ""
	}
	if s.leftOut++; s.leftOut == 1 {
		s.out.src.warn("packet %d is left out: %v%s", p.number, reason, remedy)
	}
}

func (s *storedRecords) finish() {
	if s.leftOut > 1 {
		s.out.src.warn("%d packets of the export are left out in all", s.leftOut)
	}
}
