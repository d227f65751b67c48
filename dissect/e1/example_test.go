package e1_test

import (
	"bytes"
	"fmt"

	"github.com/trauscope/trauscope/dissect/e1"
)

// counter is a Sink.
type counter struct{ frames int }

func (c *counter) Frames(_ int64, frames []byte) { c.frames += len(frames) / e1.FrameOctets }
func (c *counter) Event(index int64, e e1.Event) { fmt.Printf("frame %d: %v\n", index, e) }

// Find the frames of a line whose timeslots are idle.
func Example() {
	pair := bytes.Repeat([]byte{0x55}, 2*e1.FrameOctets)
	pair[0], pair[e1.FrameOctets] = 0x9b, 0xdf // timeslot 0 with and without the alignment word

	var sink counter
	framer := e1.NewFramer(nil, &sink)
	framer.Write(bytes.Repeat(pair, 500))
	framer.Close()
	fmt.Println(sink.frames, "frames")
	// Output:
	// frame 0: frame found
	// 1000 frames
}
