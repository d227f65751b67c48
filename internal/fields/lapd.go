package fields

import "github.com/trauscope/trauscope/dissect/codeclist"

var lapdFields []*Field

func codecOfRSL(*record) (codeclist.Codec, bool) { return 0, false }
