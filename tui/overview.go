package tui

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/internal/store"
)

// overview is the first screen: a row and a timeline for each subchannel.
type overview struct {
	ui *ui
	timeline
	rows        []store.Channel
	selected    int // a channel's ID, so that it survives sorting; store.None for the first row
	top, height int
	sortedBy    int // a column, or worstFirst
}

const worstFirst = -1

type column struct {
	title   string
	width   int // negative to align left
	text    func(*store.Channel) string
	compare func(a, b *store.Channel) int
}

func countColumn(title string, width int, count func(*store.Channel) int) column {
	return column{
		title, width,
		func(c *store.Channel) string { return shortCount(count(c), width) },
		func(a, b *store.Channel) int { return count(b) - count(a) },
	}
}

func textColumn(title string, width int, text func(*store.Channel) string) column {
	return column{title, -width, text, func(a, b *store.Channel) int { return cmp.Compare(text(a), text(b)) }}
}

var columns = []column{
	{"Ln", 2, func(c *store.Channel) string { return strconv.Itoa(c.Line.Number) }, byLine},
	{"Place", -10, func(c *store.Channel) string { return describe.Place(c.Place) }, byPlace},
	textColumn("Dir", 3, func(c *store.Channel) string { return c.Direction.String() }),
	textColumn("Codec", 6, codecs),
	countColumn("Frames", 6, func(c *store.Channel) int { return c.Frames }),
	countColumn("CRC", 4, func(c *store.Channel) int { return c.CRCErrors }),
	countColumn("Loss", 4, func(c *store.Channel) int { return c.Losses }),
	textColumn("State", 5, state),
}

var stateNames = [...]string{store.InSync: "sync", store.Lost: "LOST", store.Released: "ended"}

func state(c *store.Channel) string {
	if c.Frames == 0 && c.State == store.InSync && c.Losses == 0 {
		return "" // it has only messages or alarms
	}
	return stateNames[c.State]
}

func codecs(c *store.Channel) string {
	names := make([]string, len(c.Types))
	for i, t := range c.Types {
		names[i] = t.String()
	}
	if c.Messages != dissect.NoEvent {
		names = append(names, messageNames[c.Messages])
	}
	return strings.Join(names, "+")
}

var messageNames = map[dissect.Event]string{dissect.LAPD: "lapd", dissect.TFOMessage: "tfo", dissect.GPRS: "gprs", dissect.CodecList: "bicc"}

func shortCount(n, width int) string {
	text := strconv.Itoa(n)
	for _, unit := range "kMG" {
		if n /= 1000; len(text) > width {
			text = strconv.Itoa(n) + string(unit)
		}
	}
	return text
}

// firstBit orders places by their bits on the line; the whole line comes first.
func firstBit(p dissect.Place) int {
	return int(p.Timeslot+1)<<8 | int(p.Subslot)*int(p.Rate) | int(p.Rate&8)>>3
}

func byPlace(a, b *store.Channel) int {
	return cmp.Or(firstBit(a.Place)-firstBit(b.Place), a.Line.Number-b.Line.Number, a.ID-b.ID)
}

func byLine(a, b *store.Channel) int { return cmp.Or(a.Line.Number-b.Line.Number, byPlace(a, b)) }

func byHarm(a, b *store.Channel) int {
	return cmp.Or(b.Losses-a.Losses, b.Faults-a.Faults, b.BadRadio*max(a.Frames, 1)-a.BadRadio*max(b.Frames, 1))
}

func (o *overview) init(u *ui) {
	o.ui, o.store, o.selected, o.sortedBy = u, u.store, store.None, 1
}

func (o *overview) title() string {
	if o.sortedBy == worstFirst {
		return "Overview, worst first"
	}
	return "Overview"
}

func (o *overview) bindings() []binding {
	return slices.Concat([]binding{
		bind("frames", "the frames at the cursor", o.enter, "Enter"),
		bind("report", "the calls, and what is wrong with them", func() { o.ui.page = &o.ui.diagnosis }, "r"),
		bind("worst", "sort the worst subchannels first, or stop doing so", o.toggleWorst, "w"),
		bind("fault", "the next fault on this timeline", func() { o.seekFault(1) }, "n"),
		bind("", "the previous fault", func() { o.seekFault(-1) }, "N", "p"),
		bind("zoom", "zoom in on the cursor", o.zoomIn, "+", "="),
		bind("out", "zoom out", o.zoomOut, "-").when(func() bool { return o.step != 0 }),
		bind("", "show the whole capture", func() { o.step = 0 }, "0"),
		bind("sort", "sort by the next column", func() { o.sortBy((o.sortedBy + 1) % len(columns)) }, "s"),
		bind("", "earlier", func() { o.shift(-1) }, "Left", "h"),
		bind("", "later", func() { o.shift(1) }, "Right", "l"),
		bind("", "much earlier", func() { o.shift(-10) }, "H"),
		bind("", "much later", func() { o.shift(10) }, "L"),
	}, moves(o.move, func() int { return o.height }))
}

func (o *overview) arrange() {
	o.rows = slices.DeleteFunc(slices.Clone(o.ui.channels), func(c store.Channel) bool {
		return c.Timeslot == dissect.WholeLine && c.Faults == 0 && c.Messages == dissect.NoEvent
	})
	compare := byHarm
	if o.sortedBy != worstFirst {
		compare = columns[o.sortedBy].compare
	}
	slices.SortFunc(o.rows, func(a, b store.Channel) int { return cmp.Or(compare(&a, &b), byPlace(&a, &b)) })
}

func (o *overview) sortBy(column int) {
	o.sortedBy, o.selected = column, store.None
	o.arrange()
}

func (o *overview) toggleWorst() {
	if o.sortedBy == worstFirst {
		o.sortBy(1)
	} else {
		o.sortBy(worstFirst)
	}
}

func (o *overview) row() int {
	return max(slices.IndexFunc(o.rows, func(c store.Channel) bool { return c.ID == o.selected }), 0)
}

func (o *overview) current() (store.Channel, bool) {
	if len(o.rows) == 0 {
		return store.Channel{}, false
	}
	return o.rows[o.row()], true
}

func (o *overview) move(rows int) {
	if len(o.rows) > 0 {
		o.selected = o.rows[within(o.row()+rows, len(o.rows))].ID
	}
}

func (o *overview) enter() {
	if c, exists := o.current(); exists {
		from := o.window.TimeOf(o.column())
		index, err := o.store.Culprit(c.ID, from, from+o.window.Step)
		o.ui.complain(err)
		o.ui.frames.open(oneSubchannel, c, index)
	}
}

func (o *overview) seekFault(direction int) {
	if c, exists := o.current(); exists && !o.toFault(c.ID, direction) {
		o.ui.say("No further fault on this timeline.")
	}
}

func (o *overview) draw(c canvas) {
	o.arrange()
	selected, exists := o.current()
	if !exists {
		o.explainEmptiness(c.part(2, 1, c.width-4, c.height))
		return
	}
	c, legend := c.splitRows(c.height - 1)
	drawLegend(legend)
	if m := newLineMap(o, &selected); m != nil {
		c = m.draw(c)
	}
	heading, body := c.splitRows(1)
	o.height, o.top = body.height, scrolled(o.top, o.row(), len(o.rows), body.height)
	shown := o.rows[o.top:min(o.top+body.height, len(o.rows))]
	x := o.drawHeading(heading)
	for y := range shown {
		o.drawRow(body.part(0, y, x-1, 1), &shown[y], shown[y].ID == selected.ID)
	}
	o.ui.complain(o.drawStrips(c.part(x, 0, c.width, c.height), shown, o.row()-o.top))
	o.ui.targets = append(o.ui.targets, target{canvas: body, scroll: o.move, click: func(clicked, y int) {
		if o.move(o.top + y - o.row()); clicked >= x {
			o.shift(clicked - x - o.column())
		}
	}})
	o.ui.hint = fmt.Sprintf("%s +%s  row %d of %d  line %d: %s", describe.ClockTime(o.window.TimeOf(o.column())),
		describe.Duration(o.window.Step), o.row()+1, len(o.rows), selected.Line.Number, selected.Line.Name)
}

func (o *overview) drawHeading(c canvas) (x int) {
	for i, column := range columns {
		style := c.strong
		if i == o.sortedBy {
			style = style.Underline(true)
		}
		end := c.text(x, 0, fmt.Sprintf("%*s", column.width, column.title), style)
		o.ui.onClick(c.part(x, 0, end-x, 1), func(int, int) { o.sortBy(i) })
		x = end + 1
	}
	return x
}

func (o *overview) drawRow(c canvas, channel *store.Channel, selected bool) {
	style := c.plain
	if channel.Faults > 0 {
		style = c.faulty
	}
	if selected {
		style = c.selected(style, true)
		c.fill(' ', style)
	}
	x := 0
	for _, column := range columns {
		width := max(column.width, -column.width)
		c.part(x, 0, width, 1).text(0, 0, fmt.Sprintf("%*s", column.width, column.text(channel)), style)
		x += width + 1
	}
}

func (o *overview) explainEmptiness(c canvas) {
	s := &o.ui.loading
	lines := []string{"No TRAU frames so far.", ""}
	if s.ended {
		lines[0] = "This capture has no TRAU frames."
	} else if len(s.Timeslots) > 0 {
		lines = append(lines, "Up to now, "+pipeline.Contents(s.Timeslots)+".")
	}
	y := 0
	for _, line := range append(lines, s.noticeLines()...) {
		for _, piece := range describe.Wrap(line, c.width) {
			c.text(0, y, piece, c.plain)
			y++
		}
	}
}
