package dissect

import (
	"math"

	"github.com/trauscope/trauscope/dissect/trau"
)

// frameOctets is the length of a frame on its timeslot: 20 ms.
const frameOctets = 160

// lane synchronises one subchannel at one rate. Positions are in its own bits.
type lane struct {
	plane
	pair     *pair
	out      channel
	rate     trau.Rate
	perOctet int64 // bits
	length   int64 // of a frame
	// slack is how far a frame may move without cause for doubt: an advance of
	// 250 µs (TS 48.061 §6.6.1), or a slip of the line.
	slack int64
	mask  byte // its bits in the timeslot
	// lowest is set when the lane has the timeslot's lowest bit, where TFO frames can give themselves away.
	lowest bool

	state laneState
	// cursor is where the next frame is due in sync, and else how far the search has come.
	cursor    int64
	candidate bool  // the search stands on a frame that awaits its proof
	floor     int64 // no frame may start before it
	idleProbe int64 // after a loss: where to look next for the end of the call
	afterGap  bool  // in sync, but the capture misses what came before the cursor

	// Of the last frame printed.
	family trau.Family
	kind   trau.Type
	phase  int
	tfo    bool

	gprs  bool   // in sync, but on frames that are not printed
	spans []span // the recent ones

	found []placedFrame // scratch: the frames of one decision
}

type laneState uint8

const (
	vacant laneState = iota
	inSync
	outOfSync // in a call, after a loss
)

type placedFrame struct {
	start int64
	frame trau.Frame
}

// lossFrames is the three-frame rule of TS 48.061 §6.8.1.3.
const lossFrames = 3

func (l *lane) init(p *pair, place Place, shared *channelSetting) {
	l.pair, l.rate = p, place.Rate
	l.perOctet = int64(place.Rate / trau.Rate8)
	l.length, l.slack = frameOctets*l.perOctet, 2*l.perOctet
	l.mask = byte(0xff<<(8-l.perOctet)) >> (int64(place.Subslot) * l.perOctet)
	l.lowest = l.mask&1 == 1
	l.out.init(place, shared)
}

// resume carries the lane over a gap in the capture. A call keeps its rhythm, and is not blamed for the gap.
func (l *lane) resume(base, offset int64) {
	l.base, l.start, l.end = base*l.perOctet, offset*l.perOctet, offset*l.perOctet
	l.floor, l.idleProbe, l.candidate = l.start, l.start, false
	if l.state != inSync {
		l.cursor = l.start
		return
	}
	if behind := l.start - l.cursor; behind > 0 {
		l.cursor += (behind + l.length - 1) / l.length * l.length
	}
	l.afterGap = true
}

// has reports whether the bits before a position are at hand, and starves the pair if they may yet come.
func (l *lane) has(position int64) bool {
	if position <= l.end {
		return true
	}
	l.pair.starved = l.pair.starved || !l.pair.closed
	return false
}

func (l *lane) holdsFrame(start int64) bool { return start >= l.start && l.has(start+l.length) }

// read decodes whatever lies at a position, however damaged.
func (l *lane) read(start int64, f *trau.Frame) bool {
	if !l.holdsFrame(start) {
		return false
	}
	var b trau.Bits
	l.frameBits(start, &b)
	f.Decode(l.rate, &b)
	return !l.lowest || l.isOrdinary(start, f) || l.reconsider(start, f, true, false)
}

// readExact decodes the frame at a position if its sync pattern is whole.
func (l *lane) readExact(start int64, f *trau.Frame) bool {
	if !l.holdsFrame(start) {
		return false
	}
	var b trau.Bits
	l.frameBits(start, &b)
	exact := f.DecodeExact(l.rate, &b)
	if !l.lowest || exact && l.isOrdinary(start, f) {
		return exact
	}
	return l.reconsider(start, f, exact, true)
}

func (l *lane) isOrdinary(start int64, f *trau.Frame) bool {
	return !l.tfo && !f.Damaged() && start&(l.perOctet-1) == 0
}

// idle reports whether some frame periods hold an idle pattern, give or take bit errors.
func (l *lane) idle(start, frames int64) bool {
	length := frames * l.length
	return start >= l.start && l.has(start+length) && l.changes(start, length) <= 4+length/32
}

// nextTurn is the offset of the lane's next decision.
func (l *lane) nextTurn() int64 {
	switch {
	case l.state == inSync && l.pair.closed:
		return math.MaxInt64
	case l.state == inSync:
		return (l.cursor - l.length) / l.perOctet
	case l.state == outOfSync && l.idleProbe < l.cursor:
		return l.idleProbe / l.perOctet
	case l.pair.closed && !l.candidate:
		return math.MaxInt64
	}
	return l.cursor / l.perOctet
}

// settled is the offset before which the lane will print nothing more.
func (l *lane) settled() int64 {
	position := l.cursor - l.length
	if l.state != inSync {
		position = l.cursor - backfillFrames*l.length
	}
	if l.state == outOfSync {
		position = min(position, l.idleProbe)
	}
	return min(max(position, l.floor)/l.perOctet, l.out.settled())
}

func (l *lane) print(start int64, f *trau.Frame) {
	shift := 0
	if start != l.cursor && !l.afterGap {
		shift = l.shiftTo(start)
	}
	l.out.frame(start/l.perOctet, f, shift, start%l.perOctet == 0)
	l.cursor, l.floor, l.afterGap = start+l.length, start+l.perOctet, false
	l.family, l.kind = f.Format().Pattern.Family, f.Type()
	l.phase, _ = f.Phase()
	if l.tfo = f.TFO(); l.tfo && l.out.judging && l.rate == trau.Rate16 {
		l.out.evidence[len(l.out.evidence)-1].merit = l.tfoMerit(start, f)
	}
}

// shiftTo tells a delay, whose gap is filled with ones (TS 48.061 §6.6.1.1.1),
// from missing frames, after which only the change of phase counts.
func (l *lane) shiftTo(start int64) int {
	gap := start - l.cursor
	if gap < 0 || gap < l.length && l.zeros(l.cursor, gap) <= gap/16 {
		return int(gap)
	}
	return int((gap+l.length/2)%l.length - l.length/2)
}

func (l *lane) announce(event Event, position int64) { l.out.event(event, position/l.perOctet) }

// samples returns the whole octets in which a frame lies.
func (l *lane) samples(start int64) []byte {
	return l.pair.slot.backlog.from(start / l.perOctet)[:frameOctets]
}
