// Package pipeline runs a capture through the decoder, as every command does.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/filter"
	"github.com/trauscope/trauscope/pcapio"
)

// Job is the captures to read and how.
type Job struct {
	Names    []string
	Input    pcapio.Options
	Decoding dissect.Options
	Filter   *filter.Filter // chooses the records that reach the sink; nil for all
	Notify   func(pcapio.Notice)
	// Progress, if set, is told now and then how many bytes are read. The total is 0
	// for a live capture, and the last call has both equal.
	Progress func(read, total int64)
	// Survey, if set, is told with each Progress what the run has seen so far.
	Survey func(Result)
	// Pairs are the lines that belong together, for TrackCalls.
	Pairs [][2]int

	onLine func(*pcapio.Line)
}

// Sink takes the records.
type Sink interface {
	Write(*dissect.Record)
	// Flush is called when a live capture has nothing more for now.
	Flush() error
	// Err stops the run when it is not nil.
	Err() error
}

// Result is what a run saw.
type Result struct {
	Records   int64          // before the filter
	Matched   int64          // passed to the sink
	Lines     []*pcapio.Line // by number
	Timeslots []dissect.TimeslotSummary
	Extents   []Extent // of Lines
}

// Extent is the time that a line covers.
type Extent struct {
	Start, End time.Duration
}

const progressStep = 256 << 10

// Run passes every readable record that matches to sink. Its error is that of the input; the sink keeps its own.
func (j *Job) Run(ctx context.Context, sink Sink) (Result, error) {
	input, decoding := j.Input, j.Decoding
	input.Notify, decoding.Notify = j.Notify, j.Notify
	capture, err := pcapio.Open(ctx, input, j.Names...)
	if err != nil {
		return Result{}, err
	}
	defer capture.Close()

	var result Result
	decoder := dissect.NewDecoder(decoding, func(r *dissect.Record) {
		result.Records++
		if j.Filter.Match(r) {
			result.Matched++
			sink.Write(r)
		}
	})
	capture.Pace(decoder.Reached)
	var last *pcapio.Line
	for reported := int64(0); sink.Err() == nil; {
		var unit *pcapio.Unit
		if unit, err = capture.Next(); err != nil {
			break
		}
		if unit.Line != last && unit.Line != nil {
			last = unit.Line
			j.introduce(unit, &result)
		}
		if decoder.Feed(unit); unit.Kind == pcapio.Tick {
			_ = sink.Flush() // kept for Err
		}
		if j.Progress == nil {
			continue
		}
		if read, total := capture.Progress(); read-reported >= progressStep || unit.Kind == pcapio.Tick {
			j.Progress(read, total)
			if reported = read; j.Survey != nil {
				j.Survey(result.surveyed(decoder))
			}
		}
	}
	decoder.Close()
	if j.Progress != nil {
		j.Progress(0, 0)
	}
	result = result.surveyed(decoder)
	if !errors.Is(err, io.EOF) {
		return result, err
	}
	j.advise(&result)
	if j.Notify != nil && result.Records > 0 && result.Matched == 0 {
		j.Notify(pcapio.Notice{Text: "the filter matched nothing in " + describe.Count(result.Records, "record")})
	}
	return result, nil
}

// surveyed returns a copy with what the decoder knows now.
func (r Result) surveyed(decoder *dissect.Decoder) Result {
	r.Lines, r.Extents, r.Timeslots = slices.Clone(r.Lines), slices.Clone(r.Extents), decoder.Timeslots()
	for i, line := range r.Lines {
		r.Extents[i].End = decoder.Reached(line)
	}
	return r
}

// introduce tells the user which number a new line has, unless it is the lone file.
func (j *Job) introduce(unit *pcapio.Unit, result *Result) {
	line := unit.Line
	i, known := slices.BinarySearchFunc(result.Lines, line.Number, func(l *pcapio.Line, number int) int { return l.Number - number })
	if known {
		return
	}
	result.Lines, result.Extents = slices.Insert(result.Lines, i, line), slices.Insert(result.Extents, i, Extent{Start: unit.Time})
	if j.onLine != nil {
		j.onLine(line)
	}
	if j.Notify != nil && line.Name != line.File {
		j.Notify(pcapio.Notice{Text: fmt.Sprintf("%s: line %d is %s", line.File, line.Number, line.Name)})
	}
}
