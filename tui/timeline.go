package tui

import (
	"errors"
	"strings"
	"time"

	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/store"
	"github.com/trauscope/trauscope/internal/strip"
)

// timeline is the strips of the overview, their zoom and their cursor.
type timeline struct {
	store  *store.Store
	window store.Window  // as last drawn
	step   time.Duration // of a column; 0 shows the whole capture
	cursor time.Duration
}

func (t *timeline) column() int { return int((t.cursor - t.window.Start) / max(t.window.Step, 1)) }

func (t *timeline) wholeStep() time.Duration {
	return t.store.FitStep(t.store.End()/time.Duration(max(t.window.Columns, 1)) + 1)
}

// fit places the window so that it holds the cursor.
func (t *timeline) fit(columns int) {
	w := &t.window
	held := time.Duration(within(t.column(), columns)) // so that zooming leaves the cursor where it is
	w.Columns, t.cursor = columns, max(min(t.cursor, t.store.End()-1), 0)
	step := t.wholeStep()
	if t.step != 0 {
		step = min(step, t.store.FitStep(t.step))
	}
	at, last := t.cursor/step, (t.store.End()-1)/step
	first := w.Start / step
	if step != w.Step {
		first = at - held
	}
	w.Step, w.Start = step, step*time.Duration(scrolled(int(first), int(at), int(last+1), columns))
}

func (t *timeline) shift(columns int) {
	t.cursor = t.window.TimeOf(t.column() + columns)
	t.fit(t.window.Columns)
}

func (t *timeline) zoomIn() {
	for t.step = t.window.Step / 2; t.step > store.FinestStep && t.store.FitStep(t.step) >= t.window.Step; {
		t.step /= 2
	}
	t.fit(t.window.Columns)
}

func (t *timeline) zoomOut() {
	if t.step = 2 * t.window.Step; t.step >= t.wholeStep() {
		t.step = 0
	}
	t.fit(t.window.Columns)
}

// toFault moves the cursor to the nearest faulty column of a channel in a direction.
func (t *timeline) toFault(id, direction int) bool {
	// A stretch at a time, and only stretches that look faulty as a whole are read in detail.
	stretch := max(t.store.FitStep(t.wholeStep()), t.window.Step)
	coarse := store.Window{Step: stretch, Columns: int(t.store.End()/stretch) + 1}
	rows, err := t.store.Timelines([]int{id}, coarse)
	for i := int(t.cursor / stretch); err == nil && i >= 0 && i < coarse.Columns; i += direction {
		if rows[0][i].Look() >= strip.Missing && t.toFaultWithin(id, direction, coarse.TimeOf(i), coarse.TimeOf(i+1)) {
			return true
		}
	}
	return false
}

func (t *timeline) toFaultWithin(id, direction int, from, to time.Duration) bool {
	step := t.window.Step
	fine := store.Window{Start: from / step * step, Step: step, Columns: int((to-1)/step-from/step) + 1}
	rows, err := t.store.Timelines([]int{id}, fine)
	for n := 0; err == nil && n < fine.Columns; n++ {
		i := n
		if direction < 0 {
			i = fine.Columns - 1 - n
		}
		if beyond := fine.TimeOf(i)/step - t.cursor/step; int(beyond)*direction > 0 && rows[0][i].Look() >= strip.Missing {
			t.cursor = fine.TimeOf(i)
			return true
		}
	}
	return false
}

// drawStrips draws the axis and, under it, a strip for each channel.
func (t *timeline) drawStrips(c canvas, channels []store.Channel, selected int) error {
	t.fit(max(c.width, 1))
	ids := make([]int, len(channels))
	for i := range channels {
		ids[i] = channels[i].ID
	}
	rows, err := t.store.Timelines(ids, t.window)
	for y, cells := range rows {
		for x, cell := range cells {
			g := c.looks[cell.Look()]
			if y == selected && x == t.column() {
				g.style = c.cursor
			}
			c.put(x, y+1, g.shape, g.style)
		}
	}
	t.drawAxis(c.row(0))
	return err
}

var labelPeriods = []time.Duration{
	200 * time.Millisecond, 500 * time.Millisecond, time.Second, 2 * time.Second, 5 * time.Second, 10 * time.Second, 30 * time.Second,
	time.Minute, 2 * time.Minute, 5 * time.Minute, 10 * time.Minute, 30 * time.Minute, time.Hour, 6 * time.Hour,
}

func (t *timeline) drawAxis(c canvas) {
	const labelColumns = 10
	w := t.window
	period := (labelColumns*w.Step/(24*time.Hour) + 1) * 24 * time.Hour
	for i := len(labelPeriods) - 1; i >= 0 && labelPeriods[i] >= labelColumns*w.Step; i-- {
		period = labelPeriods[i]
	}
	for at := (w.Start + period - 1) / period * period; at < t.store.End(); at += period {
		label, x := "|"+describe.ClockTime(at), int((at-w.Start)/w.Step)
		if x+len(label) > c.width {
			break
		}
		c.text(x, 0, label, c.plain)
	}
}

func drawLegend(c canvas) {
	x := 0
	for _, look := range strip.Legend {
		c.put(x, 0, c.looks[look].shape, c.looks[look].style)
		x = c.text(x+2, 0, look.String(), c.faint) + 2
	}
}

// parseTime reads what describe.ClockTime writes, and "1h2m". With a sign, it counts from now.
func parseTime(text string, now time.Duration) (time.Duration, error) {
	text = strings.ReplaceAll(strings.ReplaceAll(text, " ", ""), ",", ".")
	unsigned := strings.TrimLeft(text, "+-")
	if parts := strings.Split(unsigned, ":"); len(parts) <= 3 && !strings.ContainsAny(unsigned, "hms") {
		unsigned = ""
		for i, part := range parts {
			unsigned += part + "hms"[3-len(parts)+i:][:1]
		}
	}
	at, err := time.ParseDuration(unsigned)
	switch {
	case err != nil:
		return 0, errors.New("write a time like 12.5, 3:20, 1h2m or +10")
	case text[0] == '+':
		return max(now+at, at), nil
	case text[0] == '-':
		return max(now-at, 0), nil
	}
	return at, nil
}
