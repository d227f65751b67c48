package dissect

import (
	"math"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// channelSetting is what the channels of one reading of a stream share.
type channelSetting struct {
	line      *pcapio.Line
	origin    time.Duration // the time of offset 0
	direction trau.Direction
	// judging is set while several orientations compete, which they do by their evidence.
	judging  bool
	reverses bool // the reading undoes a reversed bit order
}

// channel turns the frames of one subchannel into records. It supplies what a
// frame alone does not say, its direction and its AMR mode, and may hold a few
// records back until the frames after them tell.
type channel struct {
	*channelSetting
	place    Place
	queue    []Record
	evidence []evidence

	family     trau.Family
	lastOffset int64
	begun      bool // the call has had a frame
	symmetric  bool // the last frame did not show the bit order
	directions directionFinder
	modes      modeTracker
}

func (c *channel) init(place Place, shared *channelSetting) {
	c.place, c.channelSetting = place, shared
	c.modes.reset()
}

func (c *channel) add(offset int64) *Record {
	if len(c.queue) == cap(c.queue) {
		c.queue = append(c.queue, Record{})
	} else {
		c.queue = c.queue[:len(c.queue)+1]
	}
	r := &c.queue[len(c.queue)-1]
	r.Line, r.Time, r.Offset, r.Place = c.line, c.origin+time.Duration(offset)*pcapio.OctetTime, offset, c.place
	r.Event, r.Shift, r.Detail, r.Listed = NoEvent, 0, nil, false
	return r
}

func (c *channel) event(event Event, offset int64) *Record {
	c.settle()
	r := c.add(offset)
	r.Event, r.Frame = event, trau.Frame{}
	if event == Released {
		c.begun, c.directions = false, directionFinder{}
		c.modes.reset()
	}
	return r
}

func (c *channel) frame(offset int64, f *trau.Frame, shift int, onOctet bool) *Record {
	r := c.add(offset)
	r.Frame, r.Shift = *f, int16(shift)
	if c.begun && f.SyncErrors() > 0 {
		r.Frame.Prefer(c.family)
	}
	if c.modes.waiting || r.Frame.Type() == trau.TypeAMR {
		// The longest delay is just under a frame.
		c.modes.track(c.queue, c.begun && offset-c.lastOffset < 2*frameOctets-2)
	} else {
		c.modes.indicated = trau.NoMode
	}
	if c.direction != trau.UnknownDirection {
		r.Frame.SetDirection(c.direction)
	} else {
		c.directions.find(c.queue)
	}
	if c.judging {
		// A frame that follows such a one may be one too, with a wrong bit in its type.
		afterSymmetric := c.symmetric
		c.symmetric = readsBothWays(&r.Frame)
		c.evidence = append(c.evidence, evidence{offset, merit(&r.Frame, onOctet), !c.symmetric && !afterSymmetric})
	}
	c.family, c.lastOffset, c.begun = r.Frame.Format().Pattern.Family, offset, true
	return r
}

// held is how many records at the end of the queue may still change.
func (c *channel) held() int {
	if c.modes.waiting {
		return max(c.directions.held, 1)
	}
	return c.directions.held
}

// settled is the offset before which the records are final.
func (c *channel) settled() int64 {
	if held := c.held(); held > 0 {
		return c.queue[len(c.queue)-held].Offset
	}
	return math.MaxInt64
}

// settle stops waiting for later frames.
func (c *channel) settle() {
	c.modes.waiting = false
	c.directions.settle(c.queue)
}
