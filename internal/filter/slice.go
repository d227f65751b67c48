package filter

import (
	"regexp"
	"strconv"
	"strings"
)

// slice is a part of a string. A negative start counts from the end.
type slice struct {
	start  int
	length int // 0 for up to the end
}

// Leading zeros are left out of the syntax, since Wireshark reads them as octal.
var sliceSyntax = regexp.MustCompile(`^(0|-?[1-9]\d{0,5})?(?:([:-])(0|[1-9]\d{0,5})?)?$`)

func parseSlice(t token) (*slice, error) {
	parts := sliceSyntax.FindStringSubmatch(strings.TrimSpace(t.source[t.start+1 : t.end-1]))
	if parts != nil {
		first, separator, second := parts[1], parts[2], parts[3]
		start, _ := strconv.Atoi(first) // left out, it is 0
		n, _ := strconv.Atoi(second)
		switch {
		case separator == "" && first != "":
			return &slice{start, 1}, nil
		case separator == ":" && (n > 0 || first != "" && second == ""):
			return &slice{start, n}, nil
		case separator == "-" && first != "" && second != "" && start >= 0 && n >= start:
			return &slice{start, n - start + 1}, nil
		}
	}
	return nil, t.mistake("write a slice as [index], [start:length], [first-last], [start:] or [:length], in decimal")
}

// of is empty when the slice does not lie wholly inside value, as in Wireshark.
func (s *slice) of(value []byte) []byte {
	start := s.start
	if start < 0 {
		start += len(value)
	}
	switch {
	case start < 0 || start+s.length > len(value):
		return nil
	case s.length == 0:
		return value[start:]
	}
	return value[start : start+s.length]
}
