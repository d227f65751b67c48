package pcapio

import (
	"encoding/binary"
	"slices"
	"time"
)

const (
	etherTypeMPLSUnicast = 0x8847
	etherTypeMEF8        = 0x88D8
	etherTypeTDMoE       = 0xD00D
	protocolL2TPv3       = 115
	portL2TP             = 1701

	// clockInterval is how often, in capture time, held packets are looked at and a Clock is pushed.
	clockInterval = 50 * time.Millisecond
	// clockSlack is how far a Clock stays behind, since packets are not stored in strict order of time.
	clockSlack = 100 * time.Millisecond
)

// carriers sorts packets into flows, and turns those that carry TDM into lines.
type carriers struct {
	flowOutput
	flows      map[flowKey][]flow // several when a sender changes its format
	allFlows   []flow             // in order of proof, so that output does not depend on map order
	candidates candidates
	stored     storedRecords
	bicc       *biccReader
	begun      bool // a packet has been taken

	ticks    int
	previous time.Duration // the time of the last packet
	swept    time.Duration // when held packets were last looked at
}

func newCarriers(src *source, push sink) packetSink {
	c := &carriers{
		flowOutput: flowOutput{src: src, push: push, said: map[remark]bool{}},
		flows:      map[flowKey][]flow{},
		candidates: candidates{byKey: map[flowKey]*candidate{}},
	}
	src.onTick, c.stored.out = c.tick, &c.flowOutput
	c.bicc = newBICCReader(&c.flowOutput)
	return c
}

func (c *carriers) take(p *packet) error {
	first := !c.begun
	if isAnnotated(p) {
		err := c.stored.take(p, first)
		c.begun = c.begun || len(c.src.lines) > 0
		return err
	}
	c.begun = true
	p.time += c.stored.lead
	if err := c.followClock(p.time); err != nil {
		return err
	}
	switch p.layer {
	case ethernetLayer:
		return c.takeEthernet(p)
	case ipLayer:
		return c.takeIP(p)
	case udpLayer:
		return c.takeUDP(p)
	case lapdLayer:
		return c.offer(flowKey{transport: overLAPD, direction: p.direction}, p, p.payload)
	}
	return nil
}

func (c *carriers) takeEthernet(p *packet) error {
	key := flowKey{sourceMAC: p.sourceMAC, destinationMAC: p.destinationMAC, vlans: p.vlans}
	switch p.etherType {
	case etherTypeMPLSUnicast:
		const bottomOfStack = 0x100
		for rest := p.payload; len(rest) >= 4; rest = rest[4:] {
			if entry := binary.BigEndian.Uint32(rest); entry&bottomOfStack != 0 {
				key.transport, key.id = overMPLS, entry>>12
				return c.offer(key, p, rest[4:])
			}
		}
	case etherTypeMEF8:
		if len(p.payload) >= 4 {
			key.transport, key.id = overMEF8, binary.BigEndian.Uint32(p.payload)>>12
			return c.offer(key, p, p.payload[4:])
		}
	case etherTypeTDMoE:
		return c.takeTDMoE(key, p)
	}
	return nil
}

func (c *carriers) takeIP(p *packet) error {
	switch p.protocol {
	case protocolL2TPv3:
		return c.takeL2TP(p, p.payload)
	case protocolSCTP:
		return c.bicc.takeSCTP(p)
	}
	return nil
}

func (c *carriers) takeUDP(p *packet) error {
	uses := func(port uint16) bool { return p.source.Port() == port || p.destination.Port() == port }
	switch {
	case uses(portGSMTAP) && isGSMTAP(p.payload):
		return c.takeGSMTAP(p)
	case uses(portL2TP) && len(p.payload) >= 4 && p.payload[1]&0x0F == 3:
		if isControl := p.payload[0]&0x80 != 0; isControl {
			return nil
		}
		return c.takeL2TP(p, p.payload[4:])
	}
	return c.offer(flowKey{transport: overUDP, source: p.source, destination: p.destination, vlans: p.vlans}, p, p.payload)
}

// takeL2TP reads from the session ID on. Session 0 is the control connection (RFC 3931 §4.1.1).
func (c *carriers) takeL2TP(p *packet, session []byte) error {
	if len(session) < 4 || binary.BigEndian.Uint32(session) == 0 {
		return nil
	}
	key := flowKey{transport: overL2TP, source: p.source, destination: p.destination, vlans: p.vlans}
	key.id = binary.BigEndian.Uint32(session)
	return c.offer(key, p, session[4:])
}

// offer gives payload to the flow that it belongs to, or holds it until it is known what it is.
func (c *carriers) offer(key flowKey, p *packet, payload []byte) error {
	a := arrival{payload: payload, snapped: p.snapped, packet: p.number, time: p.time, tick: c.ticks}
	// The newest format first, since a packet without payload fits them all.
	for _, f := range slices.Backward(c.flows[key]) {
		if mine, err := f.take(a); mine || err != nil {
			return err
		}
	}
	if !key.mayCarry(a) {
		return nil
	}
	return c.hold(key, a)
}

// followClock does what is due when the capture's clock reads now.
func (c *carriers) followClock(now time.Duration) error {
	// One wild timestamp must not expire everything, nor make a promise that shifts all later lines.
	// So a leap counts only once the next packet bears it out.
	previous := c.previous
	c.previous = now
	if (now - previous).Abs() > candidateLife {
		if now < previous || previous < c.swept {
			return nil
		}
		now = previous
	}
	if (now - c.swept).Abs() < clockInterval {
		return nil
	}
	c.swept = now
	if err := c.release(patience{now: now}); err != nil {
		return err
	}
	horizon := now
	for e := c.candidates.inOrder.Front(); e != nil; e = e.Next() {
		horizon = min(horizon, candidateOf(e).earliest)
	}
	return c.promise(horizon - clockSlack)
}

func (c *carriers) tick() error {
	c.ticks++
	return c.release(patience{now: c.swept, tick: c.ticks - 1})
}

func (c *carriers) finish() (bool, error) {
	err := c.release(patience{ended: true})
	c.stored.finish()
	c.bicc.finish()
	return len(c.src.lines) > 0 || c.stored.leftOut > 0, err
}

func (c *carriers) release(p patience) error {
	if err := c.judgeDue(p); err != nil {
		return err
	}
	for _, f := range c.allFlows {
		if err := f.release(p); err != nil {
			return err
		}
	}
	return nil
}
