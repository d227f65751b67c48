package store

import (
	"time"

	"github.com/trauscope/trauscope/internal/activity"
	"github.com/trauscope/trauscope/internal/strip"
)

// mark is what a record adds to a timeline.
type mark uint8

// The first four follow activity.Kind.
const (
	markOther mark = iota
	markSpeech
	markSilence
	markBadRadio
	markLost
	markFound
	markReleased
	markGap
	markEvent

	markFault mark = 0x80 // beside one of the others
)

func (m mark) addTo(c *strip.Cell) {
	switch kind := m &^ markFault; kind {
	case markOther, markSpeech, markSilence, markBadRadio:
		c.Add(activity.Kind(kind))
	case markEvent:
		c.Show(strip.Data)
	case markLost:
		c.Show(strip.OutOfSync)
	case markGap:
		c.Show(strip.Missing)
		return
	}
	if m&markFault != 0 {
		c.Show(strip.Errors)
	}
}

const (
	// FinestStep is one frame.
	FinestStep = 20 * time.Millisecond
	mostCells  = 2048 // of each channel; when the capture outgrows them, they double in length
)

func (s *Store) plot(c *channel, m mark, at time.Duration) {
	for s.end = max(s.end, at+1); s.end > mostCells*s.step; {
		s.coarsen()
	}
	index := int(at / s.step)
	for len(c.cells) <= index {
		// A loss that ends just as the cell begins is not in it.
		ends := time.Duration(len(c.cells))*s.step == at && m&^markFault != markEvent && m&^markFault != markGap
		c.cells = append(c.cells, strip.Cell{LostAtStart: c.State == Lost && !ends})
	}
	m.addTo(&c.cells[index])
	c.State = c.State.after(m)
}

func (state State) after(m mark) State {
	switch m &^ markFault {
	case markLost:
		return Lost
	case markFound:
		return InSync
	case markReleased:
		return Released
	}
	return state
}

func (s *Store) coarsen() {
	s.step *= 2
	for _, c := range s.channels {
		c.cells = strip.Halve(c.cells)
	}
}

func (c *channel) cell(index int) strip.Cell {
	if index < len(c.cells) {
		return c.cells[index]
	}
	return strip.Cell{LostAtStart: c.State == Lost}
}

// Window is the columns of a timeline.
type Window struct {
	Start, Step time.Duration
	Columns     int
}

// TimeOf returns when a column begins.
func (w Window) TimeOf(column int) time.Duration { return w.Start + time.Duration(column)*w.Step }

// FitStep returns the shortest length of a column, from wanted up, that [Store.Timelines] can draw exactly.
func (s *Store) FitStep(wanted time.Duration) time.Duration {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	step := FinestStep
	for step < min(wanted, s.step) {
		step *= 2
	}
	return max((wanted+step-1)/step, 1) * step
}

// Timelines returns the cells of some channels, by their IDs. The window must start at a multiple of its step.
func (s *Store) Timelines(ids []int, w Window) ([][]strip.Cell, error) {
	rows := make([][]strip.Cell, len(ids))
	for i := range rows {
		rows[i] = make([]strip.Cell, w.Columns)
	}
	s.mutex.RLock()
	step, end := s.step, s.end
	if w.Step < step {
		lost := make([]bool, len(ids))
		for i, id := range ids {
			lost[i] = s.channels[id].cell(int(w.Start / step)).LostAtStart
		}
		s.mutex.RUnlock()
		return rows, s.scanTimelines(rows, ids, lost, w, int(w.Start%step/w.Step))
	}
	defer s.mutex.RUnlock()
	for i, id := range ids {
		for at := w.Start; at < min(w.TimeOf(w.Columns), end); at += step {
			rows[i][(at-w.Start)/w.Step].Merge(s.channels[id].cell(int(at / step)))
		}
	}
	return rows, nil
}

// scanTimelines reads the keys where the cells in memory are too coarse. It begins
// some columns early, where it is known which channels are out of sync.
func (s *Store) scanTimelines(rows [][]strip.Cell, ids []int, lost []bool, w Window, early int) error {
	rowOf := make([]int, len(s.allChannels()))
	for row, id := range ids {
		rowOf[id] = row + 1
	}
	from, column := s.Seek(w.TimeOf(-early)), -early
	for ; column < w.Columns && w.TimeOf(column) < s.End(); column = max(column+1, 0) {
		shown, to := column >= 0, s.Seek(w.TimeOf(max(column+1, 0)))
		for row := range rows {
			if shown {
				rows[row][column].LostAtStart = lost[row]
			}
		}
		err := s.eachKey(from, to, func(_ int, k key) {
			if k.channel() >= len(rowOf) || rowOf[k.channel()] == 0 {
				return
			}
			row := rowOf[k.channel()] - 1
			if m := k.mark() &^ markFault; m == markLost || m == markFound || m == markReleased {
				lost[row] = m == markLost
			}
			if shown {
				k.mark().addTo(&rows[row][column])
			}
		})
		if from = to; err != nil {
			return err
		}
	}
	return nil
}

// Culprit returns the first record that gives a stretch of a channel its look, or else the first of any channel there.
func (s *Store) Culprit(id int, from, to time.Duration) (int, error) {
	culprit, worst := s.Seek(from), strip.Empty
	err := s.eachKey(culprit, s.Seek(to), func(index int, k key) {
		var alone strip.Cell
		if k.mark().addTo(&alone); k.channel() == id && alone.Look() > max(worst, strip.Speech) {
			culprit, worst = index, alone.Look()
		}
	})
	return culprit, err
}
