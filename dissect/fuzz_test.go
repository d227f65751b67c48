package dissect_test

import (
	"bytes"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/pcapio"
)

// seedTimeslots are short timeslots that take every path of the synchroniser.
func seedTimeslots(t testing.TB) (timeslots [][]byte) {
	t.Helper()
	for i, content := range []string{
		"efr,align=5 amr,subslot=1,dtx,align=4 hr8,subslot=4,length=0.4 amr8,subslot=7,modes=7.40+6.70,align=6",
		"fr,length=0.3 hr8,start=0.3 edata,subslot=1,dropout=0.3+0.1 data8,subslot=4 oam,subslot=3,ber=1e-2",
		"amr8,modes=4.75+7.40,dtx config,subslot=1 hr,subslot=2,start=0.2 idle,subslot=3,align=4",
		"efr,tfo,start=0.1,length=0.5", "amr,tfo", "hr8,tfo", "amr8,tfo",
		"1=gprs", "1=lapd", "1=lapd16 fr,subslot=1,start=0.1,length=0.4", "1=tfo",
	} {
		s := scenario(t, uint64(i), 800*time.Millisecond)
		for text := range strings.FieldsSeq(content) {
			if !strings.HasPrefix(text, "1=") {
				s.Calls = append(s.Calls, scenario(t, 0, 0, text).Calls...)
				continue
			}
			fill, err := synth.ParseFill(text)
			if err != nil {
				t.Fatal(err)
			}
			s.Fills = append(s.Fills, fill...)
		}
		octets, _ := render(t, s, trau.Direction(1+i%2))
		timeslots = append(timeslots, octets)
	}
	return timeslots
}

func expectInOrder(t *testing.T, records []dissect.Record) {
	t.Helper()
	for i := 1; i < len(records); i++ {
		if records[i].Time < records[i-1].Time {
			t.Fatalf("record %d is %+v, after %+v", i, records[i], records[i-1])
		}
	}
}

// spliced overwrites stretches of some subchannels with those from elsewhere, six octets to an
// edit. That moves whole frames, which the fuzzer's own changes of single octets hardly do.
func spliced(octets, edits []byte) []byte {
	octets = slices.Clone(octets)
	for ; len(edits) >= 6 && len(octets) > 0; edits = edits[6:] {
		from := (int(edits[0])<<8 | int(edits[1])) % len(octets)
		to := (int(edits[2])<<8 | int(edits[3])) % len(octets)
		length, mask := min(8*int(edits[4]), len(octets)-max(from, to)), edits[5]
		for i := range length {
			octets[to+i] = octets[to+i]&^mask | octets[from+i]&mask
		}
	}
	return octets
}

func FuzzSynchroniser(f *testing.F) {
	for i, octets := range seedTimeslots(f) {
		f.Add(octets, bytes.Repeat([]byte{3, byte(20 * i), 11, 7, 90, 0xf3}, i%2), uint16(1)<<i)
	}
	f.Fuzz(func(t *testing.T, octets, edits []byte, largest uint16) {
		octets = spliced(octets, edits)
		random := rand.New(rand.NewPCG(uint64(largest), 0))
		want := decodeWhole(octets)
		got := decode(dissect.Options{}, octets, func() int { return 1 + random.IntN(1+int(largest)%2048) })
		expectInOrder(t, want)
		for i := range min(len(got), len(want)) {
			if !reflect.DeepEqual(got[i], want[i]) {
				t.Fatalf("record %d is %+v in pieces, and %+v whole", i, got[i], want[i])
			}
		}
		if len(got) != len(want) {
			t.Fatalf("%d records in pieces, and %d whole", len(got), len(want))
		}
	})
}

// unitScript makes units from steps of three octets: what to send, a variant of it, and an amount.
type unitScript struct {
	lines    [5]pcapio.Line
	sources  [3]loop // a timeslot, three interleaved, and an E1
	frames   []synth.Sent
	now      time.Duration
	promised time.Duration
}

// loop is octets that start again at their end.
type loop struct {
	octets []byte
	at     int
}

func (l *loop) take(n int) []byte {
	if l.at+n > len(l.octets) {
		l.at = 0
	}
	l.at += n
	return l.octets[l.at-n : l.at]
}

func newUnitScript(t testing.TB) unitScript {
	t.Helper()
	var u unitScript
	s := scenario(t, 1, 1200*time.Millisecond, "amr,dtx,align=7", "hr8,subslot=2,length=0.5", "efr,timeslot=2,tfo", "amr8,timeslot=3")
	u.sources[0].octets, u.frames = render(t, s, trau.Downlink)
	bundle, err := synth.NewLine(s, trau.Uplink, []uint8{1, 2, 3})
	if err != nil {
		t.Fatal(err)
	}
	if u.sources[1].octets, err = io.ReadAll(bundle); err != nil {
		t.Fatal(err)
	}
	for i, octet := range u.sources[0].octets {
		frame := bytes.Repeat([]byte{0x55}, pcapio.E1Timeslots)
		frame[0], frame[1] = []byte{0x9b, 0xdf}[i%2], octet // alignment without CRC-4 (G.704 table 5A)
		u.sources[2].octets = append(u.sources[2].octets, frame...)
	}
	for i := range u.lines {
		u.lines[i] = pcapio.Line{Number: i, File: "test", InLineOrder: i%2 == 1}
	}
	return u
}

func (s *unitScript) step(what, variant, amount byte) pcapio.Unit {
	const bundled, mixed, whole, unshaped, rows = 0, 1, 2, 3, 4
	count, leap := 1+32*int(amount), time.Duration(amount)<<(variant%48)
	bundle := [][]uint8{{1, 2, 3}, {4}, {1}, {5, 6, 7}}[variant/2%4]
	sent := &s.frames[int(amount)%len(s.frames)]
	bits := sent.Frame.Bits().Octets()
	frame := bits[:sent.Frame.Rate().FrameOctets()]
	u := pcapio.Unit{Line: &s.lines[variant%2], Time: s.now, Timeslots: bundle}
	switch what % 16 {
	case 0, 1, 2:
		u.Kind, u.Data = pcapio.Bundle, s.sources[len(bundle)/3].take(count*len(bundle))
	case 3:
		u.Kind, u.Missing = pcapio.Gap, int64(len(bundle))*int64(1+leap/pcapio.OctetTime/64)
	case 4:
		u = pcapio.Unit{Kind: pcapio.WholeLine, Line: &s.lines[whole], Time: s.now, Data: s.sources[2].take(count*32 + int(variant/128))}
	case 5:
		u = pcapio.Unit{Kind: pcapio.Gap, Line: &s.lines[whole], Time: s.now, Missing: int64(1 + leap/pcapio.OctetTime)}
	case 6:
		u.Kind, u.Line, u.Data, u.Subslot = pcapio.Frame, &s.lines[mixed], frame, sent.Subslot
		s.now += time.Duration(variant) * time.Millisecond / 4
	case 7:
		u.Kind, u.Line, u.Data = pcapio.Signalling, &s.lines[mixed], []byte{0, 3, variant, amount}
	case 8:
		u = pcapio.Unit{Kind: pcapio.Unshaped, Line: &s.lines[unshaped], Data: s.sources[variant%3].take(count)}
	case 9:
		u = pcapio.Unit{Kind: pcapio.Row, Line: &s.lines[rows], Data: frame, Digits: 2*len(frame) - int(variant/128), TextLine: 1}
	case 10:
		u.Kind, u.Line = pcapio.RemoteAlarm, &s.lines[[]int{bundled, whole}[variant%2]]
	case 11:
		u = pcapio.Unit{Kind: pcapio.End, Line: &s.lines[int(variant)%len(s.lines)]}
	case 12:
		u = pcapio.Unit{Kind: pcapio.Tick}
	case 13:
		s.now = max(s.now-leap, s.promised)
		u = pcapio.Unit{Kind: pcapio.Clock, Time: s.promised}
	case 14:
		s.now += leap / 64
		u = pcapio.Unit{Kind: pcapio.Clock, Time: s.promised}
	case 15:
		s.promised = s.now
		u = pcapio.Unit{Kind: pcapio.Clock, Time: s.promised}
	}
	return u
}

func FuzzUnits(f *testing.F) {
	fresh, random := newUnitScript(f), rand.NewChaCha8([32]byte{})
	for range 12 {
		steps := make([]byte, 120)
		_, _ = random.Read(steps)
		f.Add(steps)
	}
	f.Fuzz(func(t *testing.T, steps []byte) {
		var records []dissect.Record
		decoder := dissect.NewDecoder(dissect.Options{}, func(r *dissect.Record) { records = append(records, *r) })
		script, live := fresh, false
		decoder.Feed(&pcapio.Unit{Kind: pcapio.Clock})
		for step := range slices.Chunk(steps[:min(len(steps)/3, 200)*3], 3) {
			u := script.step(step[0], step[1], step[2])
			// Files without a clock are there from the start.
			if unclocked := u.Kind == pcapio.Unshaped || u.Kind == pcapio.Row; unclocked && decoder.Reached(u.Line) == 0 && script.promised > 0 {
				continue
			}
			decoder.Feed(&u)
			live = live || u.Kind == pcapio.Tick
		}
		decoder.Close()
		decoder.Timeslots()
		if !live { // where a silent line is not waited for
			expectInOrder(t, records)
		}
		for _, r := range records {
			if r.Time < 0 || r.Offset < 0 || r.IsFrame() && r.Frame.Rate() != r.Rate {
				t.Fatalf("impossible record %+v", r)
			}
		}
	})
}
