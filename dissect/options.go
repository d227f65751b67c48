package dissect

import (
	"slices"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Options override what is otherwise detected. The zero value detects everything.
type Options struct {
	Shape    Shape
	Reversed Choice // the first bit on the line is the least significant of its octet
	Inverted Choice
	// Directions has one entry for each line, in order. A single entry stands for all.
	Directions []trau.Direction
	Timeslots  []uint8   // look only at these; nil for all
	Rate       trau.Rate // print only this rate; 0 for both
	// Notify receives what the user should know besides the records. It may be nil.
	Notify func(pcapio.Notice)
}

// Shape is what the octets of a file without a header are.
type Shape uint8

// The shapes.
const (
	DetectShape   Shape = iota
	TimeslotShape       // one 64 kbit/s timeslot
	FramesShape         // aligned frames, one after another
	E1Shape             // a whole 2048 kbit/s line
)

// DirectionOf returns the direction that the options or the carrier state for a line.
func (o *Options) DirectionOf(line *pcapio.Line) trau.Direction {
	switch {
	case len(o.Directions) == 1:
		return o.Directions[0]
	case line.Number < len(o.Directions) && o.Directions[line.Number] != trau.UnknownDirection:
		return o.Directions[line.Number]
	}
	return statedDirection(line.Direction)
}

func statedDirection(d pcapio.Direction) trau.Direction {
	switch d {
	case pcapio.Uplink:
		return trau.Uplink
	case pcapio.Downlink:
		return trau.Downlink
	}
	return trau.UnknownDirection
}

func (o *Options) wants(timeslot uint8) bool {
	return o.Timeslots == nil || slices.Contains(o.Timeslots, timeslot)
}
