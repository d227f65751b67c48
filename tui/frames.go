package tui

import (
	"fmt"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/filter"
	"github.com/trauscope/trauscope/internal/store"
	"github.com/trauscope/trauscope/pcapio"
)

// frames is the screen of three linked panes: the list, the field tree and the bit grid.
type frames struct {
	ui *ui
	list
	tree tree
	grid grid

	scope   scope
	channel store.Channel // what the scope is about
	filter  *filter.Filter

	from      page // where Esc leads
	focus     pane
	maximised bool
	shown     int // the index of the record in the tree and the grid
}

type pane uint8

const (
	listPane pane = iota
	treePane
	gridPane
	paneCount
)

type scope uint8

const (
	oneSubchannel scope = iota
	everyLine
	everything
	scopeCount
)

func (f *frames) init(u *ui, first *filter.Filter) {
	f.ui, f.store, f.filter, f.shown, f.tree.wanted = u, u.store, first, store.None, "type"
}

// query takes the records of a place, and the events of its timeslot and line.
func (s scope) query(c store.Channel, wanted *filter.Filter) store.Query {
	var q store.Query
	if wanted != nil {
		q.Record = wanted.Match
	}
	if s != everything {
		q.Place = func(line *pcapio.Line, p dissect.Place) bool {
			return (s == everyLine || line == c.Line) && (p == c.Place || p == dissect.Place{Timeslot: c.Timeslot} || p.Timeslot == dissect.WholeLine)
		}
	}
	return q
}

func (f *frames) open(s scope, c store.Channel, index int) {
	f.scope, f.channel, f.cursor, f.from, f.ui.page = s, c, index, f.ui.page, f
	f.following = f.ui.loading.live && !f.ui.loading.ended && index == 0
	f.reselect()
}

func (f *frames) reselect() {
	f.stopSelecting()
	f.selection, f.stopped, f.row = f.store.Select(f.scope.query(f.channel, f.filter)), false, centred
}

func (f *frames) title() string {
	switch {
	case f.scope == everything:
		return "Everything"
	case f.channel.Timeslot == dissect.WholeLine && f.scope == oneSubchannel:
		return fmt.Sprintf("Events of line %d", f.channel.Line.Number)
	case f.channel.Timeslot == dissect.WholeLine:
		return "Events of every line"
	case f.scope == oneSubchannel:
		return fmt.Sprintf("Line %d %s", f.channel.Line.Number, describe.Place(f.channel.Place))
	}
	return describe.Place(f.channel.Place) + " of every line"
}

func (f *frames) bindings() []binding {
	live := func() bool { return f.ui.loading.live && !f.ui.loading.ended }
	follow := "follow"
	if f.following {
		follow = "pause"
	}
	return slices.Concat([]binding{
		bind("back", "back to the screen before", f.leave, "Esc", "Backspace", "Backspace2"),
		bind(follow, "follow the newest record, or pause", f.toggleFollowing, "Space", "f").when(live),
		bind("pane", "the next pane", func() { f.focus = (f.focus + 1) % paneCount }, "Tab"),
		bind("", "the previous pane", func() { f.focus = (f.focus + paneCount - 1) % paneCount }, "Backtab"),
		bind("fault", "the next fault", func() { f.seekFault(false) }, "n"),
		bind("", "the previous fault", func() { f.seekFault(true) }, "N", "p"),
		bind("scope", "this subchannel, the same on every line, or everything", f.nextScope, "a"),
		bind("", "fill the screen with this pane, or stop doing so", func() { f.maximised = !f.maximised }, "z"),
		bind("", "into the tree; there, open or close a group", f.enter, "Enter"),
		bind("", "the previous bit; elsewhere, the previous record", func() { f.sideways(-1) }, "Left", "h"),
		bind("", "the next bit; elsewhere, the next record", func() { f.sideways(1) }, "Right", "l"),
	}, moves(func(rows int) { f.moveIn(f.focus, rows) }, func() int { return [...]int{f.height, f.tree.height, gridPage}[f.focus] }))
}

func (f *frames) leave() {
	if f.tree.record != nil {
		f.ui.overview.cursor = f.tree.record.Time
	}
	f.stopSelecting()
	f.ui.page = f.from
}

func (f *frames) enter() {
	if f.focus == treePane {
		f.tree.toggle()
	}
	f.focus = treePane
}

func (f *frames) moveIn(p pane, rows int) {
	switch f.focus = p; p {
	case listPane:
		f.move(rows)
	case treePane:
		f.tree.move(rows)
	default:
		f.pointAt(f.grid.cursor + 8*(within(f.grid.cursor/8+rows, len(f.grid.bits)/8)-f.grid.cursor/8))
	}
}

func (f *frames) sideways(by int) {
	if f.focus == gridPane {
		f.pointAt(f.grid.cursor + by)
	} else {
		f.move(by)
		f.inspect()
	}
}

// pointAt puts the grid's cursor on a bit, and the tree's on the field that owns it.
func (f *frames) pointAt(position int) {
	f.grid.cursor = within(position, len(f.grid.bits))
	f.tree.selectOwner(f.grid.cursor)
}

func (f *frames) seekFault(backwards bool) {
	index := f.selection.Fault(max(f.current(), 0), backwards)
	switch {
	case index != store.None:
		f.jump(index)
	case f.searching() || !f.ui.loading.ended:
		f.ui.say("No further fault so far.")
	default:
		f.ui.say("No further fault.")
	}
}

func (f *frames) nextScope() {
	if f.scope == everything {
		i := slices.IndexFunc(f.ui.channels, func(c store.Channel) bool {
			return f.tree.record != nil && c.Line == f.tree.record.Line && c.Place == f.tree.record.Place
		})
		if i < 0 {
			return
		}
		f.channel = f.ui.channels[i]
	}
	f.scope, f.cursor = (f.scope+1)%scopeCount, max(f.current(), 0)
	f.reselect()
}

func (f *frames) goTo(at time.Duration) { f.jump(f.store.Seek(at)) }

// inspect brings the tree and the grid up to the list's cursor.
func (f *frames) inspect() {
	index := f.current()
	if index == f.shown {
		return
	}
	var r *dissect.Record
	if f.shown = index; index != store.None {
		var err error
		r, err = f.store.Record(index)
		f.ui.complain(err)
	}
	f.tree.show(r)
	f.grid.show(r)
}

func (f *frames) draw(c canvas) {
	f.inspect()
	rooms := f.layout(c)
	if room := rooms[listPane]; room.height > 0 {
		room = room.pane(f.listTitle(), f.focus == listPane)
		f.ui.complain(f.list.draw(room, f.focus == listPane))
		f.listen(listPane, room, func(_, y int) { f.move(y - 1 - f.row) }, nil)
	}
	if room := rooms[treePane]; room.height > 0 {
		room = room.pane("Fields", f.focus == treePane)
		f.tree.draw(room, f.focus == treePane)
		f.listen(treePane, room, func(_, y int) { f.tree.move(f.tree.top + y - f.tree.cursor) }, nil)
	}
	if room := rooms[gridPane]; room.height > 0 {
		room = room.pane("Bits", f.focus == gridPane)
		f.grid.draw(room, f.tree.node(), f.focus == gridPane)
		f.listen(gridPane, room, func(x, y int) { f.pointAt(f.grid.positionAt(x, y)) }, func(x, y int) {
			f.ui.say("%s", f.nameBit(f.grid.positionAt(x, y)))
		})
	}
	if f.ui.hint = f.tree.explanation(); f.focus == gridPane {
		f.ui.hint = f.nameBit(f.grid.cursor)
	}
}

func (f *frames) listen(p pane, room canvas, click, hover func(x, y int)) {
	f.ui.targets = append(f.ui.targets, target{
		canvas: room, hover: hover, scroll: func(rows int) { f.moveIn(p, rows) },
		click: func(x, y int) { f.focus = p; click(x, y) },
	})
}

func (f *frames) nameBit(position int) string {
	if position >= len(f.grid.bits) {
		return ""
	}
	name := f.grid.name(position)
	if owner := f.tree.owner(position); owner != nil {
		return name + "; " + owner.Text()
	}
	return name
}

func (f *frames) listTitle() string {
	matched, scanned, err := f.selection.Progress()
	f.ui.complain(err)
	title := fmt.Sprintf("Record %d of %d", min(f.selection.Rank(max(f.current(), 0))+1, matched), matched)
	switch {
	case f.stopped:
		title += ", search stopped"
	case f.searching():
		title += fmt.Sprintf(", searching %d%%", int64(scanned)*100/int64(f.store.Len()))
	}
	if f.filter != nil {
		title += " where " + f.filter.String()
	}
	return title
}

// layout gives the grid the full height where the list can spare the width.
func (f *frames) layout(c canvas) (rooms [paneCount]canvas) {
	const roomyList = 84
	listRows := max(c.height*2/5, 4)
	if f.maximised {
		rooms[f.focus] = c
		return rooms
	}
	for _, width := range []int{namedGridWidth, plainGridWidth} {
		if c.width > roomyList+width {
			c, rooms[gridPane] = c.splitColumns(c.width - width - 1)
			rooms[listPane], rooms[treePane] = c.splitRows(listRows)
			return rooms
		}
	}
	rooms[listPane], c = c.splitRows(listRows)
	rooms[treePane], rooms[gridPane] = c.splitColumns(c.width - plainGridWidth - 1)
	return rooms
}
