package describe

import (
	"fmt"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/tfo"
	"github.com/trauscope/trauscope/internal/fields"
)

var offered = fields.Lookup("offered")

func summariseTFO(r *dissect.Record) (string, Severity) {
	m, parsed := tfo.Parse(r.Raw())
	switch {
	case !parsed:
		return eventTexts[r.Event].text, Normal
	case m.Kind == tfo.Unknown:
		return fmt.Sprintf("unknown message with command 0x%03x", m.Command), Normal
	case m.Kind == tfo.Transparent:
		return fmt.Sprintf("%s, %d kbit/s", m.Kind, m.Rate), Normal
	}
	text := fmt.Sprintf("%s, %s, signature %d", m.Kind, m.Codec, m.Signature)
	if m.Kind == tfo.RequestWithList {
		text += ", offers " + offered.String(r)
	}
	if m.CRC == tfo.Failed {
		return text + ", CRC failed", Faulty
	}
	return text, Normal
}
