package pcapio

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func pcapngOfEveryBlock() []byte {
	l, b := littlePcap, bigPcap
	return slices.Concat(
		l.section(l.option(1, "no packet's"), l.option(4, "first tool")),
		l.device(linkEthernet, 0, l.option(2, "eth0\x00")),
		l.device(linkRaw, 0, l.option(9, "\x09"), l.option(2, "tun10")),
		l.enhanced(0, 5e6, udpOverEthernet(9, "one"), l.option(77, "?"), l.option(1, "hello"), l.option(1, "again"), l.option(0, "")),
		l.enhanced(1, 6e9, inIPv4(17, 0, inUDP(9, "two"))),
		l.block(4, l.words(0)),
		l.block(0xBAD, l.words(32473)),
		b.section(),
		b.device(linkLAPD, 5),
		b.block(2, b.halves(0, 3), b.words(0, 7e6, 4, 4), []byte("four"), b.option(1, "old")),
		b.block(3, b.words(3), []byte("fiv")),
		b.block(3, b.words(7), []byte("sixth")),
	)
}

func TestPcapngSectionsInterfacesAndBlocks(t *testing.T) {
	want := []string{
		`1 0s "one" 0 "hello" "eth0" "first tool"`,
		`2 1s "two" 0 "" "tun10" "first tool"`,
		`4 2s "four" 0 "old" "" ""`,
		`5 2s "fiv" 0 "" "" ""`,
		`6 2s "sixth" 2 "" "" ""`,
	}
	for i, p := range soundPackets(t, pcapngOfEveryBlock(), len(want)) {
		if got := fmt.Sprintf("%d %v %q %d %q %q %q", p.number, p.time, p.payload, p.snapped, p.comment, p.interfaceName, p.application); got != want[i] {
			t.Errorf("got %s, want %s", got, want[i])
		}
	}
}

func TestPcapngTimes(t *testing.T) {
	b := bigPcap
	for _, c := range []struct {
		resolution byte
		offset     int64
		ticks      uint64
		want       time.Time
	}{
		{0, 0, 17, time.Unix(17, 0)},
		{3, 1e9, 1500, time.Unix(1e9+1, 5e8)},
		{9, -100, 1_700_000_000_123_456_789, time.Unix(1_699_999_900, 123_456_789)},
		{12, 0, 2_000_000_003_999, time.Unix(2, 3)},
		{19, 0, 15e18, time.Unix(1, 5e8)},
		{0x80, 0, 17, time.Unix(17, 0)},
		{0x80 | 10, 0, 3<<10 | 1, time.Unix(3, 976_562)},
		{0x80 | 32, 0, 1_700_000_000<<32 | 3<<30, time.Unix(1_700_000_000, 75e7)},
		{0x80 | 63, 0, 3 << 62, time.Unix(1, 5e8)},
		{0, 1<<63 - 1, 1<<64 - 1, time.Date(9999, 12, 31, 23, 59, 59, 0, time.UTC)},
	} {
		options := slices.Concat(b.option(9, string([]byte{c.resolution})), b.option(14, string(b.AppendUint64(nil, uint64(c.offset)))))
		got := logPackets(slices.Concat(b.section(), b.device(linkLAPD, 0, options), b.enhanced(0, c.ticks, nil)))
		if got.err != nil || !got.src.start.Equal(c.want) {
			t.Errorf("resolution %#x: %v, %v; want %v", c.resolution, got.src.start, got.err, c.want)
		}
	}
}

func TestPcapngSkipsPacketsThatAreDamagedInside(t *testing.T) {
	b := littlePcap
	start := slices.Concat(b.section(), b.device(linkLAPD, 0))
	for want, damaged := range map[string][]byte{
		"is of interface 1, but the section describes 1": b.enhanced(1, 0, []byte("lost")),
		"claims 4000000000 bytes, but its block holds 4": b.block(6, b.words(0, 0, 0, 4e9, 4), []byte("lost")),
	} {
		got := logPackets(slices.Concat(start, damaged, damaged, b.enhanced(0, 0, []byte("kept"))))
		warning := Notice{true, fmt.Sprintf("f: byte %d: packet 1 %s; skipped 2 damaged packets", len(start), want)}
		if got.err != nil || len(got.packets) != 1 || got.packets[0].number != 3 || !slices.Equal(got.notices, []Notice{warning}) {
			t.Errorf("%+v, %v, %v; want %v", got.packets, got.err, got.notices, warning)
		}
	}
}

func TestPcapngSkipsABlockLargerThanItsBuffer(t *testing.T) {
	b := littlePcap
	soundPackets(t, slices.Concat(b.section(), b.device(linkLAPD, 0), b.block(10, make([]byte, 3*maxPcapRecord)), b.enhanced(0, 0, nil)), 1)
}

func TestPcapngInterfacesAreBounded(t *testing.T) {
	b := littlePcap
	devices := bytes.Repeat(b.device(linkLAPD, 0, b.option(2, strings.Repeat("n", 60_000))), 100)
	if err := logPackets(slices.Concat(b.section(), devices)).err; !strings.Contains(fmt.Sprint(err), "more than 4 MiB") {
		t.Error(err)
	}
}
