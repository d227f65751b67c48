package fields

import (
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/tfo"
)

func ofTFO(read func(*tfo.Message) (int64, bool)) func(*record) (int64, bool) {
	return func(r *record) (int64, bool) {
		if r.Event != dissect.TFOMessage {
			return 0, false
		}
		m, parsed := tfo.Parse(r.Raw())
		value, present := read(&m)
		return value, parsed && present
	}
}

func isRequest(m *tfo.Message) bool { return m.Kind == tfo.Request || m.Kind == tfo.RequestWithList }

var tfoFields = []*Field{
	{
		Key: "message", Label: "TFO message", Doc: "An in-band message of TS 28.062", Kind: Name, Names: namesOf(tfo.Unknown),
		number: ofTFO(func(m *tfo.Message) (int64, bool) { return int64(m.Kind), true }),
	},
	{
		Key: "command", Label: "Command", Doc: "The ten bits after the message's header",
		number: ofTFO(func(m *tfo.Message) (int64, bool) { return int64(m.Command), true }),
	},
	{
		Key: "trans_rate", Label: "Transparent rate", Doc: "The kbit/s that TFO_TRANS asks to have passed unchanged",
		number: ofTFO(func(m *tfo.Message) (int64, bool) { return int64(m.Rate), m.Kind == tfo.Transparent }),
	},
	{
		Key: "system", Label: "System", Doc: "Of the sender of a TFO request", Kind: Name, Names: []string{"GSM"},
		number: ofTFO(func(m *tfo.Message) (int64, bool) { return 0, isRequest(m) }),
	},
	{
		Key: "signature", Label: "Signature", Doc: "By which a transcoder tells an echo of its own TFO request",
		number: ofTFO(func(m *tfo.Message) (int64, bool) { return int64(m.Signature), isRequest(m) }),
	},
	{
		Key: "offered", Label: "Offered codecs", Doc: "Which of FR, HR and EFR the list of TFO_REQ_L has", Kind: Name, Names: offeredNames(),
		number: ofTFO(func(m *tfo.Message) (int64, bool) { return int64(m.Offered), m.Kind == tfo.RequestWithList }),
	},
	{
		Key: "message_crc", Label: "Message CRC", Doc: "Verdict of the CRCs of a TFO request", Kind: Name, Names: namesOf(tfo.Passed),
		number: ofTFO(func(m *tfo.Message) (int64, bool) { return int64(m.CRC), isRequest(m) }),
	},
}

// offeredNames names each set of the first three codecs.
func offeredNames() []string {
	names := []string{"none"}
	for codec := range codeclist.GSMEFR + 1 {
		for _, others := range names {
			names = append(names, strings.TrimPrefix(others+"+"+codec.String(), "none+"))
		}
	}
	return names
}

func codecOfTFO(r *record) (codeclist.Codec, bool) {
	m, _ := tfo.Parse(r.Raw())
	return m.Codec, isRequest(&m)
}
