package pcapio

import (
	"regexp"
	"slices"
	"strings"
)

const (
	separators = " \t\f,:;-|\"'`{}[]()\\"
	// Fewer digits than this on a line may as well be a date or a word.
	convincingDigits = 16
	// A frame of either rate, and 20 ms of a timeslot, are multiples of this.
	frameDigits = 40
)

// group is a run of characters between separators.
type group struct {
	text     string // without its 0x or \x
	start    int    // of text, in the line
	prefixed bool
	strays   int // characters that are no hex digits
}

func (g group) end() int { return g.start + len(g.text) }

func isHexDigit(c byte) bool { return c >= '0' && c <= '9' || c|0x20 >= 'a' && c|0x20 <= 'f' }

func isSeparator(c byte) bool { return !isHexDigit(c) && strings.IndexByte(separators, c) >= 0 }

func splitGroups(line string, from int) []group {
	var groups []group
	for i := from; i < len(line); {
		if isSeparator(line[i]) {
			i++
			continue
		}
		var g group
		switch rest := line[i:]; {
		case len(rest) > 2 && rest[0] == '0' && rest[1]|0x20 == 'x':
			g.prefixed, i = true, i+2
		case rest[0] == 'x' && i > 0 && line[i-1] == '\\':
			g.prefixed, i = true, i+1
		case rest[0] == 'b' && i == from+leadingBlanks(line[from:]) && len(rest) > 2 && rest[2] == '\\':
			i++ // Python's b'\x00'
			continue
		}
		for g.start = i; i < len(line) && !isSeparator(line[i]); i++ {
			if !isHexDigit(line[i]) {
				g.strays++
			}
		}
		g.text = line[g.start:i]
		groups = append(groups, g)
	}
	return groups
}

func leadingBlanks(s string) int { return len(s) - len(strings.TrimLeft(s, " \t")) }

// leadingHex returns the groups before the first one that is not hex.
func leadingHex(groups []group) []group {
	if i := slices.IndexFunc(groups, func(g group) bool { return g.strays > 0 }); i >= 0 {
		return groups[:i]
	}
	return groups
}

func countDigits(groups []group) int {
	n := 0
	for _, g := range groups {
		n += len(g.text)
	}
	return n
}

func sameWidth(groups []group) bool {
	return !slices.ContainsFunc(groups, func(g group) bool { return len(g.text) != len(groups[0].text) })
}

// hexLine is what one line of text holds. The zero value is a line without hex.
type hexLine struct {
	digits   string
	spelling spelling
	fault    int // column of what spoils a line of hex, from 1
	problem  string
}

// spelling is how a line writes its octets.
type spelling struct {
	prefixed  bool
	width     int // of the first group
	separator byte
}

func (h hexLine) found() bool { return h.digits != "" || h.fault > 0 }

func (h hexLine) convincing() bool { return len(h.digits) >= convincingDigits || h.fault > 0 }

var (
	// leadingStamp is a date, a time of day or the number of a list item.
	leadingStamp = regexp.MustCompile(`^[\s"\[]*(?:(?:\d{4}[-/.]\d\d[-/.]\d\d|\d\d?[-/.]\d\d?[-/.]\d{4})(?:T|[\s,;\]]+|$))?` +
		`(?:\d\d?:\d\d:\d\d(?:[.,]\d+)?Z?(?:[\s,;\]]+|$))?(?:\d+(?:\.\d*|[)\]])\s)?`)
	commentStart = regexp.MustCompile(`#|//|(?:^|\s)(?:;|%|--\s|<-)|[0-9A-Fa-f]{2}\s+\(`)
)

func withoutComment(line string) string {
	if !strings.ContainsAny(line, "#/;%-(") {
		return line
	}
	at := commentStart.FindStringIndex(line)
	switch {
	case at == nil:
		return line
	case line[at[1]-1] != '(':
		return line[:at[0]]
	case countDigits(leadingHex(splitGroups(line[:at[1]], 0))) >= convincingDigits:
		return line[:at[1]]
	}
	return line[:at[1]] + withoutComment(line[at[1]:])
}

// parseLine finds the hex on a line that may also have a label and a remark.
func parseLine(line string) hexLine {
	from := len(leadingStamp.FindString(line))
	groups := splitGroups(line, from)
	if field, ok := onlyHexField(groups); ok {
		return joinGroups(line, field)
	}
	whole := parseGroups(line, groups)
	if whole.found() {
		return whole
	}
	const longestLabel = 120
	for i := from; i < min(len(line), longestLabel); i++ {
		if strings.IndexByte(":={\t", line[i]) < 0 {
			continue
		}
		rest := parseGroups(line, splitGroups(line, i+1))
		if rest.convincing() || rest.spelling.prefixed && line[i] == '{' {
			return rest
		}
	}
	// Words with no colon after them are a label only before whole frames.
	first := len(groups)
	for first > 0 && groups[first-1].strays == 0 {
		first--
	}
	if run := groups[first:]; len(run) > 0 && sameWidth(run) && countDigits(run)%frameDigits == 0 {
		return joinGroups(line, run)
	}
	return hexLine{}
}

// onlyHexField picks the frame out of a row of a table or a log, where the
// numbers around it would pass for hex.
func onlyHexField(groups []group) ([]group, bool) {
	i := slices.IndexFunc(groups, func(g group) bool { return len(g.text) >= frameDigits-1 })
	if i < 0 || groups[i].strays > 0 || (len(groups[i].text)+1)%frameDigits > 1 {
		return nil, false
	}
	others := 0
	for j, g := range groups {
		if j != i && (g.strays == 0 || len(g.text) >= frameDigits-1) {
			others += len(g.text)
		}
	}
	return groups[i : i+1], others < frameDigits/2
}

// parseGroups reads hex that starts with the first group.
func parseGroups(line string, groups []group) hexLine {
	run := leadingHex(groups)
	if len(run) < len(groups) {
		if isTypo(groups, len(run)) {
			return typoIn(groups[len(run)])
		}
		if countDigits(run) < convincingDigits {
			return hexLine{}
		}
	}
	// A remark after single octets may start with a word such as "bad".
	for len(run) > 1 && len(run[0].text) == 2 && isWord(run[len(run)-1]) {
		run = run[:len(run)-1]
	}
	if len(run) == 0 || len(run) > 1 && !slices.ContainsFunc(run, isNumber) {
		return hexLine{}
	}
	return joinGroups(line, run)
}

func isWord(g group) bool { return len(g.text) > 2 && !isNumber(g) }

func isNumber(g group) bool {
	return g.prefixed || strings.ContainsAny(g.text, "0123456789") || strings.Trim(g.text, "fF") == ""
}

// isTypo says whether groups[i] is a slip of the finger in a line of hex,
// rather than a label before it or a remark after it.
func isTypo(groups []group, i int) bool {
	const mostStrays = 2
	g, after := groups[i], leadingHex(groups[i+1:])
	digits := countDigits(groups[:i]) + len(g.text) + countDigits(after)
	switch {
	case digits < convincingDigits:
		return false
	case len(g.text) >= convincingDigits:
		return g.strays <= mostStrays
	case i > 0 && countDigits(after) >= 8:
		return countDigits(groups[:i]) >= 8 || g.strays == 1 && sameWidth(groups[:i+2])
	case i > 0:
		return g.strays <= mostStrays && len(g.text) == len(groups[i-1].text) && countDigits(groups[:i])%frameDigits != 0
	}
	return g.strays <= mostStrays && len(g.text) == len(after[0].text) && countDigits(after)%frameDigits != 0
}

func typoIn(g group) hexLine {
	i := strings.IndexFunc(g.text, func(r rune) bool { return !isHexDigit(byte(r)) })
	return hexLine{fault: g.start + i + 1, problem: "'" + g.text[i:i+1] + "' is not a hex digit"}
}

func joinGroups(line string, groups []group) hexLine {
	h := hexLine{spelling: spelling{prefixed: groups[0].prefixed, width: len(groups[0].text)}}
	if len(groups) > 1 {
		h.spelling.separator = line[groups[0].end()]
	}
	// printf("%x") drops every leading zero. Where others are kept, a lone
	// digit is a mistake.
	singles, zerosDropped := 0, true
	for _, g := range groups {
		if len(g.text) == 1 {
			singles++
		} else if len(g.text) != 2 || g.text[0] == '0' {
			zerosDropped = false
		}
	}
	pad := zerosDropped && (singles > 1 && len(groups) >= convincingDigits/2 || groups[0].prefixed)
	var digits strings.Builder
	firstOdd := 0
	for _, g := range groups {
		if len(g.text) == 1 && pad {
			digits.WriteByte('0')
		} else if len(g.text)%2 == 1 && firstOdd == 0 {
			firstOdd = g.start + 1
		}
		digits.WriteString(g.text)
	}
	if firstOdd > 0 && digits.Len()%2 == 0 {
		// Two missing digits would shift the octets between them unnoticed.
		if digits.Len() < convincingDigits {
			return hexLine{}
		}
		return hexLine{fault: firstOdd, problem: "a hex digit is missing"}
	}
	h.digits = digits.String()
	return h
}

// appendOctets pads an odd last digit with zero.
func appendOctets(octets []byte, digits string) []byte {
	value := func(c byte) byte { return c&0xf + c>>6*9 }
	for i := 0; i < len(digits); i += 2 {
		octet := value(digits[i]) << 4
		if i+1 < len(digits) {
			octet |= value(digits[i+1])
		}
		octets = append(octets, octet)
	}
	return octets
}
