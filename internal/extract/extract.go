// Package extract writes the speech or data of each direction of each call to files.
package extract

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/filter"
	"github.com/trauscope/trauscope/internal/outfile"
	"github.com/trauscope/trauscope/pcapio"
)

// Options say what is written, and where.
type Options struct {
	Folder string // made if need be; empty for the current one
	WAV    bool
	Inputs []string       // never replaced
	Filter *filter.Filter // a call is written, whole, if one of its records matches
	Notify func(pcapio.Notice)
}

// Extractor is a pipeline.Sink that must see every record. A call's files appear when it ends.
type Extractor struct {
	options Options
	tracker *calls.Tracker
	spool   *spool
	sox     string // its path, if audio is wanted and can be had
	open    map[*calls.Call]*call
	files   []file
	taken   map[string]bool

	matched, shortened int // calls
	err                error
}

// file is one that has been written.
type file struct {
	stem   string // the path without its extension
	codec  *codec
	frames int64
}

func (f file) path() string { return f.stem + f.codec.extension }

// New fails if the folder cannot be written to. The extractor feeds the tracker.
func New(tracker *calls.Tracker, options Options) (*Extractor, error) {
	options.Folder = cmp.Or(options.Folder, ".")
	spool, err := newSpool(options.Folder)
	if err != nil {
		return nil, err
	}
	e := &Extractor{options: options, tracker: tracker, spool: spool, open: map[*calls.Call]*call{}, taken: map[string]bool{}}
	if options.WAV {
		e.findSox()
	}
	return e, nil
}

// Write takes the next record.
func (e *Extractor) Write(r *dissect.Record) {
	leg := e.tracker.Track(r)
	if leg == nil || e.Err() != nil {
		return
	}
	c := e.open[leg.Call]
	if c == nil {
		c = &call{Call: leg.Call, latest: leg.Call.Start}
		e.open[leg.Call] = c
	}
	c.matched = c.matched || e.options.Filter.Match(r)
	if r.IsFrame() {
		c.add(leg, r, e.spool)
	} else if leg.Call.Ended() {
		e.finish(c)
	}
}

// Flush does nothing: a file appears only when it is whole.
func (e *Extractor) Flush() error { return e.Err() }

// Err is the first failure to write, after which nothing more is written.
func (e *Extractor) Err() error { return cmp.Or(e.err, e.spool.err) }

// Abort drops the calls that have not ended, and returns the files of those that have.
func (e *Extractor) Abort() []string {
	e.spool.close()
	paths := make([]string, len(e.files))
	for i, f := range e.files {
		paths[i] = f.path()
	}
	return paths
}

// Close writes the calls that have not ended, then the audio. It returns every file written, also after an error.
func (e *Extractor) Close() ([]string, error) {
	for _, c := range slices.SortedFunc(maps.Values(e.open), func(a, b *call) int { return a.Number - b.Number }) {
		e.finish(c)
	}
	paths := e.Abort()
	if e.Err() != nil {
		return paths, e.Err()
	}
	e.explain()
	audio, err := e.writeAudio()
	return append(paths, audio...), err
}

func (e *Extractor) finish(c *call) {
	delete(e.open, c.Call)
	if c.matched {
		e.matched++
		if c.skipped > 0 {
			e.shortened++
		}
	}
	for _, s := range c.sides {
		s.end()
		for _, t := range s.tracks {
			if c.matched && e.Err() == nil {
				e.err = e.publish(file{e.name(s.leg, t.codec), t.codec, t.frames}, t)
			}
			t.release()
		}
	}
}

func (e *Extractor) publish(f file, t *track) error {
	out, err := outfile.Create(f.path(), e.options.Inputs)
	if err != nil {
		return err
	}
	defer out.Abort()
	if err := t.copyTo(out); err != nil {
		return err
	}
	if err := out.Commit(); err != nil {
		return err
	}
	e.files = append(e.files, f)
	return nil
}

// name is the same whatever other calls the capture has, so a call extracted alone replaces its own files only.
func (e *Extractor) name(leg *calls.Leg, codec *codec) string {
	c, millis := leg.Call, leg.Call.Start/time.Millisecond
	name := fmt.Sprintf("ts%02d-%dk%d-%04d.%03ds-line%d", c.Timeslot, uint8(c.Rate), c.Subslot, millis/1000, millis%1000, leg.Line.Number)
	if way := leg.Direction(); way != trau.UnknownDirection {
		name += "-" + way.String()
	}
	name += "-" + codec.name
	unique := name
	for n := 2; e.taken[unique]; n++ { // packets can share a time stamp
		unique = fmt.Sprintf("%s-%d", name, n)
	}
	e.taken[unique] = true
	// filepath.Join would resolve ".." without regard to links.
	const separator = string(filepath.Separator)
	if folder := e.options.Folder; folder != "." {
		return strings.TrimSuffix(folder, separator) + separator + unique
	}
	return unique
}

func (e *Extractor) explain() {
	switch total := len(e.tracker.Calls); {
	case total > 0 && e.matched == 0:
		e.notify(false, "no file was written: the filter matched nothing in "+describe.Count(total, "call"))
	case len(e.files) == 0:
		e.notify(false, "no file was written: no frames of speech or data were found")
	}
	if e.shortened > 0 {
		e.notify(true, fmt.Sprintf("in %s, stretches without a frame were cut to %.0f minutes, in both directions alike",
			describe.Count(e.shortened, "call"), longestPause.Minutes()))
	}
}

func (e *Extractor) notify(warning bool, text string) {
	if e.options.Notify != nil {
		e.options.Notify(pcapio.Notice{Warning: warning, Text: text})
	}
}
