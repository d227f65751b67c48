package lua

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/internal/testrecord"
	"github.com/trauscope/trauscope/pcapio"
)

// capture is a file, and what the Go decoder makes of each of its packets.
type capture struct {
	path      string
	datagrams []datagram
	packets   []expected
}

type expected struct {
	record *dissect.Record // nil when the packet holds no frame
	plain  bool
	lost   bool // the plain packet ends the synchronisation
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t testing.TB, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func decode(t testing.TB, file []byte) (records []*dissect.Record) {
	t.Helper()
	opened := must(pcapio.Open(t.Context(), pcapio.Options{}, writeFile(t, "capture", file)))
	defer opened.Close()
	for r, err := range dissect.Records(opened, dissect.Options{}) {
		records = append(records, new(*must(r, err)))
	}
	return records
}

func exported(t testing.TB, options export.Options, records []*dissect.Record) []byte {
	t.Helper()
	var out bytes.Buffer
	w := must(export.NewWriter(&out, options))
	for _, r := range records {
		w.Write(r)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func generated(t testing.TB, container synth.Container, s synth.Scenario, calls ...string) []*dissect.Record {
	t.Helper()
	for _, call := range calls {
		s.Calls = append(s.Calls, must(synth.ParseCall(call)))
	}
	var file bytes.Buffer
	if err := (synth.Recording{Container: container}).Write(&file, &s); err != nil {
		t.Fatal(err)
	}
	return decode(t, file.Bytes())
}

func flip(random *rand.Rand, f *trau.Frame, count, within int) trau.Bits {
	bits := *f.Bits()
	for range count {
		position := random.IntN(within)
		bits.SetBit(position, bits.Bit(position)^1)
	}
	return bits
}

// annotatedCapture has every event and format, frames halfway between two patterns, and a faulty line.
func annotatedCapture(t testing.TB) capture {
	t.Helper()
	random, records := rand.New(rand.NewPCG(3, 4)), testrecord.All(t)
	for i, r := range slices.Clone(records) {
		if r.IsFrame() && (r.Rate == trau.Rate8 || i%4 == 0) {
			damaged := *r
			bits := flip(random, &r.Frame, 3, 32)
			if damaged.Frame = trau.Decode(r.Rate, bits); r.Frame.TFO() {
				damaged.Frame = trau.DecodeTFO(r.Rate, bits)
			}
			damaged.Frame.Prefer(trau.Family(random.IntN(3)))
			records = append(records, &damaged)
		}
	}
	for _, length := range []time.Duration{125e3, 100e6, 1e9, 2505e6, 119996e6, 121e9, 3600e9, 3723e9} {
		gap := testrecord.Event(dissect.Gap)
		gap.Detail.Length, gap.Offset = length, 1<<33
		records = append(records, gap)
	}
	faulty := synth.Scenario{Seed: 1, Length: 600 * time.Millisecond, Idle: 0x55, BitErrorRatio: 1e-3}
	records = append(records, generated(t, synth.E1Cap, faulty,
		"efr,align=5,ufe=0.1+0.1,dropout=0.3+0.1", "amr,subslot=1,align=5", "hr8,subslot=4,align=5", "amr8,subslot=5,align=5")...)
	return captureOf(t, records)
}

func captureOf(t testing.TB, records []*dissect.Record) capture {
	t.Helper()
	file := exported(t, export.Options{Format: export.Pcapng}, records)
	c := capture{path: writeFile(t, "annotated.pcapng", file), datagrams: datagramsOf(file)}
	for _, r := range records {
		c.packets = append(c.packets, expected{record: r})
	}
	return c
}

// datagram is a UDP payload for the GSMTAP port.
type datagram struct {
	time    time.Duration // since 1970
	payload []byte
	snapped int // octets that the capture leaves out
}

const ipAndUDP = 28 // octets of headers

// datagramsOf reads the enhanced packet blocks of an export.
func datagramsOf(file []byte) (datagrams []datagram) {
	const packetBlock, packetAt = 6, 28
	word := func(n int) int { return int(binary.LittleEndian.Uint32(file[4*n:])) }
	for ; len(file) > 0; file = file[word(1):] {
		if word(0) == packetBlock {
			micros := time.Duration(word(3))<<32 | time.Duration(word(4))
			datagrams = append(datagrams, datagram{time: micros * time.Microsecond, payload: file[packetAt+ipAndUDP : packetAt+word(5)]})
		}
	}
	return datagrams
}

func gsmtap(subtype, timeslot, subslot uint8, dir trau.Direction, body []byte) []byte {
	header := []byte{2, 4, 0x13, timeslot, 12: subtype, 14: subslot, 15: 0}
	if dir == trau.Uplink {
		header[4] = 0x40
	}
	return append(header, body...)
}

func pcap(datagrams []datagram) (file []byte) {
	const magic, version, snapLength, rawIP = 0xa1b2c3d4, 4<<16 | 2, 65535, 101
	words := func(values ...int) {
		for _, value := range values {
			file = binary.LittleEndian.AppendUint32(file, uint32(value))
		}
	}
	file = binary.LittleEndian.AppendUint32(file, magic)
	words(version, 0, 0, snapLength, rawIP)
	for _, d := range datagrams {
		size := ipAndUDP + len(d.payload)
		words(int(d.time/time.Second), int(d.time%time.Second/time.Microsecond), size-d.snapped, size)
		file = append(file, 0x45, 0, byte(size>>8), byte(size), 0, 0, 0, 0, 64, 17, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2)
		file = append(file, 0x12, 0x79, 0x12, 0x79, byte((size-20)>>8), byte(size-20), 0, 0)
		file = append(file, d.payload[:len(d.payload)-d.snapped]...)
	}
	return file
}

// plainPackets is calls of every codec over a link that damages frames, loses them and stalls.
func plainPackets(t testing.TB) (datagrams []datagram) {
	t.Helper()
	random, delay := rand.New(rand.NewPCG(5, 6)), time.Duration(0)
	send := func(at time.Duration, r *dissect.Record, bits trau.Bits) {
		octets := bits.Octets()
		subtype := map[trau.Rate]uint8{trau.Rate16: 4, trau.Rate8: 5}[r.Rate]
		datagrams = append(datagrams, datagram{time: 1700000000*time.Second + at, payload: gsmtap(subtype, r.Timeslot, r.Subslot, r.Frame.Direction(), octets[:r.Rate.FrameOctets()])})
	}
	for _, r := range testrecord.All(t) {
		if r.IsFrame() && !r.Frame.TFO() && random.IntN(3) == 0 {
			send(0, r, *r.Frame.Bits())
		}
	}
	for _, r := range generated(t, synth.GSMTAPFrames, synth.Scenario{Seed: 2, Length: 3 * time.Second},
		"amr,modes=4.75+5.90+7.95+12.2,dtx", "amr8,subslot=2,modes=4.75+5.15+5.90", "amr8,subslot=3,modes=5.90+6.70+7.40,dtx",
		"amr8,subslot=4,modes=5.90", "hr8,subslot=5,length=0.5", "edata,subslot=3,length=0.5") {
		if !r.IsFrame() {
			continue
		}
		size := r.Rate.FrameBits()
		if phase, _ := r.Frame.Phase(); r.Rate == trau.Rate8 && r.Subslot == 2 {
			// Copies of a call whose damaged requests lack an indication: it never comes, or noise follows it.
			alone, parted := *r, *r
			alone.Timeslot, parted.Timeslot = 9, 10
			if phase == 1 {
				send(r.Time+delay, &alone, flip(random, &r.Frame, 1, size))
				send(r.Time+delay, &parted, flip(random, &r.Frame, size, size))
			}
			send(r.Time+delay, &parted, flip(random, &r.Frame, phase, size))
		}
		switch luck := random.IntN(200); {
		case luck == 0:
			delay += 1100 * time.Millisecond
		case luck < 8:
			delay += 60 * time.Millisecond
		case luck < 16:
			send(r.Time+delay, r, flip(random, &r.Frame, size, size))
		case luck < 40:
			send(r.Time+delay, r, flip(random, &r.Frame, 1, 32))
		case luck < 100:
			send(r.Time+delay, r, flip(random, &r.Frame, 2, size))
		default:
			send(r.Time+delay, r, *r.Frame.Bits())
		}
	}
	return datagrams
}

// plainCapture finds each packet's records by their subchannel and offset.
func plainCapture(t testing.TB) capture {
	t.Helper()
	type subchannel struct {
		dissect.Place
		uplink bool
	}
	datagrams := plainPackets(t)
	c := capture{path: writeFile(t, "plain.pcap", pcap(datagrams)), datagrams: datagrams, packets: make([]expected, len(datagrams))}
	numbers, packets := map[subchannel][]int{}, map[subchannel][]datagram{}
	for n, d := range datagrams {
		s := subchannel{dissect.Place{Timeslot: d.payload[3], Rate: trau.Rate((len(d.payload) - 16) * 8 / 20), Subslot: d.payload[14]}, d.payload[4] != 0}
		numbers[s], packets[s] = append(numbers[s], n), append(packets[s], d)
	}
	for _, r := range decode(t, pcap(datagrams)) {
		s, index := subchannel{r.Place, r.Line.Direction == pcapio.Uplink}, r.Offset/160
		want := &c.packets[numbers[s][index]]
		want.plain, want.lost = true, want.lost || r.Event == dissect.SyncLost
		if !r.IsFrame() {
			continue
		}
		want.record = r
		// The decoder may learn a mode from the frame after; the dissector must match what it says without that.
		if alone := trau.Decode(r.Rate, *r.Frame.Bits()); alone.Mode() != r.Frame.Mode() {
			sofar := slices.DeleteFunc(decode(t, pcap(packets[s][:index+1])), func(r *dissect.Record) bool { return !r.IsFrame() })
			if last := sofar[len(sofar)-1]; last.Frame.Format().ModeUnknown {
				r.Frame = last.Frame
			}
		}
	}
	return c
}
