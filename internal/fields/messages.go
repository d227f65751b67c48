package fields

import (
	"slices"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
)

// messageFields are read from the octets of an event.
func messageFields() []*Field {
	return slices.Concat([]*Field{codecField}, tfoFields, lapdFields, codecListFields)
}

var codecField = &Field{
	Key: "codec", Label: "Codec", Kind: Name, Names: namesOf(codeclist.GSMFR),
	Doc: "In use by the sender of a TFO message, ordered by RSL, or first in a codec list",
	number: func(r *record) (int64, bool) {
		var codec codeclist.Codec
		present := false
		switch r.Event {
		case dissect.TFOMessage:
			codec, present = codecOfTFO(r)
		case dissect.LAPD:
			codec, present = codecOfRSL(r)
		case dissect.CodecList:
			codec, present = codecOfList(r)
		}
		return int64(codec), present
	},
}

// namesOf lists the names of an enumeration by value, from first on until one is empty.
func namesOf[T interface {
	~uint8
	String() string
}](first T) []string {
	names := make([]string, first)
	for value := first; value.String() != ""; value++ {
		names = append(names, value.String())
	}
	return names
}
