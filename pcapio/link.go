package pcapio

import (
	"encoding/binary"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

// linkType is a LINKTYPE_ number. gopacket's has 8 bits, too few for SLL2.
type linkType uint16

const (
	linkNull       linkType = 0
	linkEthernet   linkType = 1
	linkOldRaw     linkType = 12 // DLT_RAW as most systems number it
	linkOpenBSDRaw linkType = 14
	linkRaw        linkType = 101
	linkLoop       linkType = 108
	linkSLL        linkType = 113
	linkLinuxLAPD  linkType = 177
	linkLAPD       linkType = 203
	linkIPv4       linkType = 228
	linkIPv6       linkType = 229
	linkSLL2       linkType = 276
)

// etherTypeOldQinQ is the outer tag of equipment older than IEEE 802.1ad.
const etherTypeOldQinQ = 0x9100

// linkDecoder takes the headers off packets. Its fields are reused, and lengths
// are checked before gopacket sees them, since its errors allocate.
type linkDecoder struct {
	ethernet layers.Ethernet
	tag      layers.Dot1Q
	ipv4     layers.IPv4
	udp      layers.UDP
}

// decode reads the headers at the start of p.payload. A packet whose payload
// cannot be trusted to be what its headers announce is left at otherLayer.
func (d *linkDecoder) decode(link linkType, p *packet) traffic {
	switch link {
	case linkEthernet:
		return d.decodeEthernet(p)
	case linkSLL:
		return d.decodeSLL(p)
	case linkSLL2:
		return d.decodeSLL2(p)
	case linkRaw, linkOldRaw, linkOpenBSDRaw, linkIPv4, linkIPv6:
		return d.decodeIP(p)
	case linkNull, linkLoop:
		return d.decodeLoopback(p)
	case linkLinuxLAPD:
		return decodeLinuxLAPD(p)
	case linkLAPD:
		p.layer = lapdLayer
		return traffic{class: lapdTraffic}
	}
	return traffic{unknownLinkTraffic, uint16(link)}
}

// takeHeader returns nil if the packet is shorter than size.
func (p *packet) takeHeader(size int) (header []byte) {
	if len(p.payload) >= size {
		header, p.payload = p.payload[:size], p.payload[size:]
	}
	return header
}

// tooShort says why a header is not all there.
func (p *packet) tooShort() traffic {
	if p.snapped > 0 {
		return traffic{class: headlessTraffic}
	}
	return traffic{class: malformedTraffic}
}

func (d *linkDecoder) decodeEthernet(p *packet) traffic {
	if len(p.payload) < 14 || d.ethernet.DecodeFromBytes(p.payload, gopacket.NilDecodeFeedback) != nil {
		return p.tooShort()
	}
	p.sourceMAC, p.destinationMAC = [6]byte(d.ethernet.SrcMAC), [6]byte(d.ethernet.DstMAC)
	p.payload = d.ethernet.Payload
	return d.decodeEtherType(d.ethernet.EthernetType, p)
}

func (d *linkDecoder) decodeSLL(p *packet) traffic {
	header := p.takeHeader(16)
	if header == nil {
		return p.tooShort()
	}
	if addressSize := binary.BigEndian.Uint16(header[4:]); addressSize == 6 {
		p.sourceMAC = [6]byte(header[6:])
	}
	return d.decodeEtherType(layers.EthernetType(binary.BigEndian.Uint16(header[14:])), p)
}

func (d *linkDecoder) decodeSLL2(p *packet) traffic {
	header := p.takeHeader(20)
	if header == nil {
		return p.tooShort()
	}
	if addressSize := header[11]; addressSize == 6 {
		p.sourceMAC = [6]byte(header[12:])
	}
	return d.decodeEtherType(layers.EthernetType(binary.BigEndian.Uint16(header)), p)
}

// decodeEtherType keeps the outer two VLAN tags and passes over any others.
func (d *linkDecoder) decodeEtherType(next layers.EthernetType, p *packet) traffic {
	for depth := 0; next == layers.EthernetTypeDot1Q || next == layers.EthernetTypeQinQ || next == etherTypeOldQinQ; depth++ {
		if len(p.payload) < 4 || d.tag.DecodeFromBytes(p.payload, gopacket.NilDecodeFeedback) != nil {
			return p.tooShort()
		}
		if depth < len(p.vlans) {
			p.vlans[depth] = d.tag.VLANIdentifier
		}
		next, p.payload = d.tag.Type, d.tag.Payload
	}
	const leastEtherType = 0x0600 // below it the field is a length (IEEE 802.3 §3.2.6)
	if next < leastEtherType {
		return traffic{class: llcTraffic}
	}
	p.etherType = uint16(next)
	if next == layers.EthernetTypeIPv4 || next == layers.EthernetTypeIPv6 {
		return d.decodeIP(p)
	}
	p.layer = ethernetLayer
	return traffic{ethernetTraffic, p.etherType}
}

// decodeLoopback reads an address family, which is in the byte order of the capturing host.
func (d *linkDecoder) decodeLoopback(p *packet) traffic {
	header := p.takeHeader(4)
	if header == nil {
		return p.tooShort()
	}
	switch min(binary.BigEndian.Uint32(header), binary.LittleEndian.Uint32(header)) {
	case 2, 10, 23, 24, 28, 30: // AF_INET, then AF_INET6 of Linux, Windows, NetBSD, FreeBSD and macOS
		return d.decodeIP(p)
	}
	return traffic{class: otherTraffic}
}

func decodeLinuxLAPD(p *packet) traffic {
	header := p.takeHeader(16)
	if header == nil {
		return p.tooShort()
	}
	const outgoing = 4
	sent, byNetwork := binary.BigEndian.Uint16(header) == outgoing, header[6] == 1
	p.layer, p.direction = lapdLayer, Uplink
	if sent == byNetwork {
		p.direction = Downlink
	}
	return traffic{class: lapdTraffic}
}
