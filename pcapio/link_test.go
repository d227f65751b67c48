package pcapio

import (
	"fmt"
	"slices"
	"testing"
)

type linkCase struct {
	name string
	link linkType
	data []byte
	want string
}

func linkCases() []linkCase {
	const (
		udp4 = `udp 192.0.2.1:50000 192.0.2.2:9 "data"`
		udp6 = `udp [2001:db8::1]:50000 [2001:db8::2]:9 "data"`
	)
	after := func(header string, rest []byte) []byte { return slices.Concat([]byte(header), rest) }
	udp := inUDP(9, "data")
	v4, v6, mef8 := inIPv4(17, 0, udp), inIPv6(17, udp), []byte("data")
	withOptions, offloaded := inIPv4(17, 0, after("\x01\x01\x01\x00", udp)), slices.Clone(v4)
	withOptions[0], offloaded[3] = 0x46, 0
	extensions := "\x2b\x00\x01\x04\x00\x00\x00\x00" + // hop by hop
		"\x2c\x01\x00\x00\x00\x00\x00\x00--------" + // routing
		"\x33\xff\x00\x00\x00\x00\x00\x01" + // a fragment that is the whole packet
		"\x3c\x01\x00\x00\x00\x00\x00\x01----" + // authentication
		"\x11\x00\x01\x04\x00\x00\x00\x00" // destination
	lapd := func(packetType, network string) []byte {
		return []byte("\x00" + packetType + "\x20\xfd\x00\x01" + network + "\x00\x00\x00\x00\x00\x00\x00\x00\x30data")
	}
	return []linkCase{
		{"Ethernet", linkEthernet, inEthernet(0x88D8, mef8), `ethernet 020000000001 020000000002 [0 0] 88d8 "data"`},
		{"VLAN", linkEthernet, inEthernet(0x8100, after("\xe0\x05\x88\xd8", mef8)), `ethernet 020000000001 020000000002 [5 0] 88d8 "data"`},
		{"QinQ", linkEthernet, inEthernet(0x88A8, after("\x00\x05\x81\x00\x0f\xfe\x88\xd8", mef8)), `ethernet 020000000001 020000000002 [5 4094] 88d8 "data"`},
		{"three tags", linkEthernet, inEthernet(0x9100, after("\x00\x05\x81\x00\x00\x06\x81\x00\x00\x07\x08\x00", v4)), udp4},
		{"SLL", linkSLL, after("\x00\x00\x00\x01\x00\x06\x02\x00\x00\x00\x00\x01--\x88\xd8", mef8), `ethernet 020000000001 000000000000 [0 0] 88d8 "data"`},
		{"SLL2", 276, after("\x88\xd8\x00\x00\x00\x00\x00\x02\x00\x01\x00\x06\x02\x00\x00\x00\x00\x01--", mef8), `ethernet 020000000001 000000000000 [0 0] 88d8 "data"`},
		{"raw IPv4", linkRaw, v4, udp4},
		{"raw IPv6", linkRaw, v6, udp6},
		{"null", linkNull, after("\x1e\x00\x00\x00", v6), udp6},
		{"loop", linkLoop, after("\x00\x00\x00\x02", v4), udp4},
		{"IPv4 options", linkIPv4, withOptions, udp4},
		{"IPv6 extensions", linkIPv6, inIPv6(0, after(extensions, udp)), udp6},
		{"length left to the card", linkRaw, offloaded, udp4},
		{"padded IPv4", linkRaw, append(inIPv4(115, 0, mef8), 0, 0), `ip 192.0.2.1:0 192.0.2.2:0 115 "data"`},
		{"padded IPv6", linkRaw, append(inIPv6(115, mef8), 0, 0), `ip [2001:db8::1]:0 [2001:db8::2]:0 115 "data"`},
		{"don't fragment", linkRaw, inIPv4(17, 0x4000, udp), udp4},
		{"first fragment", linkRaw, inIPv4(17, 0x2000, udp), "fragmented UDP"},
		{"last fragment", linkRaw, inIPv4(115, 0x0001, udp), "fragmented L2TPv3"},
		{"IPv6 fragment", linkRaw, inIPv6(44, after("\x11\x00\x00\x08\x00\x00\x00\x01", udp)), "fragmented UDP"},
		{"IP longer than its frame", linkRaw, v4[:len(v4)-1], "malformed"},
		{"UDP longer than its IP", linkRaw, append(inIPv4(17, 0, udp[:10]), 0, 0), "malformed"},
		{"LAPD", linkLAPD, mef8, `lapd unstated "data"`},
		{"sent by the network", linkLinuxLAPD, lapd("\x04", "\x01"), `lapd downlink "data"`},
		{"received by the network", linkLinuxLAPD, lapd("\x00", "\x01"), `lapd uplink "data"`},
		{"sent by the user", linkLinuxLAPD, lapd("\x04", "\x00"), `lapd uplink "data"`},
		{"received by the user", linkLinuxLAPD, lapd("\x00", "\x00"), `lapd downlink "data"`},
		{"Ethernet in the low octet", 257, inEthernet(0x0800, v4), "of the unsupported link type 257"},
	}
}

func TestLinkHeaders(t *testing.T) {
	for _, c := range linkCases() {
		p := logPackets(littlePcap.file(c.link, 999, c.data)).packets[0]
		var got string
		switch p.layer {
		case ethernetLayer:
			got = fmt.Sprintf("ethernet %x %x %v %x %q", p.sourceMAC, p.destinationMAC, p.vlans, p.etherType, p.payload)
		case ipLayer:
			got = fmt.Sprintf("ip %v %v %d %q", p.source, p.destination, p.protocol, p.payload)
		case udpLayer:
			got = fmt.Sprintf("udp %v %v %q", p.source, p.destination, p.payload)
		case lapdLayer:
			got = fmt.Sprintf("lapd %s %q", []string{Unstated: "unstated", Uplink: "uplink", Downlink: "downlink"}[p.direction], p.payload)
		default:
			got = new(linkDecoder).decode(c.link, &packet{payload: c.data}).String()
		}
		if got != c.want || p.snapped != 0 {
			t.Errorf("%s: got %s with %d snapped, want %s", c.name, got, p.snapped, c.want)
		}
	}
}

// Carriers count lost time by a packet's size, so it must survive any snap length that spares the headers.
func TestLinkSnappedAnywhere(t *testing.T) {
	for _, c := range linkCases() {
		whole := packet{payload: c.data}
		new(linkDecoder).decode(c.link, &whole)
		headers := cap(c.data) - cap(whole.payload)
		for kept := range len(c.data) {
			p := packet{payload: c.data[:kept:kept], snapped: len(c.data) - kept}
			new(linkDecoder).decode(c.link, &p)
			want := whole.layer
			if kept < headers {
				want = otherLayer
			}
			if p.layer != want || want != otherLayer && len(p.payload)+p.snapped != len(whole.payload) {
				t.Errorf("%s cut to %d: layer %d with %q and %d snapped", c.name, kept, p.layer, p.payload, p.snapped)
			}
		}
	}
}
