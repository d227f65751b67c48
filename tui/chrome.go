package tui

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/gdamore/tcell/v2"

	"github.com/trauscope/trauscope/internal/describe"
)

const leastWidth, leastHeight = 40, 10

// Draw is for tview.
func (u *ui) Draw(screen tcell.Screen) {
	u.drawn, u.loading, u.channels = u.mark(), u.loader.state(), u.store.Channels()
	u.targets, u.hint = u.targets[:0], ""
	width, height := screen.Size()
	c := canvas{u.theme, screen, 0, 0, width, height}
	c.fill(' ', c.plain)
	screen.HideCursor()
	if width < leastWidth || height < leastHeight {
		c.text(0, 0, "Enlarge the window; q quits.", c.plain)
		return
	}
	u.top().draw(c.part(0, 1, width, height-3))
	u.drawTitle(c.row(0))
	if u.prompt != nil {
		u.prompt.draw(c.row(height-2), c.row(height-1))
		return
	}
	u.drawStatus(c.row(height - 2))
	u.drawFooter(c.row(height - 1))
}

// top is the page in front.
func (u *ui) top() page {
	if u.sheet != nil {
		return u.sheet
	}
	return u.page
}

func (u *ui) drawTitle(c canvas) {
	c.fill(' ', c.bar)
	room := c.part(0, 0, c.textRight(0, " "+u.progress()+" ", c.bar), 1)
	names := make([]string, len(u.loader.job.Names))
	for i, name := range u.loader.job.Names {
		if names[i] = filepath.Base(name); name == "-" {
			names[i] = cmp.Or(u.loader.job.Input.StdinName, "standard input")
		}
	}
	room.text(room.text(1, 0, u.top().title(), c.bar.Bold(true))+2, 0, strings.Join(names, " "), c.bar)
}

func (u *ui) progress() string {
	size := describe.Count(u.store.Len(), "record") + ", " + describe.ClockTime(u.store.End())
	switch s := &u.loading; {
	case u.export != nil:
		return fmt.Sprintf("exporting %d%%", u.export.permille.Load()/10)
	case errors.Is(s.err, context.Canceled):
		return size + ", stopped"
	case s.ended:
		return size
	case s.total > 0:
		return fmt.Sprintf("%s, loading %d%%", size, 100*s.read/s.total)
	case !s.live:
		return size + ", loading"
	case u.page == &u.frames && !u.frames.following:
		return size + ", live, paused"
	}
	return size + ", live"
}

func (u *ui) drawStatus(c canvas) {
	shown := u.message
	if shown.text == "" && (u.hint == "" || u.page == &u.overview) {
		shown = u.loading.news()
	}
	switch {
	case shown.fault:
		c.text(0, 0, "! "+shown.text, c.faulty)
	case shown.text != "":
		c.text(0, 0, shown.text, c.strong)
	default:
		c.text(0, 0, u.hint, c.plain)
	}
}

// drawFooter lists as many keys as fit, and always the last two: help and quit.
func (u *ui) drawFooter(c canvas) {
	var shown []binding
	for _, b := range u.bindings() {
		if b.label != "" && (b.applies == nil || b.applies()) {
			shown = append(shown, b)
		}
	}
	widthOf := func(b binding) int { return len(b.keys[0]) + len(b.label) + 3 }
	x, last := 0, len(shown)-2
	for i, b := range shown {
		if i < last && x+widthOf(b)+widthOf(shown[last])+widthOf(shown[last+1]) > c.width+2 {
			continue
		}
		u.onClick(c.part(x, 0, widthOf(b)-2, 1), func(int, int) { b.run() })
		x = c.text(c.text(x, 0, b.keys[0], c.strong)+1, 0, b.label, c.plain) + 2
	}
}
