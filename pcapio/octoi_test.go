package pcapio

import (
	"bytes"
	"slices"
	"testing"
)

func octoiPacket(number int, mask uint32, data []byte) packet {
	return datagramTo(10011, []byte{octoiVersion, octoiTDMData}, wire16(32*number), wire32(int(mask)), data)
}

func octoiSender() tdmSender {
	return tdmSender{"OCTOI", 31, 32 * 31, func(number int, octets []byte) packet { return octoiPacket(number, ^uint32(1), octets) }}
}

func TestOCTOIRepeatsOnlyWhatItKnows(t *testing.T) {
	// frames is one packet's worth of an idle line with these octets in timeslots 1 and 31.
	frames := func(first, last byte) []byte {
		return bytes.Repeat(slices.Concat([]byte{first}, bytes.Repeat([]byte{0xFF}, 29), []byte{last}), 32)
	}
	s := octoiSender()
	packets := []packet{
		octoiPacket(0, 1<<1|1<<31, bytes.Repeat([]byte{0x11, 0x22}, 32)),
		octoiPacket(2, 0, []byte{32}),
		octoiPacket(1, 1<<31, bytes.Repeat([]byte{0x33}, 32)),
		octoiPacket(4, 1<<31, bytes.Repeat([]byte{0x44}, 32)),
	}
	for i := range packets {
		delayPackets(packets[i:], s.period())
	}
	sent := slices.Concat(frames(0x11, 0x22), frames(0x11, 0x33), frames(0x11, 0x33), frames(0, 0), frames(octoiUnknown, 0x44))
	carryPackets(t, packets).wantLines(1)[0].want(t, sent, s.gap(3, 1))
}
