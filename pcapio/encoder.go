package pcapio

import (
	"encoding/binary"
	"math"
	"strings"
	"time"
)

// Encoder packs [Stored] units as pcapng, which a [Capture] reads back. The zero value is ready to use.
type Encoder struct {
	interfaces map[*Line]encodedLine
}

type encodedLine struct {
	id   uint32
	name []byte
}

const (
	ipv4HeaderSize = 20
	udpHeaderSize  = 8
)

// AppendHeader appends the start of a file.
func (e *Encoder) AppendHeader(dst []byte) []byte {
	e.interfaces = map[*Line]encodedLine{}
	le, start := binary.LittleEndian, len(dst)
	dst = le.AppendUint32(beginBlock(dst, blockSection), pcapngByteOrderMagic)
	dst = le.AppendUint32(dst, 1)              // version 1.0
	dst = le.AppendUint64(dst, math.MaxUint64) // a section of unknown length
	return endBlock(appendSoleOption(dst, optionApplication, "trauscope"), start)
}

// AppendUnit appends the packet of a Stored unit, after the header. The comment
// may be empty. Only the first unit of a line allocates.
func (e *Encoder) AppendUnit(dst []byte, u *Unit, comment string) []byte {
	line, known := e.interfaces[u.Line]
	if !known {
		name := u.Line.Name[:min(len(u.Line.Name), maxStoredName)]
		line = encodedLine{id: uint32(len(e.interfaces)), name: []byte(name)}
		e.interfaces[u.Line], dst = line, appendInterface(dst, name)
	}
	a := annotated{
		Annotation: u.Annotation, timeslot: u.Timeslots[0], subslot: u.Subslot,
		line: uint16(u.Line.Number), name: line.name, clocked: !u.Line.Epoch.IsZero(), time: u.Time,
	}
	stamp := u.Time / time.Microsecond
	if a.clocked {
		stamp = max(stamp+time.Duration(u.Line.Epoch.UnixMicro()), 0)
	}
	le, start := binary.LittleEndian, len(dst)
	size := ipv4HeaderSize + udpHeaderSize + a.headerSize() + len(u.Data)
	dst = beginBlock(dst, blockEnhancedPacket)
	for _, word := range [...]uint32{line.id, uint32(stamp >> 32), uint32(stamp), uint32(size), uint32(size)} {
		dst = le.AppendUint32(dst, word)
	}
	dst = append(a.appendHeader(appendIPAndUDP(dst, a.line, size)), u.Data...)
	return endBlock(appendSoleOption(appendPadding(dst, size), optionComment, comment), start)
}

func appendInterface(dst []byte, name string) []byte {
	le, start := binary.LittleEndian, len(dst)
	dst = le.AppendUint32(beginBlock(dst, blockInterface), uint32(linkRaw))
	dst = le.AppendUint32(dst, math.MaxUint16) // the snap length
	return endBlock(appendSoleOption(dst, optionInterfaceName, name), start)
}

// appendIPAndUDP gives each line a loopback address, so that tools which know no annotation keep the lines apart.
func appendIPAndUDP(dst []byte, line uint16, size int) []byte {
	const version4, dontFragment, ttlAndUDP, loopback = 0x4500, 0x4000, 64<<8 | 17, 127 << 8
	words := [...]uint16{
		version4, uint16(size), 0, dontFragment, ttlAndUDP, 0, loopback | 1, line, loopback, 1,
		portGSMTAP, portGSMTAP, uint16(size - ipv4HeaderSize), 0, // UDP may go without a checksum (RFC 768)
	}
	sum := uint32(0)
	for _, word := range words[:ipv4HeaderSize/2] {
		sum += uint32(word)
	}
	sum = sum&0xFFFF + sum>>16
	words[5] = ^uint16(sum + sum>>16)
	for _, word := range words {
		dst = binary.BigEndian.AppendUint16(dst, word)
	}
	return dst
}

// beginBlock leaves room for the length, which endBlock fills in.
func beginBlock(dst []byte, kind uint32) []byte {
	return binary.LittleEndian.AppendUint64(dst, uint64(kind))
}

func endBlock(dst []byte, start int) []byte {
	size := uint32(len(dst) - start + 4)
	binary.LittleEndian.PutUint32(dst[start+4:], size)
	return binary.LittleEndian.AppendUint32(dst, size)
}

// appendSoleOption appends a list of one option, or nothing for an empty text. pcapng wants UTF-8.
func appendSoleOption(dst []byte, code uint16, text string) []byte {
	if text == "" {
		return dst
	}
	le := binary.LittleEndian
	text = strings.ToValidUTF8(text[:min(len(text), math.MaxUint16)], "?")
	dst = le.AppendUint16(le.AppendUint16(dst, code), uint16(len(text)))
	return le.AppendUint32(appendPadding(append(dst, text...), len(text)), optionEnd)
}
