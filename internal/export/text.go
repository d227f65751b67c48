package export

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/safetext"
)

// textEncoder writes one line a record, or its whole field tree.
type textEncoder struct {
	bare
	options Options
}

func (e *textEncoder) record(dst []byte, r *dissect.Record) []byte {
	if e.options.Fields != nil {
		for _, f := range e.options.Fields {
			dst = append(append(dst, safetext.Terminal(f.String(r))...), '\t')
		}
	} else {
		dst = append(appendHeadline(dst, r), '\t')
	}
	if e.options.Params && !e.options.Verbose {
		dst = append(appendParams(dst, r), '\t')
	}
	dst = endRow(dst)
	if e.options.Verbose {
		dst = append(appendTree(dst, describe.Tree(r), "    "), '\n')
	}
	return dst
}

func appendHeadline(dst []byte, r *dissect.Record) []byte {
	dst = fmt.Appendf(dst, "%11s  L%d %-10s ", fields.AppendSeconds(nil, r.Time.Microseconds()), r.Line.Number, describe.Place(r.Place))
	if f := &r.Frame; r.IsFrame() {
		dst = fmt.Appendf(dst, "%-2s %-9s %-17s crc %-7s %s", f.Direction(), describe.Codec(f), f.Class(), f.CRC(), describe.Summary(r))
	} else {
		dst = fmt.Appendf(dst, "** %s: %s", r.Event, safetext.Terminal(describe.Summary(r)))
	}
	return bytes.TrimRight(dst, " ")
}

func appendTree(dst []byte, nodes []describe.Node, indent string) []byte {
	const whereWidth = 12
	for i := range nodes {
		node := &nodes[i]
		where, source := node.Where, node.Clause
		if len(where) > whereWidth {
			where, source = "", node.Where+"; "+source
		}
		dst = fmt.Appendf(dst, "%s%-*s %-13s %s", indent, whereWidth, where, node.Bits, safetext.Terminal(node.Text()))
		if source != "" {
			dst = append(dst, "  ["+source+"]"...)
		}
		dst = appendTree(append(dst, '\n'), node.Children, indent+strings.Repeat(" ", 2))
	}
	return dst
}

// hexEncoder writes one frame a line, which trauscope reads back as a list of frames.
type hexEncoder struct{ bare }

var rawField = fields.Lookup("raw")

func (*hexEncoder) record(dst []byte, r *dissect.Record) []byte {
	if !r.IsFrame() {
		return dst
	}
	dst, _ = rawField.Append(dst, r)
	return append(dst, '\n')
}
