package pcapio

import (
	"context"
	"errors"
	"io"
	"os"
	"time"
)

const tickPeriod = 100 * time.Millisecond

// waiter sleeps until a live input has news. Only time spent asleep makes
// ticks, so that a busy machine reads a pipe just as it reads a file.
type waiter struct {
	wake   chan struct{}
	waited time.Duration // since the last tick
	ticks  int
}

// wait reports whether a tick has passed.
func (w *waiter) wait(ctx context.Context) bool {
	began, timer := time.Now(), time.NewTimer(tickPeriod-w.waited)
	defer timer.Stop()
	select {
	case <-w.wake:
	case <-ctx.Done():
	case <-timer.C:
	}
	if w.waited += time.Since(began); w.waited < tickPeriod {
		return false
	}
	w.waited = 0
	w.ticks++
	return true
}

// pump reads a live input on a goroutine of its own, so that Read can give way instead of blocking.
type pump struct {
	ctx    context.Context
	waiter *waiter
	src    *source
	idle   func() error // lets the other inputs run

	filled   chan chunk
	free     chan []byte
	current  chunk
	consumed int
	begun    bool // Read has returned data
	lastTick int
	// impatientAt is the tick, if not 0, from which Read fails with errStalled rather than wait.
	impatientAt int
}

type chunk struct {
	data []byte
	err  error
}

const (
	pumpChunks    = 8
	pumpChunkSize = 64 << 10
	// ticksToRelease is how often the reader of a format is told to pass on what it holds.
	ticksToRelease = 2
)

var errStalled = errors.New("the input has stalled")

func startPump(ctx context.Context, open func() (io.ReadCloser, error), w *waiter) *pump {
	p := &pump{ctx: ctx, waiter: w, filled: make(chan chunk, pumpChunks+1), free: make(chan []byte, pumpChunks)}
	for range pumpChunks {
		p.free <- make([]byte, pumpChunkSize)
	}
	go p.fill(open)
	return p
}

func (p *pump) fill(open func() (io.ReadCloser, error)) {
	file, err := open() // a FIFO waits here for its writer
	if err != nil {
		p.deliver(chunk{err: err})
		return
	}
	context.AfterFunc(p.ctx, func() { _ = file.Close() })
	for err == nil {
		select {
		case buffer := <-p.free:
			var n int
			if n, err = file.Read(buffer); err != nil && p.ctx.Err() != nil {
				err = io.EOF
			}
			p.deliver(chunk{buffer[:n], err})
		case <-p.ctx.Done():
			return
		}
	}
}

func (p *pump) deliver(c chunk) {
	p.filled <- c
	select {
	case p.waiter.wake <- struct{}{}:
	default:
	}
}

func (p *pump) Read(dst []byte) (int, error) {
	for p.consumed == len(p.current.data) {
		if p.current.err != nil {
			return 0, p.current.err
		}
		select {
		case next := <-p.filled:
			if p.current.data != nil {
				p.free <- p.current.data[:pumpChunkSize]
			}
			p.current, p.consumed = next, 0
		default:
			if err := p.giveWay(); err != nil {
				return 0, err
			}
		}
	}
	n := copy(dst, p.current.data[p.consumed:])
	p.consumed, p.begun = p.consumed+n, true
	return n, nil
}

func (p *pump) giveWay() error {
	switch {
	case p.ctx.Err() != nil:
		return io.EOF
	case p.impatientAt != 0 && p.waiter.ticks >= p.impatientAt:
		return errStalled
	}
	if err := p.idle(); err != nil {
		return err
	}
	if p.src.onTick == nil || p.waiter.ticks < p.lastTick+ticksToRelease {
		return nil
	}
	p.lastTick = p.waiter.ticks
	return p.src.onTick()
}

// follower reads a file that is still being written.
type follower struct {
	ctx    context.Context
	file   *os.File
	offset int64
}

func (f *follower) Read(p []byte) (int, error) {
	for {
		n, err := f.file.Read(p)
		if f.offset += int64(n); n > 0 || !errors.Is(err, io.EOF) {
			return n, err
		}
		if info, err := f.file.Stat(); err == nil && info.Size() < f.offset {
			return 0, errors.New("was truncated while it was being followed; open it again")
		}
		select {
		case <-time.After(tickPeriod / 2):
		case <-f.ctx.Done():
			return 0, io.EOF
		}
	}
}
