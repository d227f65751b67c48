package report

import (
	"time"

	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/strip"
)

const (
	timelineColumns = 30
	mostCells       = 64 // when the call outgrows them, they double in length
)

// timeline is the strip of one direction, from the start of its call.
type timeline struct {
	start, step time.Duration
	cells       []strip.Cell
	end         time.Duration // of the last cell
}

func (t *timeline) cell(at time.Duration) *strip.Cell {
	if at < t.end && at >= t.end-t.step {
		return &t.cells[len(t.cells)-1]
	}
	at = max(at-t.start, 0)
	for t.step = max(t.step, calls.FrameTime); at >= mostCells*t.step; t.step *= 2 {
		t.cells = strip.Halve(t.cells)
	}
	for int(at/t.step) >= len(t.cells) {
		t.cells = append(t.cells, strip.Cell{})
	}
	t.end = t.start + time.Duration(len(t.cells))*t.step
	return &t.cells[at/t.step]
}

func (t *timeline) show(look strip.Look, from, to time.Duration) {
	t.cell(max(to-1, from)).Show(look)
	for at := from; at < to; at += t.step {
		t.cell(at).Show(look)
	}
}

// draw spreads the cells over the columns of a call that ends at a time.
func (t *timeline) draw(end time.Duration, l *line) (drawn Timeline) {
	edge := func(column int) time.Duration { return (end - t.start) / timelineColumns * time.Duration(column) }
	for column := range drawn {
		var sum strip.Cell
		first, last := int(edge(column)/t.step), int(edge(column+1)/t.step)
		if column == timelineColumns-1 {
			last = len(t.cells)
		}
		for i := first; i < min(max(last, first+1), len(t.cells)); i++ {
			sum.Merge(t.cells[i])
		}
		from, to := t.start+edge(column), t.start+edge(column+1)
		if l.outages.within(from, to) > 0 {
			sum.Show(strip.OutOfSync)
		}
		if l.gaps.within(from, to) > 0 {
			sum.Show(strip.Missing)
		}
		drawn[column] = sum.Look()
	}
	return drawn
}
