package pcapio

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

const recordBufferSize = 64 << 10

// recordInput reads a recorder's file in place and knows its offset.
type recordInput struct {
	src    *source
	buffer *bufio.Reader
	offset int64
	err    error // why no more input will come
}

func newRecordInput(src *source) *recordInput {
	return &recordInput{src: src, buffer: bufio.NewReaderSize(src, recordBufferSize)}
}

// peek waits for n octets and returns all that have arrived, which is fewer only at the end.
func (in *recordInput) peek(n int) []byte {
	if in.err == nil {
		_, in.err = in.buffer.Peek(n)
	}
	octets, _ := in.buffer.Peek(in.buffer.Buffered()) // cannot fail: they are buffered
	return octets
}

// skip drops octets that peek has returned.
func (in *recordInput) skip(n int) {
	skipped, _ := in.buffer.Discard(n)
	in.offset += int64(skipped)
}

// resynchronise skips a damaged record, up to the next header that is plausible.
func (in *recordInput) resynchronise(headerSize int, plausible func(header []byte) bool) {
	from := in.offset
	for {
		in.skip(1)
		octets := in.peek(headerSize)
		if len(octets) < headerSize {
			in.skip(len(octets))
			break
		}
		if plausible(octets) {
			break
		}
	}
	in.src.warn("byte %d: damaged record; skipped %d bytes", from, in.offset-from)
}

// finish reports how the input ended.
func (in *recordInput) finish(midRecord bool) error {
	cut := errors.Is(in.err, io.ErrUnexpectedEOF)
	if !cut && !errors.Is(in.err, io.EOF) {
		return fmt.Errorf("byte %d: %w", in.offset+int64(in.buffer.Buffered()), explainRead(in.err))
	}
	if cut || midRecord {
		in.src.warn("is cut short at byte %d; everything before the cut was read", in.offset+int64(in.buffer.Buffered()))
	}
	return nil
}
