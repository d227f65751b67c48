package synth

import (
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// largestPayload leaves room for the longest run of headers within an MTU of 1500.
const largestPayload = 1408

// usualPacket is the E1 frames in a packet of this carrier, and the most timeslots in each.
func (r *recorder) usualPacket() (frames, width int) {
	switch n := len(r.timeslots); {
	case r.Container == SAToP:
		return 8, Timeslots
	case r.Container == CESoPSN && n == 1: // the defaults of RFC 5086
		return 64, n
	case r.Container == CESoPSN && n <= 4:
		return 32, n
	case r.Container == CESoPSN:
		return 8, n
	case r.Container == TDMoE:
		return 8, Timeslots - 1
	case r.Container == OCTOI:
		return 32, Timeslots - 1
	}
	return frameOctets, 1
}

// eachPacket lets a carrier send each piece, in a file that is complete afterwards.
func (r *recorder) eachPacket(source lineSource, send func(*network, piece)) error {
	n := r.newNetwork()
	if err := r.eachPiece(source, r.packetFrames, func(p piece) error { send(n, p); return n.file.err }); err != nil {
		return err
	}
	return n.drain()
}

func (r *recorder) sequence(count int64) uint16 { return uint16(int64(r.firstSequence) + count) }

func (r *recorder) writeTDMoE() error {
	const etherTDMoE, span, channels = 0xd00d, 1, Timeslots - 1
	const yellowAlarm, withSignalling = 0x01, 0x02
	var signalling [(channels + 3) / 4 * 2]byte
	var body []byte
	return r.eachPacket(r.bundle(timeslotsFrom(1)), func(n *network, p piece) {
		body = be.AppendUint16(body[:0], span)
		body = append(body, byte(r.packetFrames), withSignalling|yellowAlarm*byte(btoi(within(r.alarms, p.offset))))
		body = be.AppendUint16(be.AppendUint16(body, r.sequence(p.index)), channels)
		body = append(body, signalling[:]...)
		for channel := range channels {
			body = appendColumn(body, p.padded(), channel, channels)
		}
		n.send(flow{dir: p.dir}, p.at(), route{etherType: etherTDMoE}, body)
	})
}

func (r *recorder) writeOCTOI() error {
	const version, tdmData, width = 1, 2, Timeslots - 1
	var last [2][width]byte // each sender's last frame
	for column := range width {
		last[0][column], last[1][column] = 0xff, 0xff
	}
	var body []byte
	return r.eachPacket(r.bundle(timeslotsFrom(1)), func(n *network, p piece) {
		// A timeslot that only repeats its last octet is left out.
		previous, mask := &last[side(p.dir)], uint32(0)
		for i, octet := range p.data {
			if octet != previous[i%width] {
				mask |= 2 << (i % width)
			}
		}
		copy(previous[:], p.data[len(p.data)-width:])
		body = be.AppendUint16(append(body[:0], version, tdmData), r.sequence(p.offset))
		body = be.AppendUint32(body, mask)
		for i, octet := range p.data {
			if mask&(2<<(i%width)) != 0 {
				body = append(body, octet)
			}
		}
		if mask == 0 {
			body = append(body, byte(len(p.data)/width))
		}
		n.send(flow{dir: p.dir}, p.at(), udpBetween(p.dir, 50000, 10011), body)
	})
}

// encoding is what an RTP stream calls its octets, which are the same in all three.
type encoding string

const (
	clearmode encoding = "clearmode"
	pcma      encoding = "pcma"
	pcmu      encoding = "pcmu"
)

const dynamicPayloadType = 97

func (e encoding) payloadType() byte {
	switch e {
	case pcmu:
		return 0
	case pcma:
		return 8
	}
	return dynamicPayloadType
}

func (r *recorder) appendRTPHeader(dst []byte, f flow, p piece) []byte {
	const version2, firstSource = 0x80, 0x74726100
	dst = be.AppendUint16(append(dst, version2, r.encoding.payloadType()), r.sequence(p.index))
	dst = be.AppendUint32(dst, uint32(p.offset))
	return be.AppendUint32(dst, firstSource+uint32(f.number()))
}

func (r *recorder) writeRTP() error {
	var body []byte
	return r.eachPacket(r.bundle(r.timeslots), func(n *network, p piece) {
		for column, timeslot := range r.timeslots {
			f, port := flow{p.dir, timeslot}, 16384+2*uint16(timeslot)
			body = appendColumn(r.appendRTPHeader(body[:0], f, p), p.data, column, len(r.timeslots))
			n.send(f, p.at(), udpBetween(p.dir, port, port), body)
		}
	})
}

// The sub-types of GSMTAP's type E1T1.
const (
	gsmtapLAPD   = 1
	gsmtapRaw    = 3
	gsmtapTRAU16 = 4
	gsmtapTRAU8  = 5
)

func appendGSMTAPHeader(dst []byte, f flow, subType, subslot byte) []byte {
	const version, words, typeE1T1, uplinkFlag = 2, 4, 0x13, 0x4000
	dst = be.AppendUint16(append(dst, version, words, typeE1T1, f.timeslot), uplinkFlag*uint16(btoi(f.dir == trau.Uplink)))
	dst = be.AppendUint32(append(dst, 0, 0), 0) // level, SNR and frame number are a radio's
	return append(dst, subType, 0, subslot, 0)
}

// sendGSMTAP sends as a probe does: both directions from one host to another.
func (n *network) sendGSMTAP(at time.Duration, body []byte) {
	n.send(flow{dir: trau.Uplink}, at, udpBetween(trau.Uplink, 50000, 4729), body)
}

func (r *recorder) writeGSMTAPRaw() error {
	var body []byte
	return r.eachPacket(r.bundle(r.timeslots), func(n *network, p piece) {
		for column, timeslot := range r.timeslots {
			body = appendGSMTAPHeader(body[:0], flow{p.dir, timeslot}, gsmtapRaw, 0)
			body = appendColumn(body, p.data, column, len(r.timeslots))
			n.sendGSMTAP(p.at(), body)
		}
	})
}

func (r *recorder) writeGSMTAPFrames() error {
	n := r.newNetwork()
	var body []byte
	signals := r.scenario.allSignals(r.Directions)
	signalUpTo := func(offset int64) {
		for ; len(signals) > 0 && signals[0].offset <= offset; signals = signals[1:] {
			s := &signals[0]
			body = append(appendGSMTAPHeader(body[:0], flow{s.dir, s.timeslot}, gsmtapLAPD, 0), s.frame...)
			n.sendGSMTAP(time.Duration(s.offset)*pcapio.OctetTime, body)
		}
	}
	err := r.eachBlockOfFrames(func(frames []directedFrame) error {
		sortByOffset(frames)
		for i := range frames {
			f, subType := &frames[i], byte(gsmtapTRAU16)
			if f.Frame.Rate() == trau.Rate8 {
				subType = gsmtapTRAU8
			}
			signalUpTo(f.Offset)
			body = appendFrame(appendGSMTAPHeader(body[:0], flow{f.dir, f.Timeslot}, subType, f.Subslot), &f.Frame)
			n.sendGSMTAP(time.Duration(f.Offset)*pcapio.OctetTime, body)
		}
		return n.file.err
	})
	if err != nil {
		return err
	}
	signalUpTo(octets(r.scenario.Length))
	return n.drain()
}
