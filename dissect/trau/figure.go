package trau

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Figure is a frame layout as the specification draws it.
type Figure struct {
	Rate Rate
	// Names holds the name of the bit at each position: "C6", "D12" or "T1";
	// "0" and "1" are synchronisation bits and "-" is a filler that is sent as 1.
	Names []string

	groups bitGroups
	sync   Condition
}

// bitGroups gives the positions of C1, C2, ... under "C", and so on.
type bitGroups map[string][]int

const filler = "-"

// mustFigure reads a drawing. A row is an octet, with its number first; a row
// with a lone ":" continues the pattern of the two rows above it. Like every
// must function here it runs on constants at start-up, and panics on a mistake.
func mustFigure(rate Rate, drawing string) *Figure {
	f := &Figure{Rate: rate, Names: make([]string, 0, rate.FrameBits()), groups: bitGroups{}}
	for row := range strings.Lines(strings.TrimSpace(drawing)) {
		cells := strings.Fields(row)
		if cells[0] == ":" {
			continue
		}
		for len(f.Names) < 8*(mustNumber(cells[0])-1) {
			f.continuePattern()
		}
		if len(cells) != 9 {
			panic("trau: a figure's row needs eight bits: " + row)
		}
		for _, name := range cells[1:] {
			f.add(name)
		}
	}
	if len(f.Names) != rate.FrameBits() {
		panic(fmt.Sprintf("trau: a figure has %d bits, not %d", len(f.Names), rate.FrameBits()))
	}
	// An in-band message takes the first bit of every sixteenth sample (TS 28.062 §5).
	for position := 0; position < len(f.Names); position += len(f.Names) / 10 {
		f.groups["IS"] = append(f.groups["IS"], position)
	}
	return f
}

func (f *Figure) continuePattern() {
	name := f.Names[len(f.Names)-16]
	if group, number := splitName(name); group != "" && number != "" {
		name = group + strconv.Itoa(len(f.groups[group])+1)
	}
	f.add(name)
}

func (f *Figure) add(name string) {
	position := len(f.Names)
	f.Names = append(f.Names, name)
	group, number := splitName(name)
	if group == "" {
		f.sync.fix(position, uint64(mustNumber(number)))
		group, number = "sync", ""
	}
	f.groups[group] = append(f.groups[group], position)
	// The half-rate CRC alone is numbered downwards (TS 48.061 §5.1.1.1).
	if number != "" && group != "CRC" && mustNumber(number) != len(f.groups[group]) {
		panic("trau: a figure names " + name + " out of turn")
	}
}

func splitName(name string) (group, number string) {
	digit := strings.IndexAny(name, "0123456789")
	if digit < 0 {
		return name, ""
	}
	return name[:digit], name[digit:]
}

func mustNumber(text string) int {
	n, err := strconv.Atoi(text)
	if err != nil {
		panic("trau: " + err.Error())
	}
	return n
}

// positions resolves a list such as "C1-25 s39-50 D91 T". A bare group stands
// for all of its bits, and "D6-1" runs backwards.
func (g bitGroups) positions(list string) []int {
	var positions []int
	for term := range strings.FieldsSeq(list) {
		group, numbers := splitName(term)
		members, known := g[group]
		if !known {
			panic("trau: the figure has no bits named " + term)
		}
		if numbers == "" && term == list {
			return slices.Clip(members)
		}
		if numbers == "" {
			positions = append(positions, members...)
			continue
		}
		from, to, isRange := strings.Cut(numbers, "-")
		if !isRange {
			to = from
		}
		first, last := mustNumber(from), mustNumber(to)
		part := members[min(first, last)-1 : max(first, last)]
		if first <= last && term == list {
			return slices.Clip(part)
		}
		if positions = append(positions, part...); first > last {
			slices.Reverse(positions[len(positions)-len(part):])
		}
	}
	return positions
}

// condition resolves terms such as "C21-22=00 C12=1", or the single term "D35-36!=00".
func (g bitGroups) condition(terms string) Condition {
	var c Condition
	for term := range strings.FieldsSeq(terms) {
		list, digits, _ := strings.Cut(term, "=")
		list, c.Negated = strings.CutSuffix(list, "!")
		positions := g.positions(list)
		if len(positions) != len(digits) {
			panic("trau: bits and value differ in length: " + term)
		}
		for i, position := range positions {
			c.fix(position, uint64(digits[i]))
		}
	}
	return c
}

// Describe names positions as the specification does: "C6..C11" or "D1..D22, D29".
func (f *Figure) Describe(positions []int) string {
	var parts []string
	sorted := slices.Sorted(slices.Values(positions))
	for i := 0; i < len(sorted); {
		first := sorted[i]
		group, _ := splitName(f.Names[first])
		if group == "" || group == filler {
			i++
			continue
		}
		members := f.groups[group][slices.Index(f.groups[group], first):]
		n := 1
		for n < len(members) && i+n < len(sorted) && sorted[i+n] == members[n] {
			n++
		}
		part := f.Names[first]
		if n > 1 {
			part += ".." + f.Names[sorted[i+n-1]]
		}
		parts = append(parts, part)
		i += n
	}
	return strings.Join(parts, ", ")
}
