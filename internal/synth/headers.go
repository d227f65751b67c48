package synth

import "github.com/trauscope/trauscope/dissect/trau"

// link is the lowest layer of a packet capture.
type link string

const (
	ethernet link = "ethernet"
	vlan     link = "vlan"
	qinq     link = "qinq"
	sll      link = "sll"
	sll2     link = "sll2"
	rawIP    link = "raw"
)

var links = []link{ethernet, vlan, qinq, sll, sll2, rawIP}

// number is the LINKTYPE_ value.
func (l link) number() uint16 {
	switch l {
	case rawIP:
		return 101
	case sll:
		return 113
	case sll2:
		return 276
	}
	return 1
}

const (
	etherIPv4   = 0x0800
	etherIPv6   = 0x86dd
	protocolUDP = 17
)

// route is what lies between the link and a carrier: an EtherType alone, or an IP protocol, with ports if that is UDP.
type route struct {
	etherType uint16
	protocol  byte
	from, to  uint16
}

func udpBetween(dir trau.Direction, btsPort, transcoderPort uint16) route {
	if dir == trau.Downlink {
		return route{protocol: protocolUDP, from: transcoderPort, to: btsPort}
	}
	return route{protocol: protocolUDP, from: btsPort, to: transcoderPort}
}

// Hosts are numbered from 0 and talk in pairs. Their addresses are those kept
// for documentation (RFC 7042, RFC 5737, RFC 3849).
func peer(host byte) byte                            { return host ^ 1 }
func appendMAC(dst []byte, host byte) []byte         { return append(dst, 0, 0, 0x5e, 0, 0x53, 1+host) }
func appendIPv4Address(dst []byte, host byte) []byte { return append(dst, 192, 0, 2, 1+host) }

func appendIPv6Address(dst []byte, host byte) []byte {
	return be.AppendUint64(be.AppendUint64(dst, 0x2001_0db8<<32), uint64(1+host))
}

func (s *settings) appendPacket(dst []byte, host byte, way route, body []byte) []byte {
	switch {
	case way.etherType != 0:
		dst = append(s.link.appendHeader(dst, host, way.etherType), body...)
	case s.ipv6:
		dst = appendIPv6(s.link.appendHeader(dst, host, etherIPv6), host, way, body)
	default:
		dst = appendIPv4(s.link.appendHeader(dst, host, etherIPv4), host, way, body)
	}
	const shortestEthernet = 60
	for len(dst) < shortestEthernet && s.link.number() == ethernet.number() {
		dst = append(dst, 0)
	}
	return dst
}

func (l link) appendHeader(dst []byte, host byte, etherType uint16) []byte {
	const hardwareEthernet, toOtherHost, macLength, interfaceIndex = 1, 3, 6, 2
	const serviceTag, customerTag = 0x88a8<<16 | 20, 0x8100<<16 | 100
	switch l {
	case rawIP:
		return dst
	case sll:
		dst = be.AppendUint16(be.AppendUint16(be.AppendUint16(dst, toOtherHost), hardwareEthernet), macLength)
		return be.AppendUint16(append(appendMAC(dst, host), 0, 0), etherType)
	case sll2:
		dst = be.AppendUint32(append(be.AppendUint16(dst, etherType), 0, 0), interfaceIndex)
		dst = append(be.AppendUint16(dst, hardwareEthernet), toOtherHost, macLength)
		return append(appendMAC(dst, host), 0, 0)
	}
	dst = appendMAC(appendMAC(dst, peer(host)), host)
	if l == qinq {
		dst = be.AppendUint32(dst, serviceTag)
	}
	if l != ethernet {
		dst = be.AppendUint32(dst, customerTag)
	}
	return be.AppendUint16(dst, etherType)
}

const hopLimit = 64

func (way route) length(body []byte) uint16 {
	return uint16(len(body) + 8*btoi(way.protocol == protocolUDP))
}

func appendIPv4(dst []byte, host byte, way route, body []byte) []byte {
	const versionAndWords, headerLength, doNotFragment = 0x45, 20, 0x4000
	dst = be.AppendUint16(append(dst, versionAndWords, 0), headerLength+way.length(body))
	dst = append(be.AppendUint32(dst, doNotFragment), hopLimit, way.protocol, 0, 0)
	dst = appendIPv4Address(appendIPv4Address(dst, host), peer(host))
	header := dst[len(dst)-headerLength:]
	be.PutUint16(header[10:], checksum(0, header))
	return way.appendTransport(dst, 2*4, body)
}

func appendIPv6(dst []byte, host byte, way route, body []byte) []byte {
	dst = append(be.AppendUint16(be.AppendUint32(dst, 6<<28), way.length(body)), way.protocol, hopLimit)
	return way.appendTransport(appendIPv6Address(appendIPv6Address(dst, host), peer(host)), 2*16, body)
}

// appendTransport follows an IP header, which ends in the addresses that UDP's checksum covers.
func (way route) appendTransport(dst []byte, addressOctets int, body []byte) []byte {
	if way.protocol != protocolUDP {
		return append(dst, body...)
	}
	start, length := len(dst), way.length(body)
	dst = be.AppendUint16(be.AppendUint16(be.AppendUint16(dst, way.from), way.to), length)
	dst = append(append(dst, 0, 0), body...)
	sum := checksum(protocolUDP+uint32(length), dst[start-addressOctets:])
	if sum == 0 {
		sum = 0xffff // zero would say that there is none
	}
	be.PutUint16(dst[start+6:], sum)
	return dst
}

// checksum is RFC 1071.
func checksum(sum uint32, octets []byte) uint16 {
	for ; len(octets) > 1; octets = octets[2:] {
		sum += uint32(be.Uint16(octets))
	}
	if len(octets) == 1 {
		sum += uint32(octets[0]) << 8
	}
	for sum > 0xffff {
		sum = sum>>16 + sum&0xffff
	}
	return ^uint16(sum)
}
