package tui

import (
	"github.com/gdamore/tcell/v2"

	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/strip"
)

// theme keeps the terminal's own background and text, and adds only those of the
// eight basic colours that read on light and dark. Colour never carries a meaning alone.
type theme struct {
	unicode bool

	plain, faint, strong, bar, cursor     tcell.Style
	good, notable, faulty, alarm, covered tcell.Style
	roles                                 [roleCount]tcell.Style
	looks                                 [strip.OutOfSync + 1]glyph
	across, down                          rune
}

type glyph struct {
	shape rune
	style tcell.Style
}

func newTheme(screen tcell.Screen, options Options) *theme {
	plain := tcell.StyleDefault
	coloured := !options.NoColor && screen.Colors() >= 8
	either := func(with, without tcell.Style) tcell.Style {
		if coloured {
			return with
		}
		return without
	}
	ink := func(colour tcell.Color) tcell.Style { return either(plain.Foreground(colour), plain) }
	t := &theme{
		unicode: !options.ASCII && screen.CharacterSet() == "UTF-8",
		plain:   plain, faint: plain.Dim(true), strong: plain.Bold(true), bar: plain.Reverse(true),
		cursor: plain.Reverse(true),
		good:   ink(tcell.ColorGreen), notable: ink(tcell.ColorPurple), faulty: ink(tcell.ColorMaroon).Bold(true),
		alarm:   either(plain.Background(tcell.ColorMaroon).Foreground(tcell.ColorSilver).Bold(true), plain.Bold(true)),
		covered: either(plain.Background(tcell.ColorTeal).Foreground(tcell.ColorBlack), plain.Underline(true)),
	}
	t.roles = [...]tcell.Style{
		syncRole: t.faint, controlRole: ink(tcell.ColorPurple), dataRole: plain,
		timingRole: ink(tcell.ColorGreen), checkRole: ink(tcell.ColorTeal), otherRole: plain,
	}
	pick := func(unicode, ascii rune) rune {
		if t.unicode {
			return unicode
		}
		return ascii
	}
	t.across, t.down = pick('─', '-'), pick('│', '|')
	for look, style := range [...]tcell.Style{
		strip.Speech: t.good, strip.Silence: t.good, strip.Data: ink(tcell.ColorTeal), strip.BadRadio: t.notable,
		strip.Missing: t.notable, strip.Errors: t.faulty, strip.OutOfSync: t.alarm,
	} {
		t.looks[look] = glyph{rune(strip.Look(look).Shape()), style}
	}
	t.looks[strip.Speech].shape, t.looks[strip.Silence].shape = pick('▆', '#'), pick('▁', '_')
	return t
}

func (t *theme) of(severity describe.Severity) tcell.Style {
	return [...]tcell.Style{describe.Normal: t.plain, describe.Notable: t.notable, describe.Faulty: t.faulty}[severity]
}

// selected is the style of the row under a cursor.
func (t *theme) selected(style tcell.Style, focused bool) tcell.Style {
	if focused {
		return style.Reverse(true)
	}
	return style.Underline(true)
}
