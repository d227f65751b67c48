package pcapio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"
)

var recordingBegan = time.Unix(1700000000, 0).UTC()

// playback is what the reader of a recorder's format made of a file.
type playback struct {
	units           []Unit
	warnings, notes []string
	err             error
}

func (p *playback) source(file io.Reader) *source {
	return &source{Reader: file, name: "file", options: &Options{Notify: func(n Notice) {
		if n.Warning {
			p.warnings = append(p.warnings, n.Text)
		} else {
			p.notes = append(p.notes, n.Text)
		}
	}}}
}

func (p *playback) push(u *Unit) error {
	unit := *u
	unit.Data, unit.Timeslots = bytes.Clone(u.Data), bytes.Clone(u.Timeslots)
	p.units = append(p.units, unit)
	return nil
}

func playBack(read func(*source, sink) error, file []byte) (p playback) {
	p.err = read(p.source(bytes.NewReader(file)), p.push)
	return p
}

func (p playback) octets() (all []byte) {
	for _, u := range p.units {
		all = append(all, u.Data...)
	}
	return all
}

// gaps lists each gap as timeslots:missing@time.
func (p playback) gaps() string {
	var gaps []string
	for _, u := range p.units {
		if u.Kind == Gap {
			gaps = append(gaps, fmt.Sprintf("%v:%d@%v", u.Timeslots, u.Missing, u.Time))
		}
	}
	return strings.Join(gaps, " ")
}

// checkPromises holds the units to what Kind's constants promise.
func (p playback) checkPromises(t *testing.T) {
	t.Helper()
	var clock time.Duration
	begun := map[string]bool{}
	for _, u := range p.units {
		if u.Kind == Clock {
			clock = u.Time
		}
		if u.Kind == Clock || u.Kind == End {
			continue
		}
		stream := fmt.Sprintf("%d %x %t", u.Line.Number, u.Timeslots, u.Kind == Signalling)
		if u.Time < 0 || u.Time < clock && (u.Kind == Signalling || !begun[stream]) {
			t.Fatalf("unit of kind %d at %v, after a clock of %v", u.Kind, u.Time, clock)
		}
		if u.Kind == Gap && (u.Missing <= 0 || u.Timeslots == nil && u.Missing%E1Timeslots != 0) {
			t.Fatalf("gap of %d octets", u.Missing)
		}
		begun[stream] = true
	}
}

func e1capRecord(l e1capLayout, at time.Duration, line, timeslot, mode uint8, payload []byte) []byte {
	record := bytes.Repeat([]byte{0xA5}, l.size)
	stamp := recordingBegan.Add(at)
	if l.stampSize == 16 {
		l.host.PutUint64(record, uint64(stamp.Unix()))
		l.host.PutUint64(record[8:], uint64(stamp.Nanosecond()/1000))
	} else {
		l.host.PutUint32(record, uint32(stamp.Unix()))
		l.host.PutUint32(record[4:], uint32(stamp.Nanosecond()/1000))
	}
	binary.BigEndian.PutUint32(record[l.stampSize:], uint32(len(payload)))
	copy(record[l.stampSize+4:], []byte{line, timeslot, mode, 0})
	return append(record, payload...)
}

// e1capRounds records timeslots 1 and 2. Each record is late by what delay says.
func e1capRounds(l e1capLayout, rounds int, delay func(round int) time.Duration) (file, payloads []byte) {
	for round := range rounds {
		for timeslot := uint8(1); timeslot <= 2; timeslot++ {
			payload := bytes.Repeat([]byte{byte(round), 0x80 | timeslot}, 80)
			at := time.Duration(round)*20*time.Millisecond + delay(round) + time.Duration(timeslot-1)*300*time.Microsecond
			file, payloads = append(file, e1capRecord(l, at, 3, timeslot, e1capRaw, payload)...), append(payloads, payload...)
		}
	}
	return file, payloads
}

func neverLate(int) time.Duration { return 0 }

func lateFrom(first int, by time.Duration) func(int) time.Duration {
	return func(i int) time.Duration {
		if i < first {
			return 0
		}
		return by
	}
}

func TestE1capLayouts(t *testing.T) {
	for _, layout := range e1capLayouts {
		file, want := e1capRounds(layout, 20, neverLate)
		var got playback
		got.err = readE1cap(got.source(iotest.OneByteReader(bytes.NewReader(file))), got.push)
		if !isE1cap(file[:4096]) || got.err != nil || !bytes.Equal(got.octets(), want) || got.warnings != nil {
			t.Fatalf("layout %v: error %v, warnings %q, %d octets of %d", layout, got.err, got.warnings, len(got.octets()), len(want))
		}
		first, second := got.units[0], got.units[1]
		if first.Time != 0 || second.Time != 0 || second.Timeslots[0] != 2 || first.Line.Name != "recorder line 3" || !first.Line.Epoch.Equal(recordingBegan) {
			t.Errorf("layout %v begins with %+v and %+v", layout, first, second)
		}
		if !slices.ContainsFunc(got.units, func(u Unit) bool { return u.Kind == Clock }) {
			t.Errorf("layout %v: no Clock unit", layout)
		}
	}
}

func TestE1capIsNotSeenInTimeslots(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	head := make([]byte, 4096)
	for range 5000 {
		mask, period := []byte{0x01, 0x03, 0x0F, 0xA0, 0xFF}[random.IntN(5)], []int{8, 20, 32, 40, 160, 4096}[random.IntN(6)]
		for i := range head {
			if head[i] = head[i%period]; i < period {
				head[i] = byte(random.Uint32()&random.Uint32()) & mask
			}
		}
		if isE1cap(head) {
			t.Fatalf("taken for a recording: % x", head[:64])
		}
	}
}

func TestE1capTellsLossFromDelay(t *testing.T) {
	const ms = time.Millisecond
	random := rand.New(rand.NewPCG(3, 4))
	for _, c := range []struct {
		name  string
		delay func(round int) time.Duration
		gaps  string
	}{
		{"jitter", func(int) time.Duration { return time.Duration(random.IntN(40)) * ms }, ""},
		{"drift", func(i int) time.Duration { return time.Duration(i) * 10 * time.Microsecond }, ""},
		{"bursts", func(i int) time.Duration { return time.Duration(9-i%10) * 20 * ms }, ""},
		{"stall", func(i int) time.Duration { return min(lateFrom(100, time.Hour)(i), time.Duration(max(250-i, 0))*19*ms) }, ""},
		{"one stamp ahead", func(i int) time.Duration { return lateFrom(100, time.Hour)(i) - lateFrom(101, time.Hour)(i) }, ""},
		{"one stamp behind", func(i int) time.Duration { return lateFrom(101, time.Hour)(i) - lateFrom(100, time.Hour)(i) }, ""},
		{"clock set back", lateFrom(100, -time.Hour), ""},
		{"one record lost", lateFrom(100, 20*ms), "[1]:160@2s [2]:160@2s"},
		{"alarm", func(i int) time.Duration { return lateFrom(100, time.Second)(i) + time.Duration(random.IntN(3))*ms }, "[1]:8000@2s [2]:8000@2s"},
		{"a year", lateFrom(100, 8760*time.Hour), "[1]:252288000000@2s [2]:252288000000@2s"},
		{"two alarms", func(i int) time.Duration { return lateFrom(100, time.Second)(i) + lateFrom(102, time.Second)(i) },
			"[1]:8000@2s [2]:8000@2s [1]:8000@3.04s [2]:8000@3.04s"},
	} {
		file, want := e1capRounds(e1capLayouts[0], 5000, c.delay)
		got := playBack(readE1cap, file)
		got.checkPromises(t)
		if got.err != nil || got.gaps() != c.gaps || !bytes.Equal(got.octets(), want) {
			t.Errorf("%s: error %v, gaps %.200q, want %q", c.name, got.err, got.gaps(), c.gaps)
		}
	}
}

func TestE1capRefusesAnAbsurdJump(t *testing.T) {
	file, want := e1capRounds(e1capLayouts[0], 40, lateFrom(20, 2*MaxGap))
	got := playBack(readE1cap, file)
	if !strings.Contains(fmt.Sprint(got.err), "byte 7360: the recorder's clock jumps ahead by 800 days") || !bytes.Equal(got.octets(), want[:6400]) {
		t.Errorf("error %v after %d octets", got.err, len(got.octets()))
	}
}

func TestE1capSignallingAndOtherModes(t *testing.T) {
	l := e1capLayouts[0]
	got := playBack(readE1cap, slices.Concat(
		e1capRecord(l, 0, 0, 5, 2, make([]byte, 40)),
		e1capRecord(l, time.Millisecond, 0, 5, 2, make([]byte, 40)),
		e1capRecord(l, time.Second, 0, 16, e1capHDLC, []byte{0xFA, 0x03, 0x7F})))
	u := got.units[0]
	if u.Kind != Signalling || u.Time != time.Second || u.Timeslots[0] != 16 || len(got.octets()) != 3 || len(got.notes) != 1 {
		t.Errorf("got %+v and notes %q", u, got.notes)
	}
}

func TestE1capSkipsADamagedRecord(t *testing.T) {
	file, want := e1capRounds(e1capLayouts[0], 60, neverLate)
	file[20*184+8] = 0xFF
	got := playBack(readE1cap, file)
	if got.gaps() != "[1]:160@200ms" || !bytes.Equal(got.octets(), slices.Delete(want, 3200, 3360)) ||
		!strings.Contains(fmt.Sprint(got.warnings), "byte 3680") {
		t.Errorf("gaps %q, warnings %q", got.gaps(), got.warnings)
	}
}

func TestE1capCutAnywhere(t *testing.T) {
	for _, layout := range e1capLayouts[:3] {
		file, want := e1capRounds(layout, 3, neverLate)
		record := layout.size + 160
		for cut := range file {
			got := playBack(readE1cap, file[:cut])
			if got.err != nil || !bytes.HasPrefix(want, got.octets()) {
				t.Fatalf("header of %d, cut at %d: error %v or wrong octets", layout.size, cut, got.err)
			}
			if cut >= record+layout.size && (len(got.octets()) < cut/record*160 || (got.warnings != nil) != (cut%record != 0)) {
				t.Fatalf("header of %d, cut at %d: %d octets, warnings %q", layout.size, cut, len(got.octets()), got.warnings)
			}
		}
	}
}

// waitingInput calls a function where a live input would keep its reader waiting.
type waitingInput func()

func (wait waitingInput) Read([]byte) (int, error) {
	wait()
	return 0, io.EOF
}

func TestE1capReleasesLateRecordsOnTicks(t *testing.T) {
	file, want := e1capRounds(e1capLayouts[0], 12, lateFrom(10, time.Minute))
	var got playback
	var held, released int
	src := got.source(nil)
	src.Reader = io.MultiReader(bytes.NewReader(file), waitingInput(func() {
		held = len(want) - len(got.octets())
		got.err = errors.Join(src.onTick(), src.onTick())
		released = len(got.octets())
	}))
	if err := readE1cap(src, got.push); err != nil || got.err != nil || held != 4*160 || released != len(want) {
		t.Errorf("errors %v and %v; %d octets held, %d of %d released", err, got.err, held, released, len(want))
	}
}

func TestRecorderReadersPassErrorsOn(t *testing.T) {
	e1cap, _ := e1capRounds(e1capLayouts[0], 3, neverLate)
	tracer, _ := tracerRecording{chunks: 3}.build()
	failure := errors.New("failure")
	for _, c := range []struct {
		read func(*source, sink) error
		file []byte
	}{{readE1cap, e1cap}, {readTracer, tracer}, {readWAV, wavFile(wavFormat(wavALaw, 1, 8000, 8), wavChunk("data", []byte("ab")))}} {
		var got playback
		ending := func(err error) *source {
			return got.source(io.MultiReader(bytes.NewReader(c.file), iotest.ErrReader(err)))
		}
		if err := c.read(ending(io.EOF), func(*Unit) error { return failure }); !errors.Is(err, failure) {
			t.Errorf("failed push gave %v", err)
		}
		if err := c.read(ending(failure), got.push); !errors.Is(err, failure) || got.units == nil {
			t.Errorf("failed read gave %v after %d units", err, len(got.units))
		}
		if err := c.read(ending(io.ErrUnexpectedEOF), got.push); err != nil || len(got.warnings) != 1 {
			t.Errorf("cut gave %v and warnings %q", err, got.warnings)
		}
	}
}

func fuzzRecorder(f *testing.F, is func([]byte) bool, read func(*source, sink) error) {
	f.Fuzz(func(t *testing.T, file []byte) {
		is(file)
		got := playBack(read, file)
		got.checkPromises(t)
		if len(got.octets()) > len(file) {
			t.Fatalf("%d octets from a file of %d", len(got.octets()), len(file))
		}
	})
}

func FuzzE1cap(f *testing.F) {
	for _, layout := range e1capLayouts {
		file, _ := e1capRounds(layout, 3, lateFrom(1, time.Minute))
		f.Add(file)
	}
	fuzzRecorder(f, isE1cap, readE1cap)
}
