package pcapio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

func TestPcapVariants(t *testing.T) {
	for _, b := range []pcapBuilder{littlePcap, bigPcap} {
		for _, c := range []struct {
			magic uint32
			tick  time.Duration
			extra int
		}{{0xA1B2C3D4, time.Microsecond, 0}, {0xA1B23C4D, time.Nanosecond, 0}, {0xA1B2CD34, time.Microsecond, 8}} {
			record := func(seconds, fraction uint32) []byte {
				return slices.Insert(b.record(seconds, fraction, udpOverEthernet(9, "abc")), 16, make([]byte, c.extra)...)
			}
			// Seconds are unsigned: these lie after 2038.
			got := logPackets(slices.Concat(b.header(c.magic, 65535, 1), record(3e9, 5), record(3e9+1, 7), record(3e9, 1)))
			if want := time.Unix(3e9, 5*int64(c.tick)); got.err != nil || len(got.packets) != 3 || !got.src.start.Equal(want) {
				t.Fatalf("%v %x: %d packets from %v, %v", b, c.magic, len(got.packets), got.src.start, got.err)
			}
			for i, want := range []time.Duration{0, time.Second + 2*c.tick, -4 * c.tick} {
				if p := got.packets[i]; p.time != want || p.number != int64(i+1) || string(p.payload) != "abc" {
					t.Errorf("%v %x: packet %d is %+v, want it at %v", b, c.magic, i+1, p, want)
				}
			}
		}
	}
}

func TestPcapFollowsAClockThatIsSetLate(t *testing.T) {
	b := littlePcap
	packets := soundPackets(t, slices.Concat(b.file(linkLAPD, 0), b.record(0, 0, nil), b.record(2e9, 5, nil)), 2)
	if want := 2e9*time.Second + 5*time.Microsecond; packets[1].time != want {
		t.Errorf("got %v, want %v", packets[1].time, want)
	}
}

func TestPcapSnapLengthInTheHeaderIsNoLimit(t *testing.T) {
	b, data := littlePcap, udpOverEthernet(9, "abc")
	for _, snapLength := range []uint32{0, 10, 1<<32 - 1} {
		for _, file := range [][]byte{
			slices.Concat(b.header(0xA1B2C3D4, snapLength, 1), b.record(0, 0, data)),
			slices.Concat(b.section(), b.device(linkEthernet, snapLength), b.enhanced(0, 0, data)),
		} {
			if p := soundPackets(t, file, 1)[0]; string(p.payload) != "abc" || p.snapped != 0 {
				t.Errorf("snap length %d: %+v", snapLength, p)
			}
		}
	}
}

func TestPcapDropsAStatedFCS(t *testing.T) {
	b, data := bigPcap, inEthernet(etherTypeMEF8, []byte("dataFCS!"))
	for i, file := range [][]byte{
		slices.Concat(b.header(0xA1B2C3D4, 0, 0x24000001), b.record(0, 0, data)),
		slices.Concat(b.section(), b.device(linkEthernet, 0, b.option(13, "\x04")), b.enhanced(0, 0, data)),
		slices.Concat(b.section(), b.device(linkEthernet, 0, b.option(13, "\x20")), b.enhanced(0, 0, data)),
		slices.Concat(b.section(), b.device(linkEthernet, 0), b.enhanced(0, 0, data, b.option(2, "\x00\x00\x00\x81"))),
	} {
		if p := soundPackets(t, file, 1)[0]; string(p.payload) != "data" || p.snapped != 0 {
			t.Errorf("file %d: %q, %d snapped", i, p.payload, p.snapped)
		}
	}
}

// pcapPart is a record, and how many packets the file has up to its end.
type pcapPart struct {
	octets  []byte
	packets int
}

func pcapsInParts() map[string][]pcapPart {
	b, data := littlePcap, udpOverEthernet(9, "abc")
	return map[string][]pcapPart{
		"pcap": {{b.header(0xA1B2C3D4, 0, 1), 0}, {b.record(0, 0, data), 1}, {b.record(0, 1, data), 2}},
		"pcapng": {
			{b.section(), 0}, {b.device(linkEthernet, 0), 0}, {b.enhanced(0, 0, data), 1}, {b.block(5, make([]byte, 12)), 1},
			{bigPcap.section(), 1}, {bigPcap.device(linkEthernet, 0), 1}, {bigPcap.enhanced(0, 1, data, bigPcap.option(1, "x")), 2},
		},
	}
}

func TestPcapCutAnywhere(t *testing.T) {
	for name, parts := range pcapsInParts() {
		var file []byte
		before := 0
		for _, part := range parts {
			for i, octet := range part.octets {
				file = append(file, octet)
				whole := i == len(part.octets)-1
				if whole {
					before = part.packets
				}
				for _, end := range []error{io.EOF, io.ErrUnexpectedEOF} {
					got := new(packetLog).read(io.MultiReader(bytes.NewReader(file), iotest.ErrReader(end)))
					warned := slices.ContainsFunc(got.notices, func(n Notice) bool {
						return n.Warning && strings.Contains(n.Text, fmt.Sprintf("cut short at byte %d;", len(file)))
					})
					cut := !whole || errors.Is(end, io.ErrUnexpectedEOF)
					if got.err != nil || len(got.packets) != before || got.finished != 1 || warned != cut {
						t.Fatalf("%s, %v at %d: %d packets, want %d; %v, %v", name, end, len(file), len(got.packets), before, got.err, got.notices)
					}
				}
			}
		}
	}
}

// partsReader gives one record at a time, as a pipe does.
type partsReader struct {
	parts  []pcapPart
	given  int // packets
	onRead func(given int)
}

func (r *partsReader) Read(p []byte) (int, error) {
	if r.onRead(r.given); len(r.parts) == 0 {
		return 0, io.EOF
	}
	part := r.parts[0]
	r.parts, r.given = r.parts[1:], part.packets
	return copy(p, part.octets), nil
}

func TestPcapPassesAPacketOnBeforeItWaits(t *testing.T) {
	for name, parts := range pcapsInParts() {
		log := new(packetLog)
		log.read(&partsReader{parts: parts, onRead: func(given int) {
			if len(log.packets) != given {
				t.Errorf("%s: waits with %d of %d packets passed on", name, len(log.packets), given)
			}
		}})
		if log.err != nil || len(log.packets) != 2 {
			t.Errorf("%s: %d packets, %v", name, len(log.packets), log.err)
		}
	}
}

func TestPcapDamageIsNamedAndCheap(t *testing.T) {
	b, data := littlePcap, udpOverEthernet(9, "abc")
	classic := b.file(linkEthernet, 99, data)
	ng := slices.Concat(b.section(), b.device(linkEthernet, 0), b.enhanced(0, 0, data))
	for _, c := range []struct {
		sound, damage []byte
		want          string
	}{
		{classic, b.words(0, 0, 0xFFFFFFF0, 60), "packet 2 claims 4294967280 bytes"},
		{ng, b.words(6, 0x7FFFFFF0, 0), "claims 2147483632 bytes"},
		{ng, b.words(99, 0xFFFFFFFC, 0), "claims 4294967292 bytes"},
		{ng, b.words(0, 0, 0), "claims 0 bytes"},
		{ng, b.words(6, 33, 0), "claims 33 bytes"},
		{ng, b.block(6, b.words(0)), "claims 16 bytes"},
		{ng, b.words(3, 16, 0, 20), "16 at its start and 20 at its end"},
		{ng, b.words(99, 16, 0, 20), "16 at its start and 20 at its end"},
		{ng, b.words(0x0A0D0D0A, 28, 7), "byte-order mark"},
		{ng, b.block(0x0A0D0D0A, b.words(0x1A2B3C4D, 2, 0, 0)), "version 2"},
		{ng, b.device(linkEthernet, 0, b.option(9, "\xc0")), "time resolution 0xc0"},
		{ng, b.device(linkEthernet, 0, b.option(9, "\x14")), "time resolution 0x14"},
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := logPackets(slices.Concat(c.sound, c.damage))
		runtime.ReadMemStats(&after)
		text := fmt.Sprint(got.err)
		if !strings.HasPrefix(text, fmt.Sprintf("byte %d: ", len(c.sound))) || !strings.Contains(text, c.want) ||
			len(got.packets) != 1 || got.finished != 1 {
			t.Errorf("%d packets and %q, want 1 and %q", len(got.packets), text, c.want)
		}
		if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 4*maxPcapRecord {
			t.Errorf("%s: allocated %d bytes", c.want, allocated)
		}
	}
}

func TestPcapReaderRefusesOtherFiles(t *testing.T) {
	for _, content := range []string{"UUUUUUUUUUUUUUUU", "\n\r\r\nsome text after blank lines"} {
		if err := logPackets([]byte(content)).err; isPcap([]byte(content)) || !strings.Contains(fmt.Sprint(err), "neither pcap nor pcapng") {
			t.Errorf("%q: %v", content, err)
		}
	}
}

func TestPcapPassesAReadErrorOn(t *testing.T) {
	failure, file := errors.New("bad sector"), littlePcap.file(linkEthernet, 99, udpOverEthernet(9, "abc"))
	got := new(packetLog).read(io.MultiReader(bytes.NewReader(file), iotest.ErrReader(failure)))
	if !errors.Is(got.err, failure) || len(got.packets) != 1 {
		t.Errorf("%d packets, %v", len(got.packets), got.err)
	}
}

type packetCounter struct{ packets int }

func (c *packetCounter) take(*packet) error    { c.packets++; return nil }
func (c *packetCounter) finish() (bool, error) { return true, nil }

// mixedPcaps returns a pcap and a pcapng, each with rounds times four kinds of packet.
func mixedPcaps(rounds int) [2][]byte {
	b, payload := littlePcap, strings.Repeat("U", 260)
	classic, ng := b.header(0xA1B2C3D4, 0, 1), slices.Concat(b.section(), b.device(linkEthernet, 0, b.option(2, "eth0")))
	for i := range rounds {
		for _, data := range [][]byte{
			udpOverEthernet(2142, payload), inEthernet(0x86DD, inIPv6(17, inUDP(53, payload))),
			inEthernet(0x8100, []byte("\x00\x05\x88\x47"+payload)), udpOverEthernet(9, payload)[:30],
		} {
			classic = append(classic, b.record(0, uint32(i), data)...)
			ng = append(ng, b.enhanced(0, uint64(i), data, b.option(1, "a comment"))...)
		}
	}
	return [2][]byte{classic, ng}
}

func countPackets(t testing.TB, file []byte) int {
	var counter packetCounter
	if err := readPcap(&source{Reader: bytes.NewReader(file), options: &Options{}}, &counter); err != nil {
		t.Fatal(err)
	}
	return counter.packets
}

func TestPcapAllocatesNothingPerPacket(t *testing.T) {
	for _, file := range mixedPcaps(1000) {
		var packets int
		if allocations := testing.AllocsPerRun(3, func() { packets = countPackets(t, file) }); allocations > 50 || packets != 4000 {
			t.Errorf("%v allocations for %d packets", allocations, packets)
		}
	}
}

func BenchmarkPcap(b *testing.B) {
	for i, file := range mixedPcaps(25_000) {
		b.Run([]string{"pcap", "pcapng"}[i], func(b *testing.B) {
			b.SetBytes(int64(len(file)))
			b.ReportAllocs()
			for b.Loop() {
				countPackets(b, file)
			}
		})
	}
}

func FuzzPcap(f *testing.F) {
	for _, file := range mixedPcaps(1) {
		f.Add(file)
	}
	f.Add(pcapngOfEveryBlock())
	for _, c := range linkCases() {
		f.Add(littlePcap.file(c.link, 999, c.data))
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		got := (&packetLog{unused: true}).read(bytes.NewReader(file))
		if got.finished != 1 || got.err == nil && len(got.notices) == 0 {
			t.Errorf("finished %d times, with %v and notices %v", got.finished, got.err, got.notices)
		}
		var number int64
		for _, p := range got.packets {
			if p.number <= number || p.snapped < 0 || p.time.Abs() > maxPcapSpan || !bytes.Contains(file, p.payload) {
				t.Errorf("after packet %d: %+v", number, p)
			}
			number = p.number
		}
	})
}
