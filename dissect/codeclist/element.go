package codeclist

import (
	"fmt"
	"iter"
)

// An element is an identifier, a length indicator, a compatibility octet and
// contents. The length counts the last two (Q.765.5).
const (
	idCodecList   = 0x04
	idSingleCodec = 0x05
	lastKnownID   = 0x0F

	lastOctet = 0x80 // the extension bit
	maxLength = 1<<11 - 1
)

// Error says where and why octets are no well-formed element.
type Error struct {
	Octet  int // counted from 1, as the specifications do
	Reason string
}

func (e *Error) Error() string { return fmt.Sprintf("octet %d: %s", e.Octet, e.Reason) }

func errorAt(index int, format string, args ...any) error {
	return &Error{Octet: index + 1, Reason: fmt.Sprintf(format, args...)}
}

// element holds indexes into the octets that it was read from.
type element struct {
	id uint8
	// body is where the compatibility octet lies. A faulty element ends with the octets.
	start, body, end int
}

func (e element) namesCodecs() bool { return e.id == idCodecList || e.id == idSingleCodec }

func (e element) name() string {
	switch e.id {
	case idCodecList:
		return "the Codec List"
	case idSingleCodec:
		return "the Single Codec"
	}
	return fmt.Sprintf("element %#02x", e.id)
}

// readElement finds the bounds of the element at an index. The octets end where its container does.
func readElement(octets []byte, at int) (element, error) {
	e := element{id: octets[at], start: at, body: len(octets), end: len(octets)}
	if at+1 == len(octets) {
		return e, errorAt(at, "%s ends before its length", e.name())
	}
	length, size := e.readLength(octets[at+1:])
	e.body = at + 1 + size
	switch left := len(octets) - e.body; {
	case length == 0:
		return e, errorAt(at+1, "the length of %s is 0, but its compatibility octet needs 1", e.name())
	case length > left:
		return e, errorAt(at+1, "the length of %s is %d, but there is room for only %d", e.name(), length, left)
	}
	e.end = e.body + length
	return e, nil
}

// readLength returns a length and the size of its indicator. On the wire a first octet without
// the extension bit has a second. TS 26.103 prints its lengths without that bit, though, and
// people copy them so. The third octet tells the two apart: after a long length it is the
// compatibility octet, whose bit 8 is set; otherwise it is an OID or an identifier.
func (e element) readLength(octets []byte) (length, size int) {
	short := int(octets[0] &^ lastOctet)
	if octets[0]&lastOctet != 0 || len(octets) < 3 || octets[1]&0xF0 != lastOctet {
		return short, 1
	}
	long, left := short|int(octets[1]&0x0F)<<7, len(octets)-2
	isLong := octets[2]&lastOctet != 0
	if long > left {
		isLong = isLong && e.id == idCodecList // a list that was cut short
	} else if long > short {
		isLong = isLong || long == left || !e.namesCodecs()
	}
	if isLong {
		return long, 2
	}
	return short, 1
}

// Find yields the Codec List and Single Codec elements in a run of elements, as a BICC message
// has it. A faulty one comes last, with all that follows it, so that [Decode] can say what is
// wrong. An error comes last and alone: a fault in another element hides the rest.
func Find(elements []byte) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		for at := 0; at < len(elements); {
			e, err := readElement(elements, at)
			if e.namesCodecs() && !yield(elements[e.start:e.end], nil) {
				return
			} else if !e.namesCodecs() && err != nil {
				yield(nil, err)
			}
			at = e.end
		}
	}
}

func appendElement(dst []byte, id, compatibility uint8, contents []byte) ([]byte, error) {
	switch length := 1 + len(contents); {
	case length > maxLength:
		return nil, fmt.Errorf("%s would have a length of %d, and the most is %d", element{id: id}.name(), length, maxLength)
	case length < lastOctet:
		dst = append(dst, id, lastOctet|byte(length))
	default:
		dst = append(dst, id, byte(length)&^lastOctet, lastOctet|byte(length>>7))
	}
	return append(append(dst, compatibility), contents...), nil
}
