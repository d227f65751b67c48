// Package export writes records in the formats of the export command.
package export

import (
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/fields"
)

// Format is an output format.
type Format string

// The formats.
const (
	JSONLines Format = "jsonl"
	JSON      Format = "json"
	CSV       Format = "csv"
	Text      Format = "text"
	Hex       Format = "hex"
	Pcapng    Format = "pcapng"
)

// Formats lists them all.
var Formats = []Format{JSONLines, JSON, CSV, Text, Hex, Pcapng}

// FormatOf returns the format that a file's extension stands for, else JSON Lines.
func FormatOf(name string) Format {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(name), ".")))
	switch {
	case format == "txt":
		return Text
	case format == "pcap":
		return Pcapng // Wireshark and libpcap go by the content
	case slices.Contains(Formats, format):
		return format
	}
	return JSONLines
}

// HasFields reports whether fields can be chosen in the format.
func (f Format) HasFields() bool { return f != Hex && f != Pcapng }

// Options choose what is written.
type Options struct {
	Format  Format
	Fields  []*fields.Field // only these; nil for the usual ones
	Params  bool            // add the codec parameters and the payload
	Verbose bool            // text: the whole field tree
}

// Add chooses a field, unless it is chosen already.
func (o *Options) Add(f *fields.Field) {
	if !slices.Contains(o.Fields, f) {
		o.Fields = append(o.Fields, f)
	}
}

// columns lists the fields to write, apart from the codec parameters, which nest.
func (o *Options) columns() []*fields.Field {
	columns := slices.Clone(o.Fields)
	if columns == nil {
		columns = slices.DeleteFunc(slices.Clone(fields.All()), func(f *fields.Field) bool { return f.Scope != trau.InRecord })
	}
	if payload := fields.Lookup("payload"); o.Params && !slices.Contains(columns, payload) {
		columns = append(columns, payload)
	}
	return columns
}

// encoder is one format. Each method appends to dst.
type encoder interface {
	begin(dst []byte) []byte
	record(dst []byte, r *dissect.Record) []byte
	end(dst []byte) []byte
}

// Writer writes records. After a failed write it does nothing more and keeps the error.
type Writer struct {
	out     io.Writer
	encoder encoder
	buffer  []byte
	err     error
}

// flushSize is small enough for the cache, and large enough that system calls do not count.
const flushSize = 128 << 10

// NewWriter returns a writer, or an error for options that do not go together.
func NewWriter(out io.Writer, options Options) (*Writer, error) {
	w := &Writer{out: out}
	switch options.Format {
	case JSONLines, JSON:
		w.encoder = newJSONEncoder(options)
	case CSV:
		w.encoder = newCSVEncoder(options)
	case Text:
		w.encoder = &textEncoder{options: options}
	case Hex:
		w.encoder = &hexEncoder{}
	case Pcapng:
		w.encoder = &pcapngEncoder{}
	default:
		return nil, fmt.Errorf("unknown format %q; use one of %v", options.Format, Formats)
	}
	w.buffer = w.encoder.begin(make([]byte, 0, 2*flushSize))
	return w, nil
}

// Write adds a record.
func (w *Writer) Write(r *dissect.Record) {
	if w.buffer = w.encoder.record(w.buffer, r); len(w.buffer) >= flushSize {
		_ = w.Flush() // kept for Err
	}
}

// Flush writes what is buffered.
func (w *Writer) Flush() error {
	if w.err == nil && len(w.buffer) > 0 {
		_, w.err = w.out.Write(w.buffer)
	}
	w.buffer = w.buffer[:0]
	return w.err
}

// Err returns the first write error.
func (w *Writer) Err() error { return w.err }

// Close completes the output. It does not close the underlying writer.
func (w *Writer) Close() error {
	w.buffer = w.encoder.end(w.buffer)
	return w.Flush()
}

// bare is the start and end of a format that has neither.
type bare struct{}

func (bare) begin(dst []byte) []byte { return dst }
func (bare) end(dst []byte) []byte   { return dst }
