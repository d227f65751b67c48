// Package pcapio reads captures. It tells their format from their content and
// yields their octets as units, without looking at what the bits mean.
//
// [Open] takes the names of files, and [Capture.Next] returns one [Unit] after
// another; its [Kind] says which of its fields count. To get TRAU frames, hand
// the capture to [github.com/trauscope/trauscope/dissect.Records].
//
// Several files are read side by side, as lines on one time axis. Pipes, FIFOs
// and devices are live: one that falls silent does not hold up the others.
package pcapio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"time"
)

// Notice is something that the user should know about an input that was read.
type Notice struct {
	Warning bool   // data was left out
	Text    string // starts with the file's name; outside text, not yet escaped
}

// Options control how a capture is read. The zero value is ready to use.
type Options struct {
	Format Format
	// BundleSize is the number of timeslots in a CESoPSN bundle; 0 infers it.
	BundleSize int
	// Follow keeps reading at the end of a file, until the context ends.
	Follow    bool
	Stdin     io.Reader    // read for the name "-"; os.Stdin when nil
	StdinName string       // what it is called; "standard input" when empty
	Notify    func(Notice) // called from within Next; may be nil
}

// Capture is a set of files being read. It is not safe for concurrent use:
// cancel its context to interrupt Next.
type Capture struct {
	ctx     context.Context
	stop    context.CancelFunc
	options Options
	inputs  []*input
	waiter  waiter
	reached func(*Line) time.Duration

	primed     bool
	epoch      time.Time
	nextNumber int
	numbered   map[int]bool
	clock      time.Duration // the last promise; negative before the first
	ended      []*Line       // their End units are due
	unit       Unit          // the units that no file yields
}

// Open prepares to read the named files. It fails only for bad arguments: a
// file that cannot be read is reported by Next, so that it does not cost the
// data of the others.
//
// When ctx ends, so does a live input, as if its writer had closed it. An
// unfinished file makes Next fail with the context's error.
func Open(ctx context.Context, options Options, names ...string) (*Capture, error) {
	if options.Format != "" && !slices.Contains(formats, options.Format) {
		return nil, fmt.Errorf("unknown input format %q; use one of %v", options.Format, formats)
	}
	if len(names) == 0 {
		return nil, errors.New("no capture given; name a file, or - for standard input")
	}
	if i := slices.Index(names, stdinName); i >= 0 && slices.Contains(names[i+1:], stdinName) {
		return nil, errors.New("standard input can be read only once; use a FIFO for the second stream")
	}
	if options.Stdin == nil {
		options.Stdin = os.Stdin
	}
	c := &Capture{options: options, clock: -1, numbered: map[int]bool{}, waiter: waiter{wake: make(chan struct{}, 1)}}
	c.ctx, c.stop = context.WithCancel(ctx)
	for _, name := range names {
		in := newInput(c.ctx, name, &c.options, &c.waiter)
		in.shared = len(names) > 1
		c.inputs = append(c.inputs, in)
	}
	return c, nil
}

// Pace keeps several files in step. How far in time a line of Unshaped or Row
// units has come is known only to its decoder, which reached asks.
func (c *Capture) Pace(reached func(*Line) time.Duration) { c.reached = reached }

// Next returns the next unit. After the last one it returns io.EOF, or the
// joined errors of the files that could not be read to their end.
func (c *Capture) Next() (*Unit, error) {
	if !c.primed {
		c.prime()
	}
	if unit := c.merge(); unit != nil {
		return unit, nil
	}
	var failures []error
	for _, in := range c.inputs {
		if in.err != nil && !errors.Is(in.err, c.ctx.Err()) {
			failures = append(failures, fmt.Errorf("%s: %w", in.name, in.err))
		}
	}
	if slices.ContainsFunc(c.inputs, func(in *input) bool { return in.err != nil && errors.Is(in.err, c.ctx.Err()) }) {
		failures = append(failures, c.ctx.Err())
	}
	if failures == nil {
		return nil, io.EOF
	}
	return nil, errors.Join(failures...)
}

// Progress returns how many bytes have been read and how many there are. The
// total is 0 when an input is live. It may be called from any goroutine.
func (c *Capture) Progress() (read, total int64) {
	live := false
	for _, in := range c.inputs {
		read, total, live = read+in.read.Load(), total+in.size, live || in.live
	}
	if live {
		return read, 0
	}
	return read, total
}

// Close releases the files. Standard input stays open.
func (c *Capture) Close() error {
	c.stop()
	for _, in := range c.inputs {
		in.stop()
	}
	return nil
}
