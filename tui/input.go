package tui

import (
	"slices"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"
)

// binding is what some keys do. The handler, the footer and the help all read it.
type binding struct {
	keys    []string // as tcell names them
	label   string   // in the footer; empty to leave it out
	help    string
	run     func()
	applies func() bool // nil for always; it hides the label only
}

func bind(label, help string, run func(), keys ...string) binding {
	return binding{keys: keys, label: label, help: help, run: run}
}

func (b binding) when(applies func() bool) binding {
	b.applies = applies
	return b
}

// farthest is a move to the start or the end of anything.
const farthest = 1 << 30

// moves binds the keys that move a cursor through rows.
func moves(move func(rows int), pageRows func() int) []binding {
	by := func(rows int) func() { return func() { move(rows) } }
	return []binding{
		bind("", "up", by(-1), "Up", "k"),
		bind("", "down", by(1), "Down", "j"),
		bind("", "a page up", func() { move(-max(pageRows(), 1)) }, "PgUp", "Ctrl-B", "Ctrl-U"),
		bind("", "a page down", func() { move(max(pageRows(), 1)) }, "PgDn", "Ctrl-F", "Ctrl-D"),
		bind("", "to the first", by(-farthest), "Home", "g"),
		bind("", "to the last", by(farthest), "End", "G"),
	}
}

func (u *ui) bindings() []binding {
	if u.sheet != nil {
		return u.sheet.bindings()
	}
	return slices.Concat([]binding{u.cancelBinding()}, u.page.bindings(), u.commonBindings())
}

func (u *ui) cancelBinding() binding {
	return bind("cancel", "stop the export, the search or the loading", u.cancel, "c").when(u.busy)
}

func (u *ui) commonBindings() []binding {
	return []binding{
		bind("filter", "show only the records that match a display filter", u.askFilter, "/"),
		bind("time", "go to a time, such as 12.5, 3:20 or +10", u.askTime, "t"),
		bind("export", "write what is shown to a file", u.askExport, "e"),
		bind("info", "the lines of the capture, and notes on reading it", u.showInfo, "i"),
		bind("", "draw the screen again", func() { go u.app.Sync() }, "Ctrl-L"),
		bind("", "back to the shell, until fg", u.suspend, "Ctrl-Z"),
		bind("help", "this help", u.showHelp, "?", "F1"),
		bind("quit", "quit", u.app.Stop, "q"),
	}
}

func keyName(event *tcell.EventKey) string {
	switch {
	case event.Key() != tcell.KeyRune:
		return tcell.KeyNames[event.Key()]
	case event.Rune() == ' ':
		return "Space"
	}
	return string(event.Rune())
}

// InputHandler is for tview.
func (u *ui) InputHandler() func(*tcell.EventKey, func(tview.Primitive)) {
	return func(event *tcell.EventKey, _ func(tview.Primitive)) {
		if u.message = (message{}); u.prompt != nil {
			u.prompt.press(event)
		} else {
			u.press(keyName(event))
		}
	}
}

func (u *ui) press(key string) {
	for _, b := range u.bindings() {
		if slices.Contains(b.keys, key) {
			b.run()
			return
		}
	}
}

// PasteHandler is for tview. Pasted text is never taken for keys.
func (u *ui) PasteHandler() func(string, func(tview.Primitive)) {
	return func(text string, _ func(tview.Primitive)) {
		if u.prompt != nil {
			u.prompt.paste(text)
		}
	}
}

// target is a part of the screen that answers the mouse. Any function may be nil.
type target struct {
	canvas
	click, hover func(x, y int)
	scroll       func(rows int)
}

func (u *ui) onClick(c canvas, click func(x, y int)) {
	u.targets = append(u.targets, target{canvas: c, click: click})
}

const wheelRows = 3

// MouseHandler is for tview.
func (u *ui) MouseHandler() func(tview.MouseAction, *tcell.EventMouse, func(tview.Primitive)) (bool, tview.Primitive) {
	return func(action tview.MouseAction, event *tcell.EventMouse, _ func(tview.Primitive)) (bool, tview.Primitive) {
		x, y := event.Position()
		i := slices.IndexFunc(u.targets, func(t target) bool { return t.contains(x, y) })
		if i < 0 || u.prompt != nil {
			return false, nil
		}
		switch t := u.targets[i]; {
		case action == tview.MouseLeftDown && t.click != nil:
			u.message = message{}
			t.click(x-t.x, y-t.y)
		case action == tview.MouseLeftDoubleClick && t.scroll != nil:
			u.press("Enter")
		case action == tview.MouseMove && t.hover != nil:
			t.hover(x-t.x, y-t.y)
		case action == tview.MouseScrollUp && t.scroll != nil:
			t.scroll(-wheelRows)
		case action == tview.MouseScrollDown && t.scroll != nil:
			t.scroll(wheelRows)
		default:
			return false, nil
		}
		return true, nil
	}
}
