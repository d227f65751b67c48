package report

import (
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/pcapio"
)

const (
	// The directions start and stop a little apart, and are switched through at different moments.
	shortestOneWay = time.Second
	// A pause in mid-call has no such excuse.
	shortestPause = 200 * time.Millisecond
	longOneWay    = 2 * time.Second
	longShare     = 0.3
)

// absence is when this direction had no frames though the other had, apart from losses of sync.
func (l *leg) absence() spells {
	absent, other := spells{}, l.other()
	l.line.addWatched(&absent, other.Start, l.Start)
	absent.add(l.absent.first, l.absent.count)
	absent.total += l.absent.total
	if l.releasedAt != 0 {
		l.line.addWatched(&absent, l.releasedAt, other.End)
	} else if l.State == calls.InSync {
		l.line.addWatched(&absent, l.End, other.End) // a list of frames shows no release
	}
	return absent
}

// addWatched adds what the capture saw of a stretch, if that is long enough to matter.
func (l *line) addWatched(s *spells, from, to time.Duration) {
	from, to = max(from, l.Start), min(to, l.End)
	if length := l.watched(from, to); length >= shortestOneWay {
		s.addSpell(from, length)
	}
}

// watched is the length of a stretch without the line's gaps and alarms.
func (l *line) watched(from, to time.Duration) time.Duration {
	return to - from - l.gaps.within(from, to) - l.outages.within(from, to)
}

// oneWayFindings are given for the direction that has the frames.
func (l *leg) oneWayFindings() []Finding {
	missing := [...]string{trau.UnknownDirection: "other direction", trau.Uplink: "downlink", trau.Downlink: "uplink"}[l.Direction()]
	if l.tfoFrames > 0 {
		return nil // the other direction is then PCM
	}
	if other := l.other(); other != nil {
		absent := other.absence()
		if absent.count == 0 {
			return nil
		}
		f := l.finding(OneWay, Note, absent.tally, "The %s had no frames %s while this direction had.", missing, absent.lasting()+",")
		if absent.total >= longOneWay && ratio(absent.total, l.length()) >= longShare && l.Direction() != trau.UnknownDirection {
			f.Severity = Warning
		}
		return []Finding{f}
	}
	return l.unansweredFindings(missing)
}

func (l *leg) unansweredFindings(missing string) []Finding {
	tracked := l.analysis.tracker.Partner(l.Line)
	if tracked == nil || l.Direction() != trau.UnknownDirection && l.Direction() == tracked.Direction() {
		return nil
	}
	partner, absent := l.analysis.lineOf(tracked.Line), spells{}
	partner.addWatched(&absent, l.Start, l.End)
	// A list of frames has only the timeslots that had some.
	if absent.count == 0 || !partner.timeslots[l.Call.Timeslot] && partner.Line.Line.Direction == pcapio.Unstated {
		return nil
	}
	f := l.finding(OneWay, Error, absent.tally, "For %s there were frames in this direction only: the %s, line %d, had none. The call is silent one way.",
		describe.Duration(absent.total), missing, partner.Number)
	if !l.surelyOpposite(tracked) {
		f.Severity, f.Message = Note, f.Message+" That holds if the two lines are one link; say so with --dir or --pair."
	}
	return []Finding{f}
}

func (l *leg) surelyOpposite(partner *calls.Line) bool {
	return len(l.analysis.tracker.Pairs) > 0 || partner.File == l.Line.File && partner.Name != l.Line.Name ||
		partner.Direction() != trau.UnknownDirection && partner.Direction() == calls.Opposite(l.Direction())
}
