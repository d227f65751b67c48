package store

import (
	"cmp"
	"slices"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/activity"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/strip"
	"github.com/trauscope/trauscope/pcapio"
)

// identity never changes once a channel exists.
type identity struct {
	ID   int
	Line *pcapio.Line
	dissect.Place
}

// Channel sums up the records of one place: a subchannel, or a timeslot or line with events of its own.
type Channel struct {
	identity
	Direction trau.Direction
	Types     []trau.Type // in order of appearance
	State     State
	// Messages is the last event that says what a channel without frames carries.
	Messages dissect.Event

	Frames, CRCErrors, Losses, BadRadio int
	// Faults counts the records that describe ranks as faulty, and gaps.
	Faults int
}

// State is what a channel was doing at its last record.
type State uint8

// The states.
const (
	InSync State = iota
	Lost
	Released
)

type channel struct {
	Channel
	lastType trau.Type
	run      int // frames of that type
	activity activity.Tracker
	cells    []strip.Cell
}

// lineChannels has, for each timeslot, a binary tree of its subchannels: 64 kbit/s at 1, 8 kbit/s from 8.
type lineChannels [256][16]*channel

func (s *Store) channelOf(r *dissect.Record) *channel {
	line := s.byLine[r.Line]
	if line == nil {
		line = new(lineChannels)
		s.byLine[r.Line] = line
	}
	within := 1
	if r.Rate != 0 {
		within = 64/int(r.Rate) + int(r.Subslot)
	}
	c := &line[r.Timeslot][within]
	if *c == nil {
		*c = &channel{Channel: Channel{identity: identity{len(s.channels), r.Line, r.Place}}}
		s.channels = append(s.channels, *c)
	}
	return *c
}

// tally counts a record and returns its key.
func (s *Store) tally(r *dissect.Record, index int) key {
	c := s.channelOf(r)
	var m mark
	if r.IsFrame() {
		m = c.countFrame(&r.Frame)
	} else {
		m = c.countEvent(r.Event)
	}
	if describe.SeverityOf(r) == describe.Faulty || r.Event == dissect.Gap {
		c.Faults++
		s.faults.add(index)
		m |= markFault
	}
	s.plot(c, m, r.Time)
	return key(c.ID)<<8 | key(m)
}

func (c *channel) countFrame(f *trau.Frame) mark {
	c.Frames++
	if c.run++; f.Type() != c.lastType {
		c.lastType, c.run = f.Type(), 1
	}
	// The type code has no CRC, so a change counts only when it lasts.
	if c.run >= 3 || c.Frames == 1 {
		if !slices.Contains(c.Types, f.Type()) {
			c.Types = append(c.Types, f.Type())
		}
		c.Direction = cmp.Or(f.Direction(), c.Direction)
	}
	if f.CRC() == trau.Failed {
		c.CRCErrors++
	}
	kind := c.activity.Next(f)
	if kind == activity.BadRadio {
		c.BadRadio++
	}
	return markOther + mark(kind)
}

func (c *channel) countEvent(event dissect.Event) mark {
	switch event {
	case dissect.SyncLost, dissect.E1FrameLost:
		c.Losses++
		return markLost
	case dissect.SyncAcquired, dissect.E1FrameFound:
		if c.State == Lost {
			c.activity.Miss()
		}
		return markFound
	case dissect.Released:
		c.activity = activity.Tracker{}
		return markReleased
	case dissect.E1CRC4Error:
		c.CRCErrors++
	case dissect.LAPD, dissect.TFOMessage, dissect.CodecList:
		c.Messages = event
	case dissect.GPRS:
		c.Messages, c.State = event, InSync
	case dissect.Gap:
		return markGap
	}
	return markEvent
}

// Channels returns the channels as they stand, by ID.
func (s *Store) Channels() []Channel {
	s.mutex.RLock()
	defer s.mutex.RUnlock()
	channels := make([]Channel, len(s.channels))
	for i, c := range s.channels {
		channels[i] = c.Channel
	}
	return channels
}
