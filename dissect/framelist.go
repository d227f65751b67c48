package dissect

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// frameList takes frames that come already aligned.
type frameList struct {
	channelSetting
	owner       *line
	orientation orientation
	lanes       map[Place]*listLane
	channels    []*channel // by place
	offset      int64      // of the next frame
	// clocked is set when each frame has a time of its own, of which newest is the latest.
	clocked  bool
	newest   time.Duration
	rejected int
	scratch  []byte
	// foreignHDLC is set once a signalling frame was not LAPD.
	foreignHDLC bool
}

// listLane applies the three-frame rule to frames that need no search.
type listLane struct {
	channel
	inSync  bool
	errored int
	count   int64 // of timed frames
	last    time.Duration
}

func (l *line) newFrameList(origin time.Duration, o orientation) {
	origin = max(origin, l.decoder.floor())
	l.list = &frameList{channelSetting: l.setting(origin), owner: l, orientation: o, lanes: map[Place]*listLane{}}
	l.announce(o)
}

func (fl *frameList) lane(place Place) *listLane {
	lane := fl.lanes[place]
	if lane == nil {
		lane = &listLane{}
		lane.init(place, &fl.channelSetting)
		lane.directions.byFrame = true
		fl.lanes[place], fl.channels = lane, append(fl.channels, &lane.channel)
		slices.SortFunc(fl.channels, func(a, b *channel) int { return cmp.Compare(a.place.rank(), b.place.rank()) })
	}
	return lane
}

// rank is the order of a timeslot's own channels: by bit pair, and 16 kbit/s first.
func (p Place) rank() int {
	within := 3 * int(p.Subslot)
	if p.Rate == trau.Rate8 {
		within = 3*int(p.Subslot/2) + 1 + int(p.Subslot%2)
	}
	return int(p.Timeslot)<<10 | within
}

func (fl *frameList) row(u *pcapio.Unit) {
	rate, off := nearestRate(u.Digits)
	if off == 0 {
		if !fl.next(rate, u.Data) {
			fl.owner.warnOfRow(u.TextLine, "no TRAU synchronisation pattern, so it is left out; check that the frame starts at its first bit")
		}
		return
	}
	fl.owner.warnOfRow(u.TextLine, fmt.Sprintf("%d hex digits, but a frame has 80 (16 kbit/s) or 40 (8 kbit/s); it is left out until you mend the line", u.Digits))
	if off <= 8 {
		fl.offset += frameOctets // a mistyped frame still took its 20 ms
	}
}

// next takes the frame that follows the one before, and reports whether it was one.
func (fl *frameList) next(rate trau.Rate, octets []byte) bool {
	f := trau.Decode(rate, trau.BitsOf(fl.orientation.restore(octets, &fl.scratch)))
	taken := fl.take(Place{Rate: rate}, fl.offset, &f)
	fl.offset += frameOctets
	if fl.offset%batchOctets < frameOctets {
		fl.owner.decoder.release()
	}
	return taken
}

func (l *line) timedList() *frameList {
	if l.list == nil {
		l.newFrameList(0, l.orientations[0])
		l.list.clocked = true
	}
	return l.list
}

const (
	// After this pause, a timed frame no longer depends on the one before. It allows for jitter.
	listHesitation = 70 * time.Millisecond
	// After this one it begins another call.
	listPause = time.Second
)

// timed takes a frame that its carrier has given a place and a time.
func (fl *frameList) timed(u *pcapio.Unit) {
	place := Place{Timeslot: u.Timeslots[0], Rate: trau.Rate16, Subslot: u.Subslot}
	if len(u.Data) == trau.Rate8.FrameOctets() {
		place.Rate = trau.Rate8
	}
	if !fl.owner.options.wants(place.Timeslot) {
		return
	}
	lane := fl.lane(place)
	at := max(u.Time.Truncate(time.Microsecond), lane.last, fl.owner.decoder.floor())
	if at-lane.last > listHesitation {
		lane.settle()
		lane.modes.reset()
	}
	if at-lane.last > listPause {
		lane.inSync, lane.begun, lane.directions = false, false, directionFinder{byFrame: true}
	}
	offset := lane.count * frameOctets
	fl.origin, fl.newest = at-time.Duration(offset)*pcapio.OctetTime, max(fl.newest, at)
	lane.count, lane.last = lane.count+1, at
	f := trau.Decode(place.Rate, trau.BitsOf(fl.orientation.restore(u.Data, &fl.scratch)))
	fl.take(place, offset, &f)
	if len(lane.queue)%batchFrames == 0 {
		fl.owner.decoder.releaseTimed(lane.queue)
	}
}

const batchFrames = batchOctets / frameOctets

func (fl *frameList) take(place Place, offset int64, f *trau.Frame) bool {
	if !fl.owner.options.wants(place.Timeslot) {
		return true
	}
	lane := fl.lane(place)
	// The list vouches for the alignment, so more errors are allowed than in a search.
	plausible := f.SyncErrors() <= f.Format().Pattern.Length/4
	if plausible && !lane.inSync && (f.SyncErrors() == 0 || !lane.begun) {
		lane.event(SyncAcquired, offset)
		lane.inSync, lane.errored = true, 0
	}
	if plausible {
		lane.frame(offset, f, 0, true).Listed = true
	} else {
		fl.rejected++
	}
	if lane.errored++; f.SyncErrors() == 0 {
		lane.errored = 0
	}
	if lane.inSync && lane.errored == lossFrames {
		lane.event(SyncLost, offset)
		lane.inSync = false
	}
	return plausible
}

func (fl *frameList) reached() time.Duration {
	if fl.clocked {
		return fl.newest + time.Microsecond
	}
	return fl.origin + time.Duration(fl.offset)*pcapio.OctetTime
}

func (fl *frameList) horizon() time.Duration {
	offset := fl.offset
	for _, c := range fl.channels {
		if c.settled() < fl.offset-2*frameOctets {
			c.settle() // its next frame did not come
		}
		offset = min(offset, c.settled())
	}
	return fl.origin + time.Duration(offset)*pcapio.OctetTime
}

// timedHorizon leaves it to the capture's clock to say when the next frame can lie.
func (fl *frameList) timedHorizon() time.Duration {
	horizon, now := never, fl.owner.decoder.clock
	if now == never {
		horizon, now = fl.newest, fl.newest
	}
	for _, c := range fl.channels {
		if held := c.held(); held > 0 && now-c.queue[len(c.queue)-1].Time <= listHesitation {
			horizon = min(horizon, c.queue[len(c.queue)-held].Time)
		}
	}
	return horizon
}

func (fl *frameList) close() {
	for _, c := range fl.channels {
		c.settle()
	}
	if fl.rejected > 0 && fl.owner.warnings == 0 {
		fl.owner.notify(true, "%d of the listed frames have no TRAU synchronisation pattern and are left out", fl.rejected)
	}
}
