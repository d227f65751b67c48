package e1

import "slices"

const (
	scratchFrames = 128
	// Octets of a Write that are first joined to the held ones, and the most.
	firstJoin, largestJoin = 256, 8192
)

type state uint8

const (
	hunting  state = iota
	aligned        // delivering frames
	resuming       // after a Skip, about to test the old alignment
	closed
)

// supply says what may follow the octets at hand.
type supply uint8

const (
	flowing supply = iota // more: wait for the full look-ahead
	quiet                 // perhaps more: decide what can be decided
	ended                 // nothing that joins on
)

// Framer turns the octets of a line into frames and events. How the octets are
// divided among calls of Write makes no difference to either. Its memory is
// bounded, and it is not safe for concurrent use.
type Framer struct {
	sink        Sink
	allowed     []Orientation
	orientation Orientation

	window  window
	held    []byte // backs the window between calls
	scratch [scratchFrames * FrameOctets]byte

	// Positions are in bits from the start of the capture.
	state     state
	at        int64 // the next frame, or the next position to search
	floor     int64 // a search reports nothing before it
	announced bool  // the sink was last told FrameFound

	fasNext    bool
	lastNFAS   byte
	multiframe multiframe
	grade      grade
	reviewAt   int64
	reviewGap  int64

	previousPhase int64 // where in 256 bits the last alignment lay
	patientUntil  int64 // until here the search waits for one as good

	ais, remoteAlarm alarm
}

// NewFramer returns a Framer that searches in the given orientations, or in
// line order if there are none. The first alignment fixes the orientation.
func NewFramer(candidates []Orientation, sink Sink) *Framer {
	allowed := slices.Clone(candidates)
	if len(allowed) == 0 {
		allowed = []Orientation{{}}
	}
	return &Framer{sink: sink, allowed: allowed, orientation: allowed[0], previousPhase: noPhase}
}

// Write takes the next octets of the line. It neither keeps nor changes them.
func (f *Framer) Write(octets []byte) {
	if f.state == closed {
		return
	}
	// Copy only until the held octets are used up, then work in place.
	joined := 0
	for step := firstJoin; len(f.window.octets) > joined; step = min(2*step, largestJoin) {
		if joined == len(octets) {
			return
		}
		more := octets[joined:min(joined+step, len(octets))]
		f.hold(more)
		joined += len(more)
		f.run(flowing)
	}
	f.window.octets = octets[joined-len(f.window.octets):]
	f.run(flowing)
	f.held = append(f.held[:0], f.window.octets...)
	f.window.octets = f.held
}

// hold appends to the window, which is a tail of f.held.
func (f *Framer) hold(more []byte) {
	if len(f.window.octets) < len(f.held) {
		f.held = append(f.held[:0], f.window.octets...)
	}
	f.held = append(f.held, more...)
	f.window.octets = f.held
}

// Skip says that the capture misses so many octets. They keep their place on
// the timeline and cause no event. The frames that they cut are dropped.
func (f *Framer) Skip(octets int64) {
	if octets <= 0 || f.state == closed {
		return
	}
	f.run(ended)
	f.held = f.held[:0]
	f.window = window{start: f.window.end()/8 + octets}
	f.floor = max(f.floor, f.window.end())
	f.ais.against, f.remoteAlarm.against = 0, 0
	if f.state == hunting {
		f.at = f.floor
		f.patientUntil += 8 * octets
		return
	}
	if f.state == aligned {
		f.floor = max(f.floor, nextIndexStart(f.at))
	}
	f.at += (f.floor - f.at + frameBits - 1) / frameBits * frameBits
	f.state = resuming
}

// Flush passes on the held frames that are in good alignment, without waiting
// for the full look-ahead. It is meant for a live line that has gone quiet.
func (f *Framer) Flush() { f.run(quiet) }

// Close ends the line and passes on what is held. Later calls do nothing.
func (f *Framer) Close() {
	f.run(ended)
	f.state, f.at = closed, max(f.at, f.window.end())
}

// Settled returns an index below which the sink will get nothing more.
func (f *Framer) Settled() int64 { return f.earliest() / frameBits }

// Orientation returns the orientation of the line. Until the first alignment
// that is the first candidate.
func (f *Framer) Orientation() Orientation { return f.orientation }

// earliest returns the first position that may still be read or reported.
func (f *Framer) earliest() int64 {
	switch f.state {
	case hunting:
		return max(f.floor, f.at-lookBehindBits)
	case resuming:
		return f.floor
	}
	return f.at
}

// run works through the window and drops what is done with. Each step reports
// whether another can follow without more octets.
func (f *Framer) run(s supply) {
	for more := true; more; {
		switch f.state {
		case hunting:
			more = f.hunt(s)
		case aligned:
			more = f.follow(s)
		case resuming:
			more = f.resume(s)
		case closed:
			return
		}
	}
	done := min(f.earliest(), f.window.end())
	f.window = window{octets: f.window.from(done), start: done / 8}
}

func (f *Framer) report(at int64, e Event) { f.sink.Event(at/frameBits, e) }

// announce tells the sink of a change in frame alignment.
func (f *Framer) announce(at int64, found bool) {
	switch {
	case found && !f.announced:
		f.report(at, FrameFound)
	case !found && f.announced:
		f.report(at, FrameLost)
	}
	f.announced = found
}

// alarm debounces a condition.
type alarm struct {
	on      bool
	against int // observations in a row that contradict on
}

// starts takes an observation and reports whether it turns the alarm on.
func (a *alarm) starts(seen bool, needed int) bool {
	if a.against = extend(a.against, seen != a.on); a.against < needed {
		return false
	}
	*a = alarm{on: seen}
	return seen
}
