package store

import (
	"context"

	"github.com/trauscope/trauscope/dissect"
)

// scanner tests stretches of records against a query. It reads a record only if its place is wanted.
type scanner struct {
	store  *Store
	query  Query
	wanted []bool // by channel

	candidates []candidate
	slots      []byte
	record     dissect.Record
}

type candidate struct{ index, channel int }

// match appends the indices, among at most scanSize, that the query takes.
func (s *scanner) match(found []int, from, to int) ([]int, error) {
	channels := s.store.allChannels()
	for _, c := range channels[len(s.wanted):] {
		s.wanted = append(s.wanted, s.query.Place == nil || s.query.Place(c.Line, c.Place))
	}
	s.candidates = s.candidates[:0]
	err := s.store.eachKey(from, to, func(index int, k key) {
		if s.wanted[k.channel()] {
			s.candidates = append(s.candidates, candidate{index, k.channel()})
		}
	})
	if err == nil && s.query.Record != nil && len(s.candidates) > 0 {
		if s.slots == nil {
			s.slots = make([]byte, scanSize*slotSize)
		}
		err = s.store.slots.read(s.slots[:(to-from)*slotSize], int64(from)*slotSize)
	}
	if err != nil {
		return found, err
	}
	for _, c := range s.candidates {
		if s.query.Record != nil {
			if err := s.store.readSlot(&s.record, s.slots[(c.index-from)*slotSize:], &channels[c.channel].identity); err != nil {
				return found, err
			}
			if !s.query.Record(&s.record) {
				continue
			}
		}
		found = append(found, c.index)
	}
	return found, nil
}

// Each visits the matches among the records that the store has now, and says after each stretch how many it has passed.
func (s *Store) Each(ctx context.Context, query Query, visit func(*dissect.Record), passed func(done, total int) error) error {
	scan := &scanner{store: s, query: Query{Place: query.Place, Record: func(r *dissect.Record) bool {
		if query.Record == nil || query.Record(r) {
			visit(r)
		}
		return false
	}}}
	for from, total := 0, s.Len(); from < total && ctx.Err() == nil; from += scanSize {
		to := min(from+scanSize, total)
		if _, err := scan.match(nil, from, to); err != nil {
			return err
		}
		if err := passed(to, total); err != nil {
			return err
		}
	}
	return ctx.Err()
}
