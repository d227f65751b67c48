package export

import (
	"bytes"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/safetext"
)

// csvEncoder writes RFC 4180 with the same columns for every record.
type csvEncoder struct {
	bare
	columns []*fields.Field
	params  bool // a last column holds the parameters as name=value
}

func newCSVEncoder(options Options) *csvEncoder {
	return &csvEncoder{columns: options.columns(), params: options.Params}
}

func (e *csvEncoder) begin(dst []byte) []byte {
	for _, f := range e.columns {
		dst = append(append(dst, f.Key...), ',')
	}
	if e.params {
		dst = append(dst, "params,"...)
	}
	return endRow(dst)
}

func endRow(dst []byte) []byte { return append(dst[:len(dst)-1], '\n') }

func (e *csvEncoder) record(dst []byte, r *dissect.Record) []byte {
	row := len(dst)
	for _, f := range e.columns {
		start := len(dst)
		dst, _ = f.Append(dst, r)
		if f.Kind == fields.Text && f.Key != "utc" { // which is the program's own text
			dst = append(dst[:start], safetext.Cell(string(dst[start:]))...)
		}
		if (f.Kind == fields.Text || f.Kind == fields.IntegerList) && bytes.ContainsAny(dst[start:], ",\"\r\n") {
			dst = append(dst[:start], `"`+strings.ReplaceAll(string(dst[start:]), `"`, `""`)+`"`...)
		}
		dst = append(dst, ',')
	}
	if e.params {
		dst = append(appendParams(dst, r), ',')
	}
	if len(dst) == row+1 {
		return append(dst[:row], "\"\"\n"...) // readers skip an empty line
	}
	return endRow(dst)
}

// appendParams writes the codec parameters as name=value, separated by spaces.
func appendParams(dst []byte, r *dissect.Record) []byte {
	if !r.IsFrame() {
		return dst
	}
	first := len(dst)
	for _, item := range r.Frame.Items() {
		if item.Field.Scope != trau.InParams || item.Code(&r.Frame).Note == trau.Absent {
			continue
		}
		if len(dst) > first {
			dst = append(dst, ' ')
		}
		dst = append(append(dst, strings.TrimPrefix(item.Field.Key, "params.")...), '=')
		dst, _ = item.AppendText(dst, &r.Frame)
	}
	return dst
}
