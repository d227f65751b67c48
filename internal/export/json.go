package export

import (
	"encoding/json"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/safetext"
)

// jsonEncoder compiles, for each format and direction, a plan of just the
// fields that such a frame can have.
type jsonEncoder struct {
	array   bool
	written bool
	chosen  []*fields.Field
	params  bool

	eventPlan  jsonPlan
	framePlans [][trau.Downlink + 1]*jsonPlan
}

type jsonPlan struct{ steps, params []jsonStep }

// jsonStep writes one member with a comma before it.
type jsonStep struct {
	field        *fields.Field
	item         *trau.Item // nil when the field is not read from one place
	open, closer string
	// members holds the finished member for every value of a short item.
	members []string
}

func newJSONEncoder(options Options) *jsonEncoder {
	e := &jsonEncoder{array: options.Format == JSON, chosen: options.columns(), params: options.Params}
	for _, f := range e.chosen {
		e.eventPlan.steps = append(e.eventPlan.steps, newJSONStep(f, f.Key))
	}
	e.framePlans = make([][trau.Downlink + 1]*jsonPlan, len(trau.Formats()))
	return e
}

func newJSONStep(f *fields.Field, key string) jsonStep {
	step := jsonStep{field: f, open: `,"` + key + `":`}
	switch f.Kind {
	case fields.Integer, fields.Seconds:
	case fields.IntegerList:
		step.open, step.closer = step.open+"[", "]"
	default:
		step.open, step.closer = step.open+`"`, `"`
	}
	return step
}

func (e *jsonEncoder) planFor(frame *trau.Frame) *jsonPlan {
	plan := &e.framePlans[frame.Format().Index()][frame.Direction()]
	if *plan != nil {
		return *plan
	}
	*plan = &jsonPlan{}
	for _, f := range e.chosen {
		if f.OfMessage {
			continue
		}
		if f.OfFrame == nil || f.OfFrame.Derived() {
			(*plan).steps = append((*plan).steps, newJSONStep(f, f.Key))
			continue
		}
		for _, item := range frame.Items() {
			if item.Field == f.OfFrame {
				(*plan).steps = append((*plan).steps, itemStep(f, f.Key, item))
			}
		}
	}
	for _, item := range frame.Items() {
		if name, isParam := strings.CutPrefix(item.Field.Key, "params."); isParam && e.params {
			(*plan).params = append((*plan).params, itemStep(fields.Lookup(item.Field.Key), name, item))
		}
	}
	return *plan
}

func itemStep(f *fields.Field, key string, item *trau.Item) jsonStep {
	step := newJSONStep(f, key)
	step.item = item
	if item.When != (trau.Condition{}) {
		return step
	}
	for _, code := range item.Codes {
		member := ""
		if code.Note != trau.Absent {
			member = step.open + string(item.Field.AppendValue(nil, code.Value)) + step.closer
		}
		step.members = append(step.members, member)
	}
	return step
}

func (e *jsonEncoder) begin(dst []byte) []byte {
	if e.array {
		return append(dst, '[')
	}
	return dst
}

func (e *jsonEncoder) record(dst []byte, r *dissect.Record) []byte {
	if e.array {
		if e.written {
			dst = append(dst, ',')
		}
		dst, e.written = append(dst, '\n'), true
	}
	plan := &e.eventPlan
	if r.IsFrame() {
		plan = e.planFor(&r.Frame)
	}
	start := len(dst)
	dst = appendMembers(dst, plan.steps, r)
	if plan.params != nil {
		dst = append(dst, `,"params":`...)
		inner := len(dst)
		dst = enclose(appendMembers(dst, plan.params, r), inner)
	}
	if dst = enclose(dst, start); !e.array {
		dst = append(dst, '\n')
	}
	return dst
}

// enclose makes an object of the members from start on, whose first comma becomes the brace.
func enclose(dst []byte, start int) []byte {
	if len(dst) == start {
		return append(dst, "{}"...)
	}
	dst[start] = '{'
	return append(dst, '}')
}

func appendMembers(dst []byte, steps []jsonStep, r *dissect.Record) []byte {
	for i := range steps {
		step := &steps[i]
		if step.members != nil {
			dst = append(dst, step.members[step.item.Raw(&r.Frame)]...)
			continue
		}
		start, present := len(dst), false
		if dst = append(dst, step.open...); step.item != nil {
			dst, present = step.item.AppendText(dst, &r.Frame)
		} else {
			dst, present = step.field.Append(dst, r)
		}
		switch {
		case !present:
			dst = dst[:start]
		case step.field.Kind == fields.Text:
			dst = append(escapeFrom(dst, start+len(step.open)), '"')
		case step.closer != "":
			dst = append(dst, step.closer[0])
		}
	}
	return dst
}

// escapeFrom makes the text from start on fit into a JSON string.
func escapeFrom(dst []byte, start int) []byte {
	for _, c := range dst[start:] {
		if c < ' ' || c > '~' || c == '"' || c == '\\' {
			quoted, _ := json.Marshal(string(dst[start:])) // a string cannot fail
			return safetext.AppendJSON(dst[:start], quoted[1:len(quoted)-1])
		}
	}
	return dst
}

func (e *jsonEncoder) end(dst []byte) []byte {
	if e.array {
		return append(dst, "\n]\n"...)
	}
	return dst
}
