package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/pcapio"
)

func tables() string {
	var out strings.Builder
	fmt.Fprintf(&out, "\nlocal tables = { params_label = %s }\n", quote(describe.ParamsLabel))
	writeFields(&out)
	writeEvents(&out)
	writeMessages(&out)
	writeFormats(&out)
	return out.String()
}

func writeFields(out *strings.Builder) {
	out.WriteString("\n-- Every field, in the order of a record. One that is \"placed\" gets its bits from an item of a format.\ntables.fields = {\n")
	// This frame has all that is known of one beyond its bits.
	frame := dissect.Record{Line: &pcapio.Line{Name: "line", Epoch: time.Unix(0, 0)}, Shift: 1, Place: dissect.Place{Rate: trau.Rate16}}
	for _, f := range fields.All() {
		row := table{"key = " + quote(f.Key)}
		row.text("kind", f.Kind.String())
		row.text("label", f.Label)
		if f.Doc != f.Label {
			row.text("doc", f.Doc)
		}
		row.flag("derived", f.OfFrame != nil && f.OfFrame.Derived())
		row.flag("placed", f.OfFrame != nil && !f.OfFrame.Derived())
		row.flag("events_only", f.OfFrame == nil && f.String(&frame) == "")
		row.flag("param", f.Scope == trau.InParams)
		var names table
		for value, name := range f.Names {
			if name != "" {
				names.add("[%d] = %s", value, quote(name))
			}
		}
		if names != nil {
			row.add("names = %s", names)
		}
		fmt.Fprintf(out, "  %s,\n", row)
	}
	out.WriteString("}\n")
}

// severityOf names the expert item of an event, if it has one.
func severityOf(event *dissect.Record) string {
	return [...]string{describe.Notable: "notable", describe.Faulty: "faulty"}[describe.SeverityOf(event)]
}

func writeEvents(out *strings.Builder) {
	out.WriteString("\ntables.events = {\n")
	for event := dissect.NoEvent + 1; event.String() != ""; event++ {
		var row table
		row.text("text", describe.Summary(&dissect.Record{Event: event}))
		row.text("severity", severityOf(&dissect.Record{Event: event}))
		_, hasLength := fields.Lookup("length").Number(&dissect.Record{Event: event, Detail: &dissect.Detail{}})
		row.flag("has_length", hasLength)
		_, hasOffset := fields.Lookup("offset").Number(&dissect.Record{Event: event})
		row.flag("lacks_offset", !hasOffset)
		fmt.Fprintf(out, "  [%d] = %s,\n", event, row)
	}
	out.WriteString("}\n")
}
