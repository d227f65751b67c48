// Package strip sums up stretches of a subchannel for timelines.
package strip

import (
	"math"

	"github.com/trauscope/trauscope/internal/activity"
)

// Look is what a stretch shows. A higher one hides a lower one.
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

// Legend lists the looks that need explaining.
var Legend = []Look{Speech, Silence, Data, BadRadio, Errors, OutOfSync, Missing}

// Shape is the look in ASCII.
func (l Look) Shape() byte { return " _=#r?!X"[l] }

func (l Look) String() string {
	return [...]string{"", "silence", "data", "speech", "bad radio", "gap", "CRC or fault", "no sync"}[l]
}

// Cell is a stretch of one timeline.
type Cell struct {
	speech, silence, bad uint16
	worst                Look // of what needs no counting
	LostAtStart          bool
}

func plus(a, b uint16) uint16 { return uint16(min(int(a)+int(b), math.MaxUint16)) }

// Add counts a frame.
func (c *Cell) Add(kind activity.Kind) {
	switch kind {
	case activity.Speech:
		c.speech = plus(c.speech, 1)
	case activity.Silence:
		c.silence = plus(c.silence, 1)
	case activity.BadRadio:
		c.bad = plus(c.bad, 1)
	default:
		c.Show(Data)
	}
}

// Show gives the cell at least this look.
func (c *Cell) Show(look Look) { c.worst = max(c.worst, look) }

// Merge adds the cell that follows.
func (c *Cell) Merge(next Cell) {
	c.speech, c.silence, c.bad = plus(c.speech, next.speech), plus(c.silence, next.silence), plus(c.bad, next.bad)
	if c.Show(next.worst); next.LostAtStart {
		c.Show(OutOfSync)
	}
}

// Look sums the cell up. Every call has a few bad radio frames, so they show from one in ten.
func (c Cell) Look() Look {
	switch {
	case c.LostAtStart:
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

// Halve merges each two cells into one, in place.
func Halve(cells []Cell) []Cell {
	for i, cell := range cells {
		if i%2 == 0 {
			cells[i/2] = cell
		} else {
			cells[i/2].Merge(cell)
		}
	}
	return cells[:(len(cells)+1)/2]
}
