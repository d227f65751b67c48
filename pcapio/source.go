package pcapio

import (
	"fmt"
	"io"
	"time"
)

// Limits far above real use, which keep memory and arithmetic bounded.
const (
	// maxLines is how many lines one file may have. An STM-1 has 126.
	maxLines = 1024
	// MaxGap is the longest silence or jump of a clock that a timeline follows.
	MaxGap = 400 * 24 * time.Hour
)

// sink takes one unit. An error tells the reader to stop and return it.
type sink func(*Unit) error

// source is one file, as the reader of a format sees it. Its units count time from start.
type source struct {
	io.Reader
	name    string // for messages
	options *Options
	shared  bool // other files are read beside it
	// start is set by a reader whose format has clocks, before its first unit.
	start time.Time
	// onTick, if a reader sets it, is called from within Read a few times a second
	// while a live input keeps it waiting. It pushes what the reader has been
	// holding since the call before. Its error ends the Read.
	onTick func() error

	lines []*Line
}

// newLine adds a line. An empty name stands for the file's.
func (s *source) newLine(name string, direction Direction) (*Line, error) {
	if len(s.lines) == maxLines {
		return nil, fmt.Errorf("has more than %d lines; split it by flow, for example with tshark -Y", maxLines)
	}
	if name == "" {
		name = s.name
	}
	line := &Line{Number: len(s.lines), Name: name, File: s.name, Direction: direction}
	s.lines = append(s.lines, line)
	return line, nil
}

func (s *source) notify(n Notice) {
	if s.options.Notify != nil {
		s.options.Notify(n)
	}
}

// note and warn tell the user something about the file; a warning means that data was left out.
func (s *source) note(format string, args ...any) {
	s.notify(Notice{Text: s.name + ": " + fmt.Sprintf(format, args...)})
}

func (s *source) warn(format string, args ...any) {
	s.notify(Notice{Warning: true, Text: s.name + ": " + fmt.Sprintf(format, args...)})
}
