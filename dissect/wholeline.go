package dissect

import (
	"math"
	"time"

	"github.com/trauscope/trauscope/dissect/e1"
	"github.com/trauscope/trauscope/pcapio"
)

// wholeLine passes the bits of an E1 through its framer to a stream of 31 timeslots.
type wholeLine struct {
	*stream
	framer  *e1.Framer
	found   bool  // there has been frame alignment
	written int64 // octets, the missing ones included
	// alarmed is where the carrier last reported a remote alarm, which the A bit may repeat.
	alarmed int64
}

var lineEvents = [...]Event{
	e1.FrameFound: E1FrameFound, e1.FrameLost: E1FrameLost, e1.CRC4Error: E1CRC4Error, e1.AIS: E1AIS, e1.RemoteAlarm: E1RemoteAlarm,
}

func framerOrientations(orientations []orientation) []e1.Orientation {
	converted := make([]e1.Orientation, len(orientations))
	for i, o := range orientations {
		converted[i] = e1.Orientation{Reversed: o.reversed, Inverted: o.inverted}
	}
	return converted
}

func (l *line) newWholeLine(origin time.Duration, candidates []e1.Orientation) *wholeLine {
	numbers := make([]uint8, e1.FrameOctets)
	for i := range numbers {
		numbers[i] = uint8(i)
	}
	numbers[0] = WholeLine // it holds the framing
	w := &wholeLine{stream: l.newStream(numbers, origin, []orientation{{}}), alarmed: math.MinInt32}
	w.framer, l.whole = e1.NewFramer(candidates, w), w
	return w
}

func (w *wholeLine) writeBits(octets []byte) {
	w.written += int64(len(octets))
	w.framer.Write(octets)
	w.catchUp()
}

func (w *wholeLine) skipBits(octets int64) {
	w.written += octets
	w.framer.Skip(octets)
	w.catchUp()
}

// catchUp lets time pass while the line has no frames.
func (w *wholeLine) catchUp() {
	if settled := w.framer.Settled(); settled > w.end() {
		w.skipTo(settled)
		w.line.decoder.release()
	}
}

// Frames is for the framer.
func (w *wholeLine) Frames(index int64, frames []byte) {
	if index > w.end() {
		w.skipTo(index)
	}
	w.write(frames)
}

// Event is for the framer.
func (w *wholeLine) Event(index int64, e e1.Event) {
	if e == e1.FrameFound {
		o := w.framer.Orientation()
		w.line.announce(orientation{reversed: o.Reversed, inverted: o.Inverted})
		w.found = true
	}
	if e == e1.RemoteAlarm {
		w.remoteAlarm(index)
		return
	}
	w.line.addEvent(lineEvents[e], w.timeOf(index), index)
}

// remoteAlarm reports an alarm once, though both the carrier and timeslot 0 may tell of it.
func (w *wholeLine) remoteAlarm(index int64) {
	const sameAlarm = int64(100 * time.Millisecond / pcapio.OctetTime)
	if index-w.alarmed > sameAlarm {
		w.line.addEvent(E1RemoteAlarm, w.timeOf(index), index)
	}
	w.alarmed = index
}

func (w *wholeLine) closeFramer() {
	w.framer.Close()
	if !w.found && w.written > 0 {
		w.line.notify(false, "%s has no E1 frame alignment (G.704), so its timeslots cannot be told apart", w.line.called())
	}
}
