package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trauscope/trauscope/dissect/trau"
)

const codesLegend = `
-- What the bits of an item mean: { value, meaning, note }, or false where they say nothing of the field.
-- These tables and the items of formats stay text until a frame needs them, since Lua's collector walks all else.
local codes = {}
`

const patternsLegend = `
-- The synchronisation patterns in the order in which they are tried, each with its formats.
-- Bits count from 0. "17-21 35-33" lists positions; "17=00110 28=0" is a condition on the bits from there on.
-- While "embeds" holds in a pattern of TFO, a message takes some sync bits, and the "sync" beside it is left.
-- An item with "views" exists only for those values of the field "dir", where 0 is an unknown direction.
tables.patterns = {
`

// formatWriter writes the patterns, and names each table of codes that they use.
type formatWriter struct {
	patterns, codes strings.Builder
	codeNames       map[string]string // by the table's text
	codeCounts      map[*trau.Field]int
}

func writeFormats(out *strings.Builder) {
	w := formatWriter{codeNames: map[string]string{}, codeCounts: map[*trau.Field]int{}}
	for _, p := range slices.Concat(trau.Patterns(trau.Rate16), trau.Patterns(trau.Rate8), trau.TFOPatterns(trau.Rate16), trau.TFOPatterns(trau.Rate8)) {
		fmt.Fprintf(&w.patterns, "{ id = %s, rate = %d, family = %d, length = %d,\n  sync = %s,\n",
			quote(p.ID), p.Rate, p.Family, p.Length, quote(condition(p.Sync)))
		if p.TFO {
			fmt.Fprintf(&w.patterns, "  tfo = %s,\n", embedding(p))
		}
		for _, format := range p.Formats {
			w.format(format)
		}
		w.patterns.WriteString("},\n")
	}
	out.WriteString(codesLegend + w.codes.String() + patternsLegend + w.patterns.String() + "}\n")
}

// embedding says when a message takes some of the sync bits, and which are left then.
func embedding(p *trau.Pattern) string {
	if p.Embed.Mask == (trau.Bits{}) {
		return "{}"
	}
	left := p.Sync
	for i := range left.Mask {
		left.Mask[i] &^= p.Embedded[i]
	}
	return table{"embeds = " + quote(condition(p.Embed)), "sync = " + quote(condition(left))}.String()
}

func (w *formatWriter) format(f *trau.Format) {
	blank := f.Read(trau.Bits{})
	head := table{"id = " + quote(f.ID), "title = " + quote(f.Title)}
	head.add("type = %d, droppable = %d", f.Type, blank.Droppable())
	if f.Mode != trau.NoMode {
		head.add("mode = %d", f.Mode)
	}
	var selectors, modes table
	for _, s := range f.Selectors {
		selector := table{quote(condition(s.When))}
		if s.Direction != trau.UnknownDirection {
			selector.add("dir = %d", s.Direction)
		}
		selectors.add("%s", selector)
	}
	lines := []string{strings.Join(head, ", "), "selectors = " + selectors.String()}
	for mode := range trau.NoMode {
		if trial := blank; trial.SetMode(mode) {
			modes.add("[%d] = %s", mode, quote(trial.Format().ID))
		}
	}
	if f.ModeUnknown {
		lines = append(lines, "in_mode = "+modes.String())
	}
	if f.Payload != nil {
		lines = append(lines, "payload = "+payload(f.Payload).String())
	}
	var items strings.Builder
	for _, item := range mergeViews(f) {
		fmt.Fprintf(&items, "      %s,\n", w.item(f, item))
	}
	lines = append(lines, "items = [[\n"+items.String()+"    ]]")
	fmt.Fprintf(&w.patterns, "  { %s,\n  },\n", strings.Join(lines, ",\n    "))
}

func payload(p *trau.Payload) table {
	styles := [...]string{trau.PlainPayload: "plain", trau.SpeechPayload: "speech", trau.SIDPayload: "sid", trau.NoSpeechPayload: "no_speech"}
	header := fmt.Sprintf("%08b", p.Header)[8-p.HeaderLen:]
	return table{"style = " + quote(styles[p.Style]), "header = " + quote(header), "bits = " + quote(positions(p.Positions))}
}

// sharedItem is an item and the directions that have it.
type sharedItem struct {
	*trau.Item
	views table
}

func viewCount() int { return len(trau.FieldByKey("dir").Names) }

// mergeViews makes one list that holds the items of each direction in their order.
func mergeViews(f *trau.Format) (merged []sharedItem) {
	for view := range viewCount() {
		next := 0
		for _, item := range f.Items(trau.Direction(view)) {
			if i := slices.IndexFunc(merged[next:], func(s sharedItem) bool { return s.Item == item }); i >= 0 {
				next += i
			} else {
				merged = slices.Insert(merged, next, sharedItem{Item: item})
			}
			merged[next].views.add("%d", view)
			next++
		}
	}
	return merged
}

func (w *formatWriter) item(f *trau.Format, item sharedItem) table {
	row := table{quote(item.Field.Key), quote(positions(item.Positions)), quote(f.Figure.Describe(item.Positions))}
	if len(item.views) < viewCount() {
		row.add("views = %s", item.views)
	}
	row.text("when", condition(item.When))
	if item.Codes != nil {
		row.add("codes = %s", w.codeTable(item.Item))
	}
	if c := item.Check; c != nil {
		roles := [...]string{trau.CRCCheck: "crc", trau.ParityCheck: "parity", trau.OptionalCheck: "optional", trau.BlockCheck: "block"}
		row.add(`check = %s, generator = "%b", covers = %s`, quote(roles[c.Role]), c.Generator, quote(positions(c.Covered)))
	}
	return row
}

func (w *formatWriter) codeTable(item *trau.Item) string {
	notes := [...]string{trau.Reserved: "reserved", trau.Fault: "fault"}
	var text strings.Builder
	for bits, code := range item.Codes {
		row := table{fmt.Sprint(code.Value), quote(code.Meaning)}
		if note := notes[code.Note]; note != "" {
			row.add("%s", quote(note))
		}
		entry := row.String()
		if code.Note == trau.Absent {
			entry = "false"
		}
		fmt.Fprintf(&text, "  [\"%0*b\"] = %s,\n", len(item.Positions), bits, entry)
	}
	name, known := w.codeNames[text.String()]
	if !known {
		w.codeCounts[item.Field]++
		name = fmt.Sprintf("codes.%s_%d", strings.ReplaceAll(item.Field.Key, ".", "_"), w.codeCounts[item.Field])
		w.codeNames[text.String()] = name
		fmt.Fprintf(&w.codes, "%s = [[\n%s]]\n", name, &text)
	}
	return name
}
