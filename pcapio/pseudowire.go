package pcapio

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"slices"
)

// The control word of SAToP (RFC 4553 §4.3.1), CESoPSN (RFC 5086 §4.2) and MEF 8.
const (
	controlWordSize = 4

	controlNotData     = 0xF0 // OAM, or no control word at all
	controlFailed      = 0x08 // L
	controlModifier    = 0x03 // M
	controlRemoteAlarm = 0x02 // a value of M; the odd ones are signalling and reserved
	controlFragment    = 0xC0 // in the second octet, as is the length
	controlLength      = 0x3F
)

type rtpPlace uint8

const (
	rtpBeforeControl rtpPlace = iota
	rtpAfterControl
	rtpAbsent // last, since a packet with RTP after the control word fits it too
)

// pseudowire is one way in which a pseudowire's packets can be laid out. No packet says which.
type pseudowire struct {
	cookie  int
	trailer int // the Ethernet FCS, where the capture has kept it
	rtp     rtpPlace
	size    int // of the payload; 0 while it is unknown
}

func (k flowKey) longestCookie() int {
	if k.transport == overL2TP {
		return 8
	}
	return 0
}

func mayBePseudowire(key flowKey, a arrival) bool {
	for cookie := 0; cookie <= key.longestCookie(); cookie += 4 {
		for rtp := range rtpAbsent + 1 {
			if _, _, ok := (pseudowire{cookie: cookie, rtp: rtp}).split(a); ok {
				return true
			}
		}
	}
	return false
}

// split reads the headers, and returns the size of the payload as it was sent.
func (w pseudowire) split(a arrival) (s segment, size int, ok bool) {
	controlAt, rtpAt, headers := 0, controlWordSize, controlWordSize+rtpHeaderSize
	switch w.rtp {
	case rtpBeforeControl:
		controlAt, rtpAt = rtpHeaderSize, 0
	case rtpAbsent:
		headers = controlWordSize
	}
	if len(a.payload) < w.cookie+headers {
		return s, 0, false
	}
	body := a.payload[w.cookie:]
	control := body[controlAt:]
	sequence := binary.BigEndian.Uint16(control[2:])
	if w.rtp != rtpAbsent && (body[rtpAt] != 0x80 || binary.BigEndian.Uint16(body[rtpAt+2:]) != sequence) {
		return s, 0, false
	}
	if control[0]&controlNotData != 0 || control[0]&controlModifier&1 != 0 || control[1]&controlFragment != 0 {
		return s, 0, false
	}
	size = max(0, a.size()-w.cookie-headers-w.trailer)
	if length := int(control[1] & controlLength); length != 0 {
		if length-headers > size {
			return s, 0, false
		}
		size = max(0, length-headers)
	}
	s = segment{counter: uint32(sequence), steps: 1, alarm: control[0]&controlModifier == controlRemoteAlarm}
	switch {
	case control[0]&controlFailed != 0:
		s.absent = true
		const padded = 46 // the least that Ethernet carries
		if size <= padded {
			size = 0
		}
		return s, size, true
	case headers+size > len(body):
		s.absent = true
	default:
		s.data = body[headers : headers+size]
	}
	return s, size, size > 0
}

func (w pseudowire) parse(a arrival) (segment, bool) {
	s, size, ok := w.split(a)
	return s, ok && (size == w.size || size == 0)
}

func (pseudowire) octets(s segment, _ bool) []byte { return s.data }

func recognisePseudowire(out *flowOutput, key flowKey, held []arrival, lastChance bool) (flow, error) {
	const leastPairs = 3
	if len(held) <= leastPairs {
		return nil, nil
	}
	trailer := trailerSize(held)
	for cookie := 0; cookie <= key.longestCookie(); cookie += 4 {
		for rtp := range rtpAbsent + 1 {
			w := pseudowire{cookie: cookie, trailer: trailer, rtp: rtp}
			if w.size = w.usualSize(held); w.size == 0 {
				continue
			}
			c := counting{bits: 16, stepOctets: int64(w.size)}
			segments := parseAll(w, held)
			run := provenRun(segments, c, leastPairs)
			if run == nil || 2*len(segments) <= len(held) || !slices.ContainsFunc(run, mayBeTDM) {
				continue
			}
			width, settled := chooseWidth(out, key, w.size, measurePace(run), lastChance)
			switch {
			case !settled:
				if cut := held[0]; lastChance && cut.snapped > 0 && key.suggestsPseudowire() {
					out.warnSnapped(key.String(), cut)
				}
				return nil, nil
			case width == 0:
				return ignoredPseudowire{w}, nil
			case width == E1Timeslots:
				return newSequencer(out, "SAToP "+key.String(), nil, w, c, segments)
			}
			return newSequencer(out, "CESoPSN "+key.String(), out.timeslots(1, width), w, c, segments)
		}
	}
	return nil, nil
}

// trailerSize finds an Ethernet FCS, which no length field sets apart from the payload.
// Behind equal headers, packets that end in their FCS all have the same CRC.
func trailerSize(held []arrival) int {
	const leastPairs = 2
	pairs := 0
	for i := 1; i < len(held); i++ {
		a, b := held[i-1].payload, held[i].payload
		if crc32.ChecksumIEEE(a) == crc32.ChecksumIEEE(b) && !bytes.Equal(a, b) {
			if pairs++; pairs == leastPairs {
				return crc32.Size
			}
		}
	}
	return 0
}

func (w pseudowire) usualSize(held []arrival) int {
	var sizes []int
	for _, a := range held {
		if _, size, ok := w.split(a); ok && size > 0 {
			sizes = append(sizes, size)
		}
	}
	return commonest(sizes)
}

// mayBeTDM rules out an Ethernet pseudowire (RFC 4448), which has the same
// control word and can carry packets of one size at a steady rate.
func mayBeTDM(s segment) bool {
	if len(s.data) < 16 {
		return true
	}
	next := s.data[14]
	switch binary.BigEndian.Uint16(s.data[12:]) {
	case 0x0800:
		return next>>4 != 4
	case 0x86DD:
		return next>>4 != 6
	case 0x0806, 0x8100, 0x88A8, 0x8864, etherTypeMPLSUnicast, etherTypeMEF8, etherTypeTDMoE:
		return false
	}
	return true
}

// ignoredPseudowire swallows a circuit that is no E1, so that it is judged only once.
type ignoredPseudowire struct{ pseudowire }

func (w ignoredPseudowire) take(a arrival) (bool, error) {
	_, mine := w.parse(a)
	return mine, nil
}

func (ignoredPseudowire) release(patience) error { return nil }
