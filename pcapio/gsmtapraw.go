package pcapio

import (
	"bytes"
	"slices"
	"time"
)

// gsmtapStream is the RAW packets of one timeslot. They have no numbers, so only
// the clock shows a loss: after a delay the packets catch up, after a loss they stay late.
type gsmtapStream struct {
	timeslot    uint8
	timeline    flowTimeline
	due         time.Duration // when the packet after those written should arrive
	steppedBack bool          // the last packet came earlier than a burst explains
	worstDelay  time.Duration // that the packets have caught up with
	late        []arrival
	lateOctets  int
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
		if len(s.late) > 0 {
			s.worstDelay = max(s.worstDelay, min(s.late[0].time-s.due, reorderTime))
		}
		if err := s.writeLate(len(s.late)); err != nil {
			return err
		}
		return s.write(a)
	}
	a.payload = bytes.Clone(a.payload)
	s.late = append(s.late, a)
	s.lateOctets += a.size()
	if len(s.late) > reorderPackets || s.lateOctets > reorderOctets {
		return s.judgeLate(0)
	}
	return nil
}

func (s *gsmtapStream) write(a arrival) error {
	// Follow the earliest packets at once, and a slow sender's drift slowly.
	// One wild timestamp is not followed: all after it would seem late.
	lateness, length := a.time-s.due, s.duration(a.size())
	stepsBack := lateness < -length-s.jitter(a)
	if !stepsBack || s.steppedBack {
		s.due += min(lateness, s.jitter(a)/256)
	}
	s.due += length
	s.steppedBack = stepsBack
	if a.snapped > 0 {
		return s.timeline.miss(int64(a.size()))
	}
	return s.timeline.write(a.payload, false)
}

func (s *gsmtapStream) writeLate(count int) error {
	for range count {
		a := s.late[0]
		s.late[0], s.late = arrival{}, s.late[1:]
		s.lateOctets -= a.size()
		if err := s.write(a); err != nil {
			return err
		}
	}
	return nil
}

// judgeLate makes a gap of the lateness that all held packets share, if it stands
// out from their scatter and from doubt. What is late even then waits for its own gap.
func (s *gsmtapStream) judgeLate(doubt time.Duration) error {
	lateness, due := make([]time.Duration, len(s.late)), s.due
	for i, a := range s.late {
		lateness[i] = a.time - due
		due += s.duration(a.size())
	}
	first := s.late[0]
	var lost time.Duration
	if least := slices.Min(lateness); least > s.jitter(first)+max(doubt, scatter(lateness)) {
		each := s.duration(first.size())
		packets := (least + each/2) / each
		if err := s.timeline.miss(int64(packets) * int64(first.size())); err != nil {
			return err
		}
		lost = packets * each
		s.due += lost
	}
	settled := 1
	for i, a := range s.late {
		if lateness[i]-lost <= s.jitter(a) {
			settled = i + 1
		}
	}
	return s.writeLate(settled)
}

// scatter is the median change from one value to the next, which a further loss among them does not raise.
func scatter(lateness []time.Duration) time.Duration {
	if len(lateness) < 3 {
		return 0
	}
	changes := make([]time.Duration, len(lateness)-1)
	for i := range changes {
		changes[i] = (lateness[i+1] - lateness[i]).Abs()
	}
	slices.Sort(changes)
	return min(changes[(len(changes)-1)/2], reorderTime)
}

func (s *gsmtapStream) release(p patience) error {
	for len(s.late) > 0 && p.over(s.late[0].time, s.late[0].tick, reorderTime) {
		var doubt time.Duration
		if p.ended {
			doubt = s.worstDelay // they had no time to catch up
		}
		if err := s.judgeLate(doubt); err != nil {
			return err
		}
	}
	if p.ended {
		return s.timeline.closeGap()
	}
	return nil
}
