package pcapio

import (
	"encoding/binary"
	"net/netip"
	"runtime"
	"slices"
	"testing"
	"time"
)

// unrelatedTraffic has so many packets, 20 ms apart, of each of several flows that resemble a carrier.
func unrelatedTraffic(count int) (packets []packet) {
	for n := range count {
		random := seededOctets(byte(n), 320)
		ethernet := slices.Concat(make([]byte, 12), []byte{8, 0, 0x45}, random[:145])
		radio := gsmtapPacket(gsmtapRaw, 1, 0, 0, random[:23])
		radio.payload[2] = 1
		packets = append(packets, delayPackets([]packet{
			datagramTo(53, random[:40]),
			datagramTo(54, make([]byte, 164)),
			datagramTo(55),
			datagramTo(69, wire16(3), wire16(n), random),                                   // TFTP
			datagramTo(5001, wire32(n), random[:211]),                                      // a load test
			datagramTo(4000, rtpHeaderOf(3, n, 160*n, 1), random[:33]),                     // GSM FR
			datagramTo(4002, rtpHeaderOf(98, n, 160*n, 1), random[:32]),                    // AMR
			datagramTo(4004, rtpHeaderOf(9, n, 160*n, 1), random[:160]),                    // G.722
			datagramTo(4006, rtpHeaderOf(8, n, 160*n, 1), random[:170]),                    // SRTP
			datagramTo(4008, rtpHeaderOf(99, n, 320*n, 1), random),                         // 8 bits at 16 kHz
			datagramTo(portL2TP, []byte{0xC8, 3, 0, 0}, wire32(1), wire32(n), random),      // control
			etherFrameOf(etherTypeMPLSUnicast, wire32(300<<12|0x100), wire32(n), ethernet), // RFC 4448
			etherFrameOf(etherTypeMPLSUnicast, wire32(301<<12|0x100), ethernet[14:]),
			etherFrameOf(0x0806, random[:28]),
			{layer: ipLayer, protocol: 6, payload: random},
			radio,
		}, time.Duration(n)*20*time.Millisecond)...)
	}
	return packets
}

func TestUnrelatedTrafficYieldsNothing(t *testing.T) {
	b := carryPackets(t, unrelatedTraffic(500))
	b.wantLines(0)
	if b.used || len(b.notices) > 0 {
		t.Errorf("used is %v, notices are %v", b.used, b.notices)
	}
}

func TestTheClockMovesOnBetweenRarePackets(t *testing.T) {
	b := newCarrierBench(t, Options{})
	for n := range 10 {
		b.feed(packet{layer: lapdLayer, payload: []byte{2, 3, 0x7F}, time: time.Duration(n) * 10 * time.Second})
	}
	if b.horizon < 70*time.Second {
		t.Errorf("after 90 s the last Clock is %v", b.horizon)
	}
}

func discardingCarriers() *carriers {
	return newCarriers(&source{options: &Options{}}, func(*Unit) error { return nil }).(*carriers)
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func TestAMillionFlowsNeitherFillMemoryNorHideALine(t *testing.T) {
	packets, sent := satopSender().packets(0, 1000)
	b, before := newCarrierBench(t, Options{}), heapInUse()
	other := viaUDP(make([]byte, 20))
	for i, p := range packets {
		b.feed(p)
		for j := range 1000 {
			other.time = p.time
			other.source = netip.AddrPortFrom(netip.AddrFrom4([4]byte{10, 0, byte(i >> 8), byte(i)}), uint16(j))
			if err := b.take(&other); err != nil {
				t.Fatal(err)
			}
		}
	}
	if grown := heapInUse() - before; grown > 16<<20 {
		t.Errorf("the heap has grown by %d bytes", grown)
	}
	b.end().wantLines(1)[0].want(t, sent)
}

func TestAProvenFlowAllocatesNothing(t *testing.T) {
	frames := tdmSender{"TRAU16", 1, 160, func(_ int, octets []byte) packet { return gsmtapPacket(gsmtapTRAU16, 1, 0, 0, octets[:40]) }}
	for _, s := range append(numberedSenders(), gsmtapSender(5, 1, 160), frames) {
		packets, _ := s.packets(0, 2000)
		c := discardingCarriers()
		// The first thousand are AllocsPerRun's warm-up.
		allocations := testing.AllocsPerRun(1, func() {
			for i := range 1000 {
				if err := c.take(&packets[i]); err != nil {
					t.Fatal(err)
				}
			}
			packets = packets[1000:]
		})
		if allocations > 0 || len(c.allFlows) != 1 {
			t.Errorf("%s: %v allocations for 1000 packets of %d flows", s.name, allocations, len(c.allFlows))
		}
	}
}

// fuzzedPacket is the header of each packet in FuzzCarriers' input.
type fuzzedPacket struct {
	Transport, Snapped uint8
	Size               uint16
	Microseconds       int32 // since the one before
}

func FuzzCarriers(f *testing.F) {
	transports := []packet{
		viaUDP(nil), viaMPLS(nil), viaMEF8(nil), viaL2TP(0, false)(nil), viaL2TP(0, true)(nil),
		etherFrameOf(etherTypeTDMoE), datagramTo(portGSMTAP), {layer: lapdLayer},
	}
	for _, seed := range []struct {
		transport uint8
		tdmSender
	}{
		{0, rtpSender(97)}, {0, octoiSender()}, {1, pseudowireSender(viaMPLS, rtpAbsent, 2, 16)},
		{3, pseudowireSender(viaL2TP(4, false), rtpAfterControl, 1, 8)}, {5, tdmoeSender(2, 0, 0)}, {6, gsmtapSender(1, 1, 16)},
	} {
		var input []byte
		packets, _ := seed.packets(0, 8)
		for _, p := range packets {
			input, _ = binary.Append(input, binary.BigEndian, fuzzedPacket{seed.transport, 0, uint16(len(p.payload)), int32(seed.period().Microseconds())})
			input = append(input, p.payload...)
		}
		f.Add(input)
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		c := newCarriers(&source{options: &Options{}}, func(u *Unit) error {
			width := max(1, len(u.Timeslots))
			if u.Time < 0 || u.Kind == Bundle && len(u.Data)%width != 0 || u.Kind == Gap && (u.Missing <= 0 || u.Missing%int64(width) != 0) {
				t.Fatalf("malformed unit %+v", u)
			}
			return nil
		})
		for now := time.Duration(0); ; {
			var h fuzzedPacket
			size, err := binary.Decode(input, binary.BigEndian, &h)
			if err != nil {
				break
			}
			end := min(len(input), size+int(h.Size))
			now += time.Duration(h.Microseconds) * time.Microsecond
			p := transports[int(h.Transport)%len(transports)]
			p.time, p.snapped, p.payload, input = now, int(h.Snapped), input[size:end:end], input[end:]
			if c.take(&p) != nil {
				break
			}
		}
		_, _ = c.finish() // past a limit, an error is the right answer
	})
}
