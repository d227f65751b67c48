package lapd_test

import (
	"fmt"

	"github.com/trauscope/trauscope/dissect/lapd"
)

// Read a signalling frame, as a record with the event LAPD holds it.
func Example() {
	raw := []byte{
		0x00, 0x03, 0x00, 0x00, // SAPI 0, TEI 1, an I frame
		0x08, 0x24, // Connection Failure Indication
		0x01, 0x0a, // its channel
		0x1a, 0x01, 0x01, // its cause
	}
	if frame, ok := lapd.Parse(raw); ok {
		if rsl, ok := frame.RSL(); ok {
			fmt.Printf("TEI %d: %v on %v, timeslot %d: %v\n", frame.TEI, rsl.Message, rsl.Channel.Type, rsl.Channel.Timeslot, rsl.Cause)
		}
	}
	// Output:
	// TEI 1: connection_failure on tch_f, timeslot 2: radio_link_failure
}
