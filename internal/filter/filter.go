// Package filter selects records with Wireshark's display filter language.
// What it accepts means what it means there; the rest is refused with a reason.
package filter

import (
	"strings"

	"github.com/trauscope/trauscope/dissect"
)

const (
	maxLength = 16 << 10 // bytes
	maxDepth  = 64       // of parentheses and negations
)

// test is a compiled part of a filter.
type test func(*dissect.Record) bool

// Filter is a compiled display filter. The nil Filter matches every record.
type Filter struct {
	text    string
	matches test
}

// Compile returns the filter that text describes, or nil for blank text. Its error is an [*Error].
func Compile(text string) (*Filter, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil
	}
	matches, err := parse(text)
	if err != nil {
		return nil, err
	}
	return &Filter{text, matches}, nil
}

// Match reports whether the filter selects r. It is safe for concurrent use.
func (f *Filter) Match(r *dissect.Record) bool { return f == nil || f.matches(r) }

// String returns the text that the filter was compiled from.
func (f *Filter) String() string {
	if f == nil {
		return ""
	}
	return f.text
}
