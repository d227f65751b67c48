package calls

import (
	"slices"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Line is a line and its latest legs.
type Line struct {
	*pcapio.Line
	// Given is the direction that the user or the carrier states.
	Given trau.Direction

	seen [trau.Downlink + 1]bool
	// legs has, for each timeslot, 16 kbit/s subchannels from 4 on and those of 8 kbit/s from 8.
	legs [256]*[16]*Leg
}

func (l *Line) slot(p dissect.Place) **Leg {
	if l.legs[p.Timeslot] == nil {
		l.legs[p.Timeslot] = new([16]*Leg)
	}
	return &l.legs[p.Timeslot][(12-uint8(p.Rate)/2+p.Subslot)%16]
}

// Direction is the one given, or the one that all the line's calls have shown.
func (l *Line) Direction() trau.Direction {
	switch up, down := l.seen[trau.Uplink], l.seen[trau.Downlink]; {
	case l.Given != trau.UnknownDirection || up == down:
		return l.Given
	case up:
		return trau.Uplink
	}
	return trau.Downlink
}

// Line returns a line, which it adds if need be. A line without records counts only if it is added.
func (t *Tracker) Line(info *pcapio.Line) *Line {
	for len(t.lines) <= info.Number {
		t.lines = append(t.lines, nil)
	}
	if t.lines[info.Number] == nil {
		t.lines[info.Number] = &Line{Line: info}
	}
	return t.lines[info.Number]
}

func (t *Tracker) linesWhere(wanted func(*Line) bool) []*Line {
	return slices.DeleteFunc(slices.Clone(t.lines), func(l *Line) bool { return l == nil || l.Signalling || !wanted(l) })
}

// Partner returns the other direction of a line's link, or nil if there is none or it is in doubt.
func (t *Tracker) Partner(line *Line) *Line {
	for _, pair := range t.Pairs {
		if i := slices.Index(pair[:], line.Number); i >= 0 && pair[1-i] < len(t.lines) {
			return t.lines[pair[1-i]]
		}
	}
	if len(t.Pairs) > 0 {
		return nil
	}
	link := t.linesWhere(func(l *Line) bool { return l.File == line.File })
	if len(link) != 2 {
		link = t.linesWhere(func(*Line) bool { return true })
	}
	if len(link) != 2 {
		link = t.linesWhere(func(l *Line) bool { return l.Given != trau.UnknownDirection })
	}
	i := slices.Index(link, line)
	if len(link) != 2 || i < 0 || line.Direction() != trau.UnknownDirection && line.Direction() == link[1-i].Direction() {
		return nil
	}
	return link[1-i]
}

// Unpaired reports that there are too many lines to tell which belong together.
func (t *Tracker) Unpaired() bool {
	lines := t.linesWhere(func(*Line) bool { return true })
	return len(t.Pairs) == 0 && len(lines) > 2 && slices.ContainsFunc(lines, func(l *Line) bool { return t.Partner(l) == nil })
}
