package filter

import (
	"strings"
	"unicode/utf8"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/fields"
)

// parser descends through the grammar:
//
//	expression = term {("and" | "or") term} | term {"xor" term}
//	term       = "not" term | "(" expression ")" | relation
//	relation   = ["any" | "all"] operand [operator value | ["not"] "in" set]
//	operand    = field ["[" slice "]"] ["&" mask]
type parser struct {
	tokens []token
	depth  int
}

func parse(text string) (test, error) {
	if len(text) > maxLength {
		at := maxLength
		for at > 0 && !utf8.RuneStart(text[at]) {
			at--
		}
		return nil, token{source: text, start: at, end: len(text)}.mistake("a filter can have %d bytes, and this one has %d", maxLength, len(text))
	}
	p := &parser{tokens: lex(text)}
	for _, t := range p.tokens {
		if err := t.lexicalMistake(); err != nil {
			return nil, err
		}
	}
	matches, err := p.expression()
	switch {
	case err != nil:
		return nil, err
	case p.peek().is(")"):
		return nil, p.peek().mistake("this ) closes nothing")
	case p.peek().kind != endToken:
		return nil, expected(p.peek(), "&& or ||", connectives...)
	}
	return matches, nil
}

var connectives = []string{"and", "or", "xor"}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) next() token {
	t := p.peek()
	if t.kind != endToken {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) accept(spellings ...string) bool {
	found := p.peek().is(spellings...)
	if found {
		p.next()
	}
	return found
}

// expected complains of t, and suggests the keyword that it resembles.
func expected(t token, what string, keywords ...string) error {
	if t.kind == endToken {
		return t.mistake("%s is missing at the end", what)
	}
	if t.kind == wordToken && fields.Lookup(t.text()) == nil {
		if nearest := fields.Nearest(t.text(), keywords); nearest != "" {
			return t.mistake("expected %s, not %s; did you mean %s?", what, t.text(), nearest)
		}
	}
	return t.mistake("expected %s, not %s", what, t.text())
}

func (p *parser) expression() (test, error) {
	first, err := p.term()
	if err != nil {
		return nil, err
	}
	var matches test
	if p.peek().is("xor", "^^") {
		matches, err = p.chain(first, p.term, oneOf, "xor", "^^")
	} else if matches, err = p.chain(first, p.term, both, "and", "&&"); err == nil {
		matches, err = p.chain(matches, p.conjunction, either, "or", "||")
	}
	if err == nil && p.peek().is("xor", "^^", "and", "&&", "or", "||") {
		// Wireshark 4.0 has no xor, so no one precedence holds in every version.
		return nil, p.peek().mistake("add parentheses where xor meets && or ||")
	}
	return matches, err
}

func (p *parser) conjunction() (test, error) {
	first, err := p.term()
	if err != nil {
		return nil, err
	}
	return p.chain(first, p.term, both, "and", "&&")
}

func (p *parser) chain(left test, operand func() (test, error), join func(a, b test) test, spellings ...string) (test, error) {
	for p.accept(spellings...) {
		right, err := operand()
		if err != nil {
			return nil, err
		}
		left = join(left, right)
	}
	return left, nil
}

func both(a, b test) test   { return func(r *dissect.Record) bool { return a(r) && b(r) } }
func either(a, b test) test { return func(r *dissect.Record) bool { return a(r) || b(r) } }
func oneOf(a, b test) test  { return func(r *dissect.Record) bool { return a(r) != b(r) } }
func not(a test) test       { return func(r *dissect.Record) bool { return !a(r) } }

func (p *parser) term() (test, error) {
	opening := p.peek()
	if !p.accept("not", "!", "(") {
		return p.relation()
	}
	if p.depth++; p.depth > maxDepth {
		return nil, opening.mistake("the filter nests deeper than %d levels", maxDepth)
	}
	defer func() { p.depth-- }()
	if !opening.is("(") {
		inner, err := p.term()
		return not(inner), err
	}
	inner, err := p.expression()
	switch {
	case err != nil || p.accept(")"):
		return inner, err
	case p.peek().kind == endToken:
		return nil, opening.mistake("this ( is never closed")
	}
	return nil, expected(p.peek(), "&&, || or )", connectives...)
}

func (p *parser) relation() (test, error) {
	if p.accept("trau") {
		if _, compared := comparators[p.peek().text()]; compared {
			return nil, p.peek().mistake("trau alone matches every record; compare one of its fields, such as trau.raw")
		}
		return func(*dissect.Record) bool { return true }, nil
	}
	quantifier := p.peek()
	quantified := p.accept("any", "all")
	left, err := p.operand()
	if err != nil {
		return nil, err
	}
	negated := p.peek().is("not", "!") && p.tokens[1].is("in")
	if negated {
		p.next()
	}
	comparator, compared := comparators[p.peek().text()]
	if !compared {
		if t := p.peek(); quantified || t.kind != endToken && !t.is("and", "&&", "or", "||", "xor", "^^", ")") {
			return nil, expected(t, "an operator such as ==", "and", "or", "in", "eq", "ne", "lt", "le", "gt", "ge", "contains", "matches")
		}
		return left.alone()
	}
	r := relation{left: left, comparator: comparator, at: p.next()}
	if quantified {
		r.every = quantifier.is("all")
	}
	if quantified && negated {
		return nil, quantifier.mistake("%s before 'not in' is not supported; write !(%[1]s ... in {...})", quantifier.text())
	}
	if r.operator == within {
		r.set, err = p.set()
	} else {
		r.right, err = p.value()
	}
	if err != nil {
		return nil, err
	}
	matches, err := r.compile()
	if negated {
		matches = not(matches)
	}
	return matches, err
}

func (p *parser) operand() (operand, error) {
	t := p.next()
	isValue := t.kind == stringToken || t.kind == wordToken && !isLetter(t.text()[0])
	switch {
	case isValue:
		return operand{}, t.mistake("expected a field, not the value %s; the field comes first, and several values go in a set: field in {a, b}", t.text())
	case t.kind != wordToken || t.is(connectives...):
		return operand{}, expected(t, "a field")
	case strings.EqualFold(t.text(), "not"):
		return operand{}, expected(t, "a field", "not")
	case p.peek().is("(") && fields.Lookup(t.text()) == nil:
		return operand{}, t.mistake("functions such as %s() are not supported", t.text())
	}
	field, err := findField(t)
	if err != nil {
		return operand{}, err
	}
	o := operand{field: field, at: t}
	if p.peek().kind == sliceToken {
		if err := o.setSlice(p.next()); err != nil {
			return o, err
		}
	}
	if p.accept("&", "bitwise_and") {
		mask, err := p.value()
		if err != nil {
			return o, err
		}
		err = o.setMask(mask)
		return o, err
	}
	return o, nil
}

func findField(t token) (*fields.Field, error) {
	field, err := fields.Find(t.text())
	if err == nil {
		return field, nil
	}
	for _, f := range fields.All() {
		if i := nameIndex(f, t.text()); i >= 0 && fields.Lookup(strings.ToLower(t.text())) == nil {
			return nil, t.mistake("%s is a value, not a field; did you mean %s == %q?", t.text(), f.Key, f.Names[i])
		}
	}
	return nil, t.mistake("%v", err)
}

func (p *parser) value() (token, error) {
	t := p.next()
	switch {
	case t.is("{"):
		return t, t.mistake("a set needs the operator in: field in {a, b}")
	case t.kind != wordToken && t.kind != stringToken || t.is(connectives...) || t.is("not"):
		return t, expected(t, "a value")
	case p.peek().is("(") && t.kind == wordToken && isLetter(t.text()[0]):
		return t, t.mistake("functions such as %s() are not supported", t.text())
	}
	return t, nil
}

// member is a range in a set; a lone value is both of its ends.
type member struct{ low, high token }

func (p *parser) set() (members []member, err error) {
	opening := p.next()
	if !opening.is("{") {
		return nil, expected(opening, "a set such as {2, 5..8}")
	}
	for {
		var m member
		if m.low, err = p.value(); err != nil {
			return nil, err
		}
		if m.high = m.low; p.accept("..") {
			if m.high, err = p.value(); err != nil {
				return nil, err
			}
		}
		members = append(members, m)
		switch t := p.next(); {
		case t.is("}"):
			return members, nil
		case t.kind == endToken:
			return nil, opening.mistake("this { is never closed")
		case !t.is(","):
			return nil, expected(t, "a comma or }")
		}
	}
}
