package synth

import "github.com/trauscope/trauscope/dissect/trau"

// tunnel is what a pseudowire runs over.
type tunnel string

const (
	overUDP       tunnel = "udp"
	overMPLS      tunnel = "mpls"
	overL2TP      tunnel = "l2tpv3"
	overL2TPInUDP tunnel = "l2tpv3-udp"
	overMEF8      tunnel = "mef8"
)

var tunnels = []tunnel{overUDP, overMPLS, overL2TP, overL2TPInUDP, overMEF8}

// uplinkCircuit is the uplink's MPLS label, L2TP session or ECID; the downlink has the next.
const uplinkCircuit = 200

func (r *recorder) writeSAToP() error   { return r.writePseudowire(r.wholeLine()) }
func (r *recorder) writeCESoPSN() error { return r.writePseudowire(r.bundle(r.timeslots)) }

func (r *recorder) writePseudowire(source lineSource) error {
	var body []byte
	return r.eachPacket(source, func(n *network, p piece) {
		if r.Container == SAToP && len(p.data) < cap(p.data) {
			return // filled up with ones, it would end the line with an alarm
		}
		f := flow{dir: p.dir}
		var way route
		body, way = r.appendTunnelHeader(body[:0], p.dir)
		// The RTP header precedes the control word over UDP, and follows it elsewhere.
		if r.rtpHeader && r.tunnel == overUDP {
			body = r.appendRTPHeader(body, f, p)
		}
		body = r.appendControlWord(body, p)
		if r.rtpHeader && r.tunnel != overUDP {
			body = r.appendRTPHeader(body, f, p)
		}
		if within(r.invalid, p.offset) {
			p.data = p.data[:0] // so all of it is padding
		}
		body = append(body, p.padded()...)
		n.send(f, p.at(), way, body)
	})
}

func (r *recorder) appendTunnelHeader(dst []byte, dir trau.Direction) ([]byte, route) {
	const etherMPLS, etherMEF8, protocolL2TP, portL2TP = 0x8847, 0x88d8, 115, 1701
	circuit := uplinkCircuit + uint32(side(dir))
	switch r.tunnel {
	case overMPLS:
		const transportLabel, bottomOfStack, timeToLive = 1000, 0x100, 64
		dst = be.AppendUint32(dst, transportLabel<<12|timeToLive)
		return be.AppendUint32(dst, circuit<<12|bottomOfStack|timeToLive), route{etherType: etherMPLS}
	case overMEF8:
		return be.AppendUint32(dst, circuit<<12|0x102), route{etherType: etherMEF8}
	case overL2TP:
		return r.appendSession(dst, circuit), route{protocol: protocolL2TP}
	case overL2TPInUDP:
		const dataOfVersion3 = 0x0003_0000
		return r.appendSession(be.AppendUint32(dst, dataOfVersion3), circuit), udpBetween(dir, portL2TP, portL2TP)
	}
	return dst, udpBetween(dir, 50000, 50001)
}

func (r *recorder) appendSession(dst []byte, session uint32) []byte {
	const cookie = "\xc0\x0c\x1e\x5a\x9b\x37\xe4\x61"
	return append(be.AppendUint32(dst, session), cookie[:r.cookie]...)
}

func (r *recorder) appendControlWord(dst []byte, p piece) []byte {
	const lBit, mRemoteAlarm = 0x08, 0x02
	var flags byte
	if within(r.invalid, p.offset) {
		flags = lBit
	} else if r.Container == CESoPSN && within(r.alarms, p.offset) {
		flags = mRemoteAlarm
	}
	// The length is given only where Ethernet may have to pad the packet.
	length, limit := 4+12*btoi(r.rtpHeader)+cap(p.data), 64
	if r.tunnel == overMEF8 {
		limit = 42
	}
	if length >= limit {
		length = 0
	}
	return be.AppendUint16(append(dst, flags, byte(length)), r.sequence(p.index))
}
