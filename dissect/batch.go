package dissect

import (
	"fmt"
	"runtime/debug"
	"slices"
	"sync"
	"time"
)

// batch is some octets of every timeslot of a stream, and then the records that they made final.
//
// Another core can decode it while the next is read and the one before is passed on. Only
// octets and records cross between the cores: fetching scattered state costs more than the work.
type batch struct {
	offset int64
	count  int // octets of each timeslot
	groups []group

	records []Record
	runs    [][]Record // of those: one for each channel that has any
	horizon time.Duration
	done    chan struct{}
	crash   string // of the other goroutine, with its stack
}

const (
	// leastShared octets make a batch worth another core.
	leastShared = 32 << 10
	// mostAhead batches keep that core busy while the first is away.
	mostAhead = 3
)

// backend is a stream's queue of batches for another goroutine. While it has
// any, the stream's readings and surveys are that goroutine's alone.
type backend struct {
	ahead []*batch // oldest first
	ready []*batch // decoded; their records wait for the other lines
	spare []*batch

	mutex   sync.Mutex
	waiting []*batch
	working bool
}

func (s *stream) newBatch(interleaved []byte, count int) *batch {
	var b *batch
	if n := len(s.spare); n > 0 {
		b, s.spare = s.spare[n-1], s.spare[:n-1]
	} else {
		b = &batch{groups: make([]group, (s.width+groupColumns-1)/groupColumns), done: make(chan struct{}, 1)}
	}
	b.offset, b.count = s.offset, count
	for i := range b.groups {
		b.groups[i].separate(interleaved, s.width, i*groupColumns)
	}
	return b
}

func (s *stream) decodeBatch(b *batch) {
	for i, column := range s.columns {
		own := b.groups[column/groupColumns].column(column)
		for n, r := range s.readings {
			restored := r.restore(own, &s.restored)
			if r.slots[i].write(restored); n == 0 {
				s.surveys[i].sample(restored, b.offset)
				s.surveys[i].signalling = s.surveys[i].signalling || r.slots[i].flagged
			}
		}
	}
	end := b.offset + int64(b.count)
	b.horizon = s.timeOf(min(s.settled(end), end))
	s.collect(b, b.horizon)
}

// collect moves the leader's records before a time into a batch.
func (s *stream) collect(b *batch, limit time.Duration) {
	b.records, b.runs = b.records[:0], b.runs[:0]
	for _, c := range s.leader().channels {
		due := c.due(limit)
		if due == 0 {
			continue
		}
		s.line.surveys[c.place.Timeslot].tally(c.queue[:due])
		start := len(b.records)
		b.records = append(b.records, c.queue[:due]...)
		b.runs = append(b.runs, b.records[start:])
		c.forget(due)
	}
	for _, loser := range s.readings[1:] {
		for _, c := range loser.channels {
			c.forget(c.due(limit))
		}
	}
}

// collectUpTo is for the records that become final, or overdue, without new octets.
func (s *stream) collectUpTo(limit time.Duration) {
	s.join()
	b := s.newBatch(nil, 0)
	s.collect(b, limit)
	s.keep(b)
}

func (s *stream) keep(b *batch) {
	if len(b.runs) > 0 {
		s.ready = append(s.ready, b)
	} else {
		s.spare = append(s.spare, b)
	}
}

func (s *stream) handOver(b *batch) {
	s.ahead = append(s.ahead, b)
	s.mutex.Lock()
	if s.waiting = append(s.waiting, b); !s.working {
		s.working = true
		go s.work()
	}
	s.mutex.Unlock()
	for len(s.ahead) > mostAhead || len(s.ahead) > 0 && len(s.ahead[0].done) > 0 {
		s.takeBack()
	}
}

// work ends when it has caught up, so a decoder that is dropped leaves nothing running.
func (s *stream) work() {
	for {
		s.mutex.Lock()
		if s.working = len(s.waiting) > 0; !s.working {
			s.mutex.Unlock()
			return
		}
		b := s.waiting[0]
		s.waiting = slices.Delete(s.waiting, 0, 1)
		s.mutex.Unlock()
		if s.decodeAside(b); b.crash != "" {
			return
		}
	}
}

// decodeAside hands a panic to the caller's goroutine, whose deferred calls could not run otherwise.
func (s *stream) decodeAside(b *batch) {
	defer func() {
		if cause := recover(); cause != nil {
			b.crash = fmt.Sprintf("%v\n\n%s", cause, debug.Stack())
		}
		b.done <- struct{}{}
	}()
	s.decodeBatch(b)
}

func (s *stream) takeBack() {
	b := s.ahead[0]
	if <-b.done; b.crash != "" {
		panic(b.crash)
	}
	s.ahead, s.horizon = slices.Delete(s.ahead, 0, 1), b.horizon
	s.keep(b)
}

// join waits for the other goroutine.
func (s *stream) join() {
	for len(s.ahead) > 0 {
		s.takeBack()
	}
}

// offer gives the merger the records before a time, which it must pass on before the stream goes on.
func (s *stream) offer(m *merger, limit time.Duration) {
	s.ready = slices.DeleteFunc(s.ready, func(b *batch) bool {
		left := 0
		for i, run := range b.runs {
			due := dueIn(run, limit)
			m.add(run[:due])
			b.runs[i], left = run[due:], left+len(run)-due
		}
		if left == 0 {
			s.spare = append(s.spare, b)
		}
		return left == 0
	})
}
