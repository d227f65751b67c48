package store

import (
	"encoding/binary"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
)

// A record takes a slot of fixed size, and a key that says enough to list and
// draw it. The layout lasts only as long as the process.
const (
	slotSize = 60
	keySize  = 4

	atTime, atOffset, atShift, atFormat, atState = 40, 48, 56, 58, 59
	// An event has these in place of the frame's bits.
	atEvent, atHasDetail, atLength, atRawStart, atRawSize = 0, 1, 8, 16, 24

	eventFormat = 0xff
	listedBit   = 0x80 // of the state, above the dropped bits and the direction
)

var le = binary.LittleEndian

// key holds the index of a record's channel above its mark.
type key uint32

func (k key) channel() int { return int(k >> 8) }
func (k key) mark() mark   { return mark(k) }

// appendSlot is told where among the messages the record's own will lie.
func appendSlot(dst []byte, r *dissect.Record, rawStart int64) []byte {
	var slot [slotSize]byte
	le.PutUint64(slot[atTime:], uint64(r.Time))
	le.PutUint64(slot[atOffset:], uint64(r.Offset))
	le.PutUint16(slot[atShift:], uint16(r.Shift))
	if f := &r.Frame; r.IsFrame() {
		for i, word := range f.Bits() {
			le.PutUint64(slot[8*i:], word)
		}
		slot[atFormat], slot[atState] = byte(f.Format().Index()), byte(f.Dropped())<<2|byte(f.Direction())
		if r.Listed {
			slot[atState] |= listedBit
		}
	} else if slot[atFormat], slot[atEvent] = eventFormat, byte(r.Event); r.Detail != nil {
		slot[atHasDetail] = 1
		le.PutUint64(slot[atLength:], uint64(r.Detail.Length))
		le.PutUint64(slot[atRawStart:], uint64(rawStart))
		le.PutUint32(slot[atRawSize:], uint32(len(r.Detail.Raw)))
	}
	return append(dst, slot[:]...)
}

func (s *Store) readSlot(r *dissect.Record, slot []byte, c *identity) error {
	*r = dissect.Record{
		Line: c.Line, Place: c.Place,
		Time: time.Duration(le.Uint64(slot[atTime:])), Offset: int64(le.Uint64(slot[atOffset:])), Shift: int16(le.Uint16(slot[atShift:])),
	}
	if slot[atFormat] == eventFormat {
		if r.Event = dissect.Event(slot[atEvent]); slot[atHasDetail] == 1 {
			r.Detail = &dissect.Detail{Length: time.Duration(le.Uint64(slot[atLength:]))}
		}
		if size := le.Uint32(slot[atRawSize:]); size > 0 {
			r.Detail.Raw = make([]byte, size)
			return s.messages.read(r.Detail.Raw, int64(le.Uint64(slot[atRawStart:])))
		}
		return nil
	}
	var bits trau.Bits
	for i := range bits {
		bits[i] = le.Uint64(slot[8*i:])
	}
	r.Frame = trau.Formats()[slot[atFormat]].Read(bits)
	r.Frame.SetDirection(trau.Direction(slot[atState] & 3))
	r.Listed = slot[atState]&listedBit != 0
	if dropped := int(slot[atState] &^ listedBit >> 2); dropped > 0 {
		r.Frame.Drop(dropped)
	}
	return nil
}
