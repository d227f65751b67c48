package dissect_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"slices"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Print the frames of a file. Its format, rate and subchannels are detected.
func Example() {
	capture, err := pcapio.Open(context.Background(), pcapio.Options{}, "../samples/frames.hex")
	if err != nil {
		log.Fatal(err)
	}
	defer capture.Close()
	for r, err := range dissect.Records(capture, dissect.Options{}) {
		if err != nil {
			log.Fatal(err)
		} else if r.IsFrame() {
			fmt.Println(r.Time, r.Frame.Type(), r.Frame.Mode(), r.Frame.Class(), r.Frame.CRC())
		}
	}
	// Output:
	// 0s amr 5.90 speech_good ok
	// 20ms amr 5.90 speech_good ok
	// 40ms amr 5.90 speech_good ok
	// 60ms amr 5.90 speech_good ok
	// 80ms amr 5.90 speech_good ok
	// 100ms amr 5.90 speech_good ok
	// 120ms amr 5.90 speech_good ok
	// 140ms amr 5.90 speech_good ok
	// 160ms amr 5.90 speech_good ok
	// 180ms amr 5.90 speech_good ok
}

// List the events of a timeslot, and read a field by the key that docs/fields.md gives.
func ExampleRecords() {
	capture, err := pcapio.Open(context.Background(), pcapio.Options{}, "../samples/calls.bin")
	if err != nil {
		log.Fatal(err)
	}
	defer capture.Close()
	sid, silences := trau.FieldByKey("sid"), 0
	for r, err := range dissect.Records(capture, dissect.Options{Directions: []trau.Direction{trau.Uplink}}) {
		if err != nil {
			log.Fatal(err)
		}
		if !r.IsFrame() {
			fmt.Printf("%v: %v at %d kbit/s, subslot %d\n", r.Time, r.Event, r.Rate, r.Subslot)
		} else if value, present := r.Frame.Number(sid); present && value == 2 {
			silences++
		}
	}
	fmt.Println(silences, "frames with SID = 2")
	// Output:
	// 100ms: sync_acquired at 16 kbit/s, subslot 0
	// 305ms: sync_acquired at 8 kbit/s, subslot 4
	// 510ms: sync_acquired at 16 kbit/s, subslot 1
	// 1.012s: sync_acquired at 8 kbit/s, subslot 5
	// 2.305s: released at 8 kbit/s, subslot 4
	// 3.7s: released at 16 kbit/s, subslot 0
	// 2 frames with SID = 2
}

// Decode octets that come from elsewhere, in pieces of any size.
func ExampleDecoder() {
	octets, err := os.ReadFile("../samples/calls.bin")
	if err != nil {
		log.Fatal(err)
	}
	frames := map[trau.Type]int{}
	decoder := dissect.NewDecoder(dissect.Options{}, func(r *dissect.Record) {
		if r.IsFrame() {
			frames[r.Frame.Type()]++
		}
	})
	line := &pcapio.Line{Name: "my recorder"}
	for piece := range slices.Chunk(octets, 1000) {
		decoder.Feed(&pcapio.Unit{Kind: pcapio.Unshaped, Line: line, Data: piece})
	}
	decoder.Close()
	fmt.Println(frames)
	// Output:
	// map[efr:180 hr:100 amr:323]
}
