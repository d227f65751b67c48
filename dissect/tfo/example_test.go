package tfo_test

import (
	"bytes"
	"fmt"

	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/tfo"
)

// Hide a request in A-law silence, and find it again.
func Example() {
	samples := bytes.Repeat([]byte{0xd5}, 4000)
	for i, bit := range (tfo.Message{Kind: tfo.Request, Signature: 42, Codec: codeclist.GSMEFR}).Bits() {
		samples[100+i*tfo.Spacing] = 0xd4 | bit
	}
	show := func(offset int64, raw []byte) {
		if message, ok := tfo.Parse(raw); ok {
			fmt.Println(message.Kind, "at sample", offset, "for", message.Codec, "signed", message.Signature)
		}
	}
	var finder tfo.Finder
	finder.Write(0, samples, show)
	finder.Flush(show)
	// Output:
	// TFO_REQ at sample 100 for GSM_EFR signed 42
}
