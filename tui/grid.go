package tui

import (
	"fmt"
	"slices"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/describe"
)

// grid is the pane of bits, an octet to a row as the specifications draw a frame.
type grid struct {
	bits   []gridBit
	cursor int
	top    int
	lit    *describe.Node // as last drawn
	// As last drawn: the columns of one bit and of one block of octets, and the rows of a block.
	bitWidth, blockWidth, blockRows int
}

type gridBit struct {
	name  string
	value byte
	role  role
	wrong bool
}

type role uint8

const (
	syncRole role = iota
	controlRole
	dataRole
	timingRole
	checkRole
	otherRole
	roleCount
)

const (
	roleLetters = "sCDTR."
	roleLegend  = "s sync, C control, D data, T time alignment, R CRC or parity, . other; ! marks a wrong sync bit"

	gridMargin     = 3
	plainBitWidth  = 2
	namedBitWidth  = 7
	plainGridWidth = gridMargin + 8*plainBitWidth + 1 + 8
	namedGridWidth = gridMargin + 8*namedBitWidth + 1 + 8
	gridPage       = 10
)

func (g *grid) show(r *dissect.Record) {
	if g.bits = g.bits[:0]; r == nil || !r.IsFrame() {
		return
	}
	f := &r.Frame
	sync, wrong := &f.Format().Pattern.Sync, f.WrongSyncBits()
	for position, name := range f.Format().Figure.Names {
		bit := gridBit{name: name, value: byte(f.Bits().Bit(position)), role: otherRole}
		switch {
		case sync.Mask.Bit(position) == 1:
			bit.name, bit.role, bit.wrong = "sync", syncRole, wrong.Bit(position) == 1
		case name[0] == 'C' || name[0] == 'X':
			bit.role = controlRole
		case name[0] == 'D':
			bit.role = dataRole
		case name[0] == 'T':
			bit.role = timingRole
		}
		g.bits = append(g.bits, bit)
	}
	for _, item := range f.Items() {
		if _, present := item.AppendText(nil, f); present && item.Check != nil {
			for _, position := range item.Positions {
				g.bits[position].role = checkRole
			}
		}
	}
	g.cursor = within(g.cursor, len(g.bits))
}

func (g *grid) name(position int) string {
	bit := g.bits[position]
	name := fmt.Sprintf("Octet %d, bit %d: %s = %d", position/8, position%8+1, bit.name, bit.value)
	if bit.wrong {
		return fmt.Sprintf("%s, but should be %d", name, bit.value^1)
	}
	return name
}

func (g *grid) positionAt(x, y int) int {
	octet := x/g.blockWidth*g.blockRows + g.top + min(y, g.blockRows-1)
	return 8*octet + within((x%g.blockWidth-gridMargin)/g.bitWidth, 8)
}

// arrange names each bit where there is room, and puts the two halves of a frame side by side if that shows it whole.
func (g *grid) arrange(c canvas) {
	g.blockRows = max(len(g.bits)/8, 1)
	room := c.width
	if c.height < g.blockRows && c.height >= g.blockRows/2 && c.width >= 2*plainGridWidth+2 {
		g.blockRows, room = g.blockRows/2, c.width/2-1
	}
	if g.bitWidth, g.blockWidth = plainBitWidth, plainGridWidth+2; room >= namedGridWidth {
		g.bitWidth, g.blockWidth = namedBitWidth, namedGridWidth+2
	}
}

// follow keeps the cursor in sight or, when a field has just been selected, that field.
func (g *grid) follow(lit *describe.Node, focused bool, height int) {
	if !focused && lit != g.lit && lit != nil && len(lit.Positions) > 0 {
		g.cursor = slices.Min(lit.Positions)
		if wrong := slices.IndexFunc(g.bits, func(b gridBit) bool { return b.wrong }); wrong >= 0 && lit.Key == "sync" {
			g.cursor = wrong
		} else if len(lit.Covered) > 0 {
			g.top = scrolled(g.top, slices.Min(lit.Covered)/8, g.blockRows, height)
		}
	}
	g.lit, g.top = lit, scrolled(g.top, g.cursor/8%g.blockRows, g.blockRows, height)
}

func (g *grid) draw(c canvas, lit *describe.Node, focused bool) {
	g.arrange(c)
	g.follow(lit, focused, c.height)
	for position, bit := range g.bits {
		octet, column := position/8, position%8
		left, y := octet/g.blockRows*g.blockWidth, octet%g.blockRows-g.top
		style := c.roles[bit.role]
		c.put(left+gridMargin+8*g.bitWidth+1+column, y, rune(roleLetters[bit.role]), style)
		if column == 0 {
			c.text(left, y, fmt.Sprintf("%2d", octet), c.faint)
		}
		mark := ' '
		switch {
		case bit.wrong:
			style, mark = c.alarm, '!'
		case lit != nil && slices.Contains(lit.Positions, position):
			style = style.Dim(false).Reverse(true)
		case lit != nil && slices.Contains(lit.Covered, position):
			style = c.covered
		}
		if focused && position == g.cursor {
			style, mark = style.Bold(true), '>'
		}
		text := fmt.Sprint(bit.value)
		if g.bitWidth > plainBitWidth && bit.role != syncRole {
			text = clipped(bit.name, 4) + "=" + text
		}
		text = fmt.Sprintf("%*s", g.bitWidth, string(mark)+text)
		c.text(left+gridMargin+column*g.bitWidth, y, text, style)
	}
}
