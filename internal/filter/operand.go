package filter

import (
	"bytes"
	"encoding/hex"
	"slices"
	"strconv"
	"sync"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/fields"
)

// operand is a field, perhaps sliced and masked.
type operand struct {
	field     *fields.Field
	at        token
	slice     *slice
	mask      *int64
	octetMask []byte
}

func isString(f *fields.Field) bool {
	return f.Kind == fields.Text || f.Kind == fields.Binary || f.Kind == fields.Hex
}

func (o *operand) setSlice(t token) (err error) {
	if !isString(o.field) {
		return t.mistake("%s cannot be sliced; only text, bits and octets can", o.field.Key)
	}
	o.at = o.at.through(t)
	o.slice, err = parseSlice(t)
	return err
}

// fixedLength is the length of the slice, or 0 when it depends on the record.
func (o operand) fixedLength() int {
	if o.slice == nil {
		return 0
	}
	return o.slice.length
}

func (o *operand) setMask(t token) error {
	switch {
	case t.kind == wordToken && fields.Lookup(t.text()) != nil:
		return t.mistake("a field as a mask is not supported; write && for and")
	case o.field.Kind == fields.Integer || o.field.Kind == fields.IntegerList:
		mask, err := o.numberOf(t)
		o.mask = &mask
		return err
	case o.field.Kind == fields.Hex && o.fixedLength() > 0:
		var err error
		o.octetMask, err = o.comparandOf(t)
		return err
	}
	return o.at.mistake("& masks a number, or a slice of octets such as raw[2]; write && for and")
}

func (o operand) numberMask() int64 {
	if o.mask == nil {
		return -1
	}
	return *o.mask
}

// alone compiles an operand without an operator: the field is present, or its masked value is not zero.
func (o operand) alone() (test, error) {
	switch {
	case o.mask != nil:
		return o.numberTest(func(value int64) bool { return value != 0 }, false), nil
	case o.octetMask != nil:
		return o.stringTest(func(value []byte) bool {
			return slices.ContainsFunc(value, func(octet byte) bool { return octet != 0 })
		}), nil
	case o.slice != nil:
		return nil, o.at.mistake("a slice needs a comparison or a mask")
	case isString(o.field):
		return textTest(o.field, func([]byte) bool { return true }), nil
	}
	return o.numberTest(func(int64) bool { return true }, false), nil
}

func (o operand) numberTest(passes func(int64) bool, every bool) test {
	field, mask := o.field, o.numberMask()
	if field.Kind != fields.IntegerList {
		return func(r *dissect.Record) bool {
			value, present := field.Number(r)
			return present && passes(value&mask)
		}
	}
	return textTest(field, func(list []byte) bool {
		for item := range bytes.SplitSeq(list, []byte{','}) {
			value, err := strconv.ParseInt(string(item), 10, 64)
			if err != nil {
				return false // an empty list is an absent field
			}
			if passes(value&mask) != every {
				return !every
			}
		}
		return every
	})
}

func (o operand) stringTest(passes func([]byte) bool) test {
	return textTest(o.field, func(value []byte) bool {
		if o.field.Kind == fields.Hex {
			if len(value)%2 != 0 {
				value = append(value, '0')
			}
			n, _ := hex.Decode(value, value) // the digits are our own
			value = value[:n]
		}
		if o.slice != nil {
			value = o.slice.of(value)
		}
		for i := range min(len(value), len(o.octetMask)) {
			value[i] &= o.octetMask[i]
		}
		return passes(value)
	})
}

// textTest hands passes the field's text in a buffer that it may change.
func textTest(field *fields.Field, passes func([]byte) bool) test {
	buffers := &sync.Pool{New: func() any { return new([]byte) }}
	return func(r *dissect.Record) bool {
		buffer := buffers.Get().(*[]byte)
		text, present := field.Append((*buffer)[:0], r)
		passed := present && passes(text)
		*buffer = text
		buffers.Put(buffer)
		return passed
	}
}
