package pcapio

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"iter"
	"os"
	"strings"
	"sync/atomic"
	"time"
)

const stdinName = "-"

// input is one file, read as a coroutine that rests between units.
type input struct {
	source
	ctx    context.Context
	path   string
	waiter *waiter
	live   bool
	size   int64
	read   atomic.Int64

	next    func() (*Unit, bool)
	stop    func()
	pending *Unit
	done    bool
	err     error

	// The rest is the merger's.
	firstNumber, reserved, adopted int
	placed, clocked, retired       bool
	offset, position               time.Duration
	promise, allowance             time.Duration
	unshaped                       *Line
	silentTicks                    int
}

var errClosed = errors.New("capture is closed")

func newInput(ctx context.Context, path string, options *Options, w *waiter) *input {
	in := &input{source: source{name: path, options: options}, ctx: ctx, path: path, waiter: w}
	if path == stdinName {
		in.name = cmp.Or(options.StdinName, "standard input")
	}
	if info, err := in.stat(); err == nil && info.Mode().IsRegular() && !options.Follow {
		in.size = info.Size()
	} else {
		in.live = err == nil && !info.IsDir() || path == stdinName
	}
	in.next, in.stop = iter.Pull(func(yield func(*Unit) bool) {
		in.err = in.run(func(unit *Unit) error {
			if !yield(unit) {
				return errClosed
			}
			return nil
		})
	})
	return in
}

func (in *input) stat() (fs.FileInfo, error) {
	if in.path != stdinName {
		return os.Stat(in.path)
	}
	if file, isFile := in.options.Stdin.(*os.File); isFile {
		return file.Stat()
	}
	return nil, errors.ErrUnsupported
}

// poll reports whether a unit is pending. It never waits for a live input.
func (in *input) poll() bool {
	if in.pending == nil && !in.done {
		var more bool
		in.pending, more = in.next()
		in.done = !more
	}
	if in.pending != nil {
		in.silentTicks = 0
	}
	return in.pending != nil
}

func (in *input) quiet() bool { return in.silentTicks >= QuietTicks }

// run reads the file to its end. It pushes nil whenever a live input has nothing for now.
func (in *input) run(push sink) error {
	if in.live {
		pump := startPump(in.ctx, in.open, in.waiter)
		pump.idle, pump.src = func() error { return push(nil) }, &in.source
		in.Reader = pump
		err := readDetected(&in.source, push)
		if in.ctx.Err() != nil && !pump.begun {
			return nil // stopped before anything came
		}
		return err
	}
	file, err := in.open()
	if err != nil {
		return err
	}
	defer file.Close()
	in.Reader = file
	err = readDetected(&in.source, push)
	if err != nil && in.ctx.Err() != nil {
		return in.ctx.Err()
	}
	return err
}

// surveyLines reads a file once more, only to see its lowest line number and how
// many numbers it needs from 0 on. Of the last file, the lowest is enough.
func (in *input) surveyLines(last bool) (lowest, count int) {
	if in.path == stdinName {
		return 0, 1
	}
	silent := *in.options
	silent.Notify = nil
	trial := &input{source: source{options: &silent}, ctx: in.ctx, path: in.path}
	err := trial.run(func(unit *Unit) error {
		if unit.Kind == Unshaped || unit.Kind == Row || last && unit.Line != nil && unit.Line.Number == 0 {
			return errClosed
		}
		return nil
	})
	if err != nil {
		count = 1 // a bad file keeps its place in --dir
	}
	for i, line := range trial.lines {
		if count = max(count, i+1, line.Number+1); i == 0 || line.Number < lowest {
			lowest = line.Number
		}
	}
	return lowest, count
}

func (in *input) open() (io.ReadCloser, error) {
	if in.path == stdinName {
		return io.NopCloser(&meteredReader{in, in.options.Stdin}), nil
	}
	file, err := os.Open(in.path)
	if err != nil {
		return nil, explainOpen(err)
	}
	var reader io.Reader = file
	if info, err := file.Stat(); err == nil && info.IsDir() {
		_ = file.Close()
		return nil, errors.New("is a folder; name the capture files in it")
	} else if err == nil && info.Mode().IsRegular() && in.options.Follow {
		reader = &follower{ctx: in.ctx, file: file}
	}
	return struct {
		io.Reader
		io.Closer
	}{&meteredReader{in, reader}, file}, nil
}

// meteredReader counts an input's bytes, and stops when its context ends.
type meteredReader struct {
	in     *input
	reader io.Reader
}

func (r *meteredReader) Read(p []byte) (int, error) {
	if err := r.in.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.reader.Read(p)
	r.in.read.Add(int64(n))
	return n, err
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
	if _, isPathError := errors.AsType[*fs.PathError](err); !isPathError && strings.Contains(err.Error(), "; ") {
		return err // it has its remedy
	}
	return fmt.Errorf("reading failed (%w); check the device or copy the file again", cause(err))
}

// cause drops the path from an error, since the message already starts with it.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	return err
}
