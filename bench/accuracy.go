package main

import (
	"bytes"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
)

// traffic is a timeslot full of calls of one kind.
type traffic struct {
	name, call string
	pattern    string // for the peer
}

// fault is what happens to them.
type fault struct {
	name          string
	dir           trau.Direction
	alignEvery    int // frames
	slipEvery     time.Duration
	bitErrorRatio float64
}

func (b *bench) measureAccuracy() error {
	printHeader("Frames found and invented", "Calls", "Line", "Sent",
		"trauscope: found", "garbled", "invented", "Peer: found", "garbled", "invented")
	for _, t := range []traffic{
		{"EFR", "efr", "16"},
		{"HR, 8 kbit/s", "hr8", "hr8"},
		{"AMR 4.75 to 5.90, 8 kbit/s", "amr8,modes=4.75+5.15+5.90", "amr8"},
		{"AMR 7.40, 8 kbit/s", "amr8,modes=7.40", "amr740"},
	} {
		for _, f := range []fault{
			{name: "clean", dir: trau.Uplink},
			{name: "downlink, a time alignment every 25 frames", dir: trau.Downlink, alignEvery: 25},
			{name: "a slip every second", dir: trau.Uplink, slipEvery: 1003 * time.Millisecond}, // so that it wanders through the frame
			{name: "1 bit in 1,000 wrong", dir: trau.Uplink, bitErrorRatio: 1e-3},
			{name: "1 bit in 100 wrong", dir: trau.Uplink, bitErrorRatio: 1e-2},
		} {
			if err := b.compareAccuracy(t, f); err != nil {
				return fmt.Errorf("%s, %s: %w", t.name, f.name, err)
			}
		}
	}
	printNote("One timeslot full of calls, for %d s. A reported frame is found if one was sent on its subchannel within %d octets "+
		"of its place and at most 1 bit in %d differs. It is garbled if more differ, as when it is read out of step or "+
		"a slip falls inside it. It is invented if none was sent there. Of the peer's frames, those count that "+
		"its synchroniser delivers and its frame decoder accepts. The decoder of version 1.3.0 refuses every intact 8 kbit/s frame, "+
		"so at that rate the synchroniser's word is taken.", b.seconds, nearOctets, garbledShare)
	return nil
}

func (b *bench) compareAccuracy(t traffic, f fault) error {
	scenario, err := f.scenario(t, time.Duration(b.seconds)*time.Second)
	if err != nil {
		return err
	}
	path := filepath.Join(b.folder, "timeslot.bin")
	sent, err := record(path, scenario, f.dir)
	if err != nil {
		return err
	}
	ours, err := b.listFrames(b.trauscope, "export", path, "--format", "csv", "-Y", `kind == "frame"`, "-e", "subslot", "-e", "offset", "-e", "raw")
	if err != nil {
		return err
	}
	// The peer stops at the end of the file, which slips move.
	theirs, err := b.listFrames(b.peer, "list", "timeslot", t.pattern, f.dir.String(), strconv.Itoa(2*b.seconds*octetsPerSecond), path)
	if err != nil {
		return err
	}
	cells := []string{t.name, f.name, grouped(len(sent))}
	for _, reported := range [][]placedFrame{ours, theirs} {
		s := scoreFrames(sent, reported)
		cells = append(cells, grouped(s.found), grouped(s.garbled), grouped(s.invented))
	}
	printRow(cells...)
	return nil
}

func (f fault) scenario(t traffic, length time.Duration) (*synth.Scenario, error) {
	calls, err := synth.ParseCalls(t.call + ",subslot=all")
	for i := range calls {
		calls[i].AlignEvery = f.alignEvery
	}
	s := &synth.Scenario{Seed: 1, Length: length, Calls: calls, Idle: 0x55, BitErrorRatio: f.bitErrorRatio}
	for at := f.slipEvery; at > 0 && at < length; at += f.slipEvery {
		s.Slips = append(s.Slips, synth.Slip{At: at, Delete: len(s.Slips)%2 == 1})
	}
	return s, err
}

// record writes a scenario's timeslot and returns its frames. Slips take turns
// to repeat and to delete an octet, so each frame stays near where it was sent.
func record(path string, s *synth.Scenario, dir trau.Direction) (sent []placedFrame, err error) {
	line, err := synth.NewLine(s, dir, s.Timeslots())
	if err != nil {
		return nil, err
	}
	line.OnSent = func(s synth.Sent) {
		octets := s.Frame.Bits().Octets()
		sent = append(sent, placedFrame{place{int(s.Subslot), s.Offset}, octets[:s.Frame.Rate().FrameOctets()]})
	}
	octets, err := io.ReadAll(line)
	if err != nil {
		return nil, err
	}
	return sent, os.WriteFile(path, octets, 0o600)
}

// listFrames runs a command that prints a heading and then "subslot,offset,hex" for each frame.
func (b *bench) listFrames(words ...string) (frames []placedFrame, err error) {
	var out bytes.Buffer
	if err := b.execute(&out, words...); err != nil {
		return nil, err
	}
	_, list, _ := strings.Cut(out.String(), "\n")
	for line := range strings.Lines(list) {
		var f placedFrame
		if _, err := fmt.Sscanf(line, "%d,%d,%x", &f.subslot, &f.offset, &f.octets); err != nil {
			return nil, fmt.Errorf("%s printed %q instead of a frame: %w", words[0], line, err)
		}
		frames = append(frames, f)
	}
	return frames, nil
}
