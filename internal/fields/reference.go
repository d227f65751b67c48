package fields

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trauscope/trauscope/dissect/trau"
)

// Placement is where some formats carry a field.
type Placement struct {
	Formats   []string `json:"formats"`
	Direction string   `json:"dir,omitempty"` // set when only one direction has it
	Bits      string   `json:"bits"`
	Clause    string   `json:"clause"`
}

func (p Placement) String() string {
	formats := strings.Join(p.Formats, ", ")
	if p.Direction != "" {
		formats += " (" + p.Direction + ")"
	}
	if p.Bits == "" {
		return fmt.Sprintf("%s: %s", formats, p.Clause)
	}
	return fmt.Sprintf("%s in %s: %s", p.Bits, formats, p.Clause)
}

// Placements lists where the field lies, merging formats that agree.
func (f *Field) Placements() []Placement {
	var placements []Placement
	for _, format := range trau.Formats() {
		up, down := format.Items(trau.Uplink), format.Items(trau.Downlink)
		var seen []*trau.Item
		for _, item := range slices.Concat(up, down, format.Items(trau.UnknownDirection)) {
			if item.Field != f.OfFrame || slices.Contains(seen, item) {
				continue
			}
			seen = append(seen, item)
			p := Placement{Bits: format.Figure.Describe(item.Positions), Clause: item.Clause}
			if inUp, inDown := slices.Contains(up, item), slices.Contains(down, item); inUp && !inDown {
				p.Direction = trau.Uplink.String()
			} else if inDown && !inUp {
				p.Direction = trau.Downlink.String()
			}
			i := slices.IndexFunc(placements, func(q Placement) bool {
				return q.Bits == p.Bits && q.Clause == p.Clause && q.Direction == p.Direction
			})
			if i < 0 {
				i, placements = len(placements), append(placements, p)
			}
			placements[i].Formats = append(placements[i].Formats, format.ID)
		}
	}
	return placements
}

// Clauses lists the clauses that define the field.
func (f *Field) Clauses() []string {
	var clauses []string
	for _, p := range f.Placements() {
		clauses = append(clauses, p.Clause)
	}
	slices.Sort(clauses)
	return slices.Compact(clauses)
}

// Nearest returns the candidate that a mistyped word most likely meant, or "".
func Nearest(word string, candidates []string) string {
	word = strings.ToLower(word)
	best, fewest := "", max(2, len(word)/2)+1
	for _, candidate := range candidates {
		edits := editDistance(word, strings.ToLower(candidate))
		if len(word) > 2 && strings.Contains(candidate, word) {
			edits = min(edits, 2)
		}
		if edits < fewest && edits < max(len(candidate), len(word)) {
			best, fewest = candidate, edits
		}
	}
	return best
}

// editDistance counts insertions, deletions, replacements and swaps of neighbours.
func editDistance(a, b string) int {
	older, previous, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := 1; i <= len(a); i++ {
		older, previous, row = previous, row, older
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := previous[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, previous[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
	}
	return row[len(b)]
}

// Find is [Lookup] for what a user typed: a mistake gets a suggestion.
func Find(key string) (*Field, error) {
	if f := Lookup(key); f != nil {
		return f, nil
	}
	if nearest := Nearest(strings.TrimPrefix(key, "trau."), Keys()); nearest != "" {
		return nil, fmt.Errorf("there is no field %q; did you mean %s?", key, nearest)
	}
	return nil, fmt.Errorf("there is no field %q; 'trauscope fields' lists them", key)
}
