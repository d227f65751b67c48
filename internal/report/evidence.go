package report

import (
	"slices"
	"time"
)

// rule is something that a single frame can break.
type rule uint8

const (
	wrongBits rule = iota
	reservedCode
	tafPeriod
	sidMismatch
	rifPhase
	taMismatch
	errorReport
	ruleCount
)

// evidence collects broken rules. A frame that is cut by a slip, a loss of sync
// or a release breaks many, so each waits a few frames to be believed.
type evidence struct {
	doubts []doubt
	seen   [ruleCount]breach
}

type breach struct {
	tally
	frames int
	// certain is set once it has happened in a way that no flipped bit explains.
	certain bool
	detail  string // of the first time
}

type doubt struct {
	rule    rule
	frame   int
	at      time.Duration
	count   int
	certain bool
	detail  string
}

const doubtFrames = 4

func (l *leg) doubt(r rule, at time.Duration, count int, detail string) *doubt {
	l.doubts = append(l.doubts, doubt{rule: r, frame: l.Frames, at: at, count: count, detail: detail})
	return &l.doubts[len(l.doubts)-1]
}

// believe takes the doubts up to a frame for facts.
func (e *evidence) believe(frame int) {
	n := 0
	for ; n < len(e.doubts) && e.doubts[n].frame <= frame; n++ {
		e.seen[e.doubts[n].rule].note(e.doubts[n])
	}
	e.doubts = slices.Delete(e.doubts, 0, n)
}

func (b *breach) note(d doubt) {
	if b.count == 0 {
		b.detail = d.detail
	}
	b.add(d.at, d.count)
	b.frames, b.certain = b.frames+1, b.certain || d.certain
}

func (e *evidence) excuse() { e.doubts = e.doubts[:0] }

const (
	// fewestRepeats make a fault of what a flipped bit could have done.
	fewestRepeats = 3
	// exposedBits is about how many bits of a frame can fake a breach, with a margin for chance.
	exposedBits = 30
)

// judge ranks a breach. Control bits have no CRC, so bit errors explain as many as they would cause.
func (l *leg) judge(id ID, b breach, format string, args ...any) Finding {
	f := l.finding(id, Warning, b.tally, format, args...)
	const plausible = 0.1
	switch expected := exposedBits * float64(max(l.errorRatio(), l.line.errorRatio())) * float64(l.Frames); {
	case expected >= plausible && float64(b.count) < fewestRepeats+expected:
		return f.explainedBy(BitErrors, "The line's bit errors explain that.")
	case !b.certain && b.count < fewestRepeats:
		f.Severity, f.Message = Note, f.Message+" So few may be bit errors."
	}
	return f
}

func (l *leg) errorRatio() Ratio { return ratio(int64(l.seen[wrongBits].count), l.checkedBits) }
