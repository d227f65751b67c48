package pcapio

import (
	"fmt"
	"slices"
	"time"
)

// Both recorders stamp a record with the host's time at receipt. A late record
// may follow a loss or may only have waited in a buffer; the records after it
// tell which, because those that waited catch up.
const (
	leastTolerance = 12 * time.Millisecond
	// A delay has lasted once it has not shrunk for this long and this many records.
	lastingTime    = 300 * time.Millisecond
	lastingRecords = 4
	// longestBuffering is more than a driver holds for a host that stalls.
	longestBuffering = 2 * time.Second
	// driftRatio lets the two clocks differ by 1000 ppm; G.703 allows a line 50.
	driftRatio = 1000

	maxHeldRecords = 8192
	clockUnitEvery = 50 * time.Millisecond
	// clockUnitLag leaves room for a stream that begins while another is being read.
	clockUnitLag = 100 * time.Millisecond
	// longestRecording keeps sums of times far from overflow.
	longestRecording = 50 * 365 * 24 * time.Hour
)

// hostStamp is a struct timeval.
type hostStamp struct{ seconds, micros int64 }

func (s hostStamp) valid() bool {
	return s.seconds >= 0 && s.seconds < 1<<33 && s.micros >= 0 && s.micros < 1e6
}

func (s hostStamp) time() time.Time { return time.Unix(s.seconds, s.micros*1000).UTC() }

func (s hostStamp) within(seconds int64, other hostStamp) bool {
	return max(s.seconds-other.seconds, other.seconds-s.seconds) <= seconds
}

// countedStream is a run of octets that is timed by counting them.
type countedStream struct {
	begun bool
	next  time.Duration // of the next octet
	// usual is the host's time less the counted time for a record that did not wait.
	usual, latest time.Duration
	jitter        time.Duration
}

// heldRecord is a record whose place in time may depend on those after it.
type heldRecord struct {
	stream   *countedStream // nil for signalling
	offset   int64
	host     time.Duration
	length   time.Duration
	data     []byte
	line     uint8
	timeslot uint8 // .e1cap only
	position uint8 // e1-tracer only
	// afterDamage is set when part of the file was skipped since the stream's last record.
	afterDamage bool
}

func (s *countedStream) begin(at time.Duration, r *heldRecord) {
	delay := r.host - at - r.length
	*s = countedStream{begun: true, next: at, usual: delay, latest: delay, jitter: leastTolerance}
}

func (s *countedStream) tolerance() time.Duration { return leastTolerance + 2*s.jitter }

// count moves past a record and follows the drift of the host's clock.
func (s *countedStream) count(r *heldRecord) {
	s.next += r.length
	delay := r.host - s.next
	switch excess := delay - s.usual; {
	case excess >= 0:
		s.usual += min(excess, r.length/driftRatio)
		s.jitter += (min(excess, s.tolerance()) - s.jitter) / 16
	case excess > -lastingTime:
		s.usual = delay
	default: // a clock that was set back shows in two records, a damaged stamp in one
		s.usual = min(s.usual, max(delay, s.latest))
	}
	s.latest = delay
}

// lastingDelay says by how much the stream of held[0] stays late, which is 0 if
// it catches up. Unless final is set, it may ask for more records.
func lastingDelay(held []heldRecord, tolerance time.Duration, final bool) (delay time.Duration, known bool) {
	stream := held[0].stream
	due := stream.next + stream.usual
	var mark, markedAt, heardAt time.Duration
	seen, steady := 0, 0
	for i := range held {
		r := &held[i]
		if r.stream != stream {
			if r.host-heardAt > longestBuffering {
				final = true
				break
			}
			continue
		}
		due += r.length
		excess := r.host - due
		if excess <= tolerance {
			return 0, true
		}
		if seen == 0 || excess < delay {
			delay = excess
		}
		if seen == 0 || excess < mark-leastTolerance/4 {
			mark, markedAt, steady = excess, r.host, 0
		}
		seen, steady, heardAt = seen+1, steady+1, r.host
		if steady >= lastingRecords && r.host-markedAt >= lastingTime {
			return delay, true
		}
	}
	if steady < lastingRecords && delay < longestBuffering {
		delay = 0
	}
	return delay, final
}

// recordQueue passes records on in the order of the file, each once its time is known.
type recordQueue struct {
	src  *source
	push sink
	// place pushes the units of held[0], or, unless final is set, asks for more records.
	place func(held []heldRecord, final bool) (placed bool, err error)

	held     []heldRecord
	spare    [][]byte
	overdue  int // how many were already held at the last tick
	promised time.Duration
	unit     Unit
}

// hostTime puts a stamp on the capture's axis, which the first stamp starts.
func (q *recordQueue) hostTime(stamp hostStamp) time.Duration {
	if q.src.start.IsZero() {
		q.src.start = stamp.time()
	}
	return min(max(stamp.time().Sub(q.src.start), -longestRecording), longestRecording)
}

func (q *recordQueue) newLine(name string) (*Line, error) {
	line, err := q.src.newLine(name, Unstated)
	if err == nil {
		line.Epoch = q.src.start
	}
	return line, err
}

func (q *recordQueue) add(r heldRecord) error {
	var buffer []byte
	if last := len(q.spare) - 1; last >= 0 {
		buffer, q.spare = q.spare[last], q.spare[:last]
	}
	r.data = append(buffer[:0], r.data...)
	q.held = append(q.held, r)
	return q.release(len(q.held) - maxHeldRecords)
}

// release places what it can, and the first forced records in any case.
func (q *recordQueue) release(forced int) error {
	done := 0
	for ; done < len(q.held); done++ {
		placed, err := q.place(q.held[done:], done < forced)
		if err != nil {
			err = fmt.Errorf("byte %d: %w", q.held[done].offset, err)
			q.held = nil
			return err
		}
		if !placed {
			break
		}
		q.spare = append(q.spare, q.held[done].data)
	}
	q.held = slices.Delete(q.held, 0, done)
	q.overdue = max(q.overdue-done, 0)
	return nil
}

func (q *recordQueue) flush() error { return q.release(len(q.held)) }

func (q *recordQueue) tick() error {
	err := q.release(q.overdue)
	q.overdue = len(q.held)
	return err
}

func (q *recordQueue) emit(unit Unit) error {
	q.unit = unit
	return q.push(&q.unit)
}

// reach pushes a Clock unit when one is due.
func (q *recordQueue) reach(at time.Duration) error {
	if at -= clockUnitLag; at < q.promised+clockUnitEvery {
		return nil
	}
	q.promised = at
	return q.emit(Unit{Kind: Clock, Time: at})
}

// checkHostJump refuses a step that a timeline does not follow.
func checkHostJump(from, to time.Duration) error {
	if to-from > MaxGap || to > longestRecording {
		const day = 24 * time.Hour
		return fmt.Errorf("the recorder's clock jumps ahead by %d days, and the limit is %d; split the file at this byte",
			(to-from)/day, MaxGap/day)
	}
	return nil
}
