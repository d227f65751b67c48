// Package pcapio reads captures. It tells their format from their content and
// yields their octets as units, without looking at what the bits mean.
package pcapio

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
)

// Format is the way in which a file stores its octets.
type Format string

// The formats. The zero value means Auto.
const (
	Auto Format = "auto"
	Raw  Format = "raw"
	Hex  Format = "hex"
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
	Stdin  io.Reader    // read for the name "-"; os.Stdin when nil
	Notify func(Notice) // called from within Next; may be nil
}

// Capture is a set of files being read. It is not safe for concurrent use:
// cancel its context to interrupt Next.
type Capture struct {
	next func() (*Unit, bool)
	stop func()
	err  error
}

var errClosed = errors.New("capture is closed")

// Open prepares to read the named files, each as one Line. It fails only for
// bad arguments: a file that cannot be read is reported by Next, so that it
// does not cost the data of the others.
func Open(ctx context.Context, options Options, names ...string) (*Capture, error) {
	switch options.Format {
	case "", Auto, Raw, Hex:
	default:
		return nil, fmt.Errorf("unknown input format %q; use auto, raw or hex", options.Format)
	}
	if len(names) == 0 {
		return nil, errors.New("no capture given; name a file, or - for standard input")
	}
	if options.Stdin == nil {
		options.Stdin = os.Stdin
	}
	if options.Notify == nil {
		options.Notify = func(Notice) {}
	}
	c := &Capture{}
	c.next, c.stop = iter.Pull(func(yield func(*Unit) bool) {
		c.err = readFiles(ctx, options, names, func(unit *Unit) error {
			if !yield(unit) {
				return errClosed
			}
			return ctx.Err()
		})
	})
	return c, nil
}

// Next returns the next unit. After the last one it returns io.EOF, or the
// joined errors of the files that could not be read to their end.
func (c *Capture) Next() (*Unit, error) {
	if unit, ok := c.next(); ok {
		return unit, nil
	}
	if c.err != nil {
		return nil, c.err
	}
	return nil, io.EOF
}

// Close releases the file being read. Standard input stays open.
func (c *Capture) Close() error {
	c.stop()
	return nil
}

func readFiles(ctx context.Context, options Options, names []string, push sink) error {
	var failures []error
	for number, name := range names {
		src := &source{name: name, options: &options}
		if name == "-" {
			src.name = "standard input"
		}
		_ = number
		err := readFile(ctx, options, name, src, push)
		switch {
		case errors.Is(err, errClosed):
			return err
		case ctx.Err() != nil:
			return errors.Join(append(failures, ctx.Err())...)
		case err != nil:
			failures = append(failures, fmt.Errorf("%s: %w", src.name, err))
		}
	}
	return errors.Join(failures...)
}

func readFile(ctx context.Context, options Options, name string, src *source, push sink) error {
	if name == "-" {
		src.Reader = &cancellableReader{ctx: ctx, reader: options.Stdin}
		return readDetected(options.Format, src, push)
	}
	info, err := os.Stat(name)
	if err != nil {
		return explainOpen(err)
	}
	if info.IsDir() {
		return errors.New("is a folder; name the capture files in it")
	}
	file, err := openCancellable(ctx, name)
	if err != nil {
		return explainOpen(err)
	}
	defer file.Close()
	src.Reader = file
	if !info.Mode().IsRegular() {
		src.Reader = &cancellableReader{ctx: ctx, reader: file}
	}
	return readDetected(options.Format, src, push)
}

func readDetected(format Format, src *source, push sink) error {
	head, rest, err := readHead(src.Reader)
	if len(head) == 0 {
		if errors.Is(err, io.EOF) {
			return errors.New("is empty; check that the recording ran and was copied whole")
		}
		return explainRead(err)
	}
	src.Reader = io.MultiReader(bytes.NewReader(head), rest)
	if format == Raw {
		return readRaw(src, push)
	}
	if format != Hex {
		if isPcap(head) {
			return readPcap(src, newCarriers(src, push))
		}
		if err := refuseForeign(head); err != nil {
			return err
		}
	}
	decoded, isText := asText(head, src.Reader)
	if !isText && format != Hex {
		return readRaw(src, push)
	}
	src.Reader = decoded
	return readHex(src, push)
}

func explainOpen(err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return fmt.Errorf("%w; check the name and the folder", cause(err))
	case errors.Is(err, fs.ErrPermission):
		return fmt.Errorf("%w; ask for read access, or use a copy that you can read", cause(err))
	}
	return fmt.Errorf("cannot be opened (%w); check the name and the device", cause(err))
}

func explainRead(err error) error {
	return fmt.Errorf("reading failed (%w); check the device or copy the file again", cause(err))
}

// cause drops the path from an error, since the message already starts with it.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
