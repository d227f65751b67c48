package pcapio

import (
	"encoding/binary"
	"slices"
	"time"
)

// RFC 3550 §5.1, and the payload types of RFC 3551 §6.
const (
	rtpHeaderSize = 12

	rtpPadding   = 0x20
	rtpExtension = 0x10
	rtpSources   = 0x0F

	rtpPCMU         = 0
	rtpPCMA         = 8
	rtpFirstDynamic = 96
)

// rtpTimeslot is an RTP payload type whose octets are those of one timeslot.
// Other types in the flow, such as DTMF events and comfort noise, leave a gap.
type rtpTimeslot uint8

func rtpPayloadType(a arrival) rtpTimeslot { return rtpTimeslot(a.payload[1] & 0x7F) }

func mayBeRTP(a arrival) bool {
	if len(a.payload) < rtpHeaderSize || a.payload[0]>>6 != 2 {
		return false
	}
	t := rtpPayloadType(a)
	return t == rtpPCMU || t == rtpPCMA || t >= rtpFirstDynamic
}

func (t rtpTimeslot) parse(a arrival) (segment, bool) {
	if !mayBeRTP(a) || rtpPayloadType(a) != t {
		return segment{}, false
	}
	p := a.payload
	start, end := rtpHeaderSize+4*int(p[0]&rtpSources), a.size()
	if p[0]&rtpExtension != 0 {
		if len(p) < start+4 {
			return segment{}, false
		}
		start += 4 + 4*int(binary.BigEndian.Uint16(p[start+2:]))
	}
	if p[0]&rtpPadding != 0 {
		if a.snapped > 0 {
			return segment{}, false
		}
		end -= int(p[end-1])
	}
	if start >= end {
		return segment{}, false
	}
	s := segment{counter: binary.BigEndian.Uint32(p[4:]), steps: int64(end - start), sender: binary.BigEndian.Uint32(p[8:])}
	if s.absent = a.snapped > 0; !s.absent {
		s.data = p[start:end]
	}
	return s, true
}

func (rtpTimeslot) octets(s segment, _ bool) []byte { return s.data }

func (t rtpTimeslot) String() string {
	switch t {
	case rtpPCMU:
		return "PCMU"
	case rtpPCMA:
		return "PCMA"
	}
	return "CLEARMODE"
}

// recogniseRTP needs no SDP: only in a timeslot does the timestamp count the
// payload's octets, 8000 to the second (RFC 4040 §3).
func recogniseRTP(out *flowOutput, key flowKey, held []arrival) (flow, error) {
	const leastPairs = 2
	if len(held) <= leastPairs {
		return nil, nil
	}
	c := counting{bits: 32, stepOctets: 1}
	var tried []rtpTimeslot
	for _, a := range held {
		if !mayBeRTP(a) || slices.Contains(tried, rtpPayloadType(a)) {
			continue
		}
		t := rtpPayloadType(a)
		tried = append(tried, t)
		segments := parseAll(t, held)
		run := provenRun(segments, c, leastPairs)
		if run != nil && (t < rtpFirstDynamic || mayBeClearMode(measurePace(run))) {
			return newSequencer(out, "RTP "+t.String()+" "+key.String(), out.timeslots(0, 1), t, c, segments)
		}
	}
	return nil, nil
}

// mayBeClearMode rules out 8-bit audio at other rates, where the flow lasted long enough to tell.
func mayBeClearMode(p pace) bool {
	ratio := p.stepTime / float64(OctetTime)
	return p.span < 100*time.Millisecond || ratio > 0.8 && ratio < 1.25
}
