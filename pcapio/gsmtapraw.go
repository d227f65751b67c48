package pcapio

import (
	"bytes"
	"time"
)

// gsmtapStream is the RAW packets of one timeslot. They have no numbers, so only
// the clock shows a loss: after a delay the packets catch up, after a loss they stay late.
type gsmtapStream struct {
	timeslot   uint8
	timeline   flowTimeline
	due        time.Duration // when the packet after those written should arrive
	late       []arrival
	lateOctets int
}

func (s *gsmtapStream) duration(octets int) time.Duration {
	return time.Duration(int64(octets)/s.timeline.width()) * OctetTime
}

// jitter is the lateness that means nothing.
func (s *gsmtapStream) jitter(a arrival) time.Duration {
	return max(10*time.Millisecond, s.duration(a.size())*3/4)
}

func (s *gsmtapStream) take(a arrival) error {
	if a.time-s.due-s.duration(s.lateOctets) <= s.jitter(a) {
		if err := s.writeLate(); err != nil {
			return err
		}
		return s.write(a)
	}
	a.payload = bytes.Clone(a.payload)
	s.late = append(s.late, a)
	s.lateOctets += a.size()
	if len(s.late) > reorderPackets || s.lateOctets > reorderOctets {
		return s.judgeLate()
	}
	return nil
}

func (s *gsmtapStream) write(a arrival) error {
	// Follow the earliest packets at once, and a slow sender's drift slowly.
	lateness := a.time - s.due
	s.due += min(lateness, s.jitter(a)/256) + s.duration(a.size())
	if a.snapped > 0 {
		return s.timeline.miss(int64(a.size()))
	}
	return s.timeline.write(a.payload, false)
}

func (s *gsmtapStream) writeLate() error {
	late := s.late
	s.late, s.lateOctets = nil, 0
	for _, a := range late {
		if err := s.write(a); err != nil {
			return err
		}
	}
	return nil
}

// judgeLate makes a gap of the lateness that all held packets share, if it stands out from their scatter.
func (s *gsmtapStream) judgeLate() error {
	first := s.late[0]
	least, most, due := first.time-s.due, time.Duration(0), s.due
	for _, a := range s.late {
		least, most = min(least, a.time-due), max(most, a.time-due)
		due += s.duration(a.size())
	}
	scatter := min(most-least, reorderTime)
	if len(s.late) < 3 {
		scatter = reorderTime
	}
	if least > s.jitter(first)+scatter {
		each := s.duration(first.size())
		packets := (least + each/2) / each
		if err := s.timeline.miss(int64(packets) * int64(first.size())); err != nil {
			return err
		}
		s.due += packets * each
	}
	// A second loss among the held packets gets its own gap.
	rest := s.late[1:]
	s.late, s.lateOctets = nil, 0
	if err := s.write(first); err != nil {
		return err
	}
	for _, a := range rest {
		if err := s.take(a); err != nil {
			return err
		}
	}
	return nil
}

func (s *gsmtapStream) release(p patience) error {
	for len(s.late) > 0 && p.over(s.late[0].time, s.late[0].tick, reorderTime) {
		if err := s.judgeLate(); err != nil {
			return err
		}
	}
	if p.ended {
		return s.timeline.closeGap()
	}
	return nil
}
