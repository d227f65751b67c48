package pcapio

import (
	"fmt"
	"net"
	"net/netip"
	"time"
)

// transport is the header that tells one flow from another.
type transport uint8

const (
	overUDP transport = iota
	overMPLS
	overL2TP
	overMEF8
	overTDMoE
	overGSMTAP
	overLAPD
	overSCTP
)

// flowKey names a flow. What its transport does not use is zero.
type flowKey struct {
	source, destination       netip.AddrPort
	id                        uint32 // label, session, ECID or subaddress
	vlans                     [2]uint16
	sourceMAC, destinationMAC [6]byte
	transport                 transport
	direction                 Direction
	span                      uint8 // from 1 in a multi-span TDMoE packet
}

func (k flowKey) String() string {
	var name string
	sender := net.HardwareAddr(k.sourceMAC[:])
	switch k.transport {
	case overUDP:
		name = fmt.Sprintf("UDP %v > %v", k.source, k.destination)
	case overMPLS:
		name = fmt.Sprintf("MPLS label %d from %v", k.id, sender)
	case overL2TP:
		name = fmt.Sprintf("L2TPv3 session %d from %v", k.id, k.source.Addr())
	case overMEF8:
		name = fmt.Sprintf("MEF 8 ECID %d from %v", k.id, sender)
	case overTDMoE:
		name = fmt.Sprintf("TDMoE span %d from %v", k.id, sender)
		if k.span > 0 {
			name = fmt.Sprintf("TDMoE span %d.%d from %v", k.id, k.span, sender)
		}
	case overGSMTAP:
		name = fmt.Sprintf("GSMTAP from %v", k.source)
	case overLAPD:
		name = "LAPD"
	case overSCTP:
		name = fmt.Sprintf("BICC %v > %v", k.source, k.destination)
	}
	for _, vlan := range k.vlans {
		if vlan != 0 {
			name += fmt.Sprintf(" VLAN %d", vlan)
		}
	}
	return name + [...]string{Unstated: "", Uplink: " uplink", Downlink: " downlink"}[k.direction]
}

// mayCarry keeps most other traffic from being held at all.
func (k flowKey) mayCarry(a arrival) bool {
	switch k.transport {
	case overGSMTAP, overLAPD, overTDMoE:
		return true
	case overUDP:
		return mayBeRTP(a) || mayBeOCTOI(a) || mayBePseudowire(k, a)
	}
	return mayBePseudowire(k, a)
}

// recognise returns the flow that the held packets prove, or nil. With
// lastChance no more evidence will come.
func recognise(out *flowOutput, key flowKey, held []arrival, lastChance bool) (flow, error) {
	switch key.transport {
	case overGSMTAP:
		return newGSMTAPFlow(out, key)
	case overLAPD:
		line, err := out.newLine(key.String(), key.direction)
		if err != nil {
			return nil, err
		}
		line.Signalling = true
		return &lapdFlow{out: out, line: line}, nil
	case overTDMoE:
		return recogniseTDMoE(out, key, held)
	case overUDP:
		if f, err := recogniseOCTOI(out, key, held); f != nil || err != nil {
			return f, err
		}
		if f, err := recogniseRTP(out, key, held); f != nil || err != nil {
			return f, err
		}
	}
	return recognisePseudowire(out, key, held, lastChance)
}

// flow turns the packets of one proven flow into units.
type flow interface {
	// take reports whether the packet has this flow's format.
	take(arrival) (mine bool, err error)
	// release pushes what has been held for long enough.
	release(patience) error
}

// arrival is what follows the transport's header in one packet.
type arrival struct {
	payload []byte
	snapped int
	packet  int64
	time    time.Duration
	tick    int // how many ticks came before it
}

// size is the length of the payload as it was sent.
func (a arrival) size() int { return len(a.payload) + a.snapped }

// patience says which held packets have waited long enough.
type patience struct {
	now   time.Duration
	tick  int  // those that came before this many ticks
	ended bool // all of them
}

func (p patience) over(since time.Duration, tick int, wait time.Duration) bool {
	return p.ended || tick < p.tick || (p.now-since).Abs() >= wait
}

// lapdFlow is one direction of a link whose packets are LAPD frames.
type lapdFlow struct {
	out  *flowOutput
	line *Line
}

func (f *lapdFlow) take(a arrival) (bool, error) {
	if a.snapped > 0 {
		f.out.warnSnapped(f.line.Name, a)
		return true, nil
	}
	if len(a.payload) == 0 {
		return true, nil
	}
	return true, f.out.message(Unit{Kind: Signalling, Line: f.line, Time: a.time, Data: a.payload, Timeslots: f.out.timeslots(0, 1)})
}

func (f *lapdFlow) release(patience) error { return nil }
