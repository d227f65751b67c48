package codeclist_test

import (
	"fmt"
	"log"

	"github.com/trauscope/trauscope/dissect/codeclist"
)

// Read a Single Codec element, and hold it against the rules.
func Example() {
	entries, err := codeclist.Parse("05 86 80 02 03 95 ff 0b")
	if err != nil {
		log.Fatal(err)
	}
	for _, entry := range entries {
		if active, sent := entry.ACS(); sent {
			fmt.Println(entry.Codec(), "with", active)
		}
		for _, breach := range entry.Breaches() {
			fmt.Println("breaks", breach.Rule)
		}
	}
	// Output:
	// FR_AMR with 4.75 5.90 7.40 12.2
	// breaks acs_over_macs
}
