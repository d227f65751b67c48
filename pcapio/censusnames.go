package pcapio

import (
	"cmp"
	"fmt"
)

// traffic is a kind of packet.
type traffic struct {
	class  trafficClass
	number uint16
}

type trafficClass uint8

const (
	otherTraffic       trafficClass = iota
	unknownLinkTraffic              // number is the link type
	ethernetTraffic                 // number is the EtherType
	ipTraffic                       // number is the protocol
	fragmentTraffic                 // number is the protocol
	udpTraffic                      // number is a port in udpServices, or 0
	llcTraffic
	lapdTraffic
	headlessTraffic // the snap length fell within the headers
	malformedTraffic
)

var etherTypeNames = map[uint16]string{
	0x0806: "ARP", 0x8809: "LACP or link OAM", 0x8863: "PPPoE discovery", 0x8864: "PPPoE", 0x888E: "EAPOL",
	0x88CC: "LLDP", 0x88E5: "MACsec", 0x88F7: "PTP", 0x8902: "Ethernet OAM",
	etherTypeMPLSUnicast: "MPLS", etherTypeMEF8: "MEF 8", etherTypeTDMoE: "TDMoE",
}

var protocolNames = map[uint16]string{
	1: "ICMP", 2: "IGMP", 4: "IPv4 in IP", 6: "TCP", 17: "UDP", 41: "IPv6 in IP", 47: "GRE", 50: "IPsec ESP",
	51: "IPsec AH", 58: "ICMPv6", 89: "OSPF", 112: "VRRP", protocolL2TPv3: "L2TPv3", protocolSCTP: "SCTP",
}

var udpServices = map[uint16]string{
	53: "DNS", 67: "DHCP", 123: "NTP", 137: "NetBIOS", 161: "SNMP", 319: "PTP event", 320: "PTP", 443: "QUIC",
	500: "IKE", 514: "syslog", 547: "DHCPv6", portL2TP: "L2TP", 1900: "SSDP", 2123: "GTP-C", 2152: "GTP-U",
	2427: "MGCP", 4500: "IPsec", portGSMTAP: "GSMTAP", 4789: "VXLAN", 5060: "SIP", 5353: "mDNS",
}

func udpTrafficBetween(source, destination uint16) traffic {
	for _, port := range [...]uint16{min(source, destination), max(source, destination)} {
		if _, isKnown := udpServices[port]; isKnown {
			return traffic{udpTraffic, port}
		}
	}
	return traffic{class: udpTraffic}
}

func (t traffic) String() string {
	switch t.class {
	case unknownLinkTraffic:
		return fmt.Sprintf("of the unsupported link type %d", t.number)
	case ethernetTraffic:
		return cmp.Or(etherTypeNames[t.number], fmt.Sprintf("of EtherType 0x%04x", t.number))
	case ipTraffic:
		return cmp.Or(protocolNames[t.number], fmt.Sprintf("of IP protocol %d", t.number))
	case fragmentTraffic:
		return "fragmented " + cmp.Or(protocolNames[t.number], fmt.Sprintf("IP protocol %d", t.number))
	case udpTraffic:
		if t.number == 0 {
			return "UDP"
		}
		return udpServices[t.number] + " over UDP"
	case llcTraffic:
		return "LLC"
	case lapdTraffic:
		return "LAPD"
	case headlessTraffic:
		return "cut within the headers"
	case malformedTraffic:
		return "malformed"
	}
	return "other"
}
