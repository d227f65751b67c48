package pcapio

import (
	"context"
	"io"
	"os"
)

// headSize is how much of a file decides its format: half a second of a timeslot.
const headSize = 4096

// readHead reads the start of r, however r cuts it up. rest continues after it,
// and repeats the error that cut the head short.
func readHead(r io.Reader) (head []byte, rest io.Reader, err error) {
	head = make([]byte, 0, headSize)
	for len(head) < headSize {
		n, err := r.Read(head[len(head):headSize])
		head = head[:len(head)+n]
		if err != nil {
			return head, endedReader{err}, err
		}
	}
	return head, r, nil
}

type endedReader struct{ err error }

func (r endedReader) Read([]byte) (int, error) { return 0, r.err }

// cancellableReader gives up on a silent pipe or device when ctx ends.
type cancellableReader struct {
	ctx    context.Context
	reader io.Reader
	buffer []byte // an abandoned read must not write into the caller's memory
}

func (r *cancellableReader) Read(p []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	if r.ctx.Done() == nil {
		return r.reader.Read(p)
	}
	if len(r.buffer) < len(p) {
		r.buffer = make([]byte, len(p))
	}
	type result struct {
		n   int
		err error
	}
	buffer, done := r.buffer[:len(p)], make(chan result, 1)
	go func() {
		n, err := r.reader.Read(buffer)
		done <- result{n, err}
	}()
	select {
	case got := <-done:
		return copy(p, buffer[:got.n]), got.err
	case <-r.ctx.Done():
		return 0, r.ctx.Err()
	}
}

// openCancellable is os.Open, which for a FIFO waits until there is a writer.
func openCancellable(ctx context.Context, name string) (*os.File, error) {
	type result struct {
		file *os.File
		err  error
	}
	done := make(chan result)
	go func() {
		file, err := os.Open(name)
		select {
		case done <- result{file, err}:
		case <-ctx.Done():
			if err == nil {
				_ = file.Close()
			}
		}
	}()
	select {
	case got := <-done:
		return got.file, got.err
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}
