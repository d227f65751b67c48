package report

import (
	"fmt"
	"slices"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
)

// coding checks the rules for single control bits.
type coding struct {
	tafDue     int64 // the offset of the next TAF; 0 while none has shown the rhythm
	withoutTAF int
	phase      int
	hasPhase   bool
	inversions int // of the other direction's phase, as ordered here
}

const (
	tafFrames = 24
	// A BTS opens a channel with a frame of zeros, which reads as a SID codeword.
	openingFrames = 2
	invertPhase   = 61
)

func (l *leg) checkCoding(r *dissect.Record, adjacent, damaged bool) {
	f, c := &r.Frame, &l.flags
	if c.hasTAF {
		l.checkTAF(r)
	}
	if c.reserved != nil && !damaged {
		detail := ""
		if l.seen[reservedCode].count == 0 {
			detail = f.Format().Figure.Describe(c.reserved.Positions)
		}
		l.doubt(reservedCode, r.Time, 1, detail).certain = isProtected(f, c.reserved)
	}
	if c.classified && !damaged && l.Frames > openingFrames {
		const speech, validSID = 0, 2
		if word, has := f.SIDWordClass(); has && (word == speech && c.isSID || word == validSID && !c.isSID) {
			l.doubt(sidMismatch, r.Time, 1, "")
		}
	}
	if f.Type() == trau.TypeAMR {
		l.checkPhase(r, adjacent, damaged)
	}
}

// isProtected reports whether a check that has passed covers an item.
func isProtected(f *trau.Frame, item *trau.Item) bool {
	return slices.ContainsFunc(f.Items(), func(other *trau.Item) bool {
		return other.Check != nil && other.Check.Role <= trau.ParityCheck && slices.Contains(other.Check.Covered, item.Positions[0])
	})
}

// checkTAF counts by offsets, so that missing frames and shifts do not upset it.
func (l *leg) checkTAF(r *dissect.Record) {
	const period, slack = tafFrames * frameOctets, frameOctets / 2
	for l.tafDue != 0 && r.Offset-l.tafDue > slack {
		l.tafDue += (r.Offset - l.tafDue - slack + period - 1) / period * period
	}
	due := l.tafDue != 0 && r.Offset-l.tafDue >= -slack
	if l.withoutTAF++; l.tafDue != 0 && due != l.flags.taf || l.tafDue == 0 && l.withoutTAF > 2*tafFrames {
		l.doubt(tafPeriod, r.Time, 1, "")
		l.withoutTAF = 0
	}
	if l.flags.taf || due {
		l.tafDue, l.withoutTAF = r.Offset+period, 0
	}
}

func (l *leg) checkPhase(r *dissect.Record, adjacent, damaged bool) {
	f := &r.Frame
	phase, hasPhase := f.Phase()
	if hasPhase = hasPhase && !damaged; hasPhase && l.hasPhase && adjacent && phase == l.phase {
		if other := l.other(); other != nil && other.inversions > 0 {
			other.inversions = 0
		} else {
			l.doubt(rifPhase, r.Time, 1, "")
		}
	}
	if l.phase, l.hasPhase = phase, hasPhase; !damaged && (f.Code(keyTAC).Value == invertPhase || f.Code(keyPAB).Value == 1) {
		l.inversions++
	}
}

func (l *leg) codingFindings() (findings []Finding) {
	for _, c := range []struct {
		id   ID
		rule rule
		text string
	}{
		{ReservedCode, reservedCode, fmt.Sprintf("held a reserved code, first in %s", l.seen[reservedCode].detail)},
		{RIFPhase, rifPhase, "repeated the phase (RIF) of the frame before, where indication and request should alternate"},
		{TAFPeriod, tafPeriod, "broke the rhythm of TAF, which belongs in every 24th frame"},
		{SIDMismatch, sidMismatch, "had flags that contradict the SID codeword in the D bits"},
	} {
		if b := l.seen[c.rule]; b.count > 0 {
			findings = append(findings, l.judge(c.id, b, "%s of %d %s.", describe.Count(b.count, "frame"), l.Frames, c.text))
		}
	}
	return findings
}
