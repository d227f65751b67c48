package report

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
)

// Severity ranks a finding.
type Severity uint8

// The severities.
const (
	Note Severity = iota
	Warning
	Error
)

func (s Severity) String() string { return [...]string{"note", "warning", "error"}[s] }

// MarshalText implements encoding.TextMarshaler.
func (s Severity) MarshalText() ([]byte, error) { return []byte(s.String()), nil }

// ID is a kind of finding. Among findings of one severity, causes come before effects.
type ID uint8

// The kinds.
const (
	E1Alarm ID = iota
	TranscoderFailure
	OneWay
	Slip
	BitErrors
	SyncLoss
	CodecMismatch
	UFEReported
	BadRadio
	TAIgnored
	TAMismatch
	CMRIgnored
	ModeOutsideACS
	ReservedCode
	RIFPhase
	TAFPeriod
	SIDMismatch
	CaptureGap
	idCount
)

var kinds = [idCount]struct{ name, clause, advice string }{
	E1Alarm:           {"e1_alarm", "ITU-T G.706, G.775", "Check the cable, the far port and the transmission path towards this tap."},
	TranscoderFailure: {"transcoder_failure", "TS 48.061 §6.8.1.3", "The BTS drops such a call. Check the transcoder, and the switching of this subchannel."},
	OneWay:            {"one_way", "TS 48.061 §6.6.1.1.3", "Check the switching of this subchannel in the BSC and any cross-connect, and the transcoder."},
	Slip:              {"slip", "ITU-T G.822", "Check which clock each node of the link follows, and the recorder's."},
	BitErrors:         {"bit_errors", "TS 48.061 §6.9", "Check cables, connectors, radio hops and the tap itself."},
	SyncLoss:          {"sync_loss", "TS 48.061 §6.8.1.3", "Look at the frames before it, and at what the other subchannels did then."},
	CodecMismatch:     {"codec_mismatch", "TS 48.061 §6.4", "The transcoder must follow the uplink: check that its pool has this codec."},
	UFEReported:       {"ufe_reported", "TS 48.061 §6.8.1.3", "Move the tap along the link to narrow it down."},
	BadRadio:          {"bad_radio", "TS 48.061 §6.5", "Look at coverage, interference and the transceiver, not at the E1."},
	TAIgnored:         {"ta_ignored", "TS 48.061 §6.6.1", "It adds up to 20 ms of delay. Check that the transcoder receives the uplink, and that it aligns."},
	TAMismatch:        {"ta_mismatch", "TS 48.061 §6.6.1.1.1", "Check the transcoder, and any buffer between it and this tap."},
	CMRIgnored:        {"cmr_ignored", "TS 48.060 §5.5.1.2.1", "Check that both ends have the same active codec set."},
	ModeOutsideACS:    {"mode_outside_acs", "TS 26.103 §5.4", "Compare the AMR configuration of BSC, BTS and transcoder."},
	ReservedCode:      {"reserved_code", "TS 48.061 §6.9.1.1.1", "The filter reserved == 1 shows them. A vendor's extension is possible."},
	RIFPhase:          {"rif_phase", "TS 48.060 §5.5.1.2.1", "Check the sender's software; a handover explains a single change."},
	TAFPeriod:         {"taf_period", "TS 48.060 §5.5.1.1.1", "Check the channel unit of the BTS; a handover explains a single change."},
	SIDMismatch:       {"sid_mismatch", "TS 46.031 §6.1, TS 46.081", "Expect clicks or wrong comfort noise. Check the sender's DTX handler."},
	CaptureGap:        {"capture_gap", "none: a fault of the capture", "Check the recorder's drop counters, or the packet network if a pseudowire was tapped."},
}

func (id ID) String() string { return kinds[id].name }

// MarshalText implements encoding.TextMarshaler.
func (id ID) MarshalText() ([]byte, error) { return []byte(id.String()), nil }

// Finding is one thing that is wrong, however often it happened.
type Finding struct {
	ID       ID       `json:"id"`
	Severity Severity `json:"severity"`
	Message  string   `json:"message"`
	Advice   string   `json:"advice"`
	Clause   string   `json:"clause"`
	// Time is that of the first record that shows it.
	Time  Seconds `json:"time"`
	Count int     `json:"count"`

	Line      int        `json:"line"`
	Timeslot  *uint8     `json:"timeslot,omitempty"`
	Rate      *trau.Rate `json:"rate,omitempty"`
	Subslot   *uint8     `json:"subslot,omitempty"`
	Direction string     `json:"dir,omitempty"`
	Calls     []int      `json:"calls,omitempty"`
	// ExplainedBy names the finding for whose sake this one is only a note.
	ExplainedBy *ID `json:"explained_by,omitempty"`

	// Shown is where that record lies, also when the finding is about more.
	Shown dissect.Place `json:"-"`
}

func newFinding(id ID, severity Severity, line *line, t tally, format string, args ...any) Finding {
	return Finding{
		ID: id, Severity: severity, Message: fmt.Sprintf(format, args...), Advice: kinds[id].advice, Clause: kinds[id].clause,
		Time: Seconds(t.first), Count: t.count, Line: line.Number, Direction: line.Direction().String(), Shown: wholeLine,
	}
}

var wholeLine = dissect.Place{Timeslot: dissect.WholeLine}

func (l *leg) finding(id ID, severity Severity, t tally, format string, args ...any) Finding {
	f := newFinding(id, severity, l.line, t, format, args...)
	f.Direction, f.Calls = l.Direction().String(), []int{l.Call.Number}
	return f.at(l.Call.Place)
}

func (f Finding) at(p dissect.Place) Finding {
	if f.Shown = p; p.Timeslot != dissect.WholeLine {
		f.Timeslot = &p.Timeslot
	}
	if p.Rate != 0 {
		f.Rate, f.Subslot = &p.Rate, &p.Subslot
	}
	return f
}

func (f Finding) explainedBy(cause ID, why string) Finding {
	f.Severity, f.ExplainedBy, f.Message, f.Advice = Note, &cause, f.Message+" "+why, "See "+cause.String()+"."
	return f
}

// Where writes the place and the time, such as "line 0 ts2 16k/1 ul at 8.02s".
func (f *Finding) Where() string {
	parts := []string{fmt.Sprint("line ", f.Line)}
	if f.Timeslot != nil {
		place := dissect.Place{Timeslot: *f.Timeslot}
		if f.Rate != nil {
			place.Rate, place.Subslot = *f.Rate, *f.Subslot
		}
		parts = append(parts, describe.Place(place))
	}
	return strings.Join(strings.Fields(strings.Join(append(parts, f.Direction, "at", describe.ClockTime(time.Duration(f.Time))), " ")), " ")
}

// mostAlike findings of a line stand alone; more are one finding.
const mostAlike = 4

func mergeAndRank(findings []Finding) []Finding {
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(b.Severity, a.Severity), cmp.Compare(a.ID, b.ID), a.Line-b.Line, cmp.Compare(a.Time, b.Time))
	})
	merged := make([]Finding, 0, len(findings))
	for len(findings) > 0 {
		first := findings[0]
		n := 1
		for n < len(findings) && findings[n].Severity == first.Severity && findings[n].ID == first.ID && findings[n].Line == first.Line {
			n++
		}
		if n <= mostAlike {
			merged = append(merged, findings[:n]...)
		} else {
			merged = append(merged, merge(findings[:n]))
		}
		findings = findings[n:]
	}
	return merged
}

func merge(alike []Finding) Finding {
	f := alike[0]
	f.Message, f.Calls = fmt.Sprintf("Found %d times on this line, first on %s: %s", len(alike), describe.Place(f.Shown), f.Message), slices.Clone(f.Calls)
	for _, other := range alike[1:] {
		if f.Count, f.Calls = f.Count+other.Count, append(f.Calls, other.Calls...); other.Shown != f.Shown {
			f.Rate, f.Subslot = nil, nil
		}
		if other.Shown.Timeslot != f.Shown.Timeslot {
			f.Timeslot = nil
		}
	}
	slices.Sort(f.Calls)
	return f
}

// tally counts occurrences and remembers the first.
type tally struct {
	count int
	first time.Duration
}

func (t *tally) add(at time.Duration, n int) {
	if t.count == 0 {
		t.first = at
	}
	t.count += n
}

// times writes "once" or "3 times".
func (t tally) times() string {
	switch t.count {
	case 1:
		return "once"
	case 2:
		return "twice"
	}
	return describe.Count(t.count, "time")
}

// spells are stretches of time.
type spells struct {
	tally
	total, longest time.Duration
}

func (s *spells) addSpell(from, length time.Duration) {
	s.add(from, 1)
	s.total, s.longest = s.total+length, max(s.longest, length)
}

// lasting writes "once, for 2 s" or "3 times, for 2 s in all".
func (s spells) lasting() string {
	if s.count == 1 {
		return "once, for " + describe.Duration(s.total)
	}
	return fmt.Sprintf("%s, for %s in all", s.times(), describe.Duration(s.total))
}
