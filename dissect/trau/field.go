package trau

import "slices"

// Kind is how a field's value is written.
type Kind uint8

// The kinds of value.
const (
	Number     Kind = iota
	Name            // one of the field's Names
	Binary          // the digits 0 and 1, in the order sent
	Hex             // lower case, first bit on top, padded with zeros on the right
	NumberList      // such as 2,4
)

// Scope says which outputs show a field without being asked.
type Scope uint8

// The scopes.
const (
	InRecord Scope = iota // every record
	InParams              // records with their codec parameters
	InTree                // only the field tree
)

// Field is something that a frame can say. Its place differs by format: see [Item].
type Field struct {
	Key   string // in records, filters and Wireshark
	Label string
	Doc   string
	Kind  Kind
	Scope Scope
	Names []string // of a Name field, by value; "" is a value that never appears

	id      int
	derived *derivation // set when the value comes from the whole frame, not from an Item
}

// registry collects the fields while the tables are built.
var registry struct {
	fields []*Field
	params map[string]*Field
}

func define(f Field) *Field {
	f.id = len(registry.fields)
	registry.fields = append(registry.fields, &f)
	return &f
}

// Fields lists every field of every format, in the order that records use.
func Fields() []*Field {
	fields := slices.Clone(registry.fields)
	slices.SortStableFunc(fields, func(a, b *Field) int { return int(a.Scope) - int(b.Scope) })
	return fields
}

// FieldByKey returns the field with a key, or nil.
func FieldByKey(key string) *Field {
	for _, field := range registry.fields {
		if field.Key == key {
			return field
		}
	}
	return nil
}

// Derived reports whether the value comes from the frame as a whole, as a CRC
// verdict does, and not from bits that an [Item] places.
func (f *Field) Derived() bool { return f.derived != nil }

func number(key, label, doc string) *Field {
	return define(Field{Key: key, Label: label, Doc: doc})
}

func named(key, label, doc string, names []string) *Field {
	return define(Field{Key: key, Label: label, Doc: doc, Kind: Name, Names: names})
}

func bitString(kind Kind, key, label, doc string) *Field {
	return define(Field{Key: key, Label: label, Doc: doc, Kind: kind})
}

func detail(kind Kind, key, label, doc string) *Field {
	return define(Field{Key: key, Label: label, Doc: doc, Kind: kind, Scope: InTree})
}

// param returns the one field that all codecs share for a parameter of this name.
func param(kind Kind, name, label string) *Field {
	if registry.params == nil {
		registry.params = map[string]*Field{}
	}
	if registry.params[name] == nil {
		registry.params[name] = define(Field{Key: "params." + name, Label: label, Doc: label, Kind: kind, Scope: InParams})
	}
	return registry.params[name]
}
