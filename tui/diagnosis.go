package tui

import (
	"fmt"
	"slices"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/report"
	"github.com/trauscope/trauscope/internal/store"
)

// diagnosis is the screen of findings and calls.
type diagnosis struct {
	ui              *ui
	findings, calls rowCursor
	inCalls         bool
}

type rowCursor struct{ row, top, height int }

func (d *diagnosis) title() string { return "Report" }

func (d *diagnosis) report() *report.Report { return d.ui.loading.report }

func (d *diagnosis) bindings() []binding {
	return slices.Concat([]binding{
		bind("frames", "the first frame that shows it", d.enter, "Enter"),
		bind("pane", "between findings and calls", func() { d.inCalls = !d.inCalls }, "Tab", "Backtab"),
		bind("extract", "write the call's speech or data to files", func() { d.ui.askExtract(d.call()) }, "x").when(func() bool { return d.call() != nil }),
		bind("back", "back to the overview", func() { d.ui.page = &d.ui.overview }, "Esc", "Backspace", "Backspace2", "r"),
	}, moves(d.move, func() int { return d.focused().height }))
}

func (d *diagnosis) focused() *rowCursor {
	if d.finding() == nil {
		return &d.calls
	}
	return &d.findings
}

func (d *diagnosis) move(rows int) {
	d.focused().row += rows
	d.findings.row, d.calls.row = within(d.findings.row, len(d.report().Findings)), within(d.calls.row, len(d.report().Calls))
}

// finding is the selected one, or nil when the calls have the focus.
func (d *diagnosis) finding() *report.Finding {
	if findings := d.report().Findings; !d.inCalls && len(findings) > 0 {
		return &findings[within(d.findings.row, len(findings))]
	}
	return nil
}

// call is the selected one, or that of the selected finding, or nil.
func (d *diagnosis) call() *report.Call {
	calls, f := d.report().Calls, d.finding()
	row := d.calls.row
	if f != nil {
		row = slices.IndexFunc(calls, func(c report.Call) bool { return len(f.Calls) == 1 && c.Number == f.Calls[0] })
	}
	if row < 0 || row >= len(calls) {
		return nil
	}
	return &calls[row]
}

func (d *diagnosis) enter() {
	if f := d.finding(); f != nil {
		d.open(oneSubchannel, f.Time, func(c store.Channel) bool { return c.Line.Number == f.Line && c.Place == f.Shown })
	} else if call := d.call(); call != nil {
		d.open(everyLine, call.Start, func(c store.Channel) bool { return c.Place == call.Place() })
	}
}

func (d *diagnosis) open(s scope, at report.Seconds, wanted func(store.Channel) bool) {
	var channel store.Channel
	if i := slices.IndexFunc(d.ui.channels, wanted); i >= 0 {
		channel = d.ui.channels[i]
	} else {
		s = everything
	}
	d.ui.frames.filter = nil // it could hide the frame
	d.ui.frames.open(s, channel, d.ui.store.Seek(time.Duration(at)))
	d.ui.frames.following = false
}

func (d *diagnosis) draw(c canvas) {
	const detailRows = 7
	r := d.report()
	d.move(0)
	lists, detail := c.splitRows(c.height - min(detailRows, c.height/3))
	findings, calls := lists.splitRows(min(max(len(r.Findings), 1)+1, max(lists.height/2, lists.height-len(r.Calls)-1)))
	onFinding := d.finding() != nil

	findings = findings.pane("Findings", onFinding)
	if len(r.Findings) == 0 {
		findings.text(1, 0, "None.", c.plain)
	}
	d.drawRows(findings, &d.findings, len(r.Findings), false, func(i int) (string, tcell.Style) {
		f := &r.Findings[i]
		return fmt.Sprintf("%-7s %-18s %s: %s", f.Severity, f.ID, f.Where(), f.Message), [...]tcell.Style{c.plain, c.notable, c.faulty}[f.Severity]
	})
	d.drawRows(calls.pane("Calls", !onFinding), &d.calls, len(r.Calls), true, func(i int) (string, tcell.Style) {
		return r.Calls[i].Heading(), c.plain
	})
	if onFinding {
		detail = detail.pane(d.finding().Heading(), false)
		for y, line := range describe.Wrap(d.finding().Explanation(), detail.width-2) {
			detail.text(1, y, line, c.plain)
		}
	} else if call := d.call(); call != nil {
		drawCall(detail.pane(fmt.Sprint("Call ", call.Number), false), call)
	}
	if d.ui.hint = r.Headline(); r.Unpaired {
		d.ui.hint += " Some calls are not paired: see --pair."
	}
}

func (d *diagnosis) drawRows(c canvas, cursor *rowCursor, count int, areCalls bool, row func(int) (string, tcell.Style)) {
	cursor.height, cursor.top = c.height, scrolled(cursor.top, cursor.row, count, c.height)
	for y := range min(c.height, count-cursor.top) {
		text, style := row(cursor.top + y)
		if cursor.top+y == cursor.row {
			style = c.selected(style, cursor == d.focused())
			c.row(y).fill(' ', style)
		}
		c.text(1, y, text, style)
	}
	move := func(rows int) {
		d.inCalls = areCalls
		d.move(rows)
	}
	d.ui.targets = append(d.ui.targets, target{canvas: c, scroll: move, click: func(_, y int) { move(cursor.top + y - cursor.row) }})
}

func drawCall(c canvas, call *report.Call) {
	c.text(0, 0, report.FiguresHeading, c.strong)
	for i, f := range call.Directions() {
		y := 1 + 2*i
		x := c.text(0, y, f.Row(), c.plain) + 1
		for column, look := range f.Timeline {
			c.put(x+column, y, c.looks[look].shape, c.looks[look].style)
		}
		c.text(4, y+1, f.Remarks(), c.plain)
	}
}
