package dissect

import (
	"errors"
	"io"
	"iter"

	"github.com/trauscope/trauscope/pcapio"
)

// Records decodes a capture. A record is valid until the next one. If reading
// fails, the error comes last, after every record that could be read.
func Records(capture *pcapio.Capture, options Options) iter.Seq2[*Record, error] {
	return func(yield func(*Record, error) bool) {
		wanted := true
		decoder := NewDecoder(options, func(r *Record) { wanted = wanted && yield(r, nil) })
		capture.Pace(decoder.Reached)
		for wanted {
			unit, err := capture.Next()
			if err == nil {
				decoder.Feed(unit)
				continue
			}
			if decoder.Close(); wanted && !errors.Is(err, io.EOF) {
				yield(nil, err)
			}
			return
		}
	}
}
