package pcapio

import "time"

// OctetTime is how long a 64 kbit/s timeslot takes for one octet.
const OctetTime = 125 * time.Microsecond

// Kind says what a Unit holds.
type Kind uint8

// The kinds of unit.
const (
	// Unshaped octets come from a file that does not say what they are: a
	// timeslot, a whole E1 or frames laid end to end.
	Unshaped Kind = iota + 1
	// Row is one line of hex text, or one block of a dump. It is either a frame
	// or a stretch of Unshaped octets; only the bits can tell.
	Row
)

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
}

// Unit is a piece of one line. Data belongs to the Capture and is valid until
// the next unit is read.
type Unit struct {
	Kind Kind
	Line *Line
	Time time.Duration // of the first octet, from the start of the capture
	Data []byte

	// TextLine is where a Row begins in its file, counted from 1.
	TextLine int
	// Digits is how many hex digits a Row has. When it is odd, a digit is
	// missing and the last octet of Data is padded.
	Digits int
}
