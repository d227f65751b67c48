package dissect

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// batch is some octets of every timeslot of a stream. Timeslots share nothing
// while they are decoded, so several goroutines can take them in turn.
type batch struct {
	stream      *stream
	interleaved []byte
	count       int // octets of each timeslot

	separated   [256 / groupColumns]sync.Once
	taken, done atomic.Int32
}

const (
	// leastShared octets make a batch worth waking another core for.
	leastShared = 32 << 10
	// More helpers would only wait for the records to be passed on, which one goroutine does.
	mostHelpers = 3
)

// decodeBatch also passes on the records of the batch before, if they wait.
func (s *stream) decodeBatch(interleaved []byte, count int) {
	if s.batch == nil {
		s.batch = new(batch)
	}
	b, d := s.batch, s.line.decoder
	*b = batch{stream: s, interleaved: interleaved, count: count}
	if d.sharing = d.helpers > 0 && len(interleaved) >= leastShared; d.sharing {
		s.batch = nil // a helper that starts late may still look at it
		for range d.helpers {
			go b.work()
		}
	}
	d.merger.drain(d.emit)
	b.work()
	// The last timeslot takes microseconds; waking from sleep would take longer.
	for int(b.done.Load()) < len(s.columns) {
		runtime.Gosched()
	}
	s.offset += int64(b.count)
}

func (b *batch) work() {
	s := b.stream
	for i := int(b.taken.Add(1)) - 1; i < len(s.columns); i = int(b.taken.Add(1)) - 1 {
		own := b.octetsOf(s.columns[i])
		for n, r := range s.readings {
			restored := r.restore(own, &s.restored[i])
			if r.slots[i].write(restored); n == 0 {
				s.surveys[i].sample(restored, s.offset)
				s.surveys[i].signalling = s.surveys[i].signalling || r.slots[i].flagged
			}
		}
		b.done.Add(1)
	}
}

func (b *batch) octetsOf(column int) []byte {
	s := b.stream
	if s.width == 1 {
		return b.interleaved
	}
	index := column / groupColumns
	g := &s.groups[index]
	b.separated[index].Do(func() { g.separate(b.interleaved, s.width, index*groupColumns) })
	return g.column(column)
}
