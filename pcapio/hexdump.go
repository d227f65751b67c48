package pcapio

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// dumpLine is a line that begins with an offset, or with a number that only the
// lines after it can tell from one.
type dumpLine struct {
	hexLine
	offset  string
	certain bool // it has a column of characters, which a numbered frame has not
	foreign bool // its groups are not octets in the order sent
}

var offsetColumn = regexp.MustCompile(`^\s*(?:0[xX])?([0-9A-Fa-f]{1,16})(h?:\s|\s|$)`)

// parseDumpLine reads a line of xxd, hexdump, od, tcpdump or Wireshark.
func parseDumpLine(line string, block *dumpBlock) (dumpLine, bool) {
	const usualOctets = 16
	match := offsetColumn.FindStringSubmatch(line[:min(len(line), 48)])
	if match == nil {
		return dumpLine{}, false
	}
	d, from := dumpLine{offset: match[1]}, len(match[0])
	colon := strings.Contains(match[2], ":")
	if !colon && len(d.offset) < 4 {
		return dumpLine{}, false
	}
	groups := splitGroups(line, from)
	run := leadingHex(groups)
	if len(groups) == 0 {
		// hexdump and od end with the length alone.
		return d, block.lines > 0 && len(d.offset) == len(block.start) && block.reaches(d.offset)
	}
	if !colon && len(run) > 0 && len(run[0].text) > 2 {
		// A frame may be written in words too, but never with a wider first one.
		d.foreign = len(d.offset) >= 6 && len(d.offset) <= 8 && len(run[0].text) != len(d.offset) &&
			len(run[0].text) <= 16 && len(run) <= usualOctets && sameWidth(run) && (isZero(d.offset) || len(d.offset) == 7)
		return d, d.foreign
	}
	if shown, foreign := beforeCharacters(line, run); len(shown) > 0 {
		d.hexLine, d.certain, d.foreign = joinGroups(line, shown), true, foreign
		return d, true
	}
	continues := block.reaches(d.offset)
	if !colon && !continues && len(run) > usualOctets && (len(d.offset) < 6 || !isZero(d.offset)) {
		return dumpLine{}, false
	}
	line = withoutComment(line)
	groups = splitGroups(line, from)
	if run = leadingHex(groups); len(run) < len(groups) {
		stray := groups[len(run)]
		if len(run) > 0 && stray.strays == 1 && len(stray.text) == len(run[0].text) && !isColumnGap(line, run, stray) {
			d.hexLine = typoIn(stray)
			return d, true
		}
		// The characters no longer match, as when an octet was edited.
		for n := 1; n <= len(run); n++ {
			if isColumnGap(line, run[:n], groups[n]) {
				groups = run[:n]
				break
			}
		}
	}
	d.hexLine = parseGroups(line, groups)
	if continues && !d.found() && len(groups) > 0 && len(leadingHex(groups)) == len(groups) {
		d.hexLine = joinGroups(line, groups)
	}
	opens := isZero(d.offset) && len(d.offset) >= 4
	return d, d.convincing() || d.found() && (continues || opens)
}

// isColumnGap tells the gap before the characters from the one that hexdump
// leaves after eight octets.
func isColumnGap(line string, octets []group, next group) bool {
	gap := line[octets[len(octets)-1].end():next.start]
	return strings.HasPrefix(gap, "  ") && (len(octets) != 8 || len(gap) > 2 || len(octets[0].text) > 2)
}

func isZero(offset string) bool { return strings.Trim(offset, "0") == "" }

// beforeCharacters returns the groups that the rest of the line shows as
// characters. Comparing the two is what keeps "cafe" in that column out of the
// data, and what exposes xxd -e and xxd -b.
func beforeCharacters(line string, run []group) (shown []group, foreign bool) {
	const widestDump = 256
	for n := min(len(run), widestDump); n > 0; n-- {
		rest := line[run[n-1].end():]
		column := strings.ReplaceAll(strings.TrimSpace(rest), " ", "")
		if column == "" || len(column) > countDigits(run[:n])/2+2 || rest[0] != ' ' && rest[0] != '\t' {
			continue
		}
		var sent, swapped []byte
		for _, g := range run[:n] {
			sent, swapped = appendOctets(sent, g.text), appendOctets(swapped, g.text)
			slices.Reverse(swapped[len(swapped)-(len(g.text)+1)/2:])
		}
		if showsOctets(column, sent) {
			return run[:n], false
		}
		notBinary := func(g group) bool { return len(g.text) != 8 || strings.Trim(g.text, "01") != "" }
		if showsOctets(column, swapped) || len(column) == n && !slices.ContainsFunc(run[:n], notBinary) {
			return run[:n], true
		}
	}
	return nil, false
}

func showsOctets(column string, octets []byte) bool {
	var characters []byte
	for _, c := range octets {
		switch {
		case c < ' ' || c > '~':
			characters = append(characters, '.')
		case c != ' ':
			characters = append(characters, c)
		}
	}
	want := string(characters)
	return column == want || column == "|"+want+"|" || column == ">"+want+"<"
}

// dumpBlock follows the offsets of the lines that belong together.
type dumpBlock struct {
	start    string // the first offset
	lines    int
	length   uint64
	radix    int    // of the offsets; 0 until the second one shows it
	last     []byte // the octets of the last line
	repeated bool   // a * follows that line
}

// distance returns how many octets lie between the end of the block and offset,
// when the block leads there.
func (b *dumpBlock) distance(offset string) (octets uint64, radix int, ok bool) {
	// Short numbers that do not start at 0 count frames.
	if b.lines == 0 || len(b.start) < 4 && !isZero(b.start) {
		return 0, 0, false
	}
	radices := []int{16, 10}
	if len(offset) == 7 {
		radices = []int{8, 16, 10} // od's default
	}
	for _, radix := range radices {
		start, startErr := strconv.ParseUint(b.start, radix, 62)
		at, atErr := strconv.ParseUint(offset, radix, 62)
		if b.radix != 0 && b.radix != radix || startErr != nil || atErr != nil || at < start+b.length {
			continue
		}
		octets = at - start - b.length
		if octets == 0 || b.repeated && octets%uint64(len(b.last)) == 0 {
			return octets, radix, true
		}
	}
	return 0, 0, false
}

func (b *dumpBlock) reaches(offset string) bool {
	_, _, ok := b.distance(offset)
	return ok
}
