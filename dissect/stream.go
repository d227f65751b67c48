package dissect

import (
	"time"

	"github.com/trauscope/trauscope/pcapio"
)

// stream is timeslots that share a clock: one alone, a bundle or a whole E1.
// Their octets arrive interleaved, one of each timeslot in turn.
type stream struct {
	contest
	line    *line
	origin  time.Duration // the time of offset 0
	numbers []uint8
	width   int   // timeslots in the input
	columns []int // those that are looked at
	surveys []*survey

	pending   []byte
	offset    int64 // of the first pending octet
	open      bool  // in an unbroken stretch
	horizon   time.Duration
	announced orientation
	parked    bool   // it has been silent for so long that nothing waits for it
	heard     moment // when it last had data

	passedOn time.Duration // how far the decoder had released at the last full batch
	heldBack int           // full batches since that moved

	backend
	shareable bool   // there is another core, and no contest that reaches beyond the stream
	restored  []byte // scratch
}

// batchOctets of each timeslot are gathered before the work starts, which keeps it in the cache.
const batchOctets = 4096

func (l *line) newStream(numbers []uint8, origin time.Duration, orientations []orientation) *stream {
	origin = max(origin.Truncate(time.Microsecond), l.decoder.floor())
	s := &stream{line: l, origin: origin, numbers: numbers, width: len(numbers), horizon: origin, open: true}
	for column, number := range numbers {
		if number != WholeLine && l.options.wants(number) {
			s.columns = append(s.columns, column)
			s.surveys = append(s.surveys, l.surveyOf(number))
		}
	}
	for _, o := range orientations {
		r := &reading{orientation: o, channelSetting: l.setting(origin)}
		r.judging, r.reverses = len(orientations) > 1, o.reversed
		for _, column := range s.columns {
			slot := newTimeslot(numbers[column], 0, &r.channelSetting)
			r.slots, r.channels = append(r.slots, slot), append(r.channels, slot.channels...)
		}
		s.readings = append(s.readings, r)
	}
	s.wake()
	l.streams = append(l.streams, s)
	return s
}

func (s *stream) timeOf(offset int64) time.Duration {
	return s.origin + time.Duration(offset)*pcapio.OctetTime
}

// end is the offset after the last octet written.
func (s *stream) end() int64 { return s.offset + int64(len(s.pending)/s.width) }

func (s *stream) write(octets []byte) {
	batch := batchOctets * s.width
	for len(octets) > 0 {
		if len(s.pending) == 0 && len(octets) >= batch {
			s.decode(octets[:batch])
			octets = octets[batch:]
		} else {
			n := min(len(octets), batch-len(s.pending))
			s.pending, octets = append(s.pending, octets[:n]...), octets[n:]
			if len(s.pending) < batch {
				return
			}
			s.flush()
		}
		s.release()
	}
}

// flush decodes the pending octets without waiting for a full batch.
func (s *stream) flush() {
	whole := len(s.pending) / s.width * s.width
	s.decode(s.pending[:whole])
	s.pending = s.pending[:copy(s.pending, s.pending[whole:])]
}

func (s *stream) decode(octets []byte) {
	count := len(octets) / s.width
	if count == 0 {
		return
	}
	if !s.open {
		s.resume()
	}
	b := s.newBatch(octets, count)
	if s.offset += int64(count); s.shareable && len(octets) >= leastShared && !s.line.mixed {
		s.handOver(b)
		return
	}
	s.join()
	s.decodeBatch(b)
	s.horizon, s.shareable = b.horizon, s.line.decoder.parallel && s.decided()
	s.keep(b)
	s.followLeader()
}

func (s *stream) resume() {
	s.open = true
	s.judged = max(s.judged, s.offset/roundOctets*roundOctets)
	for _, r := range s.readings {
		for _, slot := range r.slots {
			slot.resume(s.offset)
		}
	}
}

// interrupt decides all that is open, because the next octets, if any, do not follow on.
func (s *stream) interrupt() {
	s.flush()
	s.join()
	s.pending = s.pending[:0]
	if !s.open {
		return
	}
	s.open = false
	for _, r := range s.readings {
		for _, slot := range r.slots {
			slot.interrupt()
		}
	}
	if !s.decided() {
		s.judge(s.offset)
	}
	s.followLeader()
}

// skipTo lets the octets before an offset be missing.
func (s *stream) skipTo(offset int64) {
	s.interrupt()
	s.offset, s.horizon = offset, s.timeOf(offset)
	if !s.decided() {
		s.judge(offset)
		s.horizon = s.timeOf(s.released)
	}
	s.collectUpTo(s.horizon)
}

func (s *stream) close() {
	s.interrupt()
	s.concede(s.leader().orientation)
	s.announce()
	s.horizon = never
	s.collectUpTo(never)
}

// followLeader tells the user, and the line's other streams, of an orientation that has prevailed.
func (s *stream) followLeader() {
	if s.decided() || s.released > 0 && s.released >= s.patienceEnds {
		s.announce()
	}
	if s.decided() && len(s.line.orientations) > 1 {
		s.line.orientations = []orientation{s.leader().orientation}
		for _, other := range s.line.streams {
			if !other.shareable {
				other.concede(s.leader().orientation)
			}
		}
	}
}

func (s *stream) announce() {
	if o := s.leader().orientation; o != s.announced {
		s.announced = o
		s.line.announce(o)
	}
}
