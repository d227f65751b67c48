// Package pipeline runs a capture through the decoder, as every command does.
package pipeline

import (
	"context"
	"errors"
	"io"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/pcapio"
)

// Job is the captures to read and how.
type Job struct {
	Names    []string
	Input    pcapio.Options
	Decoding dissect.Options
	Notify   func(pcapio.Notice)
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
	Records   int64
	Timeslots []dissect.TimeslotSummary
}

// Run passes every readable record to sink. Its error is that of the input; the sink keeps its own.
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
		sink.Write(r)
	})
	for sink.Err() == nil {
		var unit *pcapio.Unit
		if unit, err = capture.Next(); err != nil {
			break
		}
		decoder.Feed(unit)
	}
	decoder.Close()
	result.Timeslots = decoder.Timeslots()
	if !errors.Is(err, io.EOF) {
		return result, err
	}
	j.advise(result.Timeslots)
	return result, nil
}
