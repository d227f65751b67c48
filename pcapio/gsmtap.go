package pcapio

import "encoding/binary"

// The GSMTAP header, version 2.
const (
	portGSMTAP       = 4729
	gsmtapVersion    = 2
	gsmtapHeaderSize = 16
	gsmtapUplink     = 0x4000 // in the ARFCN

	gsmtapTypeE1T1 = 0x13

	gsmtapLAPD   = 1
	gsmtapRaw    = 3
	gsmtapTRAU16 = 4
	gsmtapTRAU8  = 5

	gsmtapAllTimeslots = 255 // timeslots 1 to 31, frame by frame
)

type gsmtapHeader struct {
	size                             int
	kind, subtype, timeslot, subslot uint8
	direction                        Direction
}

func isGSMTAP(payload []byte) bool {
	if len(payload) < gsmtapHeaderSize || payload[0] != gsmtapVersion {
		return false
	}
	size := 4 * int(payload[1])
	return size >= gsmtapHeaderSize && size <= len(payload)
}

// readGSMTAPHeader takes a payload for which isGSMTAP holds.
func readGSMTAPHeader(payload []byte) gsmtapHeader {
	h := gsmtapHeader{
		size: 4 * int(payload[1]), kind: payload[2], timeslot: payload[3],
		subtype: payload[12], subslot: payload[14], direction: Downlink,
	}
	if binary.BigEndian.Uint16(payload[4:])&gsmtapUplink != 0 {
		h.direction = Uplink
	}
	return h
}

// takeGSMTAP chooses the types that make a line; gsmtapFlow.take says what becomes of each.
func (c *carriers) takeGSMTAP(p *packet) error {
	h := readGSMTAPHeader(p.payload)
	if h.kind != gsmtapTypeE1T1 {
		return nil
	}
	switch h.subtype {
	case gsmtapLAPD, gsmtapRaw, gsmtapTRAU16, gsmtapTRAU8:
		return c.offer(flowKey{transport: overGSMTAP, source: p.source, direction: h.direction}, p, p.payload)
	}
	return nil
}

// gsmtapFlow is what one sender reports of one direction.
type gsmtapFlow struct {
	out  *flowOutput
	line *Line
	raw  []*gsmtapStream
}

func newGSMTAPFlow(out *flowOutput, key flowKey) (flow, error) {
	line, err := out.newLine(key.String(), key.direction)
	return &gsmtapFlow{out: out, line: line}, err
}

func (f *gsmtapFlow) take(a arrival) (bool, error) {
	h := readGSMTAPHeader(a.payload)
	a.payload = a.payload[h.size:]
	if a.snapped > 0 {
		f.out.warnSnapped(f.line.Name, a)
	}
	switch {
	case a.size() == 0:
		return true, nil
	case h.subtype == gsmtapRaw:
		return true, f.takeRaw(h, a)
	case a.snapped > 0:
		return true, nil
	}
	return true, f.takeMessage(h, a)
}

func (f *gsmtapFlow) takeMessage(h gsmtapHeader, a arrival) error {
	unit := Unit{Kind: Frame, Line: f.line, Time: a.time, Data: a.payload, Subslot: h.subslot}
	switch {
	case h.timeslot >= E1Timeslots:
		return f.leaveOut(a, "an E1 has no such timeslot")
	case h.subtype == gsmtapLAPD:
		unit.Kind, unit.Subslot = Signalling, 0
	case h.subtype == gsmtapTRAU16 && (len(a.payload) != 40 || h.subslot > 3):
		return f.leaveOut(a, "TRAU16 must be 40 octets on sub-slot 0 to 3")
	case h.subtype == gsmtapTRAU8 && (len(a.payload) != 20 || h.subslot > 7):
		return f.leaveOut(a, "TRAU8 must be 20 octets on sub-slot 0 to 7")
	}
	unit.Timeslots = f.out.timeslots(int(h.timeslot), 1)
	return f.out.message(unit)
}

func (f *gsmtapFlow) takeRaw(h gsmtapHeader, a arrival) error {
	first, count := int(h.timeslot), 1
	if h.timeslot == gsmtapAllTimeslots {
		first, count = 1, E1Timeslots-1
	}
	switch {
	case first >= E1Timeslots:
		return f.leaveOut(a, "an E1 has no such timeslot")
	case a.size()%count != 0:
		return f.leaveOut(a, "timeslot 255 must hold whole frames of 31 octets")
	}
	for _, s := range f.raw {
		switch {
		case s.timeslot == h.timeslot:
			return s.take(a)
		case s.timeslot == gsmtapAllTimeslots || h.timeslot == gsmtapAllTimeslots:
			return f.leaveOut(a, "timeslots are sent both alone and together")
		}
	}
	s := &gsmtapStream{timeslot: h.timeslot, due: a.time, timeline: f.out.newTimeline(f.line, f.out.timeslots(first, count), a.time)}
	f.raw = append(f.raw, s)
	return s.take(a)
}

// leaveOut warns once, and lets the reading go on.
func (f *gsmtapFlow) leaveOut(a arrival, reason string) error {
	if f.out.firstTime(remark{topic: aboutMalformed, line: f.line}) {
		f.out.src.warn("packet %d (%s) and any like it are left out: %s; check the sender", a.packet, f.line.Name, reason)
	}
	return nil
}

func (f *gsmtapFlow) release(p patience) error {
	for _, s := range f.raw {
		if err := s.release(p); err != nil {
			return err
		}
	}
	return nil
}
