package pcapio

import (
	"bytes"
	"slices"
	"testing"
	"time"
)

func gsmtapPacket(subtype, timeslot, subslot byte, arfcn int, payload []byte) packet {
	return datagramTo(portGSMTAP, []byte{2, 4, gsmtapTypeE1T1, timeslot}, wire16(arfcn), make([]byte, 6),
		[]byte{subtype, 0, subslot, 0}, payload)
}

func gsmtapSender(timeslot byte, width, size int) tdmSender {
	return tdmSender{"GSMTAP", width, size, func(_ int, octets []byte) packet {
		return gsmtapPacket(gsmtapRaw, timeslot, 0, 0, octets)
	}}
}

func TestGSMTAPMessages(t *testing.T) {
	octets := seededOctets(1, 40)
	b := carryPackets(t, []packet{
		gsmtapPacket(gsmtapTRAU16, 2, 3, gsmtapUplink, octets),
		gsmtapPacket(gsmtapTRAU16, 2, 3, gsmtapUplink, octets[:39]),
		gsmtapPacket(gsmtapTRAU16, 2, 4, gsmtapUplink, octets),
		gsmtapPacket(gsmtapTRAU8, 32, 0, gsmtapUplink, octets[:20]),
		gsmtapPacket(gsmtapTRAU8, 31, 7, 0, octets[:20]),
		gsmtapPacket(gsmtapLAPD, 1, 0, 0, octets[:3]),
	})
	lines := b.wantLines(2)
	if lines[0].Direction != Uplink || lines[1].Direction != Downlink {
		t.Errorf("lines are %+v and %+v", lines[0].Line, lines[1].Line)
	}
	got, want := slices.Concat(lines[0].messages, lines[1].messages), []Unit{
		{Kind: Frame, Timeslots: []uint8{2}, Subslot: 3, Data: octets},
		{Kind: Frame, Timeslots: []uint8{31}, Subslot: 7, Data: octets[:20]},
		{Kind: Signalling, Timeslots: []uint8{1}, Data: octets[:3]},
	}
	if !slices.EqualFunc(got, want, func(a, b Unit) bool {
		return a.Kind == b.Kind && a.Subslot == b.Subslot && bytes.Equal(a.Timeslots, b.Timeslots) && bytes.Equal(a.Data, b.Data)
	}) {
		t.Errorf("units are %v, want %v", got, want)
	}
	b.wantWarnings("TRAU16 must be 40 octets")
}

func TestGSMTAPRawLossIsFoundByTheClock(t *testing.T) {
	for name, s := range map[string]tdmSender{
		"20 ms":         gsmtapSender(5, 1, 160),
		"128 ms":        gsmtapSender(5, 1, 1024),
		"all timeslots": gsmtapSender(gsmtapAllTimeslots, 31, 160*31),
	} {
		t.Run(name, func(t *testing.T) {
			packets, sent := s.packets(0, 200)
			packets = jitterPackets(packets, 3*time.Millisecond)
			packets = slices.Concat(packets[:50], packets[51:54], packets[56:100], packets[140:198], packets[199:])
			carryPackets(t, packets).wantLines(1)[0].want(t, sent, s.gap(50, 1), s.gap(54, 2), s.gap(100, 40), s.gap(198, 1))
		})
	}
}

func TestGSMTAPRawTimingThatIsNoLoss(t *testing.T) {
	const ms = time.Millisecond
	for name, arrives := range map[string]func(sent time.Duration) time.Duration{
		"bursts":     func(sent time.Duration) time.Duration { return sent.Truncate(100 * ms) },
		"slow":       func(sent time.Duration) time.Duration { return sent + sent/2000 },
		"no clock":   func(time.Duration) time.Duration { return 0 },
		"stall":      func(sent time.Duration) time.Duration { return shiftWithin(sent, 2000*ms, 3000*ms, 3000*ms-sent) },
		"set back":   func(sent time.Duration) time.Duration { return shiftWithin(sent, 2000*ms, time.Hour, -time.Minute) },
		"wild past":  func(sent time.Duration) time.Duration { return shiftWithin(sent, 2000*ms, 2001*ms, -time.Minute) },
		"wild ahead": func(sent time.Duration) time.Duration { return shiftWithin(sent, 2000*ms, 2001*ms, time.Minute) },
	} {
		t.Run(name, func(t *testing.T) {
			packets, sent := gsmtapSender(5, 1, 160).packets(0, 3002)
			for i := range packets {
				packets[i].time = arrives(packets[i].time)
			}
			carryPackets(t, packets).wantLines(1)[0].want(t, sent)
		})
	}
}

func shiftWithin(at, from, to, by time.Duration) time.Duration {
	if at >= from && at < to {
		return at + by
	}
	return at
}
