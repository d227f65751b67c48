package trau_test

import (
	"fmt"
	"log"

	"github.com/trauscope/trauscope/dissect/trau"
)

// Build an EFR frame, damage one bit, and read what arrives.
func Example() {
	sent, err := trau.NewBuilder(trau.FormatByID("efr"), trau.Uplink).
		Set(trau.FieldByKey("ta_us"), 1500).
		Set(trau.FieldByKey("params.sf1_lag"), 342).
		Frame()
	if err != nil {
		log.Fatal(err)
	}
	bits := *sent.Bits()
	bits.SetBit(138, bits.Bit(138)^1) // D100, in the second subframe

	frame := trau.Decode(trau.Rate16, bits)
	frame.SetDirection(trau.Uplink) // the type code of EFR does not show it
	for _, key := range []string{"type", "class", "crc", "crc_failed", "params.sf1_lag"} {
		if value, present := frame.AppendText(nil, trau.FieldByKey(key)); present {
			fmt.Printf("%s: %s\n", key, value)
		}
	}
	fmt.Println(frame.Code(trau.FieldByKey("tac")).Meaning)
	// Output:
	// type: efr
	// class: speech_good
	// crc: bad
	// crc_failed: 3
	// params.sf1_lag: 342
	// delay by 1500 us
}
