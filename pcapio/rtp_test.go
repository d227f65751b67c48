package pcapio

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func rtpHeaderOf(payloadType byte, sequence, timestamp, ssrc int) []byte {
	return slices.Concat([]byte{0x80, payloadType}, wire16(sequence), wire32(timestamp), wire32(ssrc))
}

// rtpSender's timestamp wraps soon after its sequence number.
func rtpSender(payloadType byte) tdmSender {
	return tdmSender{"RTP", 1, 160, func(number int, octets []byte) packet {
		return datagramTo(16384, rtpHeaderOf(payloadType, number, (number-65540)*160, 5), octets)
	}}
}

func TestRTPPayloadTypes(t *testing.T) {
	for name, payloadType := range map[string]byte{"PCMU": 0, "PCMA": 8, "CLEARMODE": 120} {
		packets, sent := rtpSender(payloadType).packets(0, 60)
		l := carryPackets(t, inOrderOfTime(packets, unrelatedTraffic(60))).wantLines(1)[0]
		l.want(t, sent)
		if !strings.Contains(l.Name, name) || !slices.Equal(l.timeslots, []uint8{0}) {
			t.Errorf("%s is read as %q, timeslots %v", name, l.Name, l.timeslots)
		}
	}
}

func TestRTPOfVaryingSizeWithEveryHeaderOption(t *testing.T) {
	sent := seededOctets(1, 20*1040)
	var packets []packet
	for i, at := 0, 0; at < len(sent); i++ {
		size := []int{160, 0, 640, 80, 160}[i%5]
		header := rtpHeaderOf(97, i, at, 5)
		header[0] |= rtpPadding | rtpExtension | 1
		p := datagramTo(16384, header, wire32(6), []byte{0xBE, 0xDE, 0, 1}, wire32(7), sent[at:][:size], []byte{0, 0, 3})
		at += size
		p.time = time.Duration(at) * OctetTime
		packets = append(packets, p)
	}
	carryPackets(t, packets).wantLines(1)[0].want(t, sent)
}

func TestDTMFEventsLeaveAGap(t *testing.T) {
	s := rtpSender(rtpPCMA)
	packets, sent := s.packets(0, 100)
	for i := 50; i < 58; i++ {
		packets[i].payload = slices.Concat(rtpHeaderOf(101, i, 8000, 5), []byte{1, 10}, wire16(160*(i-49)))
	}
	carryPackets(t, packets).wantLines(1)[0].want(t, sent, s.gap(50, 8))
}

func TestANewSSRCContinuesTheLine(t *testing.T) {
	packets, sent := rtpSender(97).packets(0, 100)
	for _, p := range packets[60:] {
		copy(p.payload[8:], wire32(6))
	}
	carryPackets(t, packets).wantLines(1)[0].want(t, sent)
}
