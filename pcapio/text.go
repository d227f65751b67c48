package pcapio

import (
	"bytes"
	"io"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// The wide encodings are tried on the content. A byte-order mark proves
// nothing, since FF FE also begins a timeslot.
var wideEncodings = []encoding.Encoding{
	utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM),
	utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM),
	utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
	utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
}

// asText says whether the file that begins with head is text, and returns it in
// an encoding that extends ASCII.
func asText(head []byte, file io.Reader) (io.Reader, bool) {
	if looksLikeText(head) || beginsAsHex(head) {
		return file, true
	}
	for _, wide := range wideEncodings {
		if decoded, err := wide.NewDecoder().Bytes(head); err == nil && looksLikeText(decoded) {
			return wide.NewDecoder().Reader(file), true
		}
	}
	return file, false
}

// looksLikeText asks for more than printable octets, which idle patterns and
// quiet A-law are too: text has words and lines, or else is one run of hex.
func looksLikeText(head []byte) bool {
	text := toASCII(bytes.TrimRight(head, "\x00\x1a"))
	if len(text) < len(head)/8 {
		return false
	}
	var controls, blanks, decimals, hexLike int
	for _, c := range []byte(text) {
		switch {
		case c == ' ' || c == '\t' || c == '\r' || c == '\n':
			blanks++
		case c < ' ' || c == 0x7f:
			controls++
		case c >= '0' && c <= '9':
			decimals++
		case isHexDigit(c) || strings.IndexByte(`xX,:;-\"`, c) >= 0:
			hexLike++
		}
	}
	// Only ASCII counts here: A0 is a no-break space, but also an octet like any other.
	breaks := bytes.Count(head, []byte(" ")) + bytes.Count(head, []byte("\n")) + bytes.Count(head, []byte("\r"))
	switch {
	case text == "" || controls*200 > len(text):
		return false
	case breaks*100 >= len(text) && strings.ContainsAny(text, "\r\naeiou"):
		return true
	case decimals == 0:
		// Subchannels that idle with 01 spell "EEEE"; an idle timeslot in hex is "ffff".
		return strings.Trim(text, "fF\r\n") == ""
	}
	return (blanks+decimals+hexLike)*10 >= len(text)*9
}

// beginsAsHex knows hex text by its first lines, so that damage further on does not make the whole file binary.
func beginsAsHex(head []byte) bool {
	const leastLines, leastDigits = 3, 32
	for range leastLines {
		line, rest, ended := bytes.Cut(head, []byte("\n"))
		digits := 0
		for _, c := range line {
			if isHexDigit(c) {
				digits++
			}
		}
		if head = rest; !ended || digits < max(leastDigits, len(line)/2) || bytes.ContainsFunc(line, isBinary) {
			return false
		}
	}
	return true
}

func isBinary(r rune) bool { return r > '~' || r < ' ' && r != '\t' && r != '\r' }

var colourCode = regexp.MustCompile("\x1b\\[[0-9;]*[mK]")

// toASCII gives each character one octet, so that an index is a column, and
// undoes what word processors and terminals add. Octets that are not UTF-8 are
// taken as Latin-1.
func toASCII(text []byte) string {
	if bytes.IndexByte(text, 0x1b) >= 0 {
		text = colourCode.ReplaceAll(text, nil)
	}
	out := make([]byte, 0, len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRune(text)
		if size == 1 {
			r = rune(text[0])
		}
		text = text[size:]
		switch {
		case r < utf8.RuneSelf:
			out = append(out, byte(r))
		case r == '\ufeff' || r == '\u200b':
		case r == '\u00a0' || r == '\u2009' || r == '\u202f' || r == '\u3000':
			out = append(out, ' ')
		case unicode.Is(unicode.Quotation_Mark, r):
			out = append(out, '"')
		case unicode.Is(unicode.Dash, r):
			out = append(out, '-')
		default:
			out = append(out, '?')
		}
	}
	return string(out)
}

// maxPiece bounds the memory that one line can take.
const maxPiece = 16 << 10

// lineSplitter cuts text at LF, CRLF and CR, and an endless line into pieces.
type lineSplitter struct {
	afterCR bool
	cut     bool // the line goes on after the last piece
	unended bool // the input stopped within the last piece
}

func (s *lineSplitter) split(data []byte, atEOF bool) (advance int, piece []byte, err error) {
	if s.afterCR && len(data) > 0 && data[0] == '\n' {
		advance, data = 1, data[1:]
	}
	end := bytes.IndexAny(data[:min(len(data), maxPiece)], "\r\n")
	switch {
	case end >= 0:
		s.afterCR, s.cut = data[end] == '\r', false
		return advance + end + 1, data[:end], nil
	case len(data) >= maxPiece:
		end = betweenOctets(data[:maxPiece])
		s.afterCR, s.cut = false, true
		return advance + end, data[:end], nil
	case atEOF && len(data) > 0:
		s.afterCR, s.cut, s.unended = false, false, true
		return advance + len(data), data, nil
	}
	return 0, nil, nil
}

// betweenOctets finds a place near the end of piece that splits no octet.
func betweenOctets(piece []byte) int {
	group := bytes.LastIndexAny(piece, separators) + 1
	if len(piece)-group < 256 {
		return group
	}
	return len(piece) - (len(piece)-group)%2
}
