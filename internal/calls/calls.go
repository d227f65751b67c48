// Package calls groups records into calls, and pairs the two directions of each across lines.
package calls

import (
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
)

// FrameTime is how long a frame lasts.
const FrameTime = 20 * time.Millisecond

// longestHesitation is more than the frames of a list are ever late.
const longestHesitation = 500 * time.Millisecond

// Call is the frames of one subchannel, in one direction or two. It lasts until
// each is released; a loss of sync does not end it.
type Call struct {
	Number int // from 1, in order of start
	dissect.Place
	Start time.Duration
	Legs  []*Leg
}

// Leg is one direction of a call.
type Leg struct {
	ID    int // from 0
	Call  *Call
	Line  *Line
	Other *Leg // nil while the call has only this one
	// Start and End are those of the first and the last frame.
	Start, End time.Duration
	State      State

	direction, lastSign trau.Direction
	run                 int
}

// State is what a leg does.
type State uint8

// The states. A released leg comes back if its frames do while the other leg goes on.
const (
	InSync State = iota
	Lost
	Released
)

// Ended reports whether every leg is released, after which the call gets no more records.
func (c *Call) Ended() bool {
	return c.Legs[0].State == Released && c.Legs[len(c.Legs)-1].State == Released
}

// End is the end of the last frame.
func (c *Call) End() time.Duration { return max(c.Legs[0].End, c.Legs[len(c.Legs)-1].End) }

// Direction is known from the leg's frames, from the other calls of its line, or from the other leg.
func (l *Leg) Direction() trau.Direction {
	if own := l.ownDirection(); own != trau.UnknownDirection || l.Other == nil {
		return own
	}
	return Opposite(l.Other.ownDirection())
}

func (l *Leg) ownDirection() trau.Direction {
	if l.direction != trau.UnknownDirection {
		return l.direction
	}
	return l.Line.Direction()
}

// Opposite turns a known direction round.
func Opposite(d trau.Direction) trau.Direction {
	return [...]trau.Direction{trau.Uplink: trau.Downlink, trau.Downlink: trau.Uplink}[d]
}

// learn wants three frames in a row, since the bits that give a direction have no CRC.
func (l *Leg) learn(sign trau.Direction) {
	if l.run++; sign != l.lastSign {
		l.lastSign, l.run = sign, 1
	}
	if l.run == 3 && sign != trau.UnknownDirection {
		l.direction, l.Line.seen[sign] = sign, true
	}
}

// Tracker follows the calls of a capture. The zero value is ready.
type Tracker struct {
	// Pairs names, by number, the lines that are the two directions of a link. Without any, they are inferred.
	Pairs [][2]int
	Calls []*Call

	lines []*Line // by number; nil where there is none yet
	legs  int
}

// Track takes the next record and returns its leg, or nil if it belongs to none.
// A leg begins with its first frame.
func (t *Tracker) Track(r *dissect.Record) *Leg {
	if r.Rate != trau.Rate16 && r.Rate != trau.Rate8 {
		return nil
	}
	line := t.Line(r.Line)
	slot := line.slot(r.Place)
	leg := *slot
	switch {
	case r.IsFrame():
		if leg == nil || leg.State == Released {
			leg = t.begin(line, r)
			*slot = leg
		}
		if leg.State, leg.End = InSync, r.Time+FrameTime; leg.direction == trau.UnknownDirection {
			leg.learn(r.Frame.Direction())
		}
	case leg == nil || leg.State == Released:
		return nil
	case r.Event == dissect.SyncLost:
		leg.State = Lost
	case r.Event == dissect.Released:
		leg.State = Released
	case r.Event == dissect.SyncAcquired && leg.State == InSync:
		// A list of frames shows the end of a call only by the start of the next.
		if leg.State = Released; leg.Other != nil && leg.Other.State == InSync && r.Time-leg.Other.End > longestHesitation {
			leg.Other.State = Released
		}
	case r.Event != dissect.SyncAcquired:
		return nil
	}
	return leg
}

func (t *Tracker) begin(line *Line, r *dissect.Record) *Leg {
	if earlier := *line.slot(r.Place); earlier != nil && !earlier.Call.Ended() {
		return earlier
	}
	leg := &Leg{ID: t.legs, Line: line, Start: r.Time}
	t.legs++
	if partner := t.Partner(line); partner != nil {
		if other := *partner.slot(r.Place); other != nil && other.Other == nil && other.State != Released && !t.sameWay(other, line, r) {
			leg.Call, leg.Other, other.Other = other.Call, other, leg
		}
	}
	if leg.Call == nil {
		leg.Call = &Call{Number: len(t.Calls) + 1, Place: r.Place, Start: r.Time}
		t.Calls = append(t.Calls, leg.Call)
	}
	leg.Call.Legs = append(leg.Call.Legs, leg)
	return leg
}

func (t *Tracker) sameWay(other *Leg, line *Line, r *dissect.Record) bool {
	way := other.Direction()
	if way == trau.UnknownDirection {
		way = other.lastSign
	}
	return way != trau.UnknownDirection && line.Direction() == trau.UnknownDirection && r.Frame.Direction() == way
}
