package filter

import (
	"encoding/hex"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/trauscope/trauscope/internal/fields"
)

var (
	integerSyntax = regexp.MustCompile(`^[-+]?(0[xX][[:xdigit:]]+|0[bB][01]+|\d+)$`)
	decimalSyntax = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?$`)
	dashedRange   = regexp.MustCompile(`^\d+-\d+$`)
	octetsSyntax  = regexp.MustCompile(`^(([[:xdigit:]]{2})+|[[:xdigit:]]{2}([:.-][[:xdigit:]]{2})+|0[xX][[:xdigit:]]{2})$`)
)

// numberOf reads a value of an integer field or of a name field.
func (o operand) numberOf(t token) (int64, error) {
	if o.field.Kind == fields.Name {
		return nameOf(o.field, t)
	}
	if !integerSyntax.MatchString(t.text()) {
		return 0, notANumber(t, o.field.Key+" is a whole number")
	}
	n, err := strconv.ParseInt(t.text(), 0, 64)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, t.mistake("this number is too large")
	case err != nil:
		return 0, t.mistake("a leading 0 makes a number octal; leave it out")
	}
	return n, nil
}

func secondsOf(t token) (float64, error) {
	if !decimalSyntax.MatchString(t.text()) {
		return 0, notANumber(t, "write seconds as a decimal number, such as 1.5")
	}
	seconds, err := strconv.ParseFloat(t.text(), 64)
	if err != nil {
		return 0, t.mistake("this number is too large")
	}
	return seconds, nil
}

func notANumber(t token, wanted string) error {
	switch bare := strings.Trim(t.text(), `"`); {
	case t.kind == stringToken && decimalSyntax.MatchString(bare):
		return t.mistake("a number takes no quotes; write %s", bare)
	case dashedRange.MatchString(bare):
		return t.mistake("write a range as: in {%s}", strings.Replace(bare, "-", "..", 1))
	case strings.EqualFold(bare, "true") || strings.EqualFold(bare, "false"):
		return t.mistake("%s; a flag is 1 or 0", wanted)
	}
	return t.mistake("%s, not %s", wanted, t.text())
}

// nameIndex ignores case, as Wireshark does. It returns -1 for an unknown name.
func nameIndex(f *fields.Field, name string) int {
	return slices.IndexFunc(f.Names, func(known string) bool { return known != "" && strings.EqualFold(known, name) })
}

func nameOf(f *fields.Field, t token) (int64, error) {
	name, err := t.value()
	if err != nil {
		return 0, err
	}
	if t.kind == wordToken && integerSyntax.MatchString(name) {
		// The number behind the name, which Wireshark's "Apply as Filter" writes.
		if n, err := strconv.ParseInt(name, 0, 64); err == nil && n >= 0 && n < int64(len(f.Names)) && f.Names[n] != "" {
			return n, nil
		}
	}
	switch i := nameIndex(f, name); {
	case i >= 0 && t.kind == wordToken && decimalSyntax.MatchString(name):
		return 0, t.mistake("the values of %s are names, not numbers; write %q", f.Key, name)
	case i >= 0:
		return int64(i), nil
	}
	values := f.Values()
	nearest := fields.Nearest(name, values)
	if i := slices.IndexFunc(values, func(value string) bool { return strings.HasPrefix(value, name) }); i >= 0 && name != "" {
		nearest = values[i]
	}
	if nearest != "" {
		return 0, t.mistake("%s has no value %s; did you mean %q?", f.Key, t.text(), nearest)
	}
	return 0, t.mistake("%s has no value %s; its values are %s", f.Key, t.text(), strings.Join(values, ", "))
}

// bytesOf reads a value of a text, bits or hex field.
func (o operand) bytesOf(t token) ([]byte, error) {
	text, err := t.value()
	switch {
	case err != nil:
		return nil, err
	case o.field.Kind == fields.Hex:
		return octetsOf(t, text)
	case o.field.Kind == fields.Binary && strings.Trim(text, "01") != "":
		return nil, t.mistake(`%s is a string of the digits 0 and 1, such as "0110"`, o.field.Key)
	case t.kind == wordToken && o.slice != nil:
		// Without quotes, Wireshark would read octets in hex.
		return nil, t.mistake("put the value of a slice in double quotes: %q", text)
	}
	return []byte(text), nil
}

// comparandOf is bytesOf for a value that must be as long as the slice.
func (o operand) comparandOf(t token) ([]byte, error) {
	value, err := o.bytesOf(t)
	if n := o.fixedLength(); err == nil && n > 0 && len(value) != n {
		return nil, t.mistake("%s has length %d, but this value has length %d", o.at.text(), n, len(value))
	}
	return value, err
}

func octetsOf(t token, text string) ([]byte, error) {
	isHex := octetsSyntax.MatchString(text)
	switch {
	case t.kind == stringToken && isHex && strings.Contains(t.text(), text):
		// Pasted from an export, it would be taken for ASCII and silently match nothing.
		return nil, t.mistake("in quotes these are letters, not octets; write %s without the quotes", text)
	case t.kind == stringToken:
		return []byte(text), nil
	case !isHex:
		return nil, t.mistake("write octets as pairs of hex digits, such as 00:1f")
	}
	digits := strings.NewReplacer("0x", "", ":", "", ".", "", "-", "").Replace(strings.ToLower(text))
	return hex.DecodeString(digits)
}
