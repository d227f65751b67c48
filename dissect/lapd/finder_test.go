package lapd_test

import (
	"bytes"
	"cmp"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
)

func octetsOf(t testing.TB, text string) []byte {
	t.Helper()
	octets, err := hex.DecodeString(strings.ReplaceAll(text, " ", ""))
	if err != nil {
		t.Fatal(err)
	}
	return octets
}

func bitsOf(text string, times int) []byte {
	bits := bytes.Repeat([]byte(text), times)
	for i := range bits {
		bits[i] -= '0'
	}
	return bits
}

const flag = "01111110"

func noise(seed byte, n int) []byte {
	octets := make([]byte, n)
	_, _ = rand.NewChaCha8([32]byte{seed}).Read(octets) // it cannot fail
	return octets
}

// link is the bits of one subchannel, and the frames in them.
type link struct {
	rate, subslot uint8
	bits          []byte
	sent          []lapd.Found
}

func (l *link) fill(text string, times int) { l.bits = append(l.bits, bitsOf(text, times)...) }

func (l *link) send(frame []byte) {
	l.sent = append(l.sent, lapd.Found{Offset: int64(len(l.bits) / int(l.rate/8)), Rate: l.rate, Subslot: l.subslot, Raw: frame})
	l.bits = lapd.AppendBits(l.bits, frame)
	l.fill(flag, 1)
}

// timeslot has noise in the other bits.
func (l *link) timeslot() []byte {
	width := int(l.rate / 8)
	octets := noise(1, (len(l.bits)+width-1)/width)
	for i, bit := range l.bits {
		shift := 7 - int(l.subslot)*width - i%width
		octets[i/width] = octets[i/width]&^(1<<shift) | bit<<shift
	}
	return octets
}

// busyLink has frames of all lengths between every kind of fill.
func busyLink(random *rand.Rand, rate, subslot uint8) *link {
	l := &link{rate: rate, subslot: subslot}
	l.fill("0", 3000+random.IntN(8))
	l.fill(flag, 3)
	for range 40 {
		frame := append([]byte{0x02, 0x03, 0x00, 0x00}, noise(byte(random.Uint32()), []int{0, 7, 30, 260}[random.IntN(4)])...)
		if random.IntN(5) == 0 {
			copy(frame[4:], bytes.Repeat([]byte{0xff}, 260))
		}
		l.send(frame)
		switch n := random.IntN(1 << random.IntN(15)); random.IntN(3) {
		case 0:
			l.fill(flag, n)
		case 1:
			l.fill(flag[1:], n)
		case 2:
			l.fill("1", n)
			l.fill(flag, 1)
		}
	}
	return l
}

// find cuts the octets as told, and holds the Finder to what Settled promises.
func find(t testing.TB, octets []byte, taken byte, cut func() int) (found []lapd.Found, flagged bool) {
	t.Helper()
	var f lapd.Finder
	for at := 0; at < len(octets); {
		n, settled := min(cut(), len(octets)-at), min(f.Settled(), int64(at))
		f.Write(int64(at), octets[at:at+n], taken, func(frame lapd.Found) {
			if found = append(found, frame); frame.Offset < settled {
				t.Errorf("a frame at %d came after %d was settled", frame.Offset, settled)
			}
		})
		if at += n; int64(at)-f.Settled() > 1400 {
			t.Fatalf("at %d, only %d is settled", at, f.Settled())
		}
	}
	slices.SortStableFunc(found, func(a, b lapd.Found) int { return cmp.Compare(a.Rate+a.Subslot, b.Rate+b.Subslot) })
	return found, f.Flagged()
}

func whole() int { return math.MaxInt }

func TestAFrameThatAnotherImplementationAccepts(t *testing.T) {
	if got := lapd.CheckSequence([]byte("123456789")); got != 0x906e {
		t.Errorf("the check value is %#x, want 0x906e", got)
	}
	got, _ := find(t, octetsOf(t, "7e 40 c0 00 00 10 44 80 90 10 00 00 05 ed 7e"), 0, whole)
	want := []lapd.Found{{Offset: 1, Rate: 64, Raw: octetsOf(t, "02 03 00 00 08 22 01 09 08 00 00")}}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("found %v, want %v", got, want)
	}
}

func TestEverySubchannelHoweverItIsCut(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, place := range [][2]uint8{{64, 0}, {32, 0}, {32, 1}, {16, 0}, {16, 1}, {16, 2}, {16, 3}} {
		l := busyLink(random, place[0], place[1])
		octets := l.timeslot()
		for _, longest := range []int{1, 7, 60, 5000, math.MaxInt - 1} {
			got, flagged := find(t, octets, 0, func() int { return 1 + random.IntN(longest) })
			if !reflect.DeepEqual(got, l.sent) || !flagged {
				t.Errorf("%v in pieces up to %d: found %d frames, not the %d sent; flagged: %t", place, longest, len(got), len(l.sent), flagged)
			}
		}
		lowest := byte(1) << (8 - (place[1]+1)*place[0]/8)
		if got, flagged := find(t, octets, lowest, whole); got != nil || flagged {
			t.Errorf("%v: found %d frames although a bit is taken", place, len(got))
		}
		if got, _ := find(t, octets, lowest-1, whole); !reflect.DeepEqual(got, l.sent) {
			t.Errorf("%v: found %d frames beside taken bits, want %d", place, len(got), len(l.sent))
		}
	}
}

var poll = []byte{0x02, 0x03, 0x01, 0x01}

func TestABitErrorCostsOnlyItsFrame(t *testing.T) {
	l := &link{rate: 16, subslot: 2}
	l.fill(flag, 3)
	l.send(poll)
	from := len(l.bits)
	l.send(poll)
	to := len(l.bits) - len(flag)
	l.send(poll)
	for i := from; i < to; i++ {
		l.bits[i] ^= 1
		if got, _ := find(t, l.timeslot(), 0, whole); !reflect.DeepEqual(got, []lapd.Found{l.sent[0], l.sent[2]}) {
			t.Errorf("bit %d: found %v", i-from, got)
		}
		l.bits[i] ^= 1
	}
}

func TestAGoodFCSIsNotEnough(t *testing.T) {
	for name, c := range map[string]struct {
		flags int
		frame []byte
		want  int
	}{
		"after fill":                    {3, poll, 1},
		"after a lone flag":             {1, poll, 0},
		"with a one-octet address":      {300, []byte{0x03, 0x03, 0x01, 0x01}, 0},
		"with half a control field":     {300, poll[:3], 0},
		"beyond N201":                   {300, append([]byte{0x02, 0x03}, make([]byte, 2+261)...), 0},
		"with a strange SAPI":           {3, []byte{0x52, 0x03, 0x01, 0x01}, 0},
		"with that SAPI on a sure link": {300, []byte{0x52, 0x03, 0x01, 0x01}, 1},
	} {
		l := &link{rate: 64}
		l.fill("0", 4000)
		l.fill(flag, c.flags)
		l.send(c.frame)
		if got, _ := find(t, l.timeslot(), 0, whole); len(got) != c.want {
			t.Errorf("a frame %s: found %d, want %d", name, len(got), c.want)
		}
	}
}

func TestNoFrameSpansABreak(t *testing.T) {
	l := &link{rate: 64}
	l.fill(flag, 3)
	l.send(poll)
	l.send(poll)
	var f lapd.Finder
	var offsets []int64
	note := func(found lapd.Found) { offsets = append(offsets, found.Offset) }
	f.Write(0, l.timeslot()[:5], 0, note)
	f.Write(105, l.timeslot()[5:], 0, note)
	if want := []int64{100 + l.sent[1].Offset}; !slices.Equal(offsets, want) {
		t.Errorf("frames at %v, want %v", offsets, want)
	}
}

func filled(t testing.TB, kind synth.FillKind, length time.Duration) []byte {
	t.Helper()
	line, err := synth.NewLine(&synth.Scenario{Length: length, Fills: []synth.Fill{{Timeslot: 1, Kind: kind}}}, trau.Uplink, []uint8{1})
	if err != nil {
		t.Fatal(err)
	}
	octets, err := io.ReadAll(line)
	if err != nil {
		t.Fatal(err)
	}
	return octets
}

func TestOtherContentGivesNothing(t *testing.T) {
	faint := noise(3, 4<<20) // µ-law around zero, which is rich in flags and ones
	for i, octet := range faint {
		faint[i] = octet | 0x7e
	}
	for name, octets := range map[string][]byte{
		"noise": noise(2, 32<<20), "speech": filled(t, synth.PCM, 5*time.Minute), "V.110": filled(t, synth.V110, time.Minute), "faint": faint,
	} {
		if got, flagged := find(t, octets, 0, func() int { return 4096 }); got != nil || flagged {
			t.Errorf("%s: found %v; flagged: %t", name, got, flagged)
		}
	}
	for octet := range 256 {
		isFlag := strings.Contains(fmt.Sprintf("%08b%08b", octet, octet), flag)
		if got, flagged := find(t, bytes.Repeat([]byte{byte(octet)}, 3000), 0, whole); got != nil || flagged != isFlag {
			t.Errorf("constant %#02x: found %v; flagged: %t", octet, got, flagged)
		}
	}
}

func FuzzFinder(f *testing.F) {
	for _, rate := range []uint8{64, 32, 16} {
		l := &link{rate: rate}
		l.fill(flag, 40)
		l.send(poll)
		l.fill(flag[1:], 40)
		l.send(poll)
		f.Add(l.timeslot(), byte(0), byte(0))
	}
	f.Fuzz(func(t *testing.T, octets []byte, taken, cut byte) {
		want, wantFlagged := find(t, octets, taken, whole)
		if got, flagged := find(t, octets, taken, func() int { return 1 + int(cut) }); !reflect.DeepEqual(got, want) || flagged != wantFlagged {
			t.Errorf("in pieces: %v, %t; whole: %v, %t", got, flagged, want, wantFlagged)
		}
	})
}

func BenchmarkFinder(b *testing.B) {
	run := func(name string, octets []byte, taken byte) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(octets)))
			var f lapd.Finder
			for offset := int64(0); b.Loop(); offset += int64(len(octets)) {
				f.Write(offset, octets, taken, func(lapd.Found) {})
			}
		})
	}
	for _, kind := range []synth.FillKind{synth.PCM, synth.Noise, synth.LAPD, synth.LAPD16} {
		run(string(kind), filled(b, kind, time.Minute), 0)
	}
	run("idle", bytes.Repeat([]byte{0x54}, 4096), 0)
	run("beside three calls", noise(1, 1<<18), 0xfc)
}
