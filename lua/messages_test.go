package lua

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/dissect/tfo"
	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/internal/testrecord"
	"github.com/trauscope/trauscope/internal/testtool"
)

// onAbis is the setting of the installed profile by which SAPI 0 carries RSL.
const onAbis = "-olapd.use_gsm_sapi_values:TRUE"

// signalledRecords is calls with their RSL at every rate, with TFO, GPRS and BICC.
func signalledRecords(t testing.TB) (records []*dissect.Record) {
	t.Helper()
	calls := []string{"amr,start=0.5,length=0.2,dtx,fail", "hr8,subslot=4,start=0.6,length=0.2"}
	abis := synth.Scenario{Seed: 7, Length: 2200 * time.Millisecond, Idle: 0x55}
	for _, fill := range []string{"11=lapd", "11=lapd32", "11=lapd16"} {
		abis.Fills = slices.Concat(must(synth.ParseFill(fill)), must(synth.ParseFill("12=tfo")), must(synth.ParseFill("13=gprs")))
		records = append(records, generated(t, synth.E1Cap, abis, calls...)...)
	}
	tandem := synth.Scenario{Seed: 8, Length: 400 * time.Millisecond, Idle: 0x55, BitErrorRatio: 5e-4}
	return slices.Concat(records, generated(t, synth.BICC, abis, calls...),
		generated(t, synth.E1Cap, tandem, "fr,tfo,timeslot=1", "efr,tfo,timeslot=2", "amr,tfo,timeslot=3", "hr8,tfo,timeslot=4", "amr8,tfo,timeslot=5"))
}

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

func randomOctets(random *rand.Rand, count int) (octets []byte) {
	for range count {
		octets = append(octets, byte(random.Uint32()))
	}
	return octets
}

func randomLAPD(random *rand.Rand) []byte {
	anything := func() byte { return byte(random.Uint32()) }
	if random.IntN(4) == 0 {
		return append([]byte{pick(random, 0, lapd.SAPIOML<<2, anything()), anything() | 1, pick(random, 3, anything(), anything()|3)}, randomOctets(random, random.IntN(5))...)
	}
	frame := []byte{0, 3, 0, 0, 8, lapd.Message(random.IntN(int(lapd.RFChannelReleaseAck) + 1)).Code()}
	for range random.IntN(6) {
		frame = append(frame, pick(random, [][]byte{
			{0x01, anything()}, {0x08, 0, 0}, {0x07, 0}, {0x1a, 1, anything()}, {0x36, 2, pick[byte](random, 0x20, 0x20, 0x40), pick(random, 0, anything())},
			{0x06, 4, anything(), pick[byte](random, 1, 1, 1, 2, 3, 4), pick[byte](random, 8, 9, 0x19, 1), pick[byte](random, 1, 0x11, 0x21, 0x0d)},
			{pick[byte](random, 0x06, 0x1a, 0x36), 1, 0x20}, {anything() % 0x38, 1},
		}...)...)
	}
	return frame
}

func randomTFO(random *rand.Rand) []byte {
	bits := tfo.Message{
		Kind: pick(random, tfo.Unknown, tfo.Transparent, tfo.Request, tfo.RequestWithList), Command: uint16(random.IntN(1024)), Rate: pick[uint8](random, 8, 16),
		Signature: uint8(random.Uint32()), Codec: codeclist.Codec(random.IntN(16)), Offered: uint8(random.IntN(8)),
	}.Bits()
	bits[len(bits)-1-random.IntN(20)] ^= byte(random.IntN(2))
	octets := make([]byte, (len(bits)+7)/8)
	for i, bit := range bits {
		octets[i/8] |= bit << (7 - i%8)
	}
	return octets
}

func randomCodecList(random *rand.Rand) []byte {
	list := codeclist.NewList()
	for range pick(random, 1, 1, 1, 2, 2, 3, 3, 24) {
		codec := pick(random, codeclist.FRAMR, codeclist.HRAMR, codeclist.Codec(random.IntN(int(codeclist.CSData)+1)))
		config := randomOctets(random, random.IntN(5))
		if len(config) > 0 && random.IntN(8) == 0 {
			config[0] = 0
		}
		list.Codecs = append(list.Codecs, codeclist.NewEntry(codec, config...))
		if len(list.Codecs) > 3 { // a long list, whose summary still fits a column
			list.Codecs[len(list.Codecs)-1] = codeclist.NewEntry(codeclist.G722)
		}
	}
	list.Single = len(list.Codecs) == 1 && random.IntN(2) == 0
	octets := must(list.Encode())
	if random.IntN(4) == 0 {
		octets[1] &^= 0x80
	}
	return octets
}

// hostileRecords is events with random messages: whole, cut short, too long, or with a wrong octet.
func hostileRecords() (records []*dissect.Record) {
	random := rand.New(rand.NewPCG(9, 10))
	for range 400 {
		for i, octets := range [][]byte{randomLAPD(random), randomTFO(random), randomCodecList(random)} {
			switch at := random.IntN(len(octets)); random.IntN(6) {
			case 0:
				octets = octets[:at+1]
			case 1:
				octets = append(octets, randomOctets(random, 1+random.IntN(6))...)
			case 2:
				octets[at] = pick(random, 0, 0x80, 0x81, 0x82, byte(random.Uint32()))
			}
			r := testrecord.Event([]dissect.Event{dissect.LAPD, dissect.TFOMessage, dissect.CodecList}[i])
			r.Detail.Raw = octets
			records = append(records, r)
		}
	}
	huge := testrecord.Event(dissect.CodecList)
	huge.Detail.Raw = randomOctets(random, 60000)
	return append(records, huge)
}

func signallingCapture(t testing.TB) capture {
	t.Helper()
	return captureOf(t, append(signalledRecords(t), hostileRecords()...))
}

func TestSignallingReadsBackFromPcapng(t *testing.T) {
	t.Parallel()
	// Lines of several captures share numbers here, and the order of records in time is another matter.
	keys := slices.DeleteFunc(slices.Clone(fields.All()), func(f *fields.Field) bool { return slices.Contains([]string{"line", "time"}, f.Key) })
	sorted := func(records []*dissect.Record) []string {
		return slices.Sorted(strings.Lines(string(exported(t, export.Options{Format: export.JSONLines, Fields: keys}, records))))
	}
	records := append(signalledRecords(t), hostileRecords()...)
	got, want := sorted(decode(t, exported(t, export.Options{Format: export.Pcapng}, records))), sorted(records)
	if len(got) != len(want) {
		t.Fatalf("%d records, want %d", len(got), len(want))
	}
	for i := range want {
		if got[i] != want[i] {
			t.Fatalf("a record differs\n-%s+%s", want[i], got[i])
		}
	}
}

func TestTheSignallingCaptureHasEveryKind(t *testing.T) {
	t.Parallel()
	text := string(exported(t, export.Options{Format: export.JSONLines, Fields: fields.All()}, signalledRecords(t)))
	for _, want := range []string{`"rate":32`, `"rsl":"connection_failure"`, `"message":"TFO_REQ`, `"event":"gprs"`, `"codecs":`, `"tfo":1`, `"embed":1`} {
		if !strings.Contains(text, want) {
			t.Errorf("no record has %s", want)
		}
	}
}

func TestWiresharkDissectsTheLAPDOfAnEventToo(t *testing.T) {
	t.Parallel()
	c, names := signallingCapture(t), []string{"_ws.col.Protocol", "_ws.col.Info", "lapd.tei", "gsm_abis_rsl.msg_type", "_ws.lua.error"}
	before := testtool.TsharkFields(t, c.path, names, onAbis)
	after := testtool.TsharkFields(t, c.path, append(names, "trau.event"), onAbis, plugin)
	for n, packet := range c.packets {
		if got := after[n]; packet.record.Event == dissect.LAPD && (!slices.Equal(got[:len(names)], before[n]) || got[len(names)] == "") {
			t.Fatalf("packet %d is %q, want %q and the event", n+1, got, before[n])
		}
	}
	if !slices.ContainsFunc(after, func(row []string) bool { return row[0] == "RSL" }) {
		t.Error("no packet shows as RSL")
	}
}
