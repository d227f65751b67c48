// Package e1 finds the frames of a 2048 kbit/s line (ITU-T G.704) in a stream
// of octets and follows their alignment (G.706).
//
// Frames may start at any bit, in either bit order and polarity, with or
// without CRC-4. [Probe] tells whether octets hold such a line, and a [Framer]
// hands its frames and alarms to a [Sink].
//
// A receiver must decide at once; the Framer looks ahead by up to 19 ms. It
// confirms an alignment and compares it with its rivals before it delivers the
// first frame, so a timeslot that mimics the alignment word does not capture
// it. It holds back the frames from a bad alignment word on until it knows
// whether that was a bit error, a controlled slip or a loss.
//
// The frame in which the line jumps has a good timeslot 0 and is delivered.
// After a controlled slip or a gap, CRC-4 checks pause for up to 8 ms while the
// multiframe is found again.
package e1

import "strconv"

// FrameOctets is the length of a frame: one octet for each timeslot.
const FrameOctets = 32

const (
	frameBits = 8 * FrameOctets
	// A pair is a frame with the frame alignment signal (FAS) and the one
	// without it (NFAS) that follows.
	pairOctets = 2 * FrameOctets
	pairBits   = 2 * frameBits
)

// The bits of timeslot 0 (G.704 §2.3).
const (
	siBit    = 0x80
	wordMask = 0x7F // all but Si
	fasWord  = 0x1B
	nfasBit  = 0x40
	alarmBit = 0x20
	saBits   = 0x1F
)

// Event is a change in the state of the line, or a fault on it.
type Event uint8

// The events of a line. An alarm is reported once, when it starts.
const (
	FrameFound  Event = iota + 1 // frame alignment gained, also the first time
	FrameLost                    // frame alignment lost, or a controlled slip
	CRC4Error                    // one sub-multiframe failed its check
	AIS                          // unframed all ones (G.775)
	RemoteAlarm                  // the far end sets the A bit
)

var eventNames = [...]string{
	FrameFound:  "frame found",
	FrameLost:   "frame lost",
	CRC4Error:   "CRC-4 error",
	AIS:         "AIS",
	RemoteAlarm: "remote alarm",
}

// String names the event for people.
func (e Event) String() string {
	if e == 0 || int(e) >= len(eventNames) {
		return "event " + strconv.Itoa(int(e))
	}
	return eventNames[e]
}

// Sink receives what a Framer finds, in the order of the line. An index counts
// frames from the first octet written: it is the position in bits divided by
// 256, and it never goes back.
type Sink interface {
	// Frames receives whole frames, timeslot 0 first, the first bit of each
	// octet on top. The slice is valid during the call and must not be changed.
	// If index does not continue the previous call, the stretch was broken.
	Frames(index int64, frames []byte)
	// Event receives an event and the frame at which it became certain.
	Event(index int64, e Event)
}

// Orientation says how a capture stores the bits of the line.
type Orientation struct {
	Reversed bool // the first bit is the least significant of its octet
	Inverted bool // ones are stored as zeros
}

// fits reports whether ts0 is right for a frame with, or without, the FAS.
func fits(ts0 byte, fas bool) bool {
	if fas {
		return ts0&wordMask == fasWord
	}
	return ts0&nfasBit != 0
}
