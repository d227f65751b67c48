package dissect

import (
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Record is one frame or one event.
type Record struct {
	Line *pcapio.Line
	Time time.Duration // from the start of the capture, in whole microseconds
	// Offset is the index, in its timeslot, of the octet with the frame's first bit.
	Offset int64
	// Frame is usable only when Event is NoEvent.
	Frame trau.Frame
	// Detail is set for the events that have more to say. It is never changed or reused.
	Detail *Detail
	// Shift is the bits by which the frame came late (+) or early (-) after the one before.
	Shift int16
	Event Event
	// Listed marks a frame that came already aligned, and so cannot show a Shift.
	Listed bool
	Place
}

// Detail is what an event says beyond its kind and place.
type Detail struct {
	Length time.Duration // of a Gap
	// Raw is the message of a LAPD, TFOMessage or CodecList event, for the
	// packages lapd, tfo and codeclist to read.
	Raw []byte
}

// Place is where on its line a record belongs.
type Place struct {
	// Timeslot is the E1 number, 1..N in a bundle of N, 0 for one unnamed
	// timeslot, or WholeLine.
	Timeslot uint8
	// Rate is 0 when the record is about more than one subchannel. Signalling may also have 32.
	Rate trau.Rate
	// Subslot counts from the most significant bit of the octet (I.460).
	Subslot uint8
}

// WholeLine is the Timeslot of an event that concerns every timeslot.
const WholeLine = 255

// IsFrame reports whether the record is a frame, not an event.
func (r *Record) IsFrame() bool { return r.Event == NoEvent }

// Raw returns the message of an event, or nil.
func (r *Record) Raw() []byte {
	if r.Detail == nil {
		return nil
	}
	return r.Detail.Raw
}

// UTC returns the record's time of day, where the capture has clocks.
func (r *Record) UTC() (time.Time, bool) {
	return r.Line.Epoch.Add(r.Time).UTC(), !r.Line.Epoch.IsZero()
}

// Event is something that happened on a line.
type Event uint8

// The events. Their numbers are stored in pcapng exports, so a new one goes at the end.
const (
	NoEvent      Event = iota // the record is a frame
	SyncAcquired              // a subchannel's first frame, or the first after a loss
	SyncLost                  // three frames in a row had framing errors (TS 48.061 §6.8.1.3)
	Released                  // the frames stopped and the subchannel is idle or has changed its rate
	Gap                       // the capture misses data
	E1FrameFound              // the line's frame alignment was gained (G.706)
	E1FrameLost
	E1CRC4Error   // a sub-multiframe failed its check (G.704)
	E1AIS         // the line began to carry all ones
	E1RemoteAlarm // the far end began to report a fault
	LAPD          // a signalling frame with a good FCS
	TFOMessage    // an in-band message of Tandem Free Operation (TS 28.062)
	GPRS          // a subchannel began to carry Ericsson's GPRS frames, which are not printed
	CodecList     // a BICC message named codecs (TS 26.103)
)

var eventNames = [...]string{
	SyncAcquired: "sync_acquired", SyncLost: "sync_lost", Released: "released", Gap: "gap",
	E1FrameFound: "e1_frame_found", E1FrameLost: "e1_frame_lost", E1CRC4Error: "e1_crc4_error", E1AIS: "e1_ais", E1RemoteAlarm: "e1_rai",
	LAPD: "lapd", TFOMessage: "tfo_message", GPRS: "gprs", CodecList: "codec_list",
}

func (e Event) String() string {
	if int(e) >= len(eventNames) {
		return ""
	}
	return eventNames[e]
}
