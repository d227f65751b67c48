package filter

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/trauscope/trauscope/internal/safetext"
)

// Error is a mistake in a filter.
type Error struct {
	// Column and Width place the mistake in runes, from 0. Width is at least 1;
	// Column is the length of the text when something is missing at its end.
	Column, Width int
	Message       string

	text string
}

func (e *Error) Error() string { return fmt.Sprintf("filter, column %d: %s", e.Column+1, e.Message) }

// contextRunes is how much of a long filter is shown on either side of a mistake.
const contextRunes = 60

// Lines returns the message, the filter, and a line that points at the mistake.
func (e *Error) Lines() []string {
	runes := []rune(e.text)
	start := min(e.Column, len(runes))
	end := min(start+min(e.Width, contextRunes), len(runes))
	before, wrong, after := shown(runes[max(start-contextRunes, 0):start]), shown(runes[start:end]), shown(runes[end:min(end+contextRunes, len(runes))])
	if start > contextRunes {
		before = "..." + before
	}
	if end+contextRunes < len(runes) {
		after += "..."
	}
	pointer := strings.Repeat(" ", utf8.RuneCountInString(before)) + "^" + strings.Repeat("~", max(utf8.RuneCountInString(wrong)-1, 0))
	return []string{"filter: " + e.Message, before + wrong + after, pointer}
}

func shown(runes []rune) string {
	return safetext.Terminal(strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return ' '
		}
		return r
	}, string(runes)))
}

// mistake points at the token.
func (t token) mistake(format string, args ...any) error {
	return &Error{
		Column: utf8.RuneCountInString(t.source[:t.start]), Width: max(utf8.RuneCountInString(t.text()), 1),
		Message: safetext.Terminal(fmt.Sprintf(format, args...)), text: t.source,
	}
}
