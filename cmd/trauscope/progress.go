package main

import (
	"io"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// progressDelay keeps quick work free of a bar.
const progressDelay = 500 * time.Millisecond

func isTerminal(stream io.Writer) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}

// progress returns what draws a bar on standard error, or nil if that is no terminal.
func (c *console) progress() func(read, total int64) {
	if !isTerminal(c.err) {
		return nil
	}
	began := time.Now()
	return func(read, total int64) {
		switch {
		case read == total:
			c.clearProgress()
		case c.bar != nil:
			_ = c.bar.Set64(read) // a bar that cannot be drawn must not stop the work
		case time.Since(began) > progressDelay:
			c.bar = newBar(c.err, total)
		}
	}
}

func newBar(out io.Writer, total int64) *progressbar.ProgressBar {
	if total == 0 {
		total = -1 // a live input gets a spinner
	}
	return progressbar.NewOptions64(total,
		progressbar.OptionSetWriter(out), progressbar.OptionSetDescription("reading"), progressbar.OptionShowBytes(true),
		progressbar.OptionShowCount(), progressbar.OptionSetWidth(20), progressbar.OptionThrottle(100*time.Millisecond),
		progressbar.OptionSetSpinnerChangeInterval(0))
}

// clearProgress frees the line for other text.
func (c *console) clearProgress() {
	if c.bar != nil {
		_ = c.bar.Clear()
	}
}
