package fields

import "github.com/trauscope/trauscope/dissect/codeclist"

var tfoFields []*Field

func codecOfTFO(*record) (codeclist.Codec, bool) { return 0, false }
