// Package store keeps the records of a capture for browsing. They go to scratch
// files; memory holds only counts, coarse timelines and a few bits for each record.
package store

import (
	"cmp"
	"sort"
	"sync"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/pcapio"
)

// Store is a pipeline's sink. One goroutine writes, while any may read.
type Store struct {
	// Supervise runs each search, on the search's own goroutine.
	Supervise func(search func())

	slots, keys, messages spool

	// The writer's own.
	batch                          []dissect.Record
	slotsOut, keysOut, messagesOut []byte
	byLine                         map[*pcapio.Line]*lineChannels
	err                            error

	mutex    sync.RWMutex
	count    int
	end      time.Duration // after the last record
	faults   bitmap
	channels []*channel
	step     time.Duration // of the channels' timelines
	grown    chan struct{} // closed when there are more records
}

const (
	batchSize = 1024
	// recordsInMemory spare a small capture the scratch files.
	recordsInMemory = 1 << 17
)

// New returns an empty store.
func New() *Store { return newStore(recordsInMemory) }

func newStore(inMemory int) *Store {
	s := &Store{Supervise: func(search func()) { search() }, byLine: map[*pcapio.Line]*lineChannels{}, step: FinestStep, grown: make(chan struct{})}
	s.slots.memory, s.keys.memory = make([]byte, inMemory*slotSize), make([]byte, inMemory*keySize)
	s.messages.memory = make([]byte, inMemory*8)
	return s
}

// Write adds a record. Readers see it after the next Flush, if not before.
func (s *Store) Write(r *dissect.Record) {
	if s.batch = append(s.batch, *r); len(s.batch) == batchSize {
		_ = s.Flush() // kept for Err
	}
}

// Flush shows the readers all that was written.
func (s *Store) Flush() error {
	batch := s.batch
	if s.batch = s.batch[:0]; len(batch) == 0 || s.err != nil {
		return s.err
	}
	s.slotsOut, s.keysOut, s.messagesOut = s.slotsOut[:0], s.keysOut[:0], s.messagesOut[:0]
	for i := range batch {
		s.slotsOut = appendSlot(s.slotsOut, &batch[i], s.messages.size+int64(len(s.messagesOut)))
		s.messagesOut = append(s.messagesOut, batch[i].Raw()...)
	}
	if s.err = cmp.Or(s.slots.append(s.slotsOut), s.messages.append(s.messagesOut)); s.err != nil {
		return s.err
	}
	s.mutex.Lock()
	for i := range batch {
		s.keysOut = le.AppendUint32(s.keysOut, uint32(s.tally(&batch[i], s.count+i)))
	}
	s.mutex.Unlock()
	if s.err = s.keys.append(s.keysOut); s.err != nil {
		return s.err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.count += len(batch)
	close(s.grown)
	s.grown = make(chan struct{})
	return nil
}

// Err is for the writer: it returns why nothing more can be stored.
func (s *Store) Err() error { return s.err }

// Close removes the scratch files.
func (s *Store) Close() {
	s.slots.close()
	s.keys.close()
	s.messages.close()
}

// Len is the number of records.
func (s *Store) Len() int {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.count
}

// End is the time just after the last record.
func (s *Store) End() time.Duration {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.end
}

// Record reads the record with an index below Len.
func (s *Store) Record(index int) (*dissect.Record, error) {
	var slot [slotSize]byte
	var k [keySize]byte
	if err := s.slots.read(slot[:], int64(index)*slotSize); err != nil {
		return nil, err
	}
	if err := s.keys.read(k[:], int64(index)*keySize); err != nil {
		return nil, err
	}
	r := new(dissect.Record)
	return r, s.readSlot(r, slot[:], &s.allChannels()[key(le.Uint32(k[:])).channel()].identity)
}

// allChannels returns those so far. Only their identities may be read without the lock.
func (s *Store) allChannels() []*channel {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.channels
}

// Seek returns the index of the first record at or after a time, or Len.
func (s *Store) Seek(at time.Duration) int {
	return sort.Search(s.Len(), func(index int) bool {
		var stored [8]byte
		return s.slots.read(stored[:], int64(index)*slotSize+atTime) != nil || time.Duration(le.Uint64(stored[:])) >= at
	})
}

const scanSize = 4096 // records

// eachKey visits the keys of the records from one index up to another.
func (s *Store) eachKey(from, to int, visit func(index int, k key)) error {
	buffer := make([]byte, min(max(to-from, 0), scanSize)*keySize)
	for ; from < to; from += scanSize {
		keys := buffer[:min(to-from, scanSize)*keySize]
		if err := s.keys.read(keys, int64(from)*keySize); err != nil {
			return err
		}
		for i := range len(keys) / keySize {
			visit(from+i, key(le.Uint32(keys[i*keySize:])))
		}
	}
	return nil
}
