package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/trauscope/trauscope/internal/describe"
)

// sheet is a page of text that covers the screen: the help, or what is known of the capture.
type sheet struct {
	ui          *ui
	name        string
	lines       func() []string // one that does not start with a space is a heading
	top, height int
}

func (s *sheet) title() string { return s.name }

func (s *sheet) bindings() []binding {
	return append(moves(s.move, func() int { return s.height }),
		bind("scroll", "", func() { s.move(s.height) }, "Space"),
		bind("back", "", func() { s.ui.sheet = nil }, "Esc", "q", "?", "i", "Enter"))
}

func (s *sheet) move(rows int) { s.top = max(s.top+rows, 0) }

func (s *sheet) draw(c canvas) {
	var lines []string
	for _, line := range s.lines() {
		for i, piece := range describe.Wrap(line, c.width-6) {
			lines = append(lines, strings.Repeat(" ", 4*min(i, 1))+piece)
		}
	}
	s.height, s.top = c.height, max(min(s.top, len(lines)-c.height), 0)
	for y, line := range lines[s.top:] {
		style := c.strong
		if strings.HasPrefix(line, " ") {
			style = c.plain
		}
		c.text(1, y, line, style)
	}
	s.ui.targets = append(s.ui.targets, target{canvas: c, scroll: s.move})
}

func helpOn(heading string, bindings []binding) []string {
	lines := []string{heading}
	for _, b := range bindings {
		lines = append(lines, fmt.Sprintf("  %-19s %s", strings.Join(b.keys[:min(len(b.keys), 2)], " or "), b.help))
	}
	return append(lines, "")
}

func (u *ui) showHelp() {
	legend := []string{"The map of a line", "  " + mapLegend}
	if u.page == &u.frames {
		legend = []string{
			"The list", "  ! a fault; * a bad radio frame, a shift or a gap. Sync counts wrong bits.", "",
			"The bits", "  " + roleLegend, "  A selected field is in reverse video. A selected CRC also marks the bits that it covers.",
		}
	}
	lines := slices.Concat(helpOn("On this screen", u.page.bindings()), helpOn("Everywhere", append(u.commonBindings(), u.cancelBinding())), legend,
		[]string{"", "The mouse selects, scrolls and sorts; a double click is Enter."})
	u.sheet = &sheet{ui: u, name: "Help", lines: func() []string { return lines }}
}

func (u *ui) showInfo() {
	u.sheet = &sheet{ui: u, name: "The capture", lines: func() []string {
		lines := []string{"Lines"}
		for _, line := range u.loading.Lines {
			lines = append(lines, fmt.Sprintf("  %d: %s", line.Number, line.Name))
		}
		lines = append(lines, "", "Notes")
		for _, notice := range u.loading.noticeLines() {
			lines = append(lines, "  "+notice)
		}
		return lines
	}}
}

func (s *loadState) noticeLines() (lines []string) {
	if s.err != nil && !errors.Is(s.err, context.Canceled) {
		lines = append(lines, "Error: "+s.err.Error())
	}
	for _, n := range s.notices {
		if n.Warning {
			n.Text = "Warning: " + n.Text
		}
		lines = append(lines, n.Text)
	}
	return lines
}
