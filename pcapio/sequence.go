package pcapio

import (
	"bytes"
	"cmp"
	"hash/crc32"
	"math"
	"slices"
	"time"
)

// The window in which packets are put in order.
const (
	reorderTime    = 200 * time.Millisecond
	reorderPackets = 1024
	reorderOctets  = 512 << 10
)

// segment is the TDM content of one packet.
type segment struct {
	counter uint32 // as sent: it counts packets, frames or octets
	steps   int64  // by how much the next packet's counter is higher
	sender  uint32 // changes when the sender restarts, where the carrier tells
	data    []byte
	absent  bool // the packet holds its place but has no valid data
	alarm   bool

	position int64 // the counter without its wraps
	packet   int64
	time     time.Duration
	tick     int
}

func (s *segment) end() int64 { return s.position + s.steps }

// framing is the format of a carrier whose packets are numbered.
type framing interface {
	// parse fills in what the packet says. It fails for a packet of another format.
	parse(arrival) (segment, bool)
	// octets turns data into line or bundle octets. It is called in order, and is
	// told when something is missing before.
	octets(s segment, afterGap bool) []byte
}

// counting says how a carrier's counter runs.
type counting struct {
	bits       uint
	stepOctets int64
}

// distance is the shortest way from one value of the counter to another.
func (c counting) distance(from, to uint32) int64 {
	return int64(to-from) << (64 - c.bits) >> (64 - c.bits)
}

// sequencer puts the packets of a flow in order and keeps its timeline across losses.
type sequencer struct {
	counting
	framing  framing
	timeline flowTimeline
	stepTime float64 // nanoseconds

	sender     uint32
	next       int64   // the position that is due
	newest     segment // the furthest seen, which ties positions to the clock; without data
	afterGap   bool
	held       []segment // beyond next, by position
	heldOctets int
	recent     recentSegments
	strays     strays
}

// newSequencer adds a line for a flow, of which early are the first packets.
func newSequencer(out *flowOutput, name string, timeslots []uint8, f framing, c counting, early []segment) (flow, error) {
	line, err := out.newLine(name, Unstated)
	if err != nil {
		return nil, err
	}
	q := &sequencer{counting: c, framing: f, timeline: out.newTimeline(line, timeslots, early[0].time)}
	q.stepTime = float64(c.stepOctets) * float64(OctetTime) / float64(q.timeline.width())
	q.begin(early)
	return q, nil
}

// begin starts counting at the lowest of the early packets, which need not have come first.
func (q *sequencer) begin(early []segment) {
	first := early[0]
	var lowest int64
	for _, s := range early {
		d := q.distance(first.counter, s.counter)
		if s.sender == first.sender && (s.time-first.time).Abs() <= reorderTime && q.duration(-d) <= 2*reorderTime {
			lowest = min(lowest, d)
		}
	}
	q.sender, q.afterGap = first.sender, true
	q.next = int64(first.counter) + lowest
	q.newest = segment{position: int64(first.counter), steps: first.steps, time: first.time}
	q.recent.count = 0
}

func (q *sequencer) duration(steps int64) time.Duration {
	const longest = float64(math.MaxInt64 / 2)
	return time.Duration(max(-longest, min(float64(steps)*q.stepTime, longest)))
}

func (q *sequencer) stepsIn(d time.Duration) int64 { return int64(math.Round(float64(d) / q.stepTime)) }

func (q *sequencer) take(a arrival) (bool, error) {
	s, ok := parseArrival(q.framing, a)
	if !ok {
		return false, nil
	}
	if a.snapped > 0 && s.absent {
		q.timeline.out.warnSnapped(q.timeline.line.Name, a)
	}
	return true, q.place(s)
}

func parseArrival(f framing, a arrival) (segment, bool) {
	s, ok := f.parse(a)
	s.packet, s.time, s.tick = a.packet, a.time, a.tick
	return s, ok
}

func (q *sequencer) place(s segment) error {
	if q.strays.continuedBy(s, q.counting) || !q.locate(&s) {
		return q.holdStray(s)
	}
	if s.end() <= q.next {
		if q.recent.contradicts(s) {
			return q.holdStray(s)
		}
		return nil // a duplicate, or too late
	}
	q.strays.rivals++
	if s.position >= q.newest.position {
		q.newest.position, q.newest.steps, q.newest.time = s.position, s.steps, s.time
	}
	if s.position <= q.next {
		if err := q.deliver(s); err != nil {
			return err
		}
		return q.drain(0)
	}
	at, duplicate := slices.BinarySearchFunc(q.held, s.position, func(h segment, position int64) int {
		return cmp.Compare(h.position, position)
	})
	if duplicate {
		return nil
	}
	s.data = bytes.Clone(s.data)
	q.held = slices.Insert(q.held, at, s)
	q.heldOctets += len(s.data)
	if len(q.held) > reorderPackets || q.heldOctets > reorderOctets {
		return q.drain(1)
	}
	return nil
}

// locate sets the position of s, and fails when its counter does not belong to this sequence.
func (q *sequencer) locate(s *segment) bool {
	if s.sender != q.sender {
		return false
	}
	elapsed := s.time - q.newest.time
	counted := q.distance(uint32(q.newest.position), s.counter)
	s.position = q.newest.position + counted
	if counted == q.newest.steps && elapsed < reorderTime {
		return true
	}
	// Only the clock can tell how often the counter wrapped in a long loss.
	wraps := max(0, (q.stepsIn(elapsed)-counted+1<<(q.bits-1))>>q.bits)
	unwrapped := counted + wraps<<q.bits
	tolerance := 2*reorderTime + elapsed.Abs()/5000 // 200 ppm between the line's clock and the capture's
	if counted == q.newest.steps {
		// A loss of whole turns of the counter is far rarer than a clock that was set.
		tolerance = reorderTime / 4
	}
	if (q.duration(unwrapped) - elapsed).Abs() <= tolerance {
		s.position = q.newest.position + unwrapped
		return true
	}
	if counted <= 0 {
		return q.recent.repeats(*s)
	}
	// A counter that goes on where it was outweighs a clock that was set.
	return counted <= 4*q.newest.steps
}

// drain delivers the first count held packets whatever is missing before them, and those that then are due.
func (q *sequencer) drain(count int) error {
	for ; len(q.held) > 0 && (count > 0 || q.held[0].position <= q.next); count-- {
		s := q.held[0]
		q.held[0] = segment{}
		q.held = q.held[1:]
		q.heldOctets -= len(s.data)
		if err := q.deliver(s); err != nil {
			return err
		}
	}
	return nil
}

func (q *sequencer) deliver(s segment) error {
	if s.end() <= q.next {
		return nil
	}
	resume := max(s.position, q.next)
	if s.absent {
		resume = s.end()
	}
	if resume > q.next {
		q.afterGap = true
		if err := q.timeline.miss((resume - q.next) * q.stepOctets); err != nil {
			return err
		}
	}
	q.next = s.end()
	q.recent.add(s)
	if s.absent {
		return nil
	}
	octets := q.framing.octets(s, q.afterGap)
	q.afterGap = false
	return q.timeline.write(octets[(resume-s.position)*q.stepOctets:], s.alarm)
}

func (q *sequencer) release(p patience) error {
	if early := q.strays.held; len(early) > 0 && p.over(early[0].time, early[0].tick, reorderTime) {
		if err := q.judgeStrays(); err != nil {
			return err
		}
	}
	overdue := 0
	for i, s := range q.held {
		if p.over(s.time, s.tick, reorderTime) {
			overdue = i + 1
		}
	}
	if err := q.drain(overdue); err != nil || !p.ended {
		return err
	}
	return q.timeline.closeGap()
}

// recentSegments remembers what was delivered, to tell a duplicate from a
// sender that has restarted at a number it used a moment ago.
type recentSegments struct {
	ring [reorderPackets]struct {
		position int64
		checksum uint32
		absent   bool
	}
	count int
}

func (r *recentSegments) add(s segment) {
	entry := &r.ring[r.count%len(r.ring)]
	entry.position, entry.checksum, entry.absent = s.position, crc32.ChecksumIEEE(s.data), s.absent
	r.count++
}

// compare reports whether data was delivered at the position of s, and whether it was the same.
func (r *recentSegments) compare(s segment) (known, same bool) {
	for i := r.count - 1; i >= max(0, r.count-len(r.ring)); i-- {
		if entry := &r.ring[i%len(r.ring)]; entry.position <= s.position {
			return entry.position == s.position && !entry.absent && !s.absent, entry.checksum == crc32.ChecksumIEEE(s.data)
		}
	}
	return false, false
}

func (r *recentSegments) repeats(s segment) bool {
	known, same := r.compare(s)
	return known && same
}

func (r *recentSegments) contradicts(s segment) bool {
	known, same := r.compare(s)
	return known && !same
}
