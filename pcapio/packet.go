package pcapio

import (
	"net/netip"
	"time"
)

// layer is the deepest header of a packet that was taken off its payload.
type layer uint8

const (
	otherLayer    layer = iota
	ethernetLayer       // payload follows etherType; VLAN tags are gone
	ipLayer             // payload follows the IP headers; see protocol
	udpLayer
	lapdLayer // payload is a LAPD frame without flags and FCS
)

// packet is one captured packet with its link, IP and UDP headers read. It is
// reused: payload is valid until the next packet.
type packet struct {
	number int64         // from 1, as Wireshark counts
	time   time.Duration // from the source's start; it can step back
	stamp  time.Time     // as the file has it; zero when it has none
	// snapped is how many octets at the end of payload the snap length cut off.
	snapped int

	layer                     layer
	sourceMAC, destinationMAC [6]byte // zero where the link has none
	vlans                     [2]uint16
	etherType                 uint16
	source, destination       netip.AddrPort // the ports are 0 without UDP
	protocol                  uint8          // IP's
	direction                 Direction      // where the link header states it
	payload                   []byte

	// Only pcapng has these. They are outside text.
	comment       []byte // the packet's first opt_comment; valid as long as payload
	interfaceName string // if_name
	application   string // the section's shb_userappl
}

// packetSink takes the packets of a file in the order in which they are stored.
type packetSink interface {
	take(*packet) error
	// finish is called once after the last packet, also when the file is damaged.
	// It reports whether any packet was of use.
	finish() (used bool, err error)
}
