package tui

import (
	"strings"
	"unicode/utf8"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/uniseg"

	"github.com/trauscope/trauscope/internal/safetext"
)

// canvas is a rectangle of the screen. All text goes through it, and stays text: it knows no tags or escapes.
type canvas struct {
	*theme
	screen              tcell.Screen
	x, y, width, height int
}

// part returns a rectangle within this one.
func (c canvas) part(x, y, width, height int) canvas {
	x, y = min(max(x, 0), c.width), min(max(y, 0), c.height)
	return canvas{c.theme, c.screen, c.x + x, c.y + y, max(min(width, c.width-x), 0), max(min(height, c.height-y), 0)}
}

func (c canvas) row(y int) canvas { return c.part(0, y, c.width, 1) }

// splitRows returns the first rows and the rest.
func (c canvas) splitRows(rows int) (above, below canvas) {
	return c.part(0, 0, c.width, rows), c.part(0, rows, c.width, c.height)
}

// splitColumns returns the first columns and the rest, with a rule between them.
func (c canvas) splitColumns(columns int) (left, right canvas) {
	for y := range c.height {
		c.put(columns, y, c.down, c.faint)
	}
	return c.part(0, 0, columns, c.height), c.part(columns+1, 0, c.width, c.height)
}

func (c canvas) contains(x, y int) bool {
	return x >= c.x && x < c.x+c.width && y >= c.y && y < c.y+c.height
}

func (c canvas) put(x, y int, shape rune, style tcell.Style) {
	if x >= 0 && x < c.width && y >= 0 && y < c.height {
		c.screen.SetContent(c.x+x, c.y+y, shape, nil, style)
	}
}

func (c canvas) fill(shape rune, style tcell.Style) {
	for y := range c.height {
		for x := range c.width {
			c.put(x, y, shape, style)
		}
	}
}

var inASCII = strings.NewReplacer("§", "cl. ", "µ", "u")

// text writes as much as fits, and returns the column after it.
func (c canvas) text(x, y int, text string, style tcell.Style) int {
	if text = safetext.Terminal(text); !c.unicode {
		text = inASCII.Replace(text)
	}
	for state := -1; text != "" && y >= 0 && y < c.height; {
		var cluster string
		var width int
		if cluster, text, width, state = uniseg.FirstGraphemeClusterInString(text, state); !c.unicode && (len(cluster) > 1 || cluster[0] >= utf8.RuneSelf) {
			cluster, width = "?", 1
		}
		if x+width > c.width {
			c.put(c.width-1, y, '>', style)
			return c.width
		}
		if runes := []rune(cluster); x >= 0 && width > 0 {
			c.screen.SetContent(c.x+x, c.y+y, runes[0], runes[1:], style)
		}
		x += width
	}
	return x
}

// textRight ends a text at the right edge, and returns where it begins.
func (c canvas) textRight(y int, text string, style tcell.Style) int {
	x := max(c.width-uniseg.StringWidth(text), 0)
	c.text(x, y, text, style)
	return x
}

// pane draws a heading and returns the room below it.
func (c canvas) pane(title string, focused bool) canvas {
	heading, body := c.splitRows(1)
	heading.fill(c.across, c.faint)
	if focused {
		heading.text(1, 0, "["+title+"]", c.strong)
	} else {
		heading.text(1, 0, " "+title+" ", c.plain)
	}
	return body
}

// scrolled returns the first row to show, moved as little as keeps the cursor in sight.
func scrolled(top, cursor, rows, height int) int {
	return max(min(max(min(top, cursor), cursor-height+1), rows-height), 0)
}

// within keeps an index in a list.
func within(index, length int) int { return max(min(index, length-1), 0) }
