package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/safetext"
	"github.com/trauscope/trauscope/internal/strip"
)

const textWidth = 80

// Text is the report for people, the findings first.
func (r *Report) Text() string {
	lines := []string{r.Headline()}
	for i := range r.Findings {
		f := &r.Findings[i]
		switch {
		case f.ExplainedBy == nil:
			lines = slices.Concat(lines, []string{"", f.Heading()}, indented(f.Explanation()))
		case i > 0 && r.Findings[i-1].ExplainedBy == nil:
			lines = append(lines, "", f.Heading())
		default:
			lines = append(lines, f.Heading())
		}
	}
	if len(r.Calls) > 0 {
		lines = append(lines, "", FiguresHeading+" Timeline of the call")
	}
	for i := range r.Calls {
		c := &r.Calls[i]
		lines = append(lines, c.Heading())
		for _, f := range c.Directions() {
			lines = append(append(lines, f.Row()+" "+f.Timeline.String()), indented(f.Remarks())...)
		}
	}
	if len(r.Calls) > 0 {
		lines = append(lines, legend())
	}
	for _, line := range r.Lines {
		lines = slices.Concat(lines, []string{"", safetext.Terminal(line.heading())}, indented(r.contentsOf(line.Line)))
	}
	var text strings.Builder
	for _, line := range lines {
		text.WriteString(strings.TrimRight(line, " ") + "\n")
	}
	return text.String()
}

func indented(text string) (lines []string) {
	const indent = "    "
	for _, line := range describe.Wrap(text, textWidth-len(indent)) {
		if line != "" {
			lines = append(lines, indent+line)
		}
	}
	return lines
}

// Headline counts the calls and the findings.
func (r *Report) Headline() string {
	var counts [Error + 1]int
	for i := range r.Findings {
		counts[r.Findings[i].Severity]++
	}
	parts := []string{describe.Count(len(r.Calls), "call")}
	dropped := 0
	for i := range r.Calls {
		if r.Calls[i].Ending == Failed {
			dropped++
		}
	}
	if dropped > 0 {
		parts = append(parts, fmt.Sprint(dropped, " ended by a Connection Failure"))
	} else if counts[Error]+counts[Warning] == 0 && len(r.Calls) > 0 {
		parts = append(parts, "nothing wrong")
	}
	for _, severity := range []Severity{Error, Warning, Note} {
		if counts[severity] > 0 {
			parts = append(parts, describe.Count(counts[severity], severity.String()))
		}
	}
	return strings.Join(parts, ", ") + "."
}

// Heading is the finding in one line.
func (f *Finding) Heading() string {
	heading := fmt.Sprintf("%s %s: %s", strings.ToUpper(f.Severity.String()), f.ID, f.Where())
	if f.ExplainedBy != nil {
		return heading + ", explained by " + f.ExplainedBy.String()
	}
	return heading
}

// Explanation says what happened and where to look next.
func (f *Finding) Explanation() string {
	return fmt.Sprintf("%s %s [%s]", f.Message, f.Advice, f.Clause)
}

var endings = map[Ending]string{
	Released: "released", CaptureEnded: "not ended", OutOfSync: "ended out of sync", Failed: "ended by a Connection Failure",
}

// Heading is the call in one line.
func (c *Call) Heading() string {
	codecs := strings.Join(c.Codecs, " and ")
	if c.TFO {
		codecs += " in TFO"
	}
	return fmt.Sprintf("Call %d: %s, %s, from %s for %s, %s", c.Number, describe.Place(c.Place()), codecs,
		describe.ClockTime(time.Duration(c.Start)), describe.Duration(time.Duration(c.End-c.Start)), endings[c.Ending])
}

// FiguresHeading goes above the rows of figures.
const FiguresHeading = "  Dir Line  Frames   CRC Loss  Talk   DTX    Bad"

// Row is the main figures of a direction.
func (f *Figures) Row() string {
	return fmt.Sprintf("  %-3s %4d %7d %5d %4d %4.0f%% %4.0f%% %5.1f%%", cmp.Or(f.Direction.String(), "?"), f.Line, f.Frames, f.CRCErrors, f.SyncLosses,
		100*f.SpeechShare, 100*f.DTXShare, 100*f.BadFrameRatio)
}

// Remarks are the figures that only some calls have.
func (f *Figures) Remarks() string {
	var remarks, modes []string
	for _, change := range f.Codecs[1:] {
		remarks = append(remarks, change.Codec+" from "+describe.ClockTime(time.Duration(change.Time)))
	}
	for _, m := range f.Modes {
		modes = append(modes, m.Mode+" for "+describe.Duration(time.Duration(m.Seconds)))
	}
	if modes != nil {
		remarks = append(remarks, strings.Join(modes, ", "))
	}
	if f.Orders > 0 {
		remarks = append(remarks, fmt.Sprintf("ordered %s, %+d us", describe.Count(f.Orders, "alignment"), f.OrderedMicros))
	}
	if f.Shifts > 0 {
		remarks = append(remarks, fmt.Sprintf("applied %s, %+d us", describe.Count(f.Shifts, "alignment"), f.AppliedMicros))
	}
	if f.BitErrorRatio > 0 {
		remarks = append(remarks, fmt.Sprintf("bit error ratio %.1e", f.BitErrorRatio))
	}
	return strings.Join(remarks, "; ")
}

func legend() string {
	var text string
	for _, look := range strip.Legend {
		text += fmt.Sprintf("  %c %s", look.Shape(), look)
	}
	return text
}

func (l Line) heading() string {
	direction := ""
	if l.Direction != "" {
		direction = " (" + l.Direction + ")"
	}
	return fmt.Sprintf("Line %d%s, %s: %s", l.Line, direction, describe.Duration(time.Duration(l.End-l.Start)), l.Name)
}

// contentsOf writes "timeslots 1: hdlc; 2-4, 7: trau".
func (r *Report) contentsOf(line int) string {
	var contents []string
	numbers := map[string][]uint8{}
	for _, t := range r.Timeslots {
		if t.Line != line {
			continue
		}
		if numbers[t.Content] = append(numbers[t.Content], t.Timeslot); len(numbers[t.Content]) == 1 {
			contents = append(contents, t.Content)
		}
	}
	for i, content := range contents {
		contents[i] = content + " in ts" + ranges(numbers[content])
	}
	return strings.Join(contents, "; ")
}

func ranges(numbers []uint8) string {
	var parts []string
	for len(numbers) > 0 {
		n := 1
		for n < len(numbers) && int(numbers[n]) == int(numbers[0])+n {
			n++
		}
		part := fmt.Sprint(numbers[0])
		if n > 1 {
			part += fmt.Sprint("-", numbers[n-1])
		}
		parts, numbers = append(parts, part), numbers[n:]
	}
	return strings.Join(parts, ",")
}
