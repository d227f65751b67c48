package pcapio

import (
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/trauscope/trauscope/dissect/codeclist"
)

// BICCMessage says where a [CodecElement] unit was found.
type BICCMessage struct {
	Type   string // "IAM" or "APM"; of the first segment, if there were several
	CIC    uint32 // the call instance code
	Packet int64  // the one that completed the element; from 1, as Wireshark counts
}

const (
	biccHeaderSize       = 5 // the CIC and the type
	biccIAM              = 0x01
	biccAPM              = 0x41
	applicationTransport = 0x78

	maxMessagesRemembered = 1 << 15
)

// biccReader finds the codec elements in BICC over M3UA over SCTP.
type biccReader struct {
	out   *flowOutput
	lines map[flowKey]*Line

	packet *packet // the one being read
	flow   flowKey

	fragments recent[chunkKey, sctpFragment]
	messages  recent[messageKey, bool]
	sequences recent[sequenceKey, *segmentSequence]
	unjoined  int64 // SCTP user messages that have begun and are not whole
	unended   int64 // likewise, segmented parameters
	leftOut   int64
}

func newBICCReader(out *flowOutput) *biccReader {
	b := &biccReader{out: out, lines: map[flowKey]*Line{}}
	b.fragments.limit, b.messages.limit, b.sequences.limit = maxFragmentsHeld, maxMessagesRemembered, maxSequencesHeld
	return b
}

// messageKey has the content too, since tools that make up SCTP headers give many messages the same.
type messageKey struct {
	chunkKey
	sum uint32
}

func (b *biccReader) isRetransmitted(chunk chunkKey, content []byte) bool {
	key := messageKey{chunk, crc32.ChecksumIEEE(content)}
	seen := b.messages.values[key]
	b.messages.put(key, true)
	return seen
}

// takeBICC reads a message between two point codes.
func (b *biccReader) takeBICC(pointCodes uint64, message []byte) error {
	if len(message) < biccHeaderSize {
		return nil
	}
	origin := BICCMessage{CIC: binary.LittleEndian.Uint32(message)}
	pointer := biccHeaderSize // to the optional part, counted from itself
	switch message[4] {
	case biccAPM:
		origin.Type = "APM"
	case biccIAM:
		const fixedPart, calledNumberPointer = 5, 1
		origin.Type, pointer = "IAM", pointer+fixedPart+calledNumberPointer
	default:
		return nil
	}
	if pointer >= len(message) || pointer+int(message[pointer]) >= len(message) {
		b.leaveOut("the %s of CIC %d ends before its optional part", origin.Type, origin.CIC)
		return nil
	}
	// A pointer of 0 says that there is no such part, and so points at an end mark: itself.
	for rest := message[pointer+int(message[pointer]):]; len(rest) > 0 && rest[0] != 0; {
		value, after, whole := cutCounted(rest[1:])
		if !whole {
			b.leaveOut("the %s of CIC %d ends within parameter %#02x", origin.Type, origin.CIC, rest[0])
			return nil
		}
		if rest[0] == applicationTransport {
			if err := b.takeApplicationTransport(pointCodes, origin, value); err != nil {
				return err
			}
		}
		rest = after
	}
	return nil
}

// cutCounted takes off a length octet and that many more.
func cutCounted(octets []byte) (value, rest []byte, whole bool) {
	if len(octets) == 0 || int(octets[0]) >= len(octets) {
		return nil, nil, false
	}
	end := 1 + int(octets[0])
	return octets[1:end], octets[end:], true
}

func (b *biccReader) pushCodecs(origin BICCMessage, elements []byte) error {
	origin.Packet = b.packet.number
	for element, err := range codeclist.Find(elements) {
		if err != nil {
			b.leaveOut("in the bearer elements of the %s of CIC %d, %v", origin.Type, origin.CIC, err)
			break
		}
		line := b.lines[b.flow]
		if line == nil {
			if line, err = b.out.newLine(b.flow.String(), Unstated); err != nil {
				return err
			}
			b.lines[b.flow], line.Signalling = line, true
		}
		if err := b.out.message(Unit{Kind: CodecElement, Line: line, Time: b.packet.time, Data: element, BICC: &origin}); err != nil {
			return err
		}
	}
	return nil
}

// leaveOut spells out the first few faults, and counts the rest.
func (b *biccReader) leaveOut(format string, args ...any) {
	if b.leftOut++; b.leftOut <= maxRemarks {
		b.out.src.warn("packet %d: %s; a codec list there would be missed", b.packet.number, fmt.Sprintf(format, args...))
	}
}

func (b *biccReader) finish() {
	if more := b.leftOut - maxRemarks; more > 0 {
		b.out.src.warn("the signalling has %s of that kind", countOf(more, "further fault"))
	}
	if b.unjoined > 0 {
		b.out.src.warn("left out %s of which an SCTP fragment is missing", countOf(b.unjoined, "M3UA message"))
	}
	if b.unended > 0 {
		b.out.src.warn("left out %s of which a segment is missing", countOf(b.unended, "BICC parameter"))
	}
}
