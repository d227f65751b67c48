package fields

import (
	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/lapd"
)

var lapdFields = []*Field{
	{
		Key: "sapi", Label: "SAPI", Doc: "The service of a LAPD frame: 0 RSL, 62 OML, 63 layer 2 management",
		number: ofLAPD(func(f lapd.Frame) uint8 { return f.SAPI }),
	},
	{
		Key: "tei", Label: "TEI", Doc: "The transceiver or other unit that a LAPD frame is to or from",
		number: ofLAPD(func(f lapd.Frame) uint8 { return f.TEI }),
	},
	{
		Key: "lapd_type", Label: "LAPD type", Doc: "The command or response in the control field", Kind: Name, Names: namesOf(lapd.I),
		number: ofLAPD(func(f lapd.Frame) uint8 { return uint8(f.Kind) }),
	},
	{
		Key: "rsl", Label: "RSL message", Doc: "Those that explain a call have a name", Kind: Name, Names: namesOf(lapd.OtherMessage),
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return uint8(m.Message), true }),
	},
	{
		Key: "rsl_code", Label: "RSL message type", Doc: "As TS 48.058 §9.2 numbers it",
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return m.Code, true }),
	},
	{
		Key: "radio_channel", Label: "Radio channel", Doc: "The kind of channel that an RSL message is about",
		Kind: Name, Names: namesOf(lapd.OtherChannel),
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return uint8(m.Channel.Type), m.HasChannel }),
	},
	{
		Key: "radio_timeslot", Label: "Radio timeslot", Doc: "0..7, on the air",
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return m.Channel.Timeslot, m.HasChannel }),
	},
	{
		Key: "radio_subchannel", Label: "Radio subchannel", Doc: "Of a half rate channel or an SDCCH",
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return m.Channel.Subchannel, m.Channel.Type > lapd.TCHF }),
	},
	{
		Key: "channel_use", Label: "Channel use", Doc: "What RSL orders a channel to carry", Kind: Name, Names: namesOf(lapd.OtherUse),
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return uint8(m.Mode.Use), m.HasMode }),
	},
	{
		Key: "dtx_ul", Label: "Uplink DTX", Doc: "1 when RSL orders it",
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return oneIf(m.Mode.DTXUplink), m.HasMode }),
	},
	{
		Key: "dtx_dl", Label: "Downlink DTX", Doc: "1 when RSL orders it",
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return oneIf(m.Mode.DTXDownlink), m.HasMode }),
	},
	{
		Key: "cause", Label: "Cause", Doc: "Why RSL reports a failure or refuses", Kind: Name, Names: causeNames(),
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return causeIndex(m.Cause), m.HasCause }),
	},
	{
		Key: "cause_code", Label: "Cause value", Doc: "As TS 48.058 §9.3.26 numbers it",
		number: ofRSL(func(m lapd.RSL) (uint8, bool) { return uint8(m.Cause), m.HasCause }),
	},
}

func lapdOf(r *record) (lapd.Frame, bool) {
	if r.Event != dissect.LAPD {
		return lapd.Frame{}, false
	}
	return lapd.Parse(r.Raw())
}

func rslOf(r *record) (lapd.RSL, bool) {
	if frame, ok := lapdOf(r); ok {
		return frame.RSL()
	}
	return lapd.RSL{}, false
}

func ofLAPD(value func(lapd.Frame) uint8) func(*record) (int64, bool) {
	return func(r *record) (int64, bool) {
		frame, ok := lapdOf(r)
		return int64(value(frame)), ok
	}
}

func ofRSL(value func(lapd.RSL) (uint8, bool)) func(*record) (int64, bool) {
	return func(r *record) (int64, bool) {
		m, ok := rslOf(r)
		if !ok {
			return 0, false
		}
		n, present := value(m)
		return int64(n), present
	}
}

func oneIf(condition bool) uint8 {
	if condition {
		return 1
	}
	return 0
}

func codecOfRSL(r *record) (codeclist.Codec, bool) {
	m, _ := rslOf(r)
	return m.Mode.Codec, m.Mode.Use == lapd.Speech
}

func appendRSLModes(dst []byte, r *record) ([]byte, bool) {
	m, _ := rslOf(r)
	if m.Modes == 0 {
		return dst, false
	}
	return append(dst, m.Modes.String()...), true
}

// otherCause stands for every cause without a name, as a filter needs one value for each name.
const otherCause lapd.Cause = 0x7e

func causeIndex(c lapd.Cause) uint8 {
	if c.String() == otherCause.String() {
		c = otherCause
	}
	return uint8(c)
}

func causeNames() []string {
	names := make([]string, len(namesOf(lapd.Cause(0))))
	for c := range lapd.Cause(len(names)) {
		names[causeIndex(c)] = c.String()
	}
	return names
}
