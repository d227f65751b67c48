package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// row holds a job of trauscope against another job.
type row struct {
	name          string
	ours, against job
	target        float64 // the least ratio; 0 for none
}

func besidePeer(name string, w work, c capture, target float64) row {
	return row{name, job{w, c, 1}, job{peerWork, c, 1}, target}
}

func onTwoCores(name string, w work, target float64) row {
	return row{name, job{w, efrLine, 2}, job{w, efrLine, 1}, target}
}

func chosenRows(only string) []row {
	return slices.DeleteFunc([]row{
		besidePeer("`report --json`, 124 EFR calls", reporting, efrLine, 6),
		onTwoCores("`report --json`, 124 EFR calls, two cores", reporting, 1.5),
		{"for scale, two such reports at once on two cores", job{twice, efrLine, 2}, job{reporting, efrLine, 1}, 0},
		besidePeer("`report --json`, idle", reporting, idleLine, 100),
		besidePeer("`report --json`, all PCM speech", reporting, pcmLine, 100),
		besidePeer("`export`, 124 EFR calls", exporting, efrLine, 1),
		{"`export`, 124 EFR calls in a SAToP pcap", job{exporting, efrSAToP, 1}, job{peerWork, efrLine, 1}, 1},
		onTwoCores("`export`, 124 EFR calls, two cores", exporting, 0),
		besidePeer("`report --json`, 124 EFR calls, 1 bit in 1,000 wrong", reporting, noisyLine, 0),
		besidePeer("`report --json`, 248 AMR calls at 8 kbit/s, 4.75 to 5.90", reporting, lowAMRLine, 0),
		{"`report --json`, 248 AMR calls at 8 kbit/s, 4.75 to 7.40", job{reporting, anyAMRLine, 1}, job{reporting, lowAMRLine, 1}, 0},
	}, func(r row) bool { return !strings.Contains(r.name, only) })
}

func (b *bench) measureSpeed() error {
	rows := chosenRows(b.only)
	if len(b.cpus) < 2 {
		progress("leaving out the rows for two cores, since there is only one")
		rows = slices.DeleteFunc(rows, func(r row) bool { return r.ours.cores > 1 })
	}
	var order []*timing
	timings := map[job]*timing{}
	for _, r := range rows {
		for _, j := range []job{r.against, r.ours} {
			if timings[j] != nil {
				continue
			}
			t, err := b.rehearse(j)
			if err != nil {
				return err
			}
			timings[j], order = t, append(order, t)
		}
	}
	// Taking turns spreads a slow spell of the machine over all jobs.
	for round := range b.runs {
		progress("timing, round %d of %d", round+1, b.runs)
		for _, t := range order {
			if err := b.clock(t); err != nil {
				return err
			}
		}
	}

	printHeader("Speed", "Work on one E1", "Times real time", "Held against", "Its times real time", "Ratio", "Target", "Holds")
	for _, r := range rows {
		b.printComparison(r, timings[r.ours], timings[r.against])
	}
	printNote("One core unless stated. Each figure is the median wall time of %d runs of the whole process, "+
		"taken in turns, with the output discarded. trauscope gets no hints. The peer is told the E1 frame alignment, the rate, "+
		"the sync pattern and the direction, and prints nothing. It follows one sync pattern at a time, so it cannot "+
		"read 8 kbit/s AMR that moves to 6.70 or 7.40. In version 1.3.0 its decoder refuses every intact 8 kbit/s frame, "+
		"so its time at that rate is that of synchronising alone.", b.runs)
	printRuns(order)
	return nil
}

func (b *bench) printComparison(r row, ours, against *timing) {
	ratio := ours.pace() / against.pace()
	holds, rival := ratio >= r.target, "the peer"
	var targets []string
	if r.target > 0 {
		targets = append(targets, fmt.Sprintf("at least %g", r.target))
	}
	switch {
	case ours.work == twice:
		rival = "one core"
	case ours.cores > against.cores:
		rival, targets = "one core", append(targets, "identical output")
		if ours.digest != against.digest {
			rival, holds = "one core, **whose output differs**", false
		}
	case against.work != peerWork:
		rival = "the row above"
	}
	target, verdict := absent, absent
	if targets != nil {
		target, verdict = strings.Join(targets, ", "), b.verdict(r.name, holds)
	}
	printRow(r.name, rounded(ours.pace()), rival, rounded(against.pace()), rounded(ratio), target, verdict)
}

func printRuns(timings []*timing) {
	millis := func(d time.Duration) string { return rounded(d.Seconds() * 1000) }
	printHeader("Runs", "Command", "Capture", "Seconds read", "Cores", "Frames", "Median, ms", "Range, ms", "Million frames a second")
	for _, t := range timings {
		rate := absent
		if t.capture.calls > 0 && t.frames > 0 {
			rate = rounded(float64(t.frames) / t.median().Seconds() / 1e6)
		}
		printRow(string(t.work), t.capture.file, strconv.Itoa(t.seconds), strconv.Itoa(t.cores), grouped(t.frames),
			millis(t.median()), millis(slices.Min(t.runs))+" to "+millis(slices.Max(t.runs)), rate)
	}
}
