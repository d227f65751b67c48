package extract

import (
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
)

const (
	// longestPause bounds the padding where a call has no frame either way, as after a jump of the capture's clock.
	longestPause = 5 * time.Minute
	// longestStep lies between a frame with the longest time alignment (20 + 19.625 ms)
	// and a missing frame with an advance (40 - 0.25 ms).
	longestStep = 39700 * time.Microsecond
	// mostLag is the frames by which time alignments may put a file ahead of the clock before it is padded.
	mostLag = 2
	// runToChange frames in a row make a change of codec. The type code has no CRC, so fewer are damaged frames.
	runToChange = 3
)

// call gives the frames of both directions their places on one scale of 20 ms slots.
type call struct {
	*calls.Call
	sides   []*side
	matched bool
	latest  time.Duration // the last frame either way
	skipped time.Duration // cut out of pauses
}

// side is one direction. It has a track for each codec that it has used.
type side struct {
	leg          *calls.Leg
	spool        *spool
	origin, last time.Duration // of slot 0 and of the last frame, in the call's own time
	next         int64         // slot
	seen         int64         // frames
	tracks       []*track
	current      *track
	rival        *codec // of the held frames
	held         []placedFrame
}

type placedFrame struct {
	trau.Frame
	slot int64
}

func (c *call) add(leg *calls.Leg, r *dissect.Record, spool *spool) {
	if pause := r.Time - c.latest; pause > longestPause {
		c.skipped += (pause - longestPause).Truncate(calls.FrameTime)
	}
	c.latest = max(c.latest, r.Time)
	now := r.Time - c.Start - c.skipped
	i := slices.IndexFunc(c.sides, func(s *side) bool { return s.leg == leg })
	if i < 0 {
		i = len(c.sides)
		first := max(now, 0).Round(calls.FrameTime)
		c.sides = append(c.sides, &side{leg: leg, spool: spool, origin: now - first, last: now, next: int64(first / calls.FrameTime)})
	}
	c.sides[i].add(&r.Frame, c.sides[i].place(now))
}

// place keeps frames that follow each other together, and goes by the clock after a missing one.
func (s *side) place(now time.Duration) int64 {
	slot := s.next
	byClock := int64((now - s.origin).Round(calls.FrameTime) / calls.FrameTime)
	if now-s.last > longestStep || byClock > slot+mostLag {
		slot = max(slot, byClock)
	}
	s.last, s.next = now, slot+1
	return slot
}

func (s *side) add(f *trau.Frame, slot int64) {
	s.seen++
	switch codec := codecOf(f); {
	case codec == nil: // its slot is padded later
	case s.current != nil && codec == s.current.codec:
		s.held = s.held[:0]
		s.current.put(f, slot)
	default:
		if codec != s.rival {
			s.rival, s.held = codec, s.held[:0]
		}
		if s.held = append(s.held, placedFrame{*f, slot}); len(s.held) == runToChange {
			s.change()
		}
	}
}

func (s *side) change() {
	i := slices.IndexFunc(s.tracks, func(t *track) bool { return t.codec == s.rival })
	if i < 0 {
		i, s.tracks = len(s.tracks), append(s.tracks, newTrack(s.rival, s.spool))
	}
	s.current = s.tracks[i]
	for i := range s.held {
		s.current.put(&s.held[i].Frame, s.held[i].slot)
	}
	s.held = s.held[:0]
}

// end accepts a short run only if it is all that there was.
func (s *side) end() {
	if s.current == nil && len(s.held) > 0 && int64(len(s.held)) == s.seen {
		s.change()
	}
	if s.current != nil {
		s.current.padTo(s.next)
	}
}
