package dissect

import (
	"slices"
	"sort"
	"time"

	"github.com/trauscope/trauscope/dissect/e1"
	"github.com/trauscope/trauscope/pcapio"
)

// addEvent queues an event of the whole line. Its streams are not in step, so it is sorted in.
func (l *line) addEvent(event Event, at time.Duration, offset int64) *Record {
	at = max(at.Truncate(time.Microsecond), l.decoder.floor())
	queue := l.events.queue
	i := sort.Search(len(queue), func(i int) bool { return queue[i].Time > at })
	l.events.queue = slices.Insert(queue, i, Record{Line: l.info, Time: at, Offset: offset, Event: event, Place: l.events.place})
	return &l.events.queue[i]
}

func (l *line) gap(u *pcapio.Unit) {
	if u.Timeslots == nil {
		w := l.wholeLineAt(u.Time)
		l.reportGap(w.stream, w.written/e1.FrameOctets, u.Missing)
		w.skipBits(u.Missing)
		return
	}
	s := l.bundleOf(u)
	l.reportGap(s, s.end(), u.Missing)
	s.skipTo(s.end() + u.Missing/int64(s.width))
}

// reportGap gives one event for a stretch, however many of the line's bundles miss it.
func (l *line) reportGap(s *stream, offset, missing int64) {
	from, length := s.timeOf(offset), time.Duration((missing+int64(s.width)-1)/int64(s.width))*pcapio.OctetTime
	if last := l.lastGap; last.seenBy != s && from < last.to && from+length > last.from {
		return
	}
	l.lastGap = stretch{from, from + length, s}
	l.addEvent(Gap, from, offset).Detail = &Detail{Length: length}
}

type stretch struct {
	from, to time.Duration
	seenBy   *stream
}

func (l *line) remoteAlarm(at time.Duration) {
	offsetIn := func(s *stream) int64 { return int64(max(at-s.origin, 0) / pcapio.OctetTime) }
	switch {
	case l.whole != nil:
		l.whole.remoteAlarm(offsetIn(l.whole.stream))
	case len(l.streams) > 0:
		l.addEvent(E1RemoteAlarm, at, offsetIn(l.streams[0]))
	}
}
