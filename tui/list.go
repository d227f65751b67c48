package tui

import (
	"fmt"
	"math"
	"strconv"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/store"
)

// list is the pane of records. It holds none: each drawing reads those in sight.
type list struct {
	store     *store.Store
	selection *store.Selection
	stopped   bool // the search was cancelled
	following bool
	// cursor is a record's index. The row under it is the first match from there on.
	cursor      int
	row, height int
}

func (l *list) stopSelecting() {
	if l.selection != nil {
		l.selection.Stop()
	}
}

func (l *list) cancelSearch() {
	l.stopSelecting()
	l.stopped = true
}

// searching ignores the short lag behind a capture that is still loading.
func (l *list) searching() bool {
	const lag = 20000
	_, scanned, _ := l.selection.Progress()
	return !l.stopped && scanned < l.store.Len()-lag
}

// current is the index of the record under the cursor, or store.None.
func (l *list) current() int {
	if index := l.selection.Next(l.cursor); index != store.None && !l.following {
		return index
	}
	return l.selection.Previous(math.MaxInt)
}

func (l *list) toggleFollowing() { l.cursor, l.following = max(l.current(), 0), !l.following }

func (l *list) jump(index int) { l.cursor, l.row, l.following = index, centred, false }

// centred asks for the cursor to be drawn in the middle row.
const centred = -1

func (l *list) move(rows int) {
	switch rows {
	case -farthest:
		l.jump(0)
		return
	case farthest:
		l.jump(l.store.Len())
		return
	}
	index, moved := l.walk(l.current(), rows)
	l.cursor, l.row, l.following = max(index, 0), within(l.row+moved, l.height), false
}

// walk goes some rows up or down from a record, as far as there are any.
func (l *list) walk(index, rows int) (reached, moved int) {
	for moved != rows && index != store.None {
		next, step := 0, 1
		if rows < 0 {
			next, step = l.selection.Previous(index), -1
		} else {
			next = l.selection.Next(index + 1)
		}
		if next == store.None {
			break
		}
		index, moved = next, moved+step
	}
	return index, moved
}

const listColumns = "%9s %2s %-10s %-2s "

func (l *list) draw(c canvas, focused bool) error {
	heading, c := c.splitRows(1)
	heading.text(0, 0, fmt.Sprintf(" "+listColumns+frameColumns, "Time", "Ln", "Place", "", "Type", "Class", "CRC", "Sync", "Summary"), c.strong)
	current := l.current()
	if l.height = c.height; current == store.None {
		c.text(2, 0, "No record matches.", c.plain)
		return nil
	}
	if l.row == centred {
		l.row = c.height / 2
	}
	_, below := l.walk(current, c.height)
	index, above := l.walk(current, -within(max(l.row, c.height-1-below), c.height))
	l.row = -above
	for y := 0; y < c.height && index != store.None; y, index = y+1, l.selection.Next(index+1) {
		r, err := l.store.Record(index)
		if err != nil {
			return err
		}
		severity := describe.SeverityOf(r)
		style := c.of(severity)
		if index == current {
			style = c.selected(style, focused)
			c.row(y).fill(' ', style)
		}
		c.text(0, y, [...]string{describe.Normal: " ", describe.Notable: "*", describe.Faulty: "!"}[severity]+listRow(r), style)
	}
	return nil
}

const frameColumns = "%-9s %-11s %-4s %-4s %s"

// shortClasses fit the column.
var shortClasses = map[trau.Class]string{trau.SpeechGood: "speech", trau.SpeechUnreliable: "unreliable", trau.SpeechDegraded: "degraded"}

func listRow(r *dissect.Record) string {
	at, line := strconv.FormatFloat(r.Time.Seconds(), 'f', 3, 64), strconv.Itoa(r.Line.Number)
	if !r.IsFrame() {
		return fmt.Sprintf(listColumns+"%s: %s", at, line, describe.Place(r.Place), "", r.Event, describe.Summary(r))
	}
	f := &r.Frame
	class, shortened := shortClasses[f.Class()]
	if !shortened {
		class = f.Class().String()
	}
	sync := "ok"
	if f.SyncErrors() > 0 {
		sync = strconv.Itoa(f.SyncErrors())
	}
	crc := [...]string{trau.Unprotected: "-", trau.Passed: "ok", trau.Failed: "BAD", trau.Undecided: "?"}[f.CRC()]
	return fmt.Sprintf(listColumns+frameColumns, at, line, describe.Place(r.Place), f.Direction(), describe.Codec(f), class, crc, sync, describe.Summary(r))
}
