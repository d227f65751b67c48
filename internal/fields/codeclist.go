package fields

import (
	"errors"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
)

var codecListFields = []*Field{
	{
		Key: "codecs", Label: "Codecs", Kind: Text, Doc: "Those of a codec list, the most wanted first, separated by spaces",
		text: func(dst []byte, r *record) ([]byte, bool) {
			codecs := codecsOfList(r)
			for i, entry := range codecs {
				if i > 0 {
					dst = append(dst, ' ')
				}
				dst = append(dst, entry.Codec().String()...)
			}
			return dst, len(codecs) > 0
		},
	},
	{
		Key: "acs", Label: "Active codec set", Kind: Text, Doc: "The AMR modes that RSL orders, or of the first codec in a codec list, separated by spaces",
		text: func(dst []byte, r *record) ([]byte, bool) {
			if codecs := codecsOfList(r); len(codecs) > 0 {
				if acs, sent := codecs[0].ACS(); sent {
					return append(dst, acs.String()...), true
				}
			}
			return appendRSLModes(dst, r)
		},
	},
	{
		Key: "breaches", Label: "Breaches", Doc: "How often a codec list breaks a rule of TS 26.103 §5.4",
		number: func(r *record) (breaches int64, present bool) {
			codecs := codecsOfList(r)
			for _, entry := range codecs {
				breaches += int64(len(entry.Breaches()))
			}
			return breaches, len(codecs) > 0
		},
	},
	{
		Key: "malformed_at", Label: "Malformed at octet", Doc: "The octet of raw, from 1, at which a codec list is malformed",
		number: func(r *record) (int64, bool) {
			if r.Event != dissect.CodecList || len(r.Raw()) == 0 {
				return 0, false
			}
			_, err := codeclist.Decode(r.Raw())
			if fault, found := errors.AsType[*codeclist.Error](err); found {
				return int64(fault.Octet), true
			}
			return 0, false
		},
	},
}

// codecsOfList returns those that can be read.
func codecsOfList(r *record) []codeclist.Entry {
	if r.Event != dissect.CodecList {
		return nil
	}
	list, _ := codeclist.Decode(r.Raw())
	return list.Codecs
}

func codecOfList(r *record) (codeclist.Codec, bool) {
	if codecs := codecsOfList(r); len(codecs) > 0 {
		return codecs[0].Codec(), true
	}
	return 0, false
}
