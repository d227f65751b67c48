package pcapio

import "time"

// OctetTime is how long a 64 kbit/s timeslot takes for one octet.
const OctetTime = 125 * time.Microsecond

// E1Timeslots is how many octets an E1 carries in one OctetTime.
const E1Timeslots = 32

// Kind says what a Unit holds.
type Kind uint8

// The kinds of unit. The octets of one line and kind follow one another without
// a break unless a Gap comes between them, so only the first Time counts.
const (
	// Unshaped octets come from a file that does not say what they are: a
	// timeslot, a whole E1 or frames laid end to end.
	Unshaped Kind = iota + 1
	// Row is one line of hex text, or one block of a dump. It is either a frame
	// or a stretch of Unshaped octets; only the bits can tell.
	Row
	// WholeLine is the bits of an E1, timeslot 0 included, at any alignment.
	WholeLine
	// Bundle is one octet of each of Timeslots in turn, a whole number of times.
	// A line may have several bundles, which then share no timeslot.
	Bundle
	// Frame is one aligned TRAU frame of 20 or 40 octets, on Timeslots[0] and Subslot.
	Frame
	// Signalling is one LAPD frame without flags and FCS, on Timeslots[0].
	Signalling
	// Gap says that the capture misses Missing octets of the line's WholeLine
	// units or, when Timeslots is set, of that Bundle's.
	Gap
	// RemoteAlarm says that the carrier has begun to report the far end's alarm.
	RemoteAlarm
	// End says that the line has no more units.
	End
	// Clock promises that no line or bundle will begin, and no Frame, Signalling
	// or CodecElement unit will lie, before Time. It has no Line.
	Clock
	// Tick comes for every tenth of a second that a live capture makes its
	// reader wait. It has no Line.
	Tick
	// Stored is a record that an [Encoder] wrote: a frame or an event with its
	// Annotation, on Timeslots[0] and Subslot.
	Stored
	// CodecElement is one Codec List or Single Codec element of a BICC message, which may be malformed.
	CodecElement
)

// QuietTicks without a unit make a live line quiet: nothing waits for it any more.
const QuietTicks = 4

// Direction is the way in which a carrier says that its data travelled.
type Direction uint8

// The directions. Most carriers do not state one.
const (
	Unstated Direction = iota
	Uplink
	Downlink
)

// Line is one direction of one link.
type Line struct {
	Number    int    // from 0: by file, then by first appearance in it
	Name      string // readable, such as "MPLS label 200"; outside text, not yet escaped
	File      string // as the user named it
	Direction Direction
	Epoch     time.Time // when the capture began; zero when this line has no clock
	// InLineOrder is set when the carrier fixes the order and polarity of the bits.
	InLineOrder bool
	// Signalling is set when the carrier can hold no frames.
	Signalling bool

	stored bool // it comes with a Number and an Epoch of its own
}

// Unit is a piece of one line. Data belongs to the Capture and is valid until
// the next unit is read.
type Unit struct {
	Kind Kind
	Line *Line
	Time time.Duration // of the first octet, from the start of the capture
	Data []byte

	// Timeslots are E1 numbers, or 1..N in a bundle of N, or 0 alone for one unnamed timeslot.
	Timeslots []uint8
	Subslot   uint8
	Missing   int64

	// TextLine is where a Row begins in its file, counted from 1.
	TextLine int
	// Digits is how many hex digits a Row has. When it is odd, a digit is
	// missing and the last octet of Data is padded.
	Digits int

	Annotation Annotation   // of a Stored unit
	BICC       *BICCMessage // of a CodecElement unit
}
