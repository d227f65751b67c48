package pcapio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

// steppedCapture is a capture that a test reads step by step.
type steppedCapture struct {
	playback
	t       *testing.T
	capture *Capture
	cancel  context.CancelFunc
}

func startCapture(t *testing.T, options Options, names ...string) *steppedCapture {
	t.Helper()
	ctx, cancel := context.WithCancel(t.Context())
	s := &steppedCapture{t: t, cancel: cancel}
	options.Notify = s.source(nil).options.Notify
	var err error
	if s.capture, err = Open(ctx, options, names...); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = s.capture.Close() })
	return s
}

func (s *steppedCapture) step() bool {
	unit, err := s.capture.Next()
	if err == nil {
		return s.push(unit) == nil
	}
	if !errors.Is(err, io.EOF) {
		s.err = err
	}
	return false
}

func (s *steppedCapture) until(done func() bool) {
	s.t.Helper()
	const hopeless = 300 // ticks
	for !done() {
		if !s.step() || s.count(Tick) > hopeless {
			s.t.Fatalf("gave up after %d octets and %d ticks, error %v", len(s.octets()), s.count(Tick), s.err)
		}
	}
}

func (s *steppedCapture) finish() {
	for s.step() {
	}
}

func (p playback) count(kind Kind) (n int) {
	for _, u := range p.units {
		if u.Kind == kind {
			n++
		}
	}
	return n
}

func (p playback) ofLine(number int) (line playback) {
	for _, u := range p.units {
		if u.Line != nil && u.Line.Number == number {
			line.units = append(line.units, u)
		}
	}
	return line
}

// lines lists each line as number:file:name@start, and checks that one End closes it.
func (s *steppedCapture) lines() string {
	var lines []string
	for _, u := range s.units {
		if u.Kind != End {
			continue
		}
		line := s.ofLine(u.Line.Number)
		if line.count(End) != 1 || line.units[len(line.units)-1].Kind != End {
			s.t.Errorf("line %d goes on after its end", u.Line.Number)
		}
		lines = append(lines, fmt.Sprintf("%d:%s:%s@%v", u.Line.Number, u.Line.File, u.Line.Name, line.units[0].Time))
	}
	slices.Sort(lines)
	return strings.Join(lines, " ")
}

// writeFiles makes them in a new working folder.
func writeFiles(t *testing.T, files map[string][]byte) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := os.WriteFile(name, content, 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

// e1capSeconds records a timeslot of one line.
func e1capSeconds(line uint8, from, to time.Duration) (file []byte) {
	for at := from * time.Second; at < to*time.Second; at += 20 * time.Millisecond {
		file = append(file, e1capRecord(e1capLayouts[0], at, line, 1, e1capRaw, make([]byte, 160))...)
	}
	return file
}

func TestFilesShareOneTimeAxis(t *testing.T) {
	writeFiles(t, map[string][]byte{
		"late":   slices.Concat(e1capSeconds(7, 2, 5), e1capSeconds(4, 5, 6)),
		"stereo": wavFile(wavFormat(wavALaw, 2, 8000, 8), wavChunk("data", make([]byte, 800))),
		"raw":    make([]byte, 48000),
		"early":  e1capSeconds(0, 0, 6),
	})
	s := startCapture(t, Options{}, "late", "stereo", "raw", "early")
	s.finish()
	s.checkPromises(t)
	const want = "0:late:recorder line 7@2s 1:late:recorder line 4@5s 2:stereo:left channel@0s 3:stereo:right channel@0s 4:raw:raw@0s 5:early:recorder line 0@0s"
	if got := s.lines(); got != want || s.err != nil || s.warnings != nil || s.count(Tick) != 0 {
		t.Errorf("got %s\nwant %s\nerror %v, warnings %q, %d ticks", got, want, s.err, s.warnings, s.count(Tick))
	}
	for number, epoch := range []time.Time{recordingBegan, recordingBegan, {}, {}, {}, recordingBegan} {
		if got := s.ofLine(number).units[0].Line.Epoch; !got.Equal(epoch) {
			t.Errorf("line %d has the epoch %v", number, got)
		}
	}
	var latest time.Duration
	for _, u := range s.units {
		if u.Data == nil {
			continue
		}
		if latest = max(latest, u.Time); latest-u.Time > time.Second {
			t.Fatalf("line %d is at %v when another has reached %v", u.Line.Number, u.Time, latest)
		}
	}
}

func TestABadFileKeepsItsLineNumber(t *testing.T) {
	writeFiles(t, map[string][]byte{"a": {1}, "empty": nil, "b": {2}})
	s := startCapture(t, Options{}, "a", "missing", "empty", "b")
	s.finish()
	if got := s.lines(); got != "0:a:a@0s 3:b:b@0s" || !errors.Is(s.err, fs.ErrNotExist) || s.warnings != nil {
		t.Errorf("lines %s, error %v, warnings %q", got, s.err, s.warnings)
	}
}

func TestCountingLinesRepeatsNoWarning(t *testing.T) {
	file := e1capSeconds(0, 0, 1)
	writeFiles(t, map[string][]byte{"cut": file[:len(file)-1], "whole": file})
	s := startCapture(t, Options{}, "cut", "whole")
	if s.finish(); len(s.warnings) != 1 || !strings.HasPrefix(s.warnings[0], "cut: ") {
		t.Errorf("warnings %q", s.warnings)
	}
}

func TestDecoderKeepsUnshapedFilesInStep(t *testing.T) {
	const seconds = 3
	octetsASecond := []int{8000 * E1Timeslots, 8000}
	writeFiles(t, map[string][]byte{"e1": make([]byte, seconds*octetsASecond[0]), "timeslot": bytes.Repeat([]byte{1}, seconds*octetsASecond[1])})
	var reached [2]time.Duration
	s := startCapture(t, Options{}, "e1", "timeslot")
	s.capture.Pace(func(l *Line) time.Duration { return reached[l.Number] })
	for s.step() {
		if u := s.units[len(s.units)-1]; u.Kind == Unshaped {
			reached[u.Line.Number] += time.Duration(len(u.Data)) * time.Second / time.Duration(octetsASecond[u.Line.Number])
		}
		if (reached[0] - reached[1]).Abs() > time.Second {
			t.Fatalf("the lines have reached %v", reached)
		}
	}
	if reached != [2]time.Duration{seconds * time.Second, seconds * time.Second} {
		t.Errorf("the lines end at %v", reached)
	}
}
