package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// measureInvented decodes timeslots in which nothing was sent, so that every record is invented.
func (b *bench) measureInvented() error {
	// The shape is given, since a file of unknown shape is judged by its start. The bit order is not.
	const export = "export --input timeslot -"
	var listings []string
	printHeader("Invented from nothing", "One timeslot of", "Hours", "Frames", "Events", "None")
	for _, fill := range []string{"noise", "pcm"} {
		generate := fmt.Sprintf("generate --seconds %d --fill 1=%s", b.hours*3600, fill)
		records, err := b.pipe(generate, export)
		if err != nil {
			return err
		}
		var counter frameCounter
		counter.Write(records) //nolint:errcheck // it cannot fail
		events := bytes.Count(records, []byte("\n")) - counter.frames
		printRow(fill, strconv.Itoa(b.hours), grouped(counter.frames), grouped(events), b.verdict("nothing invented in "+fill, len(records) == 0))
		if len(records) > 0 {
			listings = append(listings, fmt.Sprintf("```\n$ trauscope %s | trauscope %s\n%s```", generate, export, records))
		}
	}
	printNote("Both bit orders and both polarities compete, until something is taken for a frame.")
	for _, listing := range listings {
		printNote("%s", listing)
	}
	return nil
}

// pipe feeds one command of trauscope to another, and returns what that prints.
func (b *bench) pipe(first, second string) ([]byte, error) {
	source := b.command(append([]string{b.trauscope}, strings.Fields(first)...)...)
	sink := b.command(append([]string{b.trauscope}, strings.Fields(second)...)...)
	reading, writing, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	source.Stdout, sink.Stdin, sink.Stdout = writing, reading, &out
	err = source.Start()
	writing.Close()
	if err != nil {
		reading.Close()
		return nil, source.explain(err)
	}
	err = sink.Run()
	reading.Close() // or the source would wait for ever on a sink that failed
	return out.Bytes(), errors.Join(sink.explain(err), source.explain(source.Wait()))
}
