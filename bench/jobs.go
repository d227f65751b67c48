package main

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
)

// work is a subcommand of trauscope, or the peer.
type work string

const (
	reporting work = "report --json"
	exporting work = "export"
	peerWork  work = "peer"
	// twice is two reports that share nothing, each on a core of its own: the most that a second core can give.
	twice work = "report --json, twice at once"
)

// job is one command to be timed.
type job struct {
	work    work
	capture capture
	cores   int
}

// timing is what was measured of a job.
type timing struct {
	job
	words   []string
	seconds int // of the capture
	frames  int
	digest  [sha256.Size]byte // of the output
	runs    []time.Duration   // sorted
}

func (t *timing) median() time.Duration {
	return (t.runs[(len(t.runs)-1)/2] + t.runs[len(t.runs)/2]) / 2
}

// pace is in multiples of real time.
func (t *timing) pace() float64 { return float64(t.seconds) / t.median().Seconds() }

func (b *bench) trauscopeWords(w work, path string) []string {
	return slices.Concat([]string{b.trauscope}, strings.Fields(string(w)), []string{path})
}

// rehearse runs a job once without a clock, which checks its output and warms the page cache.
func (b *bench) rehearse(j job) (*timing, error) {
	path, err := b.generate(j.capture, 60*b.minutes)
	if err != nil {
		return nil, err
	}
	t := &timing{job: j, seconds: 60 * b.minutes}
	if j.work == peerWork {
		return t, b.rehearsePeer(t, path)
	}
	if j.work == twice {
		t.words, t.seconds = b.trauscopeWords(reporting, path), 2*t.seconds
		return t, nil
	}
	t.words = b.pinned(j.cores, b.trauscopeWords(j.work, path)...)
	var report bytes.Buffer
	var records frameCounter
	digest, out := sha256.New(), io.Writer(&records)
	if j.work == reporting {
		out = &report
	}
	if err := b.execute(io.MultiWriter(digest, out), t.words...); err != nil {
		return nil, err
	}
	digest.Sum(t.digest[:0])
	if t.frames = records.frames; j.work == reporting {
		if t.frames, err = framesInReport(report.Bytes()); err != nil {
			return nil, fmt.Errorf("the report on %s: %w", j.capture.file, err)
		}
	}
	return t, j.capture.checkFrames("trauscope found", t.frames, t.seconds)
}

func (b *bench) rehearsePeer(t *timing, path string) error {
	// Without sync the peer is about as slow as the line itself. It starts at once, so a part tells its pace.
	if t.capture.calls == 0 {
		t.seconds = 1
	} else {
		t.seconds = min(t.seconds, 60)
	}
	t.words = b.pinned(1, b.peer, "count", "e1", t.capture.pattern, "ul", strconv.Itoa(t.seconds*octetsPerSecond), path)
	counts, err := b.output(t.words...)
	if err != nil {
		return err
	}
	var converted int
	if _, err := fmt.Sscan(counts, &t.frames, &converted); err != nil {
		return fmt.Errorf("the peer printed %q instead of two counts: %w", counts, err)
	}
	if err := t.capture.checkFrames("the peer decoded", t.frames, t.seconds); err != nil || !t.capture.converts {
		return err
	}
	return t.capture.checkFrames("the peer converted", converted, t.seconds)
}

func (b *bench) clock(t *timing) error {
	start := time.Now()
	var err error
	if t.work == twice {
		other := make(chan error)
		go func() { other <- b.execute(nil, onProcessors(b.cpus[len(b.cpus)-2:][:1], t.words)...) }()
		err = errors.Join(b.execute(nil, b.pinned(1, t.words...)...), <-other)
	} else {
		err = b.execute(nil, t.words...)
	}
	t.runs = append(t.runs, time.Since(start))
	slices.Sort(t.runs)
	return err
}

func framesInReport(text []byte) (frames int, err error) {
	var report struct{ Channels []struct{ Frames int } }
	err = json.Unmarshal(text, &report)
	for _, channel := range report.Channels {
		frames += channel.Frames
	}
	return frames, err
}

// frameCounter counts the frames among JSON Lines.
type frameCounter struct {
	frames int
	line   []byte
}

func (f *frameCounter) Write(text []byte) (int, error) {
	for piece := range bytes.Lines(text) {
		if f.line = append(f.line, piece...); piece[len(piece)-1] != '\n' {
			break
		}
		if bytes.Contains(f.line, []byte(`"kind":"frame"`)) {
			f.frames++
		}
		f.line = f.line[:0]
	}
	return len(text), nil
}
