// Package fields is the one list of record keys, which the exports, the
// filters, the field reference and Wireshark all share.
package fields

import (
	"encoding/hex"
	"slices"
	"strconv"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
)

// Kind is the type of a field's value.
type Kind uint8

// The kinds.
const (
	Integer Kind = iota
	Seconds      // held in microseconds
	Name         // one of Names
	Text
	Binary
	Hex
	IntegerList
)

var kindNames = [...]string{"number", "seconds", "name", "text", "bits", "hex", "list of numbers"}

func (k Kind) String() string { return kindNames[k] }

// Field is one key of a record.
type Field struct {
	Key, Label, Doc string
	Kind            Kind
	Names           []string
	Scope           trau.Scope
	// OfFrame is set when the value comes from the bits of the frame.
	OfFrame *trau.Field
	// OfMessage is set when no frame has the field.
	OfMessage bool

	number func(*dissect.Record) (int64, bool)
	text   func([]byte, *dissect.Record) ([]byte, bool)
}

// Number returns the value of an Integer or Seconds field, or the index of a
// Name field's value, and whether the record has the field.
func (f *Field) Number(r *dissect.Record) (int64, bool) {
	if f.OfFrame == nil {
		return f.number(r)
	}
	if !r.IsFrame() {
		return 0, false
	}
	value, present := r.Frame.Number(f.OfFrame)
	return int64(value), present
}

// Append appends the value as text, unquoted. It reports false, and appends
// nothing, when the record does not have the field.
func (f *Field) Append(dst []byte, r *dissect.Record) ([]byte, bool) {
	switch {
	case f.OfFrame != nil && r.IsFrame():
		return r.Frame.AppendText(dst, f.OfFrame)
	case f.text != nil:
		return f.text(dst, r)
	case f.number == nil:
		return dst, false
	}
	value, present := f.number(r)
	switch {
	case !present:
		return dst, false
	case f.Kind == Name:
		return append(dst, f.Names[value]...), true
	case f.Kind == Seconds:
		return AppendSeconds(dst, value), true
	case uint64(value) < 10:
		return append(dst, byte('0'+value)), true
	}
	return strconv.AppendInt(dst, value, 10), true
}

// String returns the value as text, or "".
func (f *Field) String(r *dissect.Record) string {
	text, _ := f.Append(nil, r)
	return string(text)
}

// Values lists the names that a Name field can have.
func (f *Field) Values() []string {
	return slices.DeleteFunc(slices.Clone(f.Names), func(name string) bool { return name == "" })
}

// AppendSeconds writes microseconds as seconds with six decimals, exactly.
func AppendSeconds(dst []byte, micros int64) []byte {
	if micros < 0 {
		dst, micros = append(dst, '-'), -micros
	}
	dst = strconv.AppendInt(dst, micros/1e6, 10)
	n := uint32(micros % 1e6)
	return append(dst, '.', byte('0'+n/1e5), byte('0'+n/1e4%10), byte('0'+n/1e3%10), byte('0'+n/100%10), byte('0'+n/10%10), byte('0'+n%10))
}

var frameKinds = [...]Kind{trau.Number: Integer, trau.Name: Name, trau.Binary: Binary, trau.Hex: Hex, trau.NumberList: IntegerList}

var all = func() []*Field {
	fields := slices.Concat(envelope, messageFields())
	for _, f := range fields[len(envelope):] {
		f.OfMessage = true
	}
	for _, f := range trau.Fields() {
		fields = append(fields, &Field{
			Key: f.Key, Label: f.Label, Doc: f.Doc, Kind: frameKinds[f.Kind], Names: f.Names, Scope: f.Scope, OfFrame: f,
		})
		if f.Key == "raw" {
			fields[len(fields)-1].text = appendMessage
		}
	}
	return fields
}()

func appendMessage(dst []byte, r *dissect.Record) ([]byte, bool) {
	return hex.AppendEncode(dst, r.Raw()), len(r.Raw()) > 0
}

// All lists every field, in the order that records use.
func All() []*Field { return all }

// Lookup returns the field with a key, with or without the prefix "trau.", or nil.
func Lookup(key string) *Field {
	key = strings.TrimPrefix(key, "trau.")
	if i := slices.IndexFunc(all, func(f *Field) bool { return f.Key == key }); i >= 0 {
		return all[i]
	}
	return nil
}

// Keys lists the key of every field.
func Keys() []string {
	keys := make([]string, len(all))
	for i, f := range all {
		keys[i] = f.Key
	}
	return keys
}
