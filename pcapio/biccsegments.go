package pcapio

import (
	"slices"
	"time"
)

// The Application Transport parameter (Q.763, Q.765).
const (
	lastOctetBit   = 0x80
	contextBATASE  = 5 // the user whose elements name codecs
	newSequenceBit = 0x40
	segmentsToCome = 0x3F

	maxSequencesHeld = 1024
	// segmentPatience keeps the segments of two calls with one CIC from being joined.
	segmentPatience = 20 * time.Second
)

type sequenceKey struct {
	pointCodes uint64
	cic        uint32
	reference  uint8
}

// segmentSequence is a parameter whose last segment is yet to come.
type segmentSequence struct {
	origin   BICCMessage
	began    time.Duration
	toCome   uint8
	elements []byte
}

type applicationSegment struct {
	first             bool
	toCome, reference uint8
	elements          []byte
}

func readApplicationSegment(value []byte) (s applicationSegment, whole bool) {
	const contextAndInstructions = 2
	if len(value) <= contextAndInstructions+1 {
		return s, false
	}
	segmentation, rest := value[contextAndInstructions], value[contextAndInstructions+1:]
	s.first, s.toCome = segmentation&newSequenceBit != 0, segmentation&segmentsToCome
	if segmentation&lastOctetBit == 0 {
		s.reference, rest = rest[0]&^lastOctetBit, rest[1:]
	}
	_, rest, _ = cutCounted(rest)           // the originating address
	_, s.elements, whole = cutCounted(rest) // the destination address
	return s, whole
}

func (b *biccReader) takeApplicationTransport(pointCodes uint64, origin BICCMessage, value []byte) error {
	if len(value) == 0 || value[0] != lastOctetBit|contextBATASE {
		return nil
	}
	segment, whole := readApplicationSegment(value)
	key, now := sequenceKey{pointCodes, origin.CIC, segment.reference}, b.packet.time
	switch s := b.sequences.values[key]; {
	case !whole:
		b.leaveOut("the Application Transport parameter of CIC %d ends within its header", origin.CIC)
	case segment.first && segment.toCome == 0:
		return b.pushCodecs(origin, segment.elements)
	case segment.first:
		b.unended++
		b.sequences.put(key, &segmentSequence{origin, now, segment.toCome, slices.Clone(segment.elements)})
	case s == nil || segment.toCome != s.toCome-1 || (now-s.began).Abs() > segmentPatience:
		b.leaveOut("a segment of CIC %d lacks the one before it", origin.CIC)
		if s != nil {
			b.endSequence(key)
		}
	default:
		if s.toCome, s.elements = segment.toCome, append(s.elements, segment.elements...); s.toCome == 0 {
			b.endSequence(key)
			return b.pushCodecs(s.origin, s.elements)
		}
	}
	return nil
}

func (b *biccReader) endSequence(key sequenceKey) {
	b.unended--
	b.sequences.put(key, nil)
}
