package tui

import (
	"fmt"
	"slices"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
)

// tree is the pane of fields.
type tree struct {
	record *dissect.Record
	nodes  []describe.Node
	rows   []treeRow
	opened bool // the groups
	// wanted is the field that the user chose, which stays selected from frame to frame.
	wanted              string
	cursor, top, height int
}

type treeRow struct {
	*describe.Node
	nested bool
}

func (t *tree) show(r *dissect.Record) {
	afterFrame := t.record != nil && t.record.IsFrame()
	if t.record, t.nodes = r, nil; r != nil {
		t.nodes = describe.Tree(r)
	}
	t.flatten()
	// A fault draws the cursor to the bits that show it.
	row := slices.IndexFunc(t.rows, func(r treeRow) bool { return r.Severity == describe.Faulty && r.Positions != nil })
	if row < 0 && r != nil && describe.SeverityOf(r) == describe.Faulty {
		unknown := r.IsFrame() && r.Frame.Type() == trau.TypeUnknown
		row = slices.IndexFunc(t.rows, func(r treeRow) bool {
			return r.Severity != describe.Normal && r.Positions != nil || unknown && r.Key == "type_code"
		})
	}
	if row < 0 {
		row = slices.IndexFunc(t.rows, func(r treeRow) bool { return r.Key == t.wanted || r.Key == "event" })
	}
	if !afterFrame || row < t.top || row >= t.top+t.height {
		t.top = row - 1
	}
	t.cursor = max(row, 0)
}

func (t *tree) flatten() {
	t.rows = t.rows[:0]
	for i := range t.nodes {
		t.rows = append(t.rows, treeRow{Node: &t.nodes[i]})
		for j := 0; t.opened && j < len(t.nodes[i].Children); j++ {
			t.rows = append(t.rows, treeRow{&t.nodes[i].Children[j], true})
		}
	}
}

// node is the selected field, or nil.
func (t *tree) node() *describe.Node {
	if t.cursor >= len(t.rows) {
		return nil
	}
	return t.rows[t.cursor].Node
}

func (t *tree) move(rows int) {
	if t.cursor = within(t.cursor+rows, len(t.rows)); t.node() != nil {
		t.wanted = t.node().Key
	}
}

func (t *tree) toggle() {
	if n := t.node(); n != nil && n.Children != nil {
		t.opened, t.top = !t.opened, t.cursor
		t.flatten()
	}
}

// owner is the narrowest field that has a bit, or nil.
func (t *tree) owner(position int) (owner *describe.Node) {
	consider := func(n *describe.Node) {
		if slices.Contains(n.Positions, position) && (owner == nil || len(n.Positions) < len(owner.Positions)) {
			owner = n
		}
	}
	for i := range t.nodes {
		consider(&t.nodes[i])
		for j := range t.nodes[i].Children {
			consider(&t.nodes[i].Children[j])
		}
	}
	return owner
}

func (t *tree) selectOwner(position int) {
	owner := t.owner(position)
	if owner == nil {
		return
	}
	isOwner := func(r treeRow) bool { return r.Node == owner }
	if !slices.ContainsFunc(t.rows, isOwner) {
		t.opened = true
		t.flatten()
	}
	t.move(slices.IndexFunc(t.rows, isOwner) - t.cursor)
}

// explanation is the selected field in full, which its row may have no room for.
func (t *tree) explanation() string {
	n := t.node()
	switch {
	case n == nil:
		return ""
	case n.Clause == "":
		return n.Text()
	case len(n.Text()) > 70:
		return fmt.Sprintf("%s: %s  [%s]", n.Label, n.Where, n.Clause)
	}
	return fmt.Sprintf("%s  [%s]", n.Text(), n.Clause)
}

func (t *tree) draw(c canvas, focused bool) {
	const whereWidth, roomy = 10, 80
	bitsWidth := 6
	if c.width >= roomy {
		bitsWidth = 13
	}
	t.height, t.top = c.height, scrolled(t.top, t.cursor, len(t.rows), c.height)
	for y, row := range t.rows[t.top:min(t.top+c.height, len(t.rows))] {
		style, mark := c.of(row.Severity), " "
		if t.top+y == t.cursor {
			style = c.selected(style, focused)
			c.row(y).fill(' ', style)
		}
		switch {
		case row.Severity == describe.Faulty:
			mark = "!"
		case row.Children != nil && t.opened:
			mark = "-"
		case row.Children != nil:
			mark = "+"
		}
		text := row.Text()
		if row.nested {
			text = "  " + text
		}
		if row.Where != "" || c.width >= roomy {
			text = fmt.Sprintf("%-*s %-*s %s", whereWidth, clipped(row.Where, whereWidth), bitsWidth, clipped(row.Bits, bitsWidth), text)
		}
		x := c.text(0, y, mark+text, style)
		if x+len(row.Clause) < c.width {
			c.textRight(y, row.Clause, style.Dim(true))
		}
	}
}

func clipped(text string, width int) string {
	if len(text) > width {
		return text[:width-1] + ">"
	}
	return text
}
