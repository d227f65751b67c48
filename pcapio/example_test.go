package pcapio_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log"

	"github.com/trauscope/trauscope/pcapio"
)

// Take the timeslots out of a pseudowire, and say how much each line carried.
func Example() {
	capture, err := pcapio.Open(context.Background(), pcapio.Options{}, "../samples/two-way.pcap")
	if err != nil {
		log.Fatal(err)
	}
	defer capture.Close()
	octets := map[*pcapio.Line]int{}
	for {
		unit, err := capture.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			log.Fatal(err)
		}
		switch unit.Kind {
		case pcapio.Bundle:
			octets[unit.Line] += len(unit.Data) / len(unit.Timeslots)
		case pcapio.End:
			fmt.Printf("line %d, %s: %d octets a timeslot\n", unit.Line.Number, unit.Line.Name, octets[unit.Line])
		}
	}
	// Output:
	// line 0, CESoPSN UDP 192.0.2.1:50000 > 192.0.2.2:50001: 24000 octets a timeslot
	// line 1, CESoPSN UDP 192.0.2.2:50001 > 192.0.2.1:50000: 24000 octets a timeslot
}
