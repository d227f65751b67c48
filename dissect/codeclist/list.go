package codeclist

import (
	"errors"
	"fmt"
)

// List is a Codec List element, or a Single Codec that stands alone.
type List struct {
	Codecs        []Entry // the most wanted first
	Single        bool    // there is one codec, and no Codec List around it
	Compatibility uint8   // of the Codec List
}

// NewList returns a Codec List that a node which does not know it is to pass on.
func NewList(codecs ...Entry) List { return List{Codecs: codecs, Compatibility: lastOctet} }

// Decode reads exactly one Codec List or Single Codec element. Its error is an [*Error], and the
// list then has the codecs before the fault. Their Config points into octets.
func Decode(octets []byte) (List, error) {
	if len(octets) == 0 || !(element{id: octets[0]}).namesCodecs() {
		return List{}, errorAt(0, "a Codec List begins with 0x04, and a Single Codec with 0x05")
	}
	e, err := readElement(octets, 0)
	list, err := e.decode(octets, err)
	if err == nil && e.end < len(octets) {
		err = errorAt(e.end, "%s has ended, but more follows", e.name())
	}
	return list, err
}

// DecodeAll is [Decode] for a run of elements. It passes over those that are not about codecs,
// such as an Action Indicator.
func DecodeAll(octets []byte) ([]List, error) {
	var lists []List
	for at := 0; at < len(octets); {
		e, err := readElement(octets, at)
		if e.id == 0 || e.id > lastKnownID {
			err = errorAt(at, "%#02x begins no known element; a Codec List begins with 0x04, and a Single Codec with 0x05", e.id)
		} else if e.namesCodecs() {
			var list List
			if list, err = e.decode(octets, err); len(list.Codecs) > 0 {
				lists = append(lists, list)
			}
		}
		if err != nil {
			return lists, err
		}
		at = e.end
	}
	if lists == nil {
		return nil, errorAt(0, "there is no Codec List (0x04) or Single Codec (0x05) from here on")
	}
	return lists, nil
}

// decode reads what it can of an element whose bounds may have a fault. That fault comes first, so it is the one told.
func (e element) decode(octets []byte, fault error) (List, error) {
	if e.id == idSingleCodec {
		if fault != nil {
			return List{Single: true}, fault
		}
		entry, err := e.entry(octets)
		if err != nil {
			return List{Single: true}, err
		}
		return List{Single: true, Codecs: []Entry{entry}}, nil
	}
	list, err := e.list(octets[:e.end])
	if fault != nil {
		err = fault
	}
	return list, err
}

func (e element) list(octets []byte) (List, error) {
	if e.end-e.body <= 1 {
		return List{}, errorAt(e.start+1, "the Codec List holds no codec")
	}
	list := List{Compatibility: octets[e.body]}
	for at := e.body + 1; at < e.end; {
		if octets[at] != idSingleCodec {
			return list, errorAt(at, "%#02x stands where the Codec List needs a Single Codec, 0x05", octets[at])
		}
		inner, err := readElement(octets, at)
		if err != nil {
			return list, err
		}
		entry, err := inner.entry(octets)
		if err != nil {
			return list, err
		}
		list.Codecs, at = append(list.Codecs, entry), inner.end
	}
	return list, nil
}

// leastCodecLength counts the compatibility octet, the OID and the CoID.
const leastCodecLength = 3

func (e element) entry(octets []byte) (Entry, error) {
	body := octets[e.body:e.end:e.end]
	if len(body) < leastCodecLength {
		return Entry{}, errorAt(e.start+1, "the length of the Single Codec is %d, but compatibility, OID and CoID need %d", len(body), leastCodecLength)
	}
	return Entry{Compatibility: body[0], OID: body[1], CoID: body[2], Config: body[leastCodecLength:]}, nil
}

// Encode returns the element as it is sent. It does not look for [Entry.Breaches].
func (l List) Encode() ([]byte, error) {
	if len(l.Codecs) == 0 {
		return nil, errors.New("a Codec List needs a codec")
	}
	if l.Single && len(l.Codecs) > 1 {
		return nil, fmt.Errorf("a Single Codec cannot hold %d codecs", len(l.Codecs))
	}
	var entries []byte
	for _, e := range l.Codecs {
		var err error
		if entries, err = appendElement(entries, idSingleCodec, e.Compatibility, append([]byte{e.OID, e.CoID}, e.Config...)); err != nil {
			return nil, err
		}
	}
	if l.Single {
		return entries, nil
	}
	return appendElement(nil, idCodecList, l.Compatibility, entries)
}
