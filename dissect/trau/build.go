package trau

import (
	"fmt"
	"slices"
)

// Builder encodes a frame from the tables that decode it. Spare and unset D
// bits are ones; every other field starts at its ordinary value.
type Builder struct {
	frame       Frame
	wishes      []wish
	optionalCRC *bool // whether it is to match, once set
	err         error
}

// wish is a value that later settings must not disturb: at 8 kbit/s several fields share their bits.
type wish struct {
	field *Field
	value int
}

// NewBuilder starts a frame. An unknown direction is encoded as the uplink.
func NewBuilder(format *Format, dir Direction) *Builder {
	if dir != Downlink {
		dir = Uplink
	}
	b := &Builder{frame: Frame{format: format, dir: dir}}
	b.frame.bits = Bits{^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0), ^uint64(0)}
	format.Pattern.Sync.impose(&b.frame.bits)
	selector := &format.Selectors[slices.IndexFunc(format.Selectors, func(s Selector) bool {
		return s.Direction == dir || s.Direction == UnknownDirection
	})].When
	selector.impose(&b.frame.bits)
	for _, resting := range restingValues {
		for _, item := range b.frame.itemsOf(resting.field) {
			b.rest(item, resting.value, selector)
		}
	}
	return b
}

// restingValues are the fields of a healthy frame that orders nothing. The
// class comes last, as it chooses the code where several fields share one.
var restingValues = []wish{
	{field.taMicros, 0}, {field.rif, 0}, {field.bfi, 0}, {field.sid, 0}, {field.taf, 0}, {field.dtxd, 0},
	{field.ufe, 0}, {field.configProt, 0}, {field.messageNo, 0}, {field.tfoe, 0}, {field.pab, 0}, {field.unusedMode, 0},
	{field.dataRate, 8}, {field.dataIdle, 0}, {field.embed, 0},
	{field.class, int(SIDUpdate)}, {field.class, int(NoData)}, {field.class, int(SpeechGood)},
}

// rest writes the first ordinary code for a value that leaves the frame in its format.
func (b *Builder) rest(item *Item, value int, selector *Condition) {
	if item.Codes == nil {
		b.write(item, uint64(value))
	}
	before := b.frame.bits
	for code, meaning := range item.Codes {
		if meaning.Value != value || meaning.Note != Ordinary {
			continue
		}
		if b.write(item, uint64(code)); selector.holds(&b.frame.bits) {
			return
		}
	}
	b.frame.bits = before
}

func (b *Builder) write(item *Item, code uint64) {
	for i, position := range item.Positions {
		b.frame.bits.SetBit(position, code>>(len(item.Positions)-1-i))
	}
}

// Set gives a Number field a value, or a Name field the value with that index.
// Values set earlier stay; if no code satisfies them all, Frame reports it.
func (b *Builder) Set(field *Field, value int) *Builder {
	if field.Kind != Number && field.Kind != Name {
		b.fail(fmt.Errorf("%s is a string of bits: use SetBits", field.Key))
		return b
	}
	if items := b.frame.itemsOf(field); len(items) > 0 && items[0].Check != nil && (value == 0 || value == 1) {
		b.optionalCRC = new(value == 1)
		return b
	}
	b.wishes = append(slices.DeleteFunc(b.wishes, func(w wish) bool { return w.field == field }), wish{field, value})
	before := b.frame.bits
	if b.granted() {
		return b
	}
	for _, item := range b.frame.itemsOf(field) {
		// A request brings its phase with it.
		if item.Codes != nil && !item.When.Negated {
			item.When.impose(&b.frame.bits)
		}
		if item.Codes == nil {
			if b.write(item, uint64(value)); b.granted() {
				return b
			}
		}
		for code := range item.Codes {
			if item.Codes[code].Value != value {
				continue
			}
			if b.write(item, uint64(code)); b.granted() {
				return b
			}
		}
		b.frame.bits = before
	}
	b.wishes = b.wishes[:len(b.wishes)-1]
	b.fail(fmt.Errorf("this %s %s frame cannot carry %s = %d", b.frame.dir, b.frame.format.ID, field.Key, value))
	return b
}

func (b *Builder) granted() bool {
	for _, w := range b.wishes {
		if value, present := b.frame.Number(w.field); !present || value != w.value {
			return false
		}
	}
	return true
}

// SetBits fills a Hex or Binary field from octets, first bit on top.
// Like [Builder.SetPayload], it leaves the bits of values given to Set as they are.
func (b *Builder) SetBits(field *Field, octets []byte) *Builder {
	items := b.frame.itemsOf(field)
	if len(items) == 0 {
		b.fail(fmt.Errorf("a %s frame has no %s", b.frame.format.ID, field.Key))
		return b
	}
	return b.fill(field.Key, items[0].Positions, octets, 0)
}

// SetPayload is the inverse of [Frame.AppendPayload] for the bits; it ignores the payload's header.
func (b *Builder) SetPayload(payload []byte) *Builder {
	p := b.frame.format.Payload
	if p == nil {
		b.fail(fmt.Errorf("a %s frame has no payload", b.frame.format.ID))
		return b
	}
	return b.fill("payload", p.Positions, payload, int(p.HeaderLen))
}

func (b *Builder) fill(what string, positions []int, octets []byte, skip int) *Builder {
	if need := (skip + len(positions) + 7) / 8; len(octets) < need {
		b.fail(fmt.Errorf("%s of a %s frame needs %d octets, not %d", what, b.frame.format.ID, need, len(octets)))
		return b
	}
	wished := b.wishedBits()
	for i, position := range positions {
		b.frame.bits.SetBit(position, uint64(octets[(skip+i)/8]>>(7-(skip+i)%8)))
	}
	wished.impose(&b.frame.bits)
	return b
}

// wishedBits holds what Set has placed. It can lie among the codec bits, as the
// request of a bad 6.70 or 7.40 frame does (TS 48.061 §5.2.4.2.3).
func (b *Builder) wishedBits() (wished Condition) {
	for _, w := range b.wishes {
		for _, item := range b.frame.itemsOf(w.field) {
			if item.Code(&b.frame).Note == Absent {
				continue
			}
			for _, position := range item.Positions {
				wished.fix(position, b.frame.bits.Bit(position))
			}
		}
	}
	return wished
}

func (b *Builder) fail(err error) {
	if b.err == nil {
		b.err = err
	}
}

// Frame computes the CRCs and parity bits and returns the frame as a receiver
// that knows its direction and mode would decode it.
func (b *Builder) Frame() (Frame, error) {
	for _, item := range b.frame.Items() {
		switch {
		case item.Check == nil || !item.When.holds(&b.frame.bits):
		case item.Check.Role != OptionalCheck || b.optionalCRC != nil && *b.optionalCRC:
			b.write(item, item.Computed(&b.frame))
		case b.optionalCRC != nil:
			b.write(item, ^item.Computed(&b.frame))
		}
	}
	want := b.frame.format
	f := Decode(b.frame.Rate(), b.frame.bits)
	if want.Pattern.TFO {
		f = DecodeTFO(b.frame.Rate(), b.frame.bits)
	}
	f.SetDirection(b.frame.dir)
	f.SetMode(want.Mode)
	if b.err == nil && f.format != want {
		return f, fmt.Errorf("these values make a %s frame, not a %s frame", f.format.ID, want.ID)
	}
	return f, b.err
}

// Has reports whether frames of this format and direction have a field.
func (b *Builder) Has(field *Field) bool { return len(b.frame.itemsOf(field)) > 0 }
