package filter

import (
	"slices"
	"strconv"
	"strings"

	"github.com/trauscope/trauscope/internal/fields"
)

// Complete returns what could replace textBeforeCursor[start:]: field names
// where a field is due, and the quoted values of a field where one of them is.
func Complete(textBeforeCursor string) (start int, candidates []string) {
	tokens := lex(textBeforeCursor)
	tokens, start = tokens[:len(tokens)-1], len(textBeforeCursor)
	if n := len(tokens) - 1; n >= 0 && tokens[n].end == start && (tokens[n].kind == wordToken || tokens[n].kind == openStringToken) {
		tokens, start = tokens[:n], tokens[n].start
	}
	typed := strings.ToLower(textBeforeCursor[start:])
	if len(tokens) == 0 || fieldIsDue(tokens) {
		return start, fieldsStartingWith(typed)
	}
	if field := comparedField(tokens); field != nil {
		for _, value := range field.Values() {
			if strings.HasPrefix(strings.ToLower(value), strings.TrimPrefix(typed, `"`)) {
				candidates = append(candidates, strconv.Quote(value))
			}
		}
	}
	return start, candidates
}

func fieldIsDue(tokens []token) bool {
	last := len(tokens) - 1
	if tokens[last].is("not", "!") {
		// After a field, not starts "not in".
		return last == 0 || tokens[last-1].is("not", "!") || opensTerm(tokens[last-1])
	}
	return opensTerm(tokens[last])
}

func opensTerm(t token) bool { return t.is("(", "and", "&&", "or", "||", "xor", "^^", "any", "all") }

func fieldsStartingWith(typed string) (keys []string) {
	prefix := ""
	if strings.HasPrefix(typed, "trau.") {
		prefix = "trau."
	}
	for _, key := range fields.Keys() {
		if strings.HasPrefix(strings.ToLower(prefix+key), typed) {
			keys = append(keys, prefix+key)
		}
	}
	return keys
}

// comparedField returns the field whose value would follow the tokens, or nil.
func comparedField(tokens []token) *fields.Field {
	at := len(tokens) - 1
	if tokens[at].is("{", ",", "..") {
		for at > 0 && !tokens[at].is("{", "}") {
			at--
		}
		if at < 2 || !tokens[at].is("{") || !tokens[at-1].is("in") {
			return nil
		}
		at--
	} else if c, compared := comparators[tokens[at].text()]; !compared || c.operator >= within {
		return nil
	}
	for _, t := range slices.Backward(tokens[:at]) {
		if !t.is("not", "!") {
			return fields.Lookup(t.text())
		}
	}
	return nil
}
