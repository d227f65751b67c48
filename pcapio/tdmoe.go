package pcapio

import "encoding/binary"

// DAHDI's TDM over Ethernet.
const (
	tdmoeSubaddressSize = 2
	tdmoeHeaderSize     = 6 // samples, flags, counter, channels

	tdmoeYellowAlarm = 0x01
	tdmoeSignalling  = 0x02
	tdmoeFiller      = 0x08

	tdmoeMultiSpan       = 0x80 // in the first octet; the second then counts the spans
	tdmoeMaxSpans        = 4
	tdmoeSignallingBlock = 16
	tdmoeDataBlock       = 256
	tdmoeFillerSize      = 8
)

// tdmoe is one span of a TDMoE flow.
type tdmoe struct {
	span              int // from 1 in a multi-span packet, else 0
	samples, channels int
	frames            []byte
}

func (c *carriers) takeTDMoE(key flowKey, p *packet) error {
	if len(p.payload) < tdmoeSubaddressSize {
		return nil
	}
	key.transport, key.destinationMAC = overTDMoE, [6]byte{}
	if p.payload[0]&tdmoeMultiSpan == 0 {
		key.id = uint32(binary.BigEndian.Uint16(p.payload))
		return c.offer(key, p, p.payload)
	}
	key.id = uint32(p.payload[0] &^ tdmoeMultiSpan)
	for key.span = 1; key.span <= min(p.payload[1], tdmoeMaxSpans); key.span++ {
		if err := c.offer(key, p, p.payload); err != nil {
			return err
		}
	}
	return nil
}

func splitTDMoE(a arrival, span int) (s segment, samples, channels int, ok bool) {
	headerAt := tdmoeSubaddressSize + max(0, span-1)*tdmoeHeaderSize
	if len(a.payload) < headerAt+tdmoeHeaderSize {
		return s, 0, 0, false
	}
	header := a.payload[headerAt:]
	samples, channels = int(header[0]), int(binary.BigEndian.Uint16(header[4:]))
	flags := header[1]
	start, limit := headerAt+tdmoeHeaderSize, a.size()
	if span > 0 {
		start = tdmoeSubaddressSize + int(a.payload[1])*(tdmoeHeaderSize+tdmoeSignallingBlock) + (span-1)*tdmoeDataBlock
		limit = min(limit, start+tdmoeDataBlock)
		if flags&tdmoeFiller != 0 {
			start += tdmoeFillerSize
		}
	} else if flags&tdmoeSignalling != 0 {
		start += (channels + 3) / 4 * 2
	}
	end := start + samples*channels
	if end == start || end > limit || channels >= E1Timeslots {
		return s, 0, 0, false
	}
	s = segment{counter: uint32(binary.BigEndian.Uint16(header[2:])), steps: 1, alarm: flags&tdmoeYellowAlarm != 0}
	if s.absent = end > len(a.payload); !s.absent {
		s.data = a.payload[start:end]
	}
	return s, samples, channels, true
}

func (t *tdmoe) parse(a arrival) (segment, bool) {
	s, samples, channels, ok := splitTDMoE(a, t.span)
	return s, ok && samples == t.samples && channels == t.channels
}

// octets interleaves the channels, which the packet holds one after another.
func (t *tdmoe) octets(s segment, _ bool) []byte {
	for channel := range t.channels {
		for sample, octet := range s.data[channel*t.samples:][:t.samples] {
			t.frames[sample*t.channels+channel] = octet
		}
	}
	return t.frames
}

// recogniseTDMoE needs little proof beyond the ethertype.
func recogniseTDMoE(out *flowOutput, key flowKey, held []arrival) (flow, error) {
	var shapes []int
	for _, a := range held {
		if _, samples, channels, ok := splitTDMoE(a, int(key.span)); ok {
			shapes = append(shapes, samples*E1Timeslots+channels)
		}
	}
	shape := commonest(shapes)
	if shape == 0 {
		if out.firstTime(remark{topic: aboutMalformed, key: key}) {
			out.src.warn("packet %d (%v) is left out: it does not hold 1 to 31 whole channels", held[0].packet, key)
		}
		return nil, nil
	}
	t := &tdmoe{span: int(key.span), samples: shape / E1Timeslots, channels: shape % E1Timeslots}
	t.frames = make([]byte, t.samples*t.channels)
	c := counting{bits: 16, stepOctets: int64(len(t.frames))}
	segments := parseAll(t, held)
	if adjacentPairs(longestRun(segments, c)) == 0 {
		return nil, nil // a damaged header is no new span
	}
	return newSequencer(out, key.String(), out.timeslots(1, t.channels), t, c, segments)
}
