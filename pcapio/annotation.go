package pcapio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"time"
)

// Annotation is what a decoder knew of a [Stored] unit beyond its octets, time
// and place. Its numbers are those of docs/pcapng.md; the decoder gives them meaning.
type Annotation struct {
	Offset    int64
	Length    time.Duration
	Shift     int16
	Direction Direction
	Event     uint8 // 0 for a frame
	Rate      uint8 // 32, 16, 8, or 0 without a subchannel
	Mode      uint8
	Family    uint8
	Dropped   uint8
	TFO       bool // the frame is one of Tandem Free Operation
	Listed    bool // the frame came from a list of frames
	LAPD      bool // the event's octets are a LAPD frame, which Wireshark is to dissect
}

// NoMode is the Mode of an [Annotation] whose frame has no AMR mode, or an unknown one.
const NoMode = 255

// An annotation lengthens the GSMTAP header. This is a stored format: see docs/pcapng.md.
const (
	annotationMagic   = "TRAU"
	annotationVersion = 1

	atVersion, atFlags, atEvent, atRate   = 4, 5, 6, 7
	atLine, atShift, atOffset, atTime     = 8, 10, 12, 20
	atMode, atFamily, atDropped, atListed = 28, 29, 30, 31
	atLength, atNameSize, atName          = 32, 40, 42

	flagDirected = 1
	flagClocked  = 2
	flagTFO      = 4

	gsmtapEvent = 0x80 // a sub-type that GSMTAP leaves unused
	// maxStoredName fills the longest header, whose length is one octet that counts words.
	maxStoredName = 255*4 - gsmtapHeaderSize - atName
)

// annotated is all that the header of an annotated packet says.
type annotated struct {
	Annotation
	timeslot, subslot uint8
	line              uint16
	name              []byte
	clocked           bool
	time              time.Duration
}

func isAnnotated(p *packet) bool {
	if p.layer != udpLayer || p.destination.Port() != portGSMTAP || !isGSMTAP(p.payload) {
		return false
	}
	h := readGSMTAPHeader(p.payload)
	return h.kind == gsmtapTypeE1T1 && bytes.HasPrefix(p.payload[gsmtapHeaderSize:h.size], []byte(annotationMagic))
}

func (a *annotated) subtype() uint8 {
	switch {
	case a.LAPD:
		return gsmtapLAPD
	case a.Event != 0:
		return gsmtapEvent
	case a.Rate == 8:
		return gsmtapTRAU8
	}
	return gsmtapTRAU16
}

func (a *annotated) headerSize() int { return paddedToWord(gsmtapHeaderSize + atName + len(a.name)) }

func (a *annotated) appendHeader(dst []byte) []byte {
	var fixed [gsmtapHeaderSize + atName]byte
	fixed[0], fixed[1], fixed[2], fixed[3] = gsmtapVersion, byte(a.headerSize()/4), gsmtapTypeE1T1, a.timeslot
	fixed[12], fixed[14] = a.subtype(), a.subslot
	be, b := binary.BigEndian, fixed[gsmtapHeaderSize:]
	if a.Direction == Uplink {
		be.PutUint16(fixed[4:], gsmtapUplink)
	}
	if a.Direction != Unstated {
		b[atFlags] |= flagDirected
	}
	if a.clocked {
		b[atFlags] |= flagClocked
	}
	if a.TFO {
		b[atFlags] |= flagTFO
	}
	if a.Listed {
		b[atListed] = 1
	}
	copy(b, annotationMagic)
	b[atVersion], b[atEvent], b[atRate] = annotationVersion, a.Event, a.Rate
	b[atMode], b[atFamily], b[atDropped] = a.Mode, a.Family, a.Dropped
	be.PutUint16(b[atLine:], a.line)
	be.PutUint16(b[atShift:], uint16(a.Shift))
	be.PutUint64(b[atOffset:], uint64(a.Offset))
	be.PutUint64(b[atTime:], uint64(a.time.Microseconds()))
	be.PutUint64(b[atLength:], uint64(a.Length.Microseconds()))
	be.PutUint16(b[atNameSize:], uint16(len(a.name)))
	return appendPadding(append(append(dst, fixed[:]...), a.name...), len(fixed)+len(a.name))
}

// errNewer marks a packet that is not damaged, only written by a later version.
var errNewer = errors.New("read the file with a newer trauscope")

// read takes the UDP payload of a packet for which isAnnotated holds, and returns what follows the header.
func (a *annotated) read(payload []byte) ([]byte, error) {
	h := readGSMTAPHeader(payload)
	be, b := binary.BigEndian, payload[gsmtapHeaderSize:h.size]
	switch {
	case len(b) > atVersion && b[atVersion] > annotationVersion:
		return nil, fmt.Errorf("its packing is of version %d, and only %d is known; %w", b[atVersion], annotationVersion, errNewer)
	case len(b) < atNameSize:
		return nil, fmt.Errorf("its annotation has %d octets and needs %d", len(b), atNameSize)
	case b[atVersion] == 0:
		return nil, errors.New("its packing is of version 0")
	case b[atFlags]&^(flagDirected|flagClocked|flagTFO) != 0:
		return nil, fmt.Errorf("its flags %#02x are not all known; %w", b[atFlags], errNewer)
	}
	const mostMicros, mostOctets = uint64(maxPcapSpan / time.Microsecond), uint64(maxPcapSpan / OctetTime)
	offset, micros, length := be.Uint64(b[atOffset:]), be.Uint64(b[atTime:]), be.Uint64(b[atLength:])
	if offset > mostOctets || micros > mostMicros || length > mostMicros {
		return nil, errors.New("its time, offset or length exceeds 100 years")
	}
	*a = annotated{
		Annotation: Annotation{
			Offset: int64(offset), Length: time.Duration(length) * time.Microsecond, Shift: int16(be.Uint16(b[atShift:])),
			Event: b[atEvent], Rate: b[atRate], Mode: b[atMode], Family: b[atFamily], Dropped: b[atDropped], Listed: b[atListed] == 1,
			TFO: b[atFlags]&flagTFO != 0, LAPD: b[atEvent] != 0 && h.subtype == gsmtapLAPD,
		},
		timeslot: h.timeslot, subslot: h.subslot, line: be.Uint16(b[atLine:]),
		clocked: b[atFlags]&flagClocked != 0, time: time.Duration(micros) * time.Microsecond,
	}
	if b[atFlags]&flagDirected != 0 {
		a.Direction = h.direction
	}
	if len(b) > atNameSize {
		size := int(be.Uint16(b[atNameSize:]))
		if size > len(b)-atName {
			return nil, fmt.Errorf("its line's name claims %d octets, but the header holds %d", size, len(b)-atName)
		}
		a.name = b[atName : atName+size]
	}
	return payload[h.size:], a.check(h.subtype, len(payload)-h.size)
}

// check holds the parts of a packet against one another. The sub-type of an event is free.
func (a *annotated) check(subtype uint8, size int) error {
	switch {
	case a.Rate != 0 && a.Rate != 8 && a.Rate != 16 && (a.Rate != 32 || a.Event == 0):
		return fmt.Errorf("its rate is %d, not 8 or 16", a.Rate)
	case a.Rate == 0 && a.subslot != 0 || int(a.Rate)*int(a.subslot) >= 64 || a.Rate != 0 && a.timeslot == gsmtapAllTimeslots:
		return fmt.Errorf("timeslot %d has no sub-slot %d at %d kbit/s", a.timeslot, a.subslot, a.Rate)
	case a.Event == 0 && (a.Rate == 0 || subtype != a.subtype() || size != int(a.Rate)*20/8):
		return fmt.Errorf("%d octets of sub-type %d are no frame at %d kbit/s", size, subtype, a.Rate)
	}
	return nil
}

// appendPadding fills up the word in which something of the given size ends.
func appendPadding(dst []byte, size int) []byte {
	return append(dst, "\x00\x00\x00"[:paddedToWord(size)-size]...)
}
