package tui

import (
	"errors"
	"strings"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/filter"
	"github.com/trauscope/trauscope/internal/safetext"
	"github.com/trauscope/trauscope/internal/store"
)

// prompt asks for a line of text.
type prompt struct {
	ui          *ui
	label, help string
	field       *tview.InputField
	accept      func(text string) error
	// complete returns the candidates for the last word, and where that begins. It may be nil.
	complete func(text string) (start int, candidates []string)
	problem  error
}

func (u *ui) ask(label, help, text string, accept func(string) error) {
	field := tview.NewInputField().SetText(text).SetFieldStyle(u.theme.plain)
	field.SetBackgroundColor(tcell.ColorDefault)
	field.Focus(func(tview.Primitive) {})
	u.prompt = &prompt{ui: u, label: label, help: help, field: field, accept: accept}
}

func (p *prompt) press(event *tcell.EventKey) {
	switch p.problem = nil; event.Key() {
	case tcell.KeyEscape:
		p.ui.prompt = nil
	case tcell.KeyEnter:
		if p.problem = p.accept(p.field.GetText()); p.problem == nil {
			p.ui.prompt = nil
		}
	case tcell.KeyTab:
		p.completeWord()
	default:
		p.field.InputHandler()(event, func(tview.Primitive) {})
	}
}

func (p *prompt) paste(text string) {
	p.field.PasteHandler()(safetext.Terminal(strings.Join(strings.Fields(text), " ")), func(tview.Primitive) {})
}

func (p *prompt) candidates() (start int, candidates []string) {
	if p.complete == nil || p.field.GetText() == "" {
		return 0, nil
	}
	return p.complete(p.field.GetText())
}

// completeWord adds what all candidates have in common.
func (p *prompt) completeWord() {
	start, candidates := p.candidates()
	if len(candidates) == 0 {
		return
	}
	common := candidates[0]
	for _, candidate := range candidates {
		for !strings.HasPrefix(candidate, common) {
			common = common[:len(common)-1]
		}
	}
	if len(candidates) == 1 {
		common += " "
	}
	if text := p.field.GetText(); start+len(common) > len(text) {
		p.field.SetText(text[:start] + common)
	}
}

func (p *prompt) draw(entry, below canvas) {
	x := entry.text(0, 0, p.label+": ", entry.strong)
	p.field.SetRect(entry.x+x, entry.y, entry.width-x, 1)
	p.field.Draw(entry.screen)
	_, candidates := p.candidates()
	mistake, isMistake := errors.AsType[*filter.Error](p.problem)
	switch {
	case isMistake && x+len(p.field.GetText()) < entry.width:
		pointAtMistake(below, x+mistake.Column, mistake)
	case p.problem != nil:
		below.text(0, 0, "! "+p.problem.Error(), below.faulty)
	case len(candidates) > 0:
		below.text(below.text(0, 0, "Tab ", below.strong), 0, strings.Join(candidates, " "), below.plain)
	default:
		below.text(0, 0, p.help, below.plain)
	}
}

// pointAtMistake puts carets under it, and the message beside them or, if it is long, on the row above the text.
func pointAtMistake(c canvas, x int, mistake *filter.Error) {
	end := c.text(x, 0, strings.Repeat("^", max(mistake.Width, 1)), c.faulty)
	if end+1+len(mistake.Message) <= c.width {
		c.text(end+1, 0, mistake.Message, c.faulty)
		return
	}
	lines := describe.Wrap(mistake.Message, c.width)
	for i, line := range lines {
		above := c
		above.y -= 1 + len(lines) - i
		above.fill(' ', c.plain)
		above.text(0, 0, line, c.faulty)
	}
}

func (u *ui) askFilter() {
	f, text := &u.frames, ""
	if f.filter != nil {
		text = f.filter.String()
	}
	u.ask("Filter", `such as crc == "bad" && timeslot in {2..5}; empty for none; Esc cancels`, text, func(text string) error {
		compiled, err := filter.Compile(text)
		if err != nil {
			return err
		}
		if f.filter = compiled; u.page == f {
			f.cursor = max(f.current(), 0)
			f.reselect()
		} else {
			f.open(everything, store.Channel{}, 0)
		}
		return nil
	})
	u.prompt.complete = filter.Complete
}

func (u *ui) askTime() {
	u.ask("Go to time", "such as 12.5, 3:20, 1h2m or +10; Esc cancels", "", func(text string) error {
		now := u.overview.cursor
		if u.page == &u.frames && u.frames.tree.record != nil {
			now = u.frames.tree.record.Time
		}
		at, err := parseTime(text, now)
		if err != nil {
			return err
		}
		if u.overview.cursor = at; u.page == &u.frames {
			u.frames.goTo(at)
		}
		return nil
	})
}
