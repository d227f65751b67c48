package trau

import "strconv"

// Item places a field in one format.
type Item struct {
	Field     *Field
	Positions []int // most significant first
	Clause    string
	When      Condition // the frame has the item only while this holds
	Codes     []Code    // by the value of the bits; nil when that value is the field's
	Check     *Check    // set when the bits are a CRC or a parity bit

	span        span
	views       viewSet
	conditional bool
}

// viewSet is a set of directions. UnknownDirection shows what both have in common.
type viewSet uint8

const (
	undirected viewSet = 1 << UnknownDirection
	uplink     viewSet = 1 << Uplink
	downlink   viewSet = 1 << Downlink
	everyView          = undirected | uplink | downlink
	viewCount          = 3
)

// entry is an item as the tables write it, before it is resolved against a figure.
type entry struct {
	field     *Field
	bits      string
	clause    string
	condition string
	codes     []Code
	views     viewSet
	covered   string
	generator uint8
	role      CheckRole
}

func at(f *Field, bits string) entry { return entry{field: f, bits: bits, views: everyView} }

func (e entry) means(codes []Code) entry    { e.codes = codes; return e }
func (e entry) in(views viewSet) entry      { e.views = views; return e }
func (e entry) when(condition string) entry { e.condition = condition; return e }

func (e entry) checks(role CheckRole, generator uint8, covered string) entry {
	e.covered, e.generator, e.role = covered, generator, role
	return e
}

func spare(bits string) entry { return at(field.spare, bits) }

// crc is CRC number n, counted from 1.
func crc(n int, bits, covered string) entry {
	return at(field.crcs[n-1], bits).checks(CRCCheck, crc3, covered)
}

// under gives entries the clause that defines them.
func under(clause string, entries ...entry) []entry {
	for i := range entries {
		entries[i].clause = clause
	}
	return entries
}

func (e *entry) resolve(groups bitGroups) *Item {
	item := &Item{
		Field: e.field, Positions: groups.positions(e.bits), Clause: e.clause, When: groups.condition(e.condition),
		Codes: e.codes, views: e.views, conditional: e.condition != "",
	}
	item.span = compileSpan(item.Positions)
	if e.codes != nil && len(e.codes) != 1<<len(item.Positions) {
		panic("trau: the codes of " + e.field.Key + " do not fit " + e.bits)
	}
	if e.covered != "" {
		check := Check{Covered: groups.positions(e.covered), Generator: uint64(e.generator), Role: e.role}
		check.compile(item.Positions)
		item.Check = &check
	}
	return item
}

// Raw returns the item's bits in a frame as a number. Only the last 64 fit.
func (it *Item) Raw(f *Frame) uint64 { return it.span.read(&f.bits) }

// Computed returns what a CRC or parity item should hold in this frame.
func (it *Item) Computed(f *Frame) uint64 { return it.Raw(f) ^ it.Check.syndrome(&f.bits) }

// Code returns the item's value and meaning in a frame. Its Note is [Absent]
// when this frame does not have the item.
func (it *Item) Code(f *Frame) Code {
	switch {
	case it.conditional && !it.When.holds(&f.bits):
		return absent
	case it.Codes != nil:
		return it.Codes[it.span.read(&f.bits)]
	case it.Field.Kind != Number:
		return Code{}
	case it.Check != nil && it.Check.syndrome(&f.bits) == 0:
		return Code{Value: 1}
	case it.Check != nil:
		return Code{}
	}
	return Code{Value: int(it.span.read(&f.bits))}
}

// AppendText appends the item's value as records write it. It reports false,
// and appends nothing, when this frame does not have the item.
func (it *Item) AppendText(dst []byte, f *Frame) ([]byte, bool) {
	code := it.Code(f)
	if code.Note == Absent {
		return dst, false
	}
	switch it.Field.Kind {
	case Binary:
		dst = it.span.appendBinary(dst, &f.bits)
		if it == f.format.tail {
			dst = dst[:len(dst)-min(int(f.dropped), len(it.Positions))]
		}
		return dst, true
	case Hex:
		var room [40]byte
		return appendHex(dst, it.span.pack(room[:0], &f.bits, 0, 0)), true
	}
	return it.Field.AppendValue(dst, code.Value), true
}

// AppendValue appends a value of a Number or Name field as records write it.
func (f *Field) AppendValue(dst []byte, value int) []byte {
	switch {
	case f.Kind == Name:
		return append(dst, f.Names[value]...)
	case uint(value) < 10:
		return append(dst, byte('0'+value))
	}
	return strconv.AppendInt(dst, int64(value), 10)
}
