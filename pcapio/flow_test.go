package pcapio

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"
)

// carriedLine is what the carriers made of one flow. Missing octets are zero.
type carriedLine struct {
	*Line
	begun     bool
	start     time.Duration
	timeslots []uint8
	octets    []byte
	gaps      []octetRange
	alarms    int
	messages  []Unit
}

type octetRange struct{ at, length int }

// carrierBench feeds packets to the carriers and holds their units to the rules of Unit.
type carrierBench struct {
	*carriers
	t        testing.TB
	lines    []*carriedLine
	notices  []Notice
	horizon  time.Duration
	received int64
	used     bool
}

func newCarrierBench(t testing.TB, options Options) *carrierBench {
	b := &carrierBench{t: t}
	options.Notify = func(n Notice) { b.notices = append(b.notices, n) }
	b.carriers = newCarriers(&source{name: "x.pcap", options: &options}, b.record).(*carriers)
	return b
}

func (b *carrierBench) record(u *Unit) error {
	if u.Kind == Clock {
		b.horizon = u.Time
		return nil
	}
	for len(b.lines) < len(b.src.lines) {
		b.lines = append(b.lines, &carriedLine{Line: b.src.lines[len(b.lines)]})
	}
	l := b.lines[u.Line.Number]
	isMessage := u.Kind == Frame || u.Kind == Signalling
	if (isMessage || !l.begun) && u.Time < b.horizon {
		b.t.Errorf("%s: a unit at %v breaks the promise of %v", l.Name, u.Time, b.horizon)
	}
	switch {
	case isMessage:
		kept := *u
		kept.Data, kept.Timeslots = bytes.Clone(u.Data), bytes.Clone(u.Timeslots)
		l.messages = append(l.messages, kept)
		return nil
	case u.Kind == RemoteAlarm:
		l.alarms++
		return nil
	case !l.begun:
		l.begun, l.start, l.timeslots = true, u.Time, bytes.Clone(u.Timeslots)
	}
	width := cmp.Or(len(l.timeslots), E1Timeslots)
	if want := l.start + time.Duration(len(l.octets)/width)*OctetTime; u.Time != want {
		b.t.Fatalf("%s: octet %d has time %v, want %v", l.Name, len(l.octets), u.Time, want)
	}
	if u.Kind == Gap {
		l.gaps = append(l.gaps, octetRange{len(l.octets), int(u.Missing)})
		l.octets = append(l.octets, make([]byte, u.Missing)...)
	} else {
		l.octets = append(l.octets, u.Data...)
	}
	return nil
}

// feed spoils each payload afterwards, as a reader that reuses its buffer does.
func (b *carrierBench) feed(packets ...packet) {
	b.t.Helper()
	for _, p := range packets {
		b.received++
		p.number, p.payload = b.received, bytes.Clone(p.payload)
		if err := b.take(&p); err != nil {
			b.t.Fatal(err)
		}
		clear(p.payload)
	}
}

func (b *carrierBench) end() *carrierBench {
	b.t.Helper()
	var err error
	if b.used, err = b.finish(); err != nil {
		b.t.Fatal(err)
	}
	return b
}

func carryPackets(t testing.TB, packets []packet) *carrierBench {
	t.Helper()
	b := newCarrierBench(t, Options{})
	b.feed(packets...)
	return b.end()
}

func (b *carrierBench) wantLines(count int) []*carriedLine {
	b.t.Helper()
	if len(b.src.lines) != count || len(b.lines) != count {
		b.t.Fatalf("%d lines, %d with units, want %d; notices: %v", len(b.src.lines), len(b.lines), count, b.notices)
	}
	return b.lines
}

// wantWarnings takes a phrase for each warning.
func (b *carrierBench) wantWarnings(phrases ...string) {
	b.t.Helper()
	warnings := slices.DeleteFunc(slices.Clone(b.notices), func(n Notice) bool { return !n.Warning })
	if !slices.EqualFunc(warnings, phrases, func(n Notice, phrase string) bool { return strings.Contains(n.Text, phrase) }) {
		b.t.Errorf("warnings are %v, want %q", warnings, phrases)
	}
}

// want checks that the line is what was sent, but for the gaps.
func (l *carriedLine) want(t testing.TB, sent []byte, gaps ...octetRange) {
	t.Helper()
	if !slices.Equal(l.gaps, gaps) {
		t.Fatalf("%s: gaps are %v, want %v", l.Name, l.gaps, gaps)
	}
	sent = bytes.Clone(sent)
	for _, g := range gaps {
		clear(sent[g.at:][:g.length])
	}
	if !bytes.Equal(l.octets, sent) {
		t.Fatalf("%s: its %d octets are not the %d that were sent", l.Name, len(l.octets), len(sent))
	}
}

func seededOctets(seed byte, count int) []byte {
	octets := make([]byte, count)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(octets)
	return octets
}

func wire16(value int) []byte { return binary.BigEndian.AppendUint16(nil, uint16(value)) }
func wire32(value int) []byte { return binary.BigEndian.AppendUint32(nil, uint32(value)) }

func datagramTo(port uint16, parts ...[]byte) packet {
	return packet{
		layer: udpLayer, protocol: 17, payload: slices.Concat(parts...),
		source:      netip.MustParseAddrPort("192.0.2.1:40000"),
		destination: netip.AddrPortFrom(netip.MustParseAddr("192.0.2.2"), port),
	}
}

func etherFrameOf(etherType uint16, parts ...[]byte) packet {
	return packet{layer: ethernetLayer, etherType: etherType, sourceMAC: [6]byte{2, 0, 0, 0, 0, 1}, payload: slices.Concat(parts...)}
}

// tdmSender cuts a line of some width into packets of some size.
type tdmSender struct {
	name        string
	width, size int
	wrap        func(number int, octets []byte) packet
}

func (s tdmSender) period() time.Duration {
	return time.Duration(s.size) * OctetTime / time.Duration(s.width)
}

// packets returns count packets, numbered from first, and what they carry.
func (s tdmSender) packets(first, count int) (packets []packet, sent []byte) {
	sent = seededOctets(byte(first), count*s.size)
	for i := range count {
		p := s.wrap(first+i, sent[i*s.size:][:s.size])
		p.time = time.Duration(i) * s.period()
		packets = append(packets, p)
	}
	return packets, sent
}

func (s tdmSender) gap(first, count int) octetRange {
	return octetRange{first * s.size, count * s.size}
}

func delayPackets(packets []packet, by time.Duration) []packet {
	for i := range packets {
		packets[i].time += by
	}
	return packets
}

func jitterPackets(packets []packet, most time.Duration) []packet {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range packets {
		packets[i].time += time.Duration(random.Int64N(int64(most)))
	}
	return packets
}

func inOrderOfTime(flows ...[]packet) []packet {
	all := slices.Concat(flows...)
	slices.SortStableFunc(all, func(a, b packet) int { return cmp.Compare(a.time, b.time) })
	return all
}

func TestLinesAreNumberedByFirstAppearance(t *testing.T) {
	var flows [][]packet
	for i, s := range slices.Backward(numberedSenders()) {
		packets, _ := s.packets(0, int(time.Second/s.period()))
		flows = append(flows, delayPackets(packets, time.Duration(i)*time.Microsecond))
	}
	var names []string
	for _, l := range carryPackets(t, inOrderOfTime(flows...)).wantLines(len(flows)) {
		names = append(names, l.Name)
	}
	want := []string{
		"SAToP MPLS label 200 from 02:00:00:00:00:01",
		"CESoPSN UDP 192.0.2.1:40000 > 192.0.2.2:50000",
		"TDMoE span 7 from 02:00:00:00:00:01",
		"OCTOI UDP 192.0.2.1:40000 > 192.0.2.2:10011",
		"RTP CLEARMODE UDP 192.0.2.1:40000 > 192.0.2.2:16384",
	}
	if !slices.Equal(names, want) {
		t.Errorf("lines are %q, want %q", names, want)
	}
}

func TestAChangeOfFormatLosesNothing(t *testing.T) {
	for _, count := range []int{5, 20, 100} {
		t.Run(fmt.Sprint(count), func(t *testing.T) {
			before, first := rtpSender(rtpPCMA).packets(0, count)
			after, second := rtpSender(97).packets(count, 100)
			after = delayPackets(after, time.Duration(count)*20*time.Millisecond)
			lines := carryPackets(t, slices.Concat(before, after)).wantLines(2)
			lines[0].want(t, first)
			lines[1].want(t, second)
		})
	}
}

func TestLAPDLinkGivesALineForEachDirection(t *testing.T) {
	lines := carryPackets(t, []packet{
		{layer: lapdLayer, direction: Downlink, payload: []byte{2, 3, 0x7F}},
		{layer: lapdLayer, direction: Uplink, payload: []byte{2, 3, 0x73}, time: time.Millisecond},
	}).wantLines(2)
	if l := lines[1]; l.Direction != Uplink || len(l.messages) != 1 || !bytes.Equal(l.messages[0].Data, []byte{2, 3, 0x73}) {
		t.Errorf("second line is %+v with %v", l.Line, l.messages)
	}
}
