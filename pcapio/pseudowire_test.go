package pcapio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"
)

// pseudowireTransport puts a pseudowire's control word, RTP header and payload into a packet.
type pseudowireTransport func(body []byte) packet

func viaMPLS(body []byte) packet {
	return etherFrameOf(etherTypeMPLSUnicast, wire32(16<<12|64), wire32(200<<12|0x100|64), body)
}

func viaMEF8(body []byte) packet { return etherFrameOf(etherTypeMEF8, wire32(77<<12|0x102), body) }
func viaUDP(body []byte) packet  { return datagramTo(50000, body) }

func viaL2TP(cookie int, inUDP bool) pseudowireTransport {
	return func(body []byte) packet {
		session := slices.Concat(wire32(9), []byte{0, 0, 0xCA, 0xFE, 0x80, 2, 3, 4}[:cookie], body)
		if inUDP {
			return datagramTo(portL2TP, []byte{0, 3, 0, 0}, session)
		}
		return packet{layer: ipLayer, protocol: protocolL2TPv3, source: netip.MustParseAddrPort("[2001:db8::1]:0"), payload: session}
	}
}

func pseudowireSender(via pseudowireTransport, rtp rtpPlace, width, size int) tdmSender {
	return tdmSender{fmt.Sprintf("pseudowire of %d", width), width, size, func(number int, octets []byte) packet {
		control, header := slices.Concat([]byte{0, 0}, wire16(number)), rtpHeaderOf(96, number, number*size/width, 5)
		switch rtp {
		case rtpBeforeControl:
			return via(slices.Concat(header, control, octets))
		case rtpAfterControl:
			return via(slices.Concat(control, header, octets))
		}
		return via(slices.Concat(control, octets))
	}}
}

func satopSender() tdmSender { return pseudowireSender(viaMPLS, rtpAbsent, E1Timeslots, 256) }

// satopControlAt is where satopSender puts the control word.
const satopControlAt = 8

func TestEveryPseudowireIsFoundAmongOtherTraffic(t *testing.T) {
	transports := map[string]pseudowireTransport{"MPLS": viaMPLS, "MEF 8": viaMEF8, "UDP": viaUDP}
	for cookie := 0; cookie <= 8; cookie += 4 {
		transports[fmt.Sprint("L2TPv3 cookie ", cookie)] = viaL2TP(cookie, false)
		transports[fmt.Sprint("L2TPv3 in UDP cookie ", cookie)] = viaL2TP(cookie, true)
	}
	others := unrelatedTraffic(40)
	for name, via := range transports {
		for rtp := range rtpAbsent + 1 {
			for _, width := range []int{E1Timeslots, 5} {
				t.Run(fmt.Sprintf("%s/RTP %d/width %d", name, rtp, width), func(t *testing.T) {
					packets, sent := pseudowireSender(via, rtp, width, 8*width).packets(65000, 700)
					b := carryPackets(t, inOrderOfTime(packets, others))
					l := b.wantLines(1)[0]
					l.want(t, sent)
					if len(l.timeslots) != width%E1Timeslots {
						t.Errorf("timeslots are %v", l.timeslots)
					}
					b.wantWarnings()
				})
			}
		}
	}
}

func TestBundleSizeIsInferredDespiteJitter(t *testing.T) {
	for width := 1; width <= E1Timeslots; width++ {
		for _, frames := range []int{8, 32, 64} {
			s := pseudowireSender(viaUDP, rtpAbsent, width, width*frames)
			packets, sent := s.packets(1, 5600/frames)
			l := carryPackets(t, inOrderOfTime(jitterPackets(packets, 900*time.Microsecond))).wantLines(1)[0]
			l.want(t, sent)
			if len(l.timeslots) != width%E1Timeslots {
				t.Errorf("%d frames of %d timeslots are read as %v", frames, width, l.timeslots)
			}
		}
	}
}

func TestAShortBundleOf31IsNoWholeLine(t *testing.T) {
	packets, _ := pseudowireSender(viaUDP, rtpAbsent, 31, 248).packets(1, 12)
	for i := range packets {
		packets[i].time = packets[i].time*97/100 + time.Duration(i%2)*400*time.Microsecond
	}
	if l := carryPackets(t, packets).wantLines(1)[0]; len(l.timeslots) != 31 {
		t.Errorf("timeslots are %v", l.timeslots)
	}
}

func TestBundleSizeCanBeGiven(t *testing.T) {
	s := pseudowireSender(viaMPLS, rtpAbsent, 4, 128)
	timed, sent := s.packets(0, 200)
	untimed := slices.Clone(timed)
	for i := range untimed {
		untimed[i].time = 0
	}
	for _, c := range []struct {
		name        string
		packets     []packet
		given, want int
		warnings    []string
	}{
		{"against the timing", timed, 8, 8, nil},
		{"a whole line", timed, E1Timeslots, 0, nil},
		{"without timing", untimed, 4, 4, nil},
		{"not a divisor", timed, 5, 4, []string{"bundle size of 5 does not fit"}},
	} {
		t.Run(c.name, func(t *testing.T) {
			b := newCarrierBench(t, Options{BundleSize: c.given})
			b.feed(c.packets...)
			l := b.end().wantLines(1)[0]
			l.want(t, sent)
			if len(l.timeslots) != c.want {
				t.Errorf("timeslots are %v, want %d", l.timeslots, c.want)
			}
			b.wantWarnings(c.warnings...)
		})
	}
	b := carryPackets(t, untimed)
	b.wantLines(0)
	b.wantWarnings("give the bundle size")
}

func TestAWholeT1IsNamedAndLeftOut(t *testing.T) {
	packets, _ := pseudowireSender(viaMPLS, rtpAbsent, 24, 192).packets(0, 3000)
	for i := range packets {
		packets[i].time = packets[i].time * 192 / 193
	}
	b := carryPackets(t, packets)
	b.wantLines(0)
	if len(b.notices) != 1 || !strings.Contains(b.notices[0].Text, "whole T1") {
		t.Errorf("notices are %v", b.notices)
	}
}

func TestControlWordFlags(t *testing.T) {
	s := satopSender()
	packets, sent := s.packets(0, 1000)
	for i := range packets {
		p := &packets[i]
		switch {
		case i >= 100 && i < 110, i >= 990:
			p.payload[satopControlAt] = controlFailed
		case i >= 600 && i < 620:
			p.payload[satopControlAt], p.payload[satopControlAt+1] = controlFailed, controlWordSize
			p.payload = p.payload[:46]
		case i >= 700 && i < 720, i >= 800 && i < 820:
			p.payload[satopControlAt] = controlRemoteAlarm
		case i >= 900:
			p.payload[satopControlAt] = 0x04 // R
		}
	}
	oam, signalling := s.wrap(301, make([]byte, s.size)), s.wrap(302, make([]byte, s.size))
	oam.payload[satopControlAt], signalling.payload[satopControlAt] = 0x10, 0x03
	others := delayPackets([]packet{oam, signalling}, 300*time.Millisecond)

	b := carryPackets(t, inOrderOfTime(slices.Delete(packets, 620, 625), others))
	l := b.wantLines(1)[0]
	l.want(t, sent, s.gap(100, 10), s.gap(600, 25), s.gap(990, 10))
	if l.alarms != 2 {
		t.Errorf("%d remote alarms, want 2", l.alarms)
	}
	b.wantWarnings()
}

func TestPaddingAndFCSAreNoPayload(t *testing.T) {
	padded := func(body []byte) packet {
		body[1] = byte(len(body))
		return viaMEF8(append(body, bytes.Repeat([]byte{0xEE}, 42-len(body))...))
	}
	withFCS := func(via pseudowireTransport) pseudowireTransport {
		return func(body []byte) packet {
			p := via(body)
			frame := slices.Concat(p.destinationMAC[:], p.sourceMAC[:], wire16(int(p.etherType)), p.payload)
			p.payload = binary.LittleEndian.AppendUint32(p.payload, crc32.ChecksumIEEE(frame))
			return p
		}
	}
	for name, s := range map[string]tdmSender{
		"padding":      pseudowireSender(padded, rtpAbsent, 2, 16),
		"FCS":          pseudowireSender(withFCS(viaMPLS), rtpAbsent, E1Timeslots, 256),
		"FCS after 31": pseudowireSender(withFCS(viaMPLS), rtpAfterControl, 31, 124),
		"both":         pseudowireSender(withFCS(padded), rtpAbsent, 2, 16),
	} {
		t.Run(name, func(t *testing.T) {
			packets, sent := s.packets(0, 700)
			carryPackets(t, packets).wantLines(1)[0].want(t, sent)
		})
	}
}
