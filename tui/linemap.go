package tui

import (
	"fmt"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/store"
	"github.com/trauscope/trauscope/internal/strip"
	"github.com/trauscope/trauscope/pcapio"
)

// lineMap shows what each bit of each timeslot of the selected line carries.
type lineMap struct {
	overview *overview
	selected *store.Channel
	contents [pcapio.E1Timeslots]*dissect.TimeslotSummary
	bits     [pcapio.E1Timeslots][8]*store.Channel
}

// newLineMap returns nil for a line of one timeslot.
func newLineMap(o *overview, selected *store.Channel) *lineMap {
	m, timeslots := &lineMap{overview: o, selected: selected}, 0
	for i, t := range o.ui.loading.Timeslots {
		if t.Line == selected.Line && t.Timeslot < pcapio.E1Timeslots {
			m.contents[t.Timeslot], timeslots = &o.ui.loading.Timeslots[i], timeslots+1
		}
	}
	if timeslots < 2 {
		return nil
	}
	for i := range o.rows {
		c := &o.rows[i]
		if c.Line != selected.Line || c.Timeslot >= pcapio.E1Timeslots {
			continue
		}
		width := int(c.Rate / trau.Rate8)
		for bit := int(c.Subslot) * width; bit < (int(c.Subslot)+1)*width; bit++ {
			if shown := &m.bits[c.Timeslot][bit]; *shown == nil || c.ID == selected.ID || (*shown).ID != selected.ID && byHarm(c, *shown) < 0 {
				*shown = c
			}
		}
	}
	return m
}

var contentShapes = map[dissect.Content]rune{
	dissect.IdleContent: '.', dissect.TRAUContent: '.', dissect.PCMContent: '~', dissect.UnknownContent: '?',
	dissect.HDLCContent: 's', dissect.GPRSContent: '.', dissect.TFOContent: '~',
}

// mapLegend explains the shapes, for the help.
const mapLegend = "f e h a: the codec; d i o c: data, idle speech, O&M, configuration; s signalling; g GPRS; ! faults; X sync was lost; . idle; ~ PCM; ? unknown"

func (m *lineMap) drawBit(c canvas, x, y, timeslot, bit int) {
	channel := m.bits[timeslot][bit]
	if channel == nil {
		if content := m.contents[timeslot]; content != nil {
			c.put(x, y, contentShapes[content.Content], c.faint)
		}
		return
	}
	g := glyph{shape: '?', style: c.good}
	switch {
	case channel.Losses > 0:
		g = c.looks[strip.OutOfSync]
	case channel.Faults > 0:
		g = c.looks[strip.Errors]
	case channel.Messages == dissect.LAPD:
		g.shape = 's'
	case channel.Messages == dissect.GPRS:
		g.shape = 'g'
	case len(channel.Types) > 0:
		g.shape = shapeOf(channel.Types[len(channel.Types)-1])
	}
	if channel.ID == m.selected.ID {
		g.style = c.cursor
	}
	c.put(x, y, g.shape, g.style)
	m.overview.ui.onClick(c.part(x, y, 1, 1), func(int, int) { m.overview.selected = channel.ID })
}

func shapeOf(t trau.Type) rune {
	if t == trau.TypeHRData || t == trau.TypeExtendedData {
		return 'd'
	}
	return rune(t.String()[0])
}

// draw puts the map beside the rows, or under them in a narrow window, and returns the room that is left.
func (m *lineMap) draw(c canvas) canvas {
	const besideFrom, besideWidth, besideHeight, underHeight = 110, 24, 17, 6
	title := fmt.Sprintf("Line %d by timeslot", m.selected.Line.Number)
	if c.width >= besideFrom && c.height >= besideHeight {
		rest, own := c.splitColumns(c.width - besideWidth - 1)
		own = own.pane(title, false)
		for timeslot := range pcapio.E1Timeslots {
			x, y := 12*(timeslot/16), timeslot%16
			own.text(x, y, fmt.Sprintf("%3d", timeslot), c.plain)
			for bit := range 8 {
				m.drawBit(own, x+4+bit, y, timeslot, bit)
			}
		}
		return rest
	}
	if c.height < 2*underHeight {
		return c
	}
	rest, own := c.splitRows(c.height - underHeight)
	own = own.pane(title+" and subslot", false)
	for timeslot := range pcapio.E1Timeslots {
		x := 4 + 2*timeslot + timeslot/4
		if timeslot%2 == 0 {
			own.text(x, 0, fmt.Sprint(timeslot), c.plain)
		}
		for bit := range 8 {
			own.text(1, 1+bit/2, fmt.Sprint(bit/2), c.plain)
			m.drawBit(own, x+bit%2, 1+bit/2, timeslot, bit)
		}
	}
	return rest
}
