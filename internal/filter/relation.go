package filter

import (
	"bytes"
	"cmp"
	"errors"
	"regexp"
	"regexp/syntax"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/fields"
)

// operator is, for a comparison, the set of orders that satisfy it.
type operator uint8

const (
	less operator = 1 << iota
	equal
	greater
	within
	contains
	matches

	unequal = less | greater
)

// admits takes the result of a three-way comparison.
func (o operator) admits(order int) bool { return o>>(order+1)&1 != 0 }

type comparator struct {
	operator operator
	every    bool // all values of a repeated field must pass, not just one
}

var comparators = map[string]comparator{
	"==": {equal, false}, "eq": {equal, false}, "any_eq": {equal, false},
	"===": {equal, true}, "all_eq": {equal, true},
	"!=": {unequal, true}, "ne": {unequal, true}, "all_ne": {unequal, true},
	"!==": {unequal, false}, "~=": {unequal, false}, "any_ne": {unequal, false},
	"<": {less, false}, "lt": {less, false},
	"<=": {less | equal, false}, "le": {less | equal, false},
	">": {greater, false}, "gt": {greater, false},
	">=": {greater | equal, false}, "ge": {greater | equal, false},
	"in":       {within, false},
	"contains": {contains, false},
	"matches":  {matches, false}, "~": {matches, false},
}

// relation holds a field against a value, a set or another field. It is false
// for a record without the field, whatever the operator.
type relation struct {
	comparator
	at    token // the operator
	left  operand
	right token
	set   []member
}

func (r relation) compile() (test, error) {
	field := r.left.field
	if !isString(field) && r.operator&(contains|matches) != 0 {
		return nil, r.at.mistake("%s does not apply to %s, which is not text; use == or in {...}", r.at.text(), field.Key)
	}
	if r.every && len(r.set) > 1 {
		// Wireshark 4.0 wants all values in the same member of the set.
		return nil, r.at.mistake("with the word all, a set can have only one member, such as {1..2}")
	}
	if other := r.otherField(); other != nil {
		return r.betweenFields(other)
	}
	switch {
	case isString(field):
		passes, err := r.stringPredicate()
		return r.left.stringTest(passes), err
	case field.Kind == fields.Seconds:
		// Wireshark holds seconds as doubles.
		passes, err := predicate(r, secondsOf, cmp.Compare[float64])
		return r.left.numberTest(func(micros int64) bool { return passes(float64(micros) / 1e6) }, r.every), err
	}
	passes, err := predicate(r, r.left.numberOf, cmp.Compare[int64])
	return r.left.numberTest(passes, r.every), err
}

// predicate compiles a comparison or a set for values of any type.
func predicate[T any](r relation, read func(token) (T, error), compare func(a, b T) int) (func(T) bool, error) {
	if operator := r.operator; operator != within {
		want, err := read(r.right)
		return func(value T) bool { return operator.admits(compare(value, want)) }, err
	}
	ranges := make([]struct{ low, high T }, len(r.set))
	for i, m := range r.set {
		low, lowErr := read(m.low)
		high, highErr := read(m.high)
		if err := cmp.Or(lowErr, highErr); err != nil {
			return nil, err
		}
		if compare(low, high) > 0 {
			return nil, m.low.through(m.high).mistake("this range is empty; write %s..%s", m.high.text(), m.low.text())
		}
		ranges[i].low, ranges[i].high = low, high
	}
	return func(value T) bool {
		for _, r := range ranges {
			if compare(value, r.low) >= 0 && compare(value, r.high) <= 0 {
				return true
			}
		}
		return false
	}, nil
}

func (r relation) stringPredicate() (func([]byte) bool, error) {
	switch r.operator {
	case matches:
		return r.pattern()
	case contains:
		part, err := r.left.bytesOf(r.right)
		if err == nil && len(part) == 0 {
			err = r.right.mistake("contains needs something to look for")
		}
		return func(value []byte) bool { return bytes.Contains(value, part) }, err
	}
	if err := r.checkOrder(); err != nil {
		return nil, err
	}
	return predicate(r, r.left.comparandOf, bytes.Compare)
}

// checkOrder refuses to order octets unless both sides have one length, since
// Wireshark 4.0 puts a shorter string first whatever it holds.
func (r relation) checkOrder() error {
	isOctets := r.left.field.Kind == fields.Hex || r.left.slice != nil
	if !isOctets || r.left.fixedLength() > 0 {
		return nil
	}
	ordered := r.operator != equal && r.operator != unequal && r.operator != within
	for _, m := range r.set {
		ordered = ordered || m.low != m.high
	}
	if ordered {
		return r.at.mistake("only a slice of fixed length, such as %s[0:2], has an order", r.left.field.Key)
	}
	return nil
}

func (r relation) pattern() (func([]byte) bool, error) {
	if r.left.field.Kind == fields.Hex {
		return nil, r.at.mistake("%s is not supported on octets; use contains or a slice, such as %s[2:2] == 80:01", r.at.text(), r.left.field.Key)
	}
	if r.right.kind != stringToken {
		return nil, r.right.mistake("put the regular expression in double quotes")
	}
	text, err := r.right.value()
	if err != nil {
		return nil, err
	}
	// Wireshark ignores case unless the expression says (?-i).
	expression, err := regexp.Compile("(?i)" + text)
	if reason, isSyntax := errors.AsType[*syntax.Error](err); isSyntax {
		return nil, r.right.mistake("bad or unsupported regular expression: %s: %s", reason.Code, strings.TrimPrefix(reason.Expr, "(?i)"))
	} else if err != nil {
		return nil, r.right.mistake("%v", err)
	}
	return expression.Match, nil
}

// otherField returns the field on the right. A word that is also a value of
// the left field, as in class == reserved, is that value.
func (r relation) otherField() *fields.Field {
	if r.right.kind != wordToken || nameIndex(r.left.field, r.right.text()) >= 0 {
		return nil
	}
	return fields.Lookup(r.right.text())
}

func (r relation) betweenFields(other *fields.Field) (test, error) {
	field, mask, operator := r.left.field, r.left.numberMask(), r.operator
	if isString(field) || field.Kind == fields.IntegerList || field.Kind != other.Kind || !namesAgree(field, other) {
		return nil, r.right.mistake("comparing the fields %s and %s is not supported; if a value is meant, put it in double quotes", field.Key, other.Key)
	}
	return func(record *dissect.Record) bool {
		a, hasA := field.Number(record)
		b, hasB := other.Number(record)
		return hasA && hasB && operator.admits(cmp.Compare(a&mask, b))
	}, nil
}

// namesAgree reports whether equal numbers stand for equal names in both fields.
func namesAgree(a, b *fields.Field) bool {
	for i := range min(len(a.Names), len(b.Names)) {
		if a.Names[i] != b.Names[i] && a.Names[i] != "" && b.Names[i] != "" {
			return false
		}
	}
	return true
}
