package store

import (
	"context"
	"sync"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/pcapio"
)

// Query chooses records. A nil function takes everything.
type Query struct {
	Place  func(*pcapio.Line, dissect.Place) bool
	Record func(*dissect.Record) bool
}

// Selection is the records that a query has matched so far. It keeps up with the store until it is stopped.
type Selection struct {
	store *Store
	stop  context.CancelFunc
	done  chan struct{}

	mutex          sync.RWMutex
	matches        bitmap
	scanned, count int
	err            error
}

// Select starts looking for the records of a query, in the background.
func (s *Store) Select(query Query) *Selection {
	ctx, stop := context.WithCancel(context.Background())
	selection := &Selection{store: s, stop: stop, done: make(chan struct{})}
	go s.Supervise(func() {
		selection.follow(ctx, &scanner{store: s, query: query})
		close(selection.done)
	})
	return selection
}

// Stop ends the search. What was found stays.
func (s *Selection) Stop() {
	s.stop()
	<-s.done
}

func (s *Selection) follow(ctx context.Context, scan *scanner) {
	var found []int
	for from := 0; ctx.Err() == nil; {
		s.store.mutex.RLock()
		to, grown := min(s.store.count, from+scanSize), s.store.grown
		s.store.mutex.RUnlock()
		if from == to {
			select {
			case <-grown:
			case <-ctx.Done():
			}
			continue
		}
		var err error
		found, err = scan.match(found[:0], from, to)
		s.mutex.Lock()
		for _, index := range found {
			s.matches.add(index)
		}
		s.count, s.scanned, s.err, from = s.count+len(found), to, err, to
		s.mutex.Unlock()
		if err != nil {
			return
		}
	}
}

// Progress returns how many records have matched, and how many have been looked at.
func (s *Selection) Progress() (matched, scanned int, err error) {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.count, s.scanned, s.err
}

// Next returns the first match from an index on, or None.
func (s *Selection) Next(start int) int {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.matches.next(s.matches, start)
}

// Previous returns the last match before an index, or None.
func (s *Selection) Previous(end int) int {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.matches.previous(s.matches, end)
}

// Fault returns the nearest faulty match after an index, or before it, or None.
func (s *Selection) Fault(index int, backwards bool) int {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	s.store.mutex.RLock()
	defer s.store.mutex.RUnlock()
	if backwards {
		return s.matches.previous(s.store.faults, index)
	}
	return s.matches.next(s.store.faults, index+1)
}

// Rank counts the matches before an index.
func (s *Selection) Rank(end int) int {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	return s.matches.rank(end)
}
