package synth

import (
	"math/rand/v2"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
)

// flow is a series of packets with one sequence of numbers.
type flow struct {
	dir      trau.Direction
	timeslot uint8 // 0 when it carries several
}

func (f flow) number() int { return 2*int(f.timeslot) + int(side(f.dir)) }

// network takes packets to the capture file, and loses, repeats and delays some.
type network struct {
	*settings
	file                 *packetFile
	accidents, bystander *rand.Rand
	now                  time.Duration
	strangers            int
	begun                [2 * Timeslots]bool
	overtaken            [2 * Timeslots][]byte // for each flow, a packet that waits for the next
	packet               []byte
}

func (r *recorder) newNetwork() *network {
	return &network{
		settings: &r.settings, file: newPacketFile(r.out, r.PcapNG, r.link),
		accidents: r.scenario.random("network", 0), bystander: r.scenario.random("other traffic", 0),
	}
}

func (n *network) send(f flow, at time.Duration, way route, body []byte) {
	n.now = at
	// A flow's first packet always arrives, and first, so that the capture's time is the scenario's.
	begun, waiting := n.begun[f.number()], &n.overtaken[f.number()]
	n.begun[f.number()] = true
	if n.bystander.Float64() < n.stranger {
		n.sendUnrelated()
	}
	lost, repeated, late := n.accidents.Float64() < n.loss, n.accidents.Float64() < n.duplicates, n.accidents.Float64() < n.swaps
	if begun && lost {
		return
	}
	n.packet = n.appendPacket(n.packet[:0], side(f.dir), way, body)
	if begun && late && len(*waiting) == 0 {
		*waiting = append(*waiting, n.packet...)
		return
	}
	for range 1 + btoi(repeated) {
		n.file.add(at, n.packet)
	}
	n.release(waiting)
}

func (n *network) release(waiting *[]byte) {
	if len(*waiting) > 0 {
		n.file.add(n.now, *waiting)
		*waiting = (*waiting)[:0]
	}
}

// drain delivers the packets that are still on their way.
func (n *network) drain() error {
	for i := range n.overtaken {
		n.release(&n.overtaken[i])
	}
	return n.file.err
}

// sendUnrelated sends, in turn, a log message, a datagram of random octets, and an ARP request where the link can hold one.
func (n *network) sendUnrelated() {
	const host, etherARP, portSyslog, portDiscard = 2, 0x0806, 514, 9
	var room [80]byte
	body, way := room[:0], udpBetween(trau.Uplink, 40000, portDiscard)
	switch n.strangers++; {
	case n.strangers%3 == 1:
		body, way.to = append(body, "<14>site router: all is well"...), portSyslog
	case n.strangers%3 == 2 || n.link == rawIP:
		for range 2 + n.bystander.IntN(8) {
			body = be.AppendUint64(body, n.bystander.Uint64())
		}
	default:
		const hardwareEthernet, request = 1, 1
		body = be.AppendUint16(be.AppendUint16(body, hardwareEthernet), etherIPv4)
		body = be.AppendUint16(append(body, 6, 4), request)
		body = appendIPv4Address(appendMAC(body, host), host)
		body, way = appendIPv4Address(append(body, 0, 0, 0, 0, 0, 0), peer(host)), route{etherType: etherARP}
	}
	n.packet = n.appendPacket(n.packet[:0], host, way, body)
	n.file.add(n.now, n.packet)
}
