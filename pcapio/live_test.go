package pcapio

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/trauscope/trauscope/internal/testtool"
)

// withPipe runs a test on a simulated clock. What it sends goes down the pipe, in order.
func withPipe(t *testing.T, test func(t *testing.T, pipe io.Reader, send func([]byte))) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		reader, writer := io.Pipe()
		defer writer.Close()
		test(t, reader, func(data []byte) {
			go func() { _, _ = writer.Write(data) }()
			synctest.Wait()
		})
	})
}

func (s *steppedCapture) untilOctets(line, n int) {
	s.t.Helper()
	s.until(func() bool { return len(s.ofLine(line).octets()) >= n })
}

func TestCancelEndsALiveInputCleanly(t *testing.T) {
	for _, sent := range []int{0, 1, 5000} {
		withPipe(t, func(t *testing.T, pipe io.Reader, send func([]byte)) {
			s := startCapture(t, Options{Stdin: pipe}, "-")
			send(make([]byte, sent))
			time.AfterFunc(time.Minute, s.cancel)
			if s.finish(); s.err != nil || s.warnings != nil || len(s.octets()) != sent || s.count(End) != min(sent, 1) {
				t.Errorf("sent %d: %d octets, error %v, warnings %q", sent, len(s.octets()), s.err, s.warnings)
			}
		})
	}
}

func TestLiveDataIsPassedOnWithinASecond(t *testing.T) {
	e1cap, _ := e1capRounds(e1capLayouts[0], 3, lateFrom(2, time.Minute))
	tracer, _ := tracerRecording{chunks: 3}.build()
	for name, c := range map[string]struct {
		sent   []byte
		octets int
	}{
		"raw":    {make([]byte, 160), 160},
		"hex":    {[]byte(strings.Repeat("0123456789abcdef", 5) + "\n"), 40},
		"e1cap":  {e1cap, 6 * 160},
		"tracer": {tracer, 3 * 256},
		"WAV":    {wavFile(wavFormat(wavALaw, 1, 8000, 8), wavChunk("data", make([]byte, 800)))[:44+160], 160},
	} {
		t.Run(name, func(t *testing.T) {
			withPipe(t, func(t *testing.T, pipe io.Reader, send func([]byte)) {
				s, began := startCapture(t, Options{Stdin: pipe}, "-"), time.Now()
				send(c.sent)
				time.AfterFunc(time.Second, s.cancel)
				if s.untilOctets(0, c.octets); time.Since(began) >= time.Second {
					t.Error("it was held until the end")
				}
			})
		})
	}
}

func TestASilentPipeHoldsNothingUp(t *testing.T) {
	writeFiles(t, map[string][]byte{"busy": make([]byte, 80000)})
	withPipe(t, func(t *testing.T, pipe io.Reader, send func([]byte)) {
		s := startCapture(t, Options{Stdin: pipe}, "-", "busy")
		if s.untilOctets(1, 80000); s.count(Tick) > QuietTicks {
			t.Errorf("the file waited %d ticks", s.count(Tick))
		}
		send(make([]byte, 160))
		s.untilOctets(0, 160)
		s.cancel()
		s.finish()
		if joined := s.ofLine(0).units[0].Time; joined < 9*time.Second || joined > 10*time.Second || s.count(End) != 2 || s.err != nil {
			t.Errorf("lines %s, error %v", s.lines(), s.err)
		}
	})
}

func TestALatePipeKeepsItsTimeOfDay(t *testing.T) {
	writeFiles(t, map[string][]byte{"file": e1capSeconds(0, 60, 61)})
	withPipe(t, func(t *testing.T, pipe io.Reader, send func([]byte)) {
		s := startCapture(t, Options{Stdin: pipe}, "file", "-")
		s.untilOctets(0, 8000)
		send(e1capSeconds(0, 0, 1))
		s.untilOctets(1, 8000)
		if u := s.ofLine(1).units[0]; u.Time < 0 || !u.Line.Epoch.Add(u.Time).Equal(recordingBegan) {
			t.Errorf("it begins %v after %v, want %v", u.Time, u.Line.Epoch, recordingBegan)
		}
	})
}

func TestAFailureBesideALiveInputIsToldAtOnce(t *testing.T) {
	writeFiles(t, nil)
	withPipe(t, func(t *testing.T, pipe io.Reader, _ func([]byte)) {
		s := startCapture(t, Options{Stdin: pipe}, "-", "missing")
		time.AfterFunc(time.Second, s.cancel)
		if s.finish(); len(s.warnings) != 1 || !strings.HasPrefix(s.warnings[0], "missing: ") || !errors.Is(s.err, fs.ErrNotExist) {
			t.Errorf("warnings %q, error %v", s.warnings, s.err)
		}
	})
}

func TestFollowReadsWhatIsAppended(t *testing.T) {
	content := []byte(noise("", 9000))
	writeFiles(t, map[string][]byte{"growing": nil})
	synctest.Test(t, func(t *testing.T) {
		file, err := os.OpenFile("growing", os.O_APPEND|os.O_WRONLY, 0)
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		s := startCapture(t, Options{Follow: true}, "growing")
		for end := 3000; end <= len(content); end += 3000 {
			time.AfterFunc(time.Second, func() { _, _ = file.Write(content[end-3000 : end]) })
			s.untilOctets(0, end)
		}
		s.cancel()
		if s.finish(); s.err != nil || !bytes.Equal(s.octets(), content) || s.count(Tick) == 0 {
			t.Errorf("%d octets, %d ticks, error %v", len(s.octets()), s.count(Tick), s.err)
		}
	})
}

func TestFollowNoticesTruncation(t *testing.T) {
	writeFiles(t, map[string][]byte{"rotated": make([]byte, 5000)})
	synctest.Test(t, func(t *testing.T) {
		s := startCapture(t, Options{Follow: true}, "rotated")
		s.untilOctets(0, 5000)
		if err := os.Truncate("rotated", 0); err != nil {
			t.Fatal(err)
		}
		if s.finish(); !strings.Contains(fmt.Sprint(s.err), "rotated: was truncated") {
			t.Errorf("error %v", s.err)
		}
	})
}

func TestFIFOsAreReadSideBySide(t *testing.T) {
	writeFiles(t, nil)
	if err := exec.CommandContext(t.Context(), testtool.Require(t, "mkfifo"), "silent", "a", "b").Run(); err != nil {
		t.Fatal(err)
	}
	content := []byte(noise("", 2*pumpChunks*pumpChunkSize))
	s := startCapture(t, Options{}, "silent", "a", "b")
	var writer sync.WaitGroup
	writer.Go(func() { // One writer, which opens them in another order.
		if err := errors.Join(os.WriteFile("b", content, 0o600), os.WriteFile("a", content, 0o600)); err != nil {
			t.Error(err)
		}
	})
	s.until(func() bool { return s.count(End) == 2 })
	writer.Wait()
	s.cancel()
	if s.finish(); s.err != nil || !bytes.Equal(s.ofLine(1).octets(), content) || !bytes.Equal(s.ofLine(2).octets(), content) {
		t.Errorf("lines %s, %d octets, error %v", s.lines(), len(s.octets()), s.err)
	}
}
