package pcapio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"iter"
)

// The block types of pcapng (draft-ietf-opsawg-pcapng §4).
const (
	blockSection        = 0x0A0D0D0A
	blockInterface      = 1
	blockObsoletePacket = 2
	blockSimplePacket   = 3
	blockEnhancedPacket = 6
	blockJournal        = 9
	blockCustom         = 0x00000BAD
	blockCustomNoCopy   = 0x40000BAD
)

// The option codes. All but the first two depend on the type of the block.
const (
	optionEnd           = 0
	optionComment       = 1
	optionApplication   = 4
	optionInterfaceName = 2
	optionResolution    = 9
	optionFCSSize       = 13
	optionTimeOffset    = 14
	optionPacketFlags   = 2
)

const (
	pcapngByteOrderMagic = 0x1A2B3C4D
	// pcapngLeastBlock is a type and the length, which stands before and after the body.
	pcapngLeastBlock = 12
	// maxSkippedBlock limits blocks that are never held in memory, such as TLS secrets.
	maxSkippedBlock = 128 << 20
)

func isPcapng(head []byte) bool {
	if !bytes.HasPrefix(head, []byte("\x0a\x0d\x0d\x0a")) {
		return false
	}
	return len(head) < pcapngLeastBlock || sectionByteOrder(head) != nil
}

func sectionByteOrder(block []byte) binary.ByteOrder {
	for _, order := range pcapByteOrders {
		if order.Uint32(block[8:]) == pcapngByteOrderMagic {
			return order
		}
	}
	return nil
}

type pcapngReader struct {
	*pcapReader
	pcapngSection
	// Packet blocks that are sound on the outside only are skipped.
	skipped      int64
	firstSkipped string
}

type pcapngSection struct {
	order          binary.ByteOrder
	application    string
	interfaces     []pcapngInterface
	interfaceBytes int
}

func (r *pcapngReader) readBlocks() (err error) {
	r.order = binary.LittleEndian // the type of a section reads the same either way
	for err == nil && r.beginRecord() {
		err = r.readBlock()
	}
	if r.skipped > 0 {
		r.src.warn("%s; skipped %s", r.firstSkipped, countOf(r.skipped, "damaged packet"))
	}
	return err
}

func (r *pcapngReader) readBlock() error {
	head, err := r.next(pcapngLeastBlock)
	if err != nil {
		return err
	}
	kind := r.order.Uint32(head)
	if kind == blockSection {
		if r.pcapngSection = (pcapngSection{order: sectionByteOrder(head)}); r.order == nil {
			return r.damaged("a section has % x in place of its byte-order mark", head[8:])
		}
	}
	size := r.order.Uint32(head[4:])
	fixed, isRead := fixedPartOf(kind)
	limit := uint32(maxSkippedBlock)
	if isRead {
		limit = maxPcapRecord
	}
	if least := pcapngLeastBlock + fixed; size < least || size > limit || size%4 != 0 {
		return r.damaged("a block of type %#x claims %d bytes, not a multiple of 4 from %d to %d", kind, size, least, limit)
	}
	if !isRead {
		return r.skipBlock(kind, size)
	}
	block, err := r.next(int(size))
	if err != nil {
		return err
	}
	if err := r.checkTrailer(size, block[size-4:]); err != nil {
		return err
	}
	if err := r.readBody(kind, block[8:size-4]); err != nil {
		return err
	}
	r.skip(len(block))
	return nil
}

// fixedPartOf returns how long the body of a block must be, if it is one that is read.
func fixedPartOf(kind uint32) (size uint32, isRead bool) {
	switch kind {
	case blockSection:
		return 16, true
	case blockInterface:
		return 8, true
	case blockSimplePacket:
		return 4, true
	case blockEnhancedPacket, blockObsoletePacket:
		return 20, true
	}
	return 0, false
}

func (r *pcapngReader) checkTrailer(size uint32, trailer []byte) error {
	if again := r.order.Uint32(trailer); again != size {
		return r.damaged("a block's length is %d at its start and %d at its end", size, again)
	}
	return nil
}

func (r *pcapngReader) skipBlock(kind, size uint32) error {
	if kind == blockCustom || kind == blockCustomNoCopy || kind == blockJournal {
		r.count++ // Wireshark gives these a number
	}
	for rest := int(size) - 4; rest > 0; {
		piece, err := r.next(min(rest, maxPcapRecord))
		if err != nil {
			return err
		}
		r.skip(len(piece))
		rest -= len(piece)
	}
	trailer, err := r.next(4)
	if err != nil {
		return err
	}
	if err := r.checkTrailer(size, trailer); err != nil {
		return err
	}
	r.skip(len(trailer))
	return nil
}

func (r *pcapngReader) readBody(kind uint32, body []byte) error {
	switch kind {
	case blockSection:
		return r.readSection(body)
	case blockInterface:
		return r.readInterface(body)
	case blockSimplePacket:
		return r.readSimplePacket(body)
	case blockObsoletePacket:
		return r.readPacket(uint32(r.order.Uint16(body)), body)
	}
	return r.readPacket(r.order.Uint32(body), body)
}

func (r *pcapngReader) readSection(body []byte) error {
	if major := r.order.Uint16(body[4:]); major != 1 {
		return fmt.Errorf("byte %d: the section is of pcapng version %d, and only 1 is known; convert it with editcap -F pcapng",
			r.recordAt, major)
	}
	for code, value := range r.options(body[16:]) {
		if code == optionApplication {
			r.application = optionText(value)
		}
	}
	return nil
}

func (r *pcapngReader) readPacket(interfaceID uint32, body []byte) error {
	if interfaceID >= uint32(len(r.interfaces)) {
		r.skipPacket("is of interface %d, but the section describes %d", interfaceID, uint32(len(r.interfaces)))
		return nil
	}
	size, rest := r.order.Uint32(body[12:]), body[20:]
	if size > uint32(len(rest)) {
		r.skipPacket("claims %d bytes, but its block holds %d", size, uint32(len(rest)))
		return nil
	}
	from := &r.interfaces[interfaceID]
	stored := r.packetOf(from, rest[:size], r.order.Uint32(body[16:]))
	stored.time = from.timeOf(uint64(r.order.Uint32(body[4:]))<<32 | uint64(r.order.Uint32(body[8:])))
	for code, value := range r.options(rest[paddedToWord(len(stored.data)):]) {
		switch {
		case code == optionComment && stored.comment == nil:
			stored.comment = value
		case code == optionPacketFlags && len(value) == 4:
			if fcsSize := int(r.order.Uint32(value) >> 5 & 0xF); fcsSize != 0 {
				stored.fcsSize = fcsSize
			}
		}
	}
	return r.deliver(&stored)
}

// readSimplePacket needs the snap length to tell data from padding.
func (r *pcapngReader) readSimplePacket(body []byte) error {
	if len(r.interfaces) == 0 {
		r.skipPacket("is of interface %d, but the section describes %d", 0, 0)
		return nil
	}
	from, wireSize, rest := &r.interfaces[0], r.order.Uint32(body), body[4:]
	size := min(wireSize, uint32(len(rest)))
	if from.snapLength != 0 {
		size = min(size, from.snapLength)
	}
	stored := r.packetOf(from, rest[:size], wireSize)
	return r.deliver(&stored)
}

func (r *pcapngReader) packetOf(from *pcapngInterface, data []byte, wireSize uint32) storedPacket {
	return storedPacket{
		data: data, wireSize: wireSize, link: from.link, fcsSize: from.fcsSize,
		interfaceName: from.name, application: r.application,
	}
}

func (r *pcapngReader) skipPacket(format string, claimed, actual uint32) {
	r.count++
	if r.skipped++; r.skipped == 1 {
		r.firstSkipped = fmt.Sprintf("byte %d: packet %d ", r.recordAt, r.count) + fmt.Sprintf(format, claimed, actual)
	}
}

// options yields the code and value of each option, up to one that overruns the block.
func (s *pcapngSection) options(list []byte) iter.Seq2[uint16, []byte] {
	return func(yield func(uint16, []byte) bool) {
		for len(list) >= 4 {
			code, size := s.order.Uint16(list), int(s.order.Uint16(list[2:]))
			if code == optionEnd || 4+paddedToWord(size) > len(list) || !yield(code, list[4:4+size]) {
				return
			}
			list = list[4+paddedToWord(size):]
		}
	}
}

// optionText drops the terminator that some writers count in.
func optionText(value []byte) string { return string(bytes.TrimRight(value, "\x00")) }

func paddedToWord(size int) int { return (size + 3) &^ 3 }
