package report

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
)

// rateControl follows the AMR modes and the requests for them (TS 48.060 §5.5.1.2.1).
type rateControl struct {
	modes [trau.NoMode]tally

	request    trau.Mode
	hasRequest bool
	// independent is set once a request has differed from the sender's own mode.
	// A Nokia TCSM2 repeats its mode there, and asks for nothing by it.
	independent bool

	above, ignoring    tally // speech frames above the other's request: in a row, and in long rows
	used, wantedAtMost trau.Mode
}

// patientFrames is ample for stepping down through every mode, one step in 40 ms, and for the way there and back.
const patientFrames = 50

func (l *leg) checkRate(r *dissect.Record) {
	f := &r.Frame
	mode := f.Mode()
	if request := f.Code(keyCMR); request.Note == trau.Ordinary && f.CRC() != trau.Undecided {
		l.request, l.hasRequest = trau.Mode(request.Value), true
		l.independent = l.independent || mode != trau.NoMode && mode != l.request
	}
	if mode == trau.NoMode {
		return
	}
	l.modes[mode].add(r.Time, 1)
	other := l.other()
	if other == nil || !other.running || !other.hasRequest || mode <= other.request {
		l.above = tally{}
		return
	}
	if l.above.add(r.Time, 1); l.above.count == patientFrames {
		l.used, l.wantedAtMost = mode, other.request
		l.ignoring.add(l.above.first, patientFrames)
	} else if l.above.count > patientFrames {
		l.ignoring.count++
	}
}

func (l *leg) rateFindings(agreed agreement) (findings []Finding) {
	if l.ignoring.count > 0 && l.Direction() != trau.UnknownDirection {
		f := l.finding(CMRIgnored, Warning, l.ignoring, "For %s the mode stayed above what the other direction requested: %s against at most %s.",
			describe.Count(l.ignoring.count, "frame"), l.used, l.wantedAtMost)
		if l.Direction() == trau.Uplink && !l.other().independent {
			f.Severity, f.Message = Note, f.Message+" The request always equals the downlink's own mode, which some transcoders send whatever they want."
		}
		findings = append(findings, f)
	}
	set, source := activeSet(l.analysis.options.Codecs, l.Call.Rate), "--codec-list"
	if set == 0 {
		set, source = agreed.modes, agreed.source
	}
	var outside tally
	var names []string
	for mode, t := range l.modes {
		if set != 0 && t.count > 0 && !set.Has(trau.Mode(mode)) {
			outside.add(t.first, t.count)
			outside.first, names = min(outside.first, t.first), append(names, fmt.Sprint(trau.Mode(mode)))
		}
	}
	if outside.count > 0 {
		findings = append(findings, l.judge(ModeOutsideACS, breach{tally: outside, certain: outside.count > 1},
			"%s used %s, but %s allows only %s.", describe.Count(outside.count, "frame"), strings.Join(names, " and "), source, set))
	}
	return findings
}

// activeSet is the modes that a codec list allows on a subchannel, or 0 if it does not say.
// A half-rate channel can have a subchannel of either rate.
func activeSet(entries []codeclist.Entry, rate trau.Rate) codeclist.ModeSet {
	var half, full, others codeclist.ModeSet
	for _, entry := range entries {
		switch set, _ := entry.ACS(); entry.Codec() {
		case codeclist.HRAMR:
			half |= set
		case codeclist.FRAMR:
			full |= set
		default:
			others |= set
		}
	}
	if rate == trau.Rate8 && half != 0 {
		return half
	}
	return cmp.Or(half|full, others)
}
