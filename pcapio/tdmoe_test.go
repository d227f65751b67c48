package pcapio

import (
	"slices"
	"testing"
)

func channelByChannel(frames []byte, channels int) (octets []byte) {
	for channel := range channels {
		for at := channel; at < len(frames); at += channels {
			octets = append(octets, frames[at])
		}
	}
	return octets
}

func tdmoeSender(channels int, flags byte, signallingSize int) tdmSender {
	return tdmSender{"TDMoE", channels, 8 * channels, func(number int, octets []byte) packet {
		return etherFrameOf(etherTypeTDMoE, wire16(7), []byte{8, flags}, wire16(number), wire16(channels),
			make([]byte, signallingSize), channelByChannel(octets, channels))
	}}
}

func TestTDMoESignallingBitsAreSkipped(t *testing.T) {
	for channels, signallingSize := range map[int]int{1: 2, 24: 12, 29: 16, 30: 16, 31: 16} {
		packets, sent := tdmoeSender(channels, tdmoeSignalling|tdmoeYellowAlarm, signallingSize).packets(0, 20)
		l := carryPackets(t, packets).wantLines(1)[0]
		l.want(t, sent)
		if len(l.timeslots) != channels || l.timeslots[0] != 1 || l.alarms != 1 {
			t.Errorf("%d channels give timeslots %v and %d alarms", channels, l.timeslots, l.alarms)
		}
	}
}

func TestTDMoEWithSeveralSpans(t *testing.T) {
	e1, t1 := seededOctets(1, 20*248), seededOctets(2, 20*192)
	packets, _ := tdmSender{"", 1, 8, func(n int, _ []byte) packet {
		return etherFrameOf(etherTypeTDMoE, []byte{tdmoeMultiSpan, 2},
			[]byte{8, tdmoeFiller}, wire16(n), wire16(31), []byte{8, 0}, wire16(n), wire16(24), make([]byte, 2*16),
			make([]byte, 8), channelByChannel(e1[n*248:][:248], 31), channelByChannel(t1[n*192:][:192], 24), make([]byte, 64))
	}}.packets(0, 20)
	lines := carryPackets(t, packets).wantLines(2)
	lines[0].want(t, e1)
	lines[1].want(t, t1)
}

func TestMalformedTDMoEIsNamedButNotWithoutEnd(t *testing.T) {
	var packets []packet
	for span := range 500 {
		packets = append(packets, etherFrameOf(etherTypeTDMoE, wire16(span), []byte{8, 0}, wire16(0), wire16(31)))
	}
	b := carryPackets(t, packets)
	b.wantLines(0)
	b.wantWarnings(append(slices.Repeat([]string{"whole channels"}, maxRemarks), "the others are not named")...)
}
