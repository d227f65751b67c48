package pipeline

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/pcapio"
)

// advise says, file by file, why there were no frames or what would show more of them.
func (j *Job) advise(result *Result) {
	if j.Notify == nil {
		return
	}
	if given, lines := len(j.Decoding.Directions), len(result.Lines); given > 1 && given != lines {
		j.Notify(pcapio.Notice{Text: fmt.Sprintf("--dir names %d directions, but the capture has %s", given, describe.Count(lines, "line"))})
	}
	for _, pair := range j.Pairs {
		for _, number := range pair {
			if !slices.ContainsFunc(result.Lines, func(l *pcapio.Line) bool { return l.Number == number }) {
				j.Notify(pcapio.Notice{Text: fmt.Sprintf("--pair names line %d, which the capture does not have", number)})
			}
		}
	}
	timeslots := result.Timeslots
	if len(timeslots) == 0 && j.Decoding.Timeslots != nil {
		j.Notify(pcapio.Notice{Text: "the capture has none of the timeslots that --timeslots names; a lone timeslot is number 0"})
	}
	for len(timeslots) > 0 {
		file := timeslots[0].Line.File
		n := slices.IndexFunc(timeslots, func(t dissect.TimeslotSummary) bool { return t.Line.File != file })
		if n < 0 {
			n = len(timeslots)
		}
		if advice := adviceOn(timeslots[:n]); advice != "" {
			j.Notify(pcapio.Notice{Text: file + ": " + advice})
		}
		timeslots = timeslots[n:]
	}
}

func adviceOn(timeslots []dissect.TimeslotSummary) string {
	var frames, undirected int64
	for _, t := range timeslots {
		frames, undirected = frames+t.Frames, undirected+t.Undirected
	}
	switch {
	case frames == 0:
		return "no TRAU frames; " + Contents(timeslots)
	case undirected > 0:
		return fmt.Sprintf("the bits of %s do not show the direction; add --dir ul or --dir dl to see all their fields",
			describe.Count(undirected, "frame"))
	}
	return ""
}

var contentPhrases = map[dissect.Content]string{
	dissect.IdleContent: "an idle pattern", dissect.PCMContent: "PCM audio", dissect.UnknownContent: "data of an unknown kind",
	dissect.TRAUContent: "TRAU frames", dissect.TFOContent: "PCM with TFO", dissect.HDLCContent: "HDLC signalling",
	dissect.GPRSContent: "Ericsson GPRS frames",
}

// Contents says in words what some timeslots hold.
func Contents(timeslots []dissect.TimeslotSummary) string {
	if len(timeslots) == 1 {
		return "it holds " + contentPhrases[timeslots[0].Content]
	}
	var order []dissect.Content
	counts := map[dissect.Content]int{}
	for _, t := range timeslots {
		if counts[t.Content]++; counts[t.Content] == 1 {
			order = append(order, t.Content)
		}
	}
	var parts []string
	for _, content := range order {
		parts = append(parts, contentPhrases[content]+" in "+describe.Count(counts[content], "timeslot"))
	}
	return "it holds " + strings.Join(parts, ", ")
}
