package codeclist

import (
	"encoding/hex"
	"fmt"
	"strings"
	"unicode"
)

// ParseHex reads octets as people paste them: in any case, with or without 0x or \x, and with
// spaces, line breaks, colons, commas or hyphens between them.
func ParseHex(text string) ([]byte, error) {
	const byteOrderMark = '\uFEFF'
	separates := func(r rune) bool {
		return unicode.IsSpace(r) || r == byteOrderMark || strings.ContainsRune(`:,;-{}[]"\`, r)
	}
	var octets []byte
	for word := range strings.FieldsFuncSeq(text, separates) {
		digits := strings.ToLower(word)
		for _, prefix := range [...]string{"0x", "x"} {
			if rest, found := strings.CutPrefix(digits, prefix); found && rest != "" {
				if digits = rest; len(rest) == 1 {
					digits = "0" + rest
				}
				break
			}
		}
		if strings.Trim(digits, "0123456789abcdef") != "" {
			return nil, fmt.Errorf("%.40q is not hex; write octets like 05 83 80 02 02", word)
		}
		var err error
		if octets, err = hex.AppendDecode(octets, []byte(digits)); err != nil {
			return nil, fmt.Errorf("%.40q has an odd number of digits; write each octet with two", word)
		}
	}
	return octets, nil
}

// Parse returns the codecs of all the elements in typed hex, in order.
func Parse(text string) ([]Entry, error) {
	octets, err := ParseHex(text)
	if err != nil {
		return nil, err
	}
	lists, err := DecodeAll(octets)
	var codecs []Entry
	for _, list := range lists {
		codecs = append(codecs, list.Codecs...)
	}
	return codecs, err
}
