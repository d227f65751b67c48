package trau

import (
	"maps"
	"slices"
	"strings"
	"sync/atomic"
)

// Format is one way to read a frame: a figure and the fields in it.
type Format struct {
	ID      string // short and unique, such as "efr" or "amr8_6.70"
	Title   string
	Type    Type
	Mode    Mode // of AMR speech; else NoMode
	Figure  *Figure
	Pattern *Pattern
	// Selectors tell this format from the others with its pattern. The first
	// format in [Pattern.Formats] with a selector that holds is the frame's.
	Selectors []Selector
	// ModeUnknown marks AMR speech in the request phase, whose mode the frame itself does not give.
	ModeUnknown bool
	Payload     *Payload // nil when the frame carries no speech

	views       [viewCount]view
	table       atomic.Pointer[syndromeTable]
	crcs        []*Check
	parities    []*Check
	blockChecks []*Item
	tail        *Item // the T bits
	droppable   []int // what a time advance may leave out
	signs       []directionSign
	sidWord     *Condition
	index       int
}

// Selector recognises a format, and gives the direction where the type code shows it.
type Selector struct {
	When      Condition
	Direction Direction
}

// view is a format as one direction reads it.
type view struct {
	items      []*Item
	byField    [][]*Item // the first is empty
	indexOf    []uint8   // in byField, by the field's id
	reservable []*Item
	// Shortcuts to what is read from nearly every frame; nil when the format lacks it.
	class, cmi, rif *Item
}

// Items lists the fields of this format in one direction, in the order of the field tree.
func (f *Format) Items(d Direction) []*Item { return f.views[d].items }

// Index is the format's place in [Formats].
func (f *Format) Index() int { return f.index }

// formatSpec is a format as the tables write it.
type formatSpec struct {
	id, title string
	typ       Type
	figure    *Figure
	clause    string // of the figure
	// uplink and downlink select the format in one direction, and either in both. Alternatives are separated by "|".
	uplink, downlink, either string
	mode                     *Mode
	modeUnknown              bool
	codecBits                string // where s1, s2, ... lie
	payload                  payloadSpec
	droppable                string // the T bits, unless stated
	sidWord                  sidWordSpec
	entries                  [][]entry
}

func (s formatSpec) compile() *Format {
	f := &Format{ID: s.id, Title: s.title, Type: s.typ, Mode: NoMode, Figure: s.figure, ModeUnknown: s.modeUnknown}
	if s.mode != nil {
		f.Mode = *s.mode
	}
	groups := maps.Clone(s.figure.groups)
	if s.codecBits != "" {
		groups["s"] = groups.positions(s.codecBits)
	}
	for direction, alternatives := range [...]string{UnknownDirection: s.either, Uplink: s.uplink, Downlink: s.downlink} {
		for terms := range strings.FieldsFuncSeq(alternatives, func(r rune) bool { return r == '|' }) {
			f.Selectors = append(f.Selectors, Selector{groups.condition(terms), Direction(direction)})
		}
	}
	if s.payload != nil {
		f.Payload = s.payload(groups)
	}
	f.reserve(s.entries)
	for _, entries := range slices.Concat([][]entry{s.opening()}, s.entries, [][]entry{s.closing()}) {
		for i := range entries {
			f.place(entries[i].resolve(groups))
		}
	}
	f.droppable = groups["T"]
	if s.droppable != "" {
		f.droppable = groups.positions(s.droppable)
	}
	f.signs, f.sidWord = directionSigns[s.figure], s.sidWord.compile(groups)
	f.explainUndirected(s.clause)
	return f
}

// reserve sizes the views at once. Memory that start-up touches is most of what it costs.
func (f *Format) reserve(entries [][]entry) {
	count := 8 // the opening and closing ones
	for _, group := range entries {
		count += len(group)
	}
	for d := range f.views {
		f.views[d] = view{items: make([]*Item, 0, count), byField: make([][]*Item, 1, count+1), indexOf: make([]uint8, len(registry.fields))}
	}
}

func (s *formatSpec) opening() []entry { return under(s.clause, at(field.sync, "sync")) }

// closing shows each group of the figure whole.
func (s *formatSpec) closing() []entry {
	data := "D"
	if s.figure.groups["D'"] != nil {
		data = "D D'"
	}
	all := under(s.clause, at(field.uninterpreted, "?"), at(field.fill, filler),
		at(field.c, "C"), at(field.xc, "XC"), at(field.m, "M"), at(field.d, data), at(field.s, "S"), at(field.t, "T"))
	return slices.DeleteFunc(all, func(e entry) bool { return s.figure.groups[strings.Fields(e.bits)[0]] == nil })
}

func (f *Format) place(item *Item) {
	switch {
	case item.Field == field.t:
		f.tail = item
	case item.Check != nil && item.Check.Role == CRCCheck:
		f.crcs = append(f.crcs, item.Check)
	case item.Check != nil && item.Check.Role == BlockCheck:
		f.blockChecks = append(f.blockChecks, item)
	case item.Check != nil && item.Check.Role == ParityCheck:
		f.parities = append(f.parities, item.Check)
	}
	for d := range f.views {
		if item.views>>d&1 == 1 {
			f.views[d].add(item)
		}
	}
}

func (v *view) add(item *Item) {
	v.items = append(v.items, item)
	if index := &v.indexOf[item.Field.id]; *index == 0 {
		*index, v.byField = uint8(len(v.byField)), append(v.byField, slices.Clip(v.items[len(v.items)-1:]))
	} else {
		v.byField[*index] = append(v.byField[*index], item)
	}
	switch item.Field {
	case field.class:
		v.class = item
	case field.cmi:
		v.cmi = item
	case field.rif:
		v.rif = item
	}
	if slices.ContainsFunc(item.Codes, func(c Code) bool { return c.Note == Reserved }) {
		v.reservable = append(v.reservable, item)
	}
}

// explainUndirected names the bits that only the two directions explain, so
// that a frame of unknown direction does not show them as a gap.
func (f *Format) explainUndirected(clause string) {
	var positions []int
	for _, item := range slices.Concat(f.Items(Uplink), f.Items(Downlink)) {
		if item.views&undirected == 0 {
			positions = append(positions, item.Positions...)
		}
	}
	common := &f.views[UnknownDirection]
	for _, item := range common.items {
		if item.Field.Kind == Number || item.Field.Kind == Name {
			positions = slices.DeleteFunc(positions, func(p int) bool { return slices.Contains(item.Positions, p) })
		}
	}
	if len(positions) == 0 {
		return
	}
	slices.Sort(positions)
	positions = slices.Compact(positions)
	item := &Item{Field: field.undirected, Positions: positions, Clause: clause, span: compileSpan(positions), views: undirected}
	common.add(item)
	// It belongs with the control bits, ahead of the whole groups that close the list.
	before := slices.IndexFunc(common.items, func(it *Item) bool { return it.Field == field.c })
	common.items = slices.Concat(common.items[:before], []*Item{item}, common.items[before:len(common.items)-1])
}
