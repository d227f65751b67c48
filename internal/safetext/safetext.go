// Package safetext keeps text from outside, such as a file's name, from being
// taken for a command by a terminal or for a formula by a spreadsheet.
package safetext

import (
	"fmt"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Terminal returns s on one line, with visible escapes for control characters,
// bidirectional controls and bytes that are not UTF-8.
func Terminal(s string) string {
	if utf8.ValidString(s) && !strings.ContainsFunc(s, isUnsafe) {
		return s
	}
	var out strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == '\n':
			out.WriteString(`\n`)
		case r == '\r':
			out.WriteString(`\r`)
		case r == '\t':
			out.WriteString(`\t`)
		case size == 1 && (r == utf8.RuneError || isUnsafe(r)):
			fmt.Fprintf(&out, `\x%02x`, s[0])
		case isUnsafe(r):
			fmt.Fprintf(&out, `\u%04x`, r)
		default:
			out.WriteString(s[:size])
		}
		s = s[size:]
	}
	return out.String()
}

func isUnsafe(r rune) bool {
	return unicode.IsControl(r) || r >= utf8.RuneSelf && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}

var negativeNumber = regexp.MustCompile(`^-[0-9]+(\.[0-9]+)?$`)

// Cell returns s as Terminal does, with an apostrophe in front where a
// spreadsheet would evaluate it. Quoting is left to the CSV writer.
func Cell(s string) string {
	s = Terminal(s)
	first, _ := utf8.DecodeRuneInString(strings.TrimSpace(s))
	if strings.ContainsRune("=+-@＝＋－＠", first) && !negativeNumber.MatchString(s) {
		return "'" + s
	}
	return s
}

// JSON returns a writer for a json.Encoder. It escapes the controls beyond
// ASCII's first 32, which JSON allows in a string but a terminal obeys.
func JSON(out io.Writer) io.Writer { return jsonWriter{out} }

type jsonWriter struct{ out io.Writer }

func (w jsonWriter) Write(encoded []byte) (int, error) {
	if _, err := w.out.Write(AppendJSON(nil, encoded)); err != nil {
		return 0, err
	}
	return len(encoded), nil
}

// AppendJSON does the same for JSON that is already encoded.
func AppendJSON(dst, encoded []byte) []byte {
	for _, r := range string(encoded) {
		if r >= ' ' && isUnsafe(r) {
			dst = fmt.Appendf(dst, `\u%04x`, r)
		} else {
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
