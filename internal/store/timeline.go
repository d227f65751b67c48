package store

import (
	"math"
	"time"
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

// Look is what a stretch of a channel shows. A higher one hides a lower one.
type Look uint8

// The looks.
const (
	Empty Look = iota
	Silence
	Data // also signalling
	Speech
	BadRadio
	Missing
	Errors
	OutOfSync
)

// Cell is a stretch of one channel's timeline.
type Cell struct {
	speech, silence, bad uint16
	worst                Look // of what needs no counting
	lostAtStart          bool
}

func (c *Cell) add(m mark) {
	switch m &^ markFault {
	case markSpeech:
		c.merge(Cell{speech: 1})
	case markSilence:
		c.merge(Cell{silence: 1})
	case markBadRadio:
		c.merge(Cell{bad: 1})
	case markOther, markEvent:
		c.worst = max(c.worst, Data)
	case markLost:
		c.worst = OutOfSync
	case markGap:
		c.worst = max(c.worst, Missing)
		return
	}
	if m&markFault != 0 {
		c.worst = max(c.worst, Errors)
	}
}

// merge adds the cell that follows.
func (c *Cell) merge(next Cell) {
	sum := func(a, b uint16) uint16 { return uint16(min(int(a)+int(b), math.MaxUint16)) }
	c.speech, c.silence, c.bad = sum(c.speech, next.speech), sum(c.silence, next.silence), sum(c.bad, next.bad)
	if c.worst = max(c.worst, next.worst); next.lostAtStart {
		c.worst = OutOfSync
	}
}

// Look sums the cell up. Every call has a few bad radio frames, so they show from one in ten.
func (c Cell) Look() Look {
	switch {
	case c.lostAtStart:
		return OutOfSync
	case c.bad > 0 && 9*int(c.bad) >= int(c.speech):
		return max(c.worst, BadRadio)
	case c.speech > 0 && c.speech >= c.silence:
		return max(c.worst, Speech)
	case c.silence > 0:
		return max(c.worst, Silence)
	}
	return c.worst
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
		c.cells = append(c.cells, Cell{lostAtStart: c.State == Lost && !ends})
	}
	c.cells[index].add(m)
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
		for i, cell := range c.cells {
			if i%2 == 0 {
				c.cells[i/2] = cell
			} else {
				c.cells[i/2].merge(cell)
			}
		}
		c.cells = c.cells[:(len(c.cells)+1)/2]
	}
}

func (c *channel) cell(index int) Cell {
	if index < len(c.cells) {
		return c.cells[index]
	}
	return Cell{lostAtStart: c.State == Lost}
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
func (s *Store) Timelines(ids []int, w Window) ([][]Cell, error) {
	rows := make([][]Cell, len(ids))
	for i := range rows {
		rows[i] = make([]Cell, w.Columns)
	}
	s.mutex.RLock()
	step, end := s.step, s.end
	if w.Step < step {
		lost := make([]bool, len(ids))
		for i, id := range ids {
			lost[i] = s.channels[id].cell(int(w.Start / step)).lostAtStart
		}
		s.mutex.RUnlock()
		return rows, s.scanTimelines(rows, ids, lost, w, int(w.Start%step/w.Step))
	}
	defer s.mutex.RUnlock()
	for i, id := range ids {
		for at := w.Start; at < min(w.TimeOf(w.Columns), end); at += step {
			rows[i][(at-w.Start)/w.Step].merge(s.channels[id].cell(int(at / step)))
		}
	}
	return rows, nil
}

// scanTimelines reads the keys where the cells in memory are too coarse. It begins
// some columns early, where it is known which channels are out of sync.
func (s *Store) scanTimelines(rows [][]Cell, ids []int, lost []bool, w Window, early int) error {
	rowOf := make([]int, len(s.allChannels()))
	for row, id := range ids {
		rowOf[id] = row + 1
	}
	from, column := s.Seek(w.TimeOf(-early)), -early
	for ; column < w.Columns && w.TimeOf(column) < s.End(); column = max(column+1, 0) {
		shown, to := column >= 0, s.Seek(w.TimeOf(max(column+1, 0)))
		for row := range rows {
			if shown {
				rows[row][column].lostAtStart = lost[row]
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
				rows[row][column].add(k.mark())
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
	culprit, worst := s.Seek(from), Empty
	err := s.eachKey(culprit, s.Seek(to), func(index int, k key) {
		var alone Cell
		if alone.add(k.mark()); k.channel() == id && alone.Look() > max(worst, Speech) {
			culprit, worst = index, alone.Look()
		}
	})
	return culprit, err
}
