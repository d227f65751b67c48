package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"github.com/trauscope/trauscope/internal/outfile"
)

// output is standard output, or a file that gets its name only when it is whole.
type output struct {
	io.Writer
	file *outfile.File
}

func (c *console) openOutput(name string, inputs []string) (*output, error) {
	if name == "" || name == "-" {
		return &output{Writer: standardOutput{c.out}}, nil
	}
	file, err := outfile.Create(name, inputs)
	return &output{file, file}, failed(err)
}

func (o *output) commit() error {
	if o.file == nil {
		return nil
	}
	return o.file.Commit()
}

// abort does nothing after commit.
func (o *output) abort() {
	if o.file != nil {
		o.file.Abort()
	}
}

// standardOutput says in words why a write failed.
type standardOutput struct{ io.Writer }

func (s standardOutput) Write(p []byte) (int, error) {
	n, err := s.Writer.Write(p)
	if err == nil {
		return n, nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return n, fmt.Errorf("standard output: writing failed (%w); free some space or write elsewhere", err)
}

// helpOutput keeps a failure to write cobra's own texts, which cobra drops or takes for bad usage.
type helpOutput struct {
	out standardOutput
	err error
}

func (h *helpOutput) Write(p []byte) (int, error) {
	if h.err == nil {
		_, h.err = h.out.Write(p)
	}
	return len(p), nil
}
