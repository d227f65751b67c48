// Package pipeline runs a capture through the decoder, as every command does.
package pipeline

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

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
			j.introduce(last, &result)
		}
		if decoder.Feed(unit); unit.Kind == pcapio.Tick {
			_ = sink.Flush() // kept for Err
		}
		if read, total := capture.Progress(); j.Progress != nil && (read-reported >= progressStep || unit.Kind == pcapio.Tick) {
			j.Progress(read, total)
			if reported = read; j.Survey != nil {
				j.Survey(Result{Lines: slices.Clone(result.Lines), Timeslots: decoder.Timeslots()})
			}
		}
	}
	decoder.Close()
	if j.Progress != nil {
		j.Progress(0, 0)
	}
	result.Timeslots = decoder.Timeslots()
	if !errors.Is(err, io.EOF) {
		return result, err
	}
	j.advise(&result)
	if j.Notify != nil && result.Records > 0 && result.Matched == 0 {
		j.Notify(pcapio.Notice{Text: "the filter matched nothing in " + describe.Count(result.Records, "record")})
	}
	return result, nil
}

// introduce tells the user which number a new line has, unless it is the lone file.
func (j *Job) introduce(line *pcapio.Line, result *Result) {
	i, known := slices.BinarySearchFunc(result.Lines, line.Number, func(l *pcapio.Line, number int) int { return l.Number - number })
	if known {
		return
	}
	result.Lines = slices.Insert(result.Lines, i, line)
	if j.Notify != nil && line.Name != line.File {
		j.Notify(pcapio.Notice{Text: fmt.Sprintf("%s: line %d is %s", line.File, line.Number, line.Name)})
	}
}
