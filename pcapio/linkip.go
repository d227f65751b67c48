package pcapio

import (
	"encoding/binary"
	"net/netip"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

func (d *linkDecoder) decodeIP(p *packet) traffic {
	if len(p.payload) == 0 {
		return p.tooShort()
	}
	switch p.payload[0] >> 4 {
	case 4:
		return d.decodeIPv4(p)
	case 6:
		return d.decodeIPv6(p)
	}
	return traffic{class: malformedTraffic}
}

// limitTo drops what follows the size that a header states, such as padding.
// It reports false if the packet was shorter than that even on the wire.
func (p *packet) limitTo(size int) bool {
	if size > len(p.payload)+p.snapped {
		return false
	}
	p.payload = p.payload[:min(size, len(p.payload))]
	p.snapped = size - len(p.payload)
	return true
}

func (d *linkDecoder) decodeIPv4(p *packet) traffic {
	headerSize := 4 * int(p.payload[0]&0x0F)
	if len(p.payload) < max(headerSize, 20) {
		return p.tooShort()
	}
	// With segmentation offload the length is still 0 when the packet is captured.
	size := int(binary.BigEndian.Uint16(p.payload[2:]))
	if headerSize < 20 || size != 0 && (size < headerSize || !p.limitTo(size)) ||
		d.ipv4.DecodeFromBytes(p.payload, gopacket.NilDecodeFeedback) != nil {
		return traffic{class: malformedTraffic}
	}
	p.setAddresses(netip.AddrFrom4([4]byte(d.ipv4.SrcIP)), netip.AddrFrom4([4]byte(d.ipv4.DstIP)))
	p.payload = p.payload[headerSize:]
	if d.ipv4.Flags&layers.IPv4MoreFragments != 0 || d.ipv4.FragOffset != 0 {
		return traffic{fragmentTraffic, uint16(d.ipv4.Protocol)}
	}
	return d.decodeProtocol(d.ipv4.Protocol, p)
}

// decodeIPv6 walks the extension headers of RFC 8200 §4, which gopacket does only by allocating.
func (d *linkDecoder) decodeIPv6(p *packet) traffic {
	header := p.takeHeader(40)
	if header == nil {
		return p.tooShort()
	}
	if size := int(binary.BigEndian.Uint16(header[4:])); size != 0 && !p.limitTo(size) {
		return traffic{class: malformedTraffic}
	}
	p.setAddresses(netip.AddrFrom16([16]byte(header[8:])), netip.AddrFrom16([16]byte(header[24:])))
	for next := layers.IPProtocol(header[6]); ; next = layers.IPProtocol(header[0]) {
		var lengthUnit int // of the second octet, which counts what follows the first eight
		switch next {
		case layers.IPProtocolIPv6HopByHop, layers.IPProtocolIPv6Routing, layers.IPProtocolIPv6Destination:
			lengthUnit = 8
		case layers.IPProtocolAH:
			lengthUnit = 4
		case layers.IPProtocolIPv6Fragment:
		default:
			return d.decodeProtocol(next, p)
		}
		if header = p.takeHeader(8); header == nil || p.takeHeader(lengthUnit*int(header[1])) == nil {
			return p.tooShort()
		}
		const offsetAndMore = 0xFFF9
		if next == layers.IPProtocolIPv6Fragment && binary.BigEndian.Uint16(header[2:])&offsetAndMore != 0 {
			return traffic{fragmentTraffic, uint16(header[0])}
		}
	}
}

func (p *packet) setAddresses(source, destination netip.Addr) {
	p.source, p.destination = netip.AddrPortFrom(source, 0), netip.AddrPortFrom(destination, 0)
}

func (d *linkDecoder) decodeProtocol(protocol layers.IPProtocol, p *packet) traffic {
	p.protocol = uint8(protocol)
	if protocol != layers.IPProtocolUDP {
		p.layer = ipLayer
		return traffic{ipTraffic, uint16(protocol)}
	}
	const headerSize = 8
	if len(p.payload) < headerSize {
		return p.tooShort()
	}
	// A jumbogram's length is 0 (RFC 2675 §4).
	size := int(binary.BigEndian.Uint16(p.payload[4:]))
	if size != 0 && (size < headerSize || !p.limitTo(size)) || d.udp.DecodeFromBytes(p.payload, gopacket.NilDecodeFeedback) != nil {
		return traffic{class: malformedTraffic}
	}
	p.source = netip.AddrPortFrom(p.source.Addr(), uint16(d.udp.SrcPort))
	p.destination = netip.AddrPortFrom(p.destination.Addr(), uint16(d.udp.DstPort))
	p.layer, p.payload = udpLayer, d.udp.Payload
	return udpTrafficBetween(p.source.Port(), p.destination.Port())
}
