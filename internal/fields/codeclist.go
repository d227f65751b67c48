package fields

import "github.com/trauscope/trauscope/dissect/codeclist"

var codecListFields []*Field

func codecOfList(*record) (codeclist.Codec, bool) { return 0, false }
