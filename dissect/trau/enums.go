package trau

// Type is the kind of a frame, as the record key "type" names it.
type Type uint8

// The frame types.
const (
	TypeUnknown Type = iota
	TypeFR
	TypeEFR
	TypeHR
	TypeAMR
	TypeIdle
	TypeData
	TypeHRData
	TypeDataSync
	TypeExtendedData
	TypeOAM
	TypeConfig
)

var typeNames = []string{"unknown", "fr", "efr", "hr", "amr", "idle", "data", "hr_data", "data_sync", "edata", "oam", "config"}

func (t Type) String() string { return nameOf(typeNames, int(t)) }

// Direction is the way that a frame travels.
type Direction uint8

// The directions. Uplink is from the base station to the transcoder.
const (
	UnknownDirection Direction = iota
	Uplink
	Downlink
)

var directionNames = []string{"", "ul", "dl"}

// String is "ul", "dl", or empty while the direction is unknown.
func (d Direction) String() string { return nameOf(directionNames, int(d)) }

// Mode is an AMR codec mode, numbered as on the wire at 16 kbit/s.
type Mode uint8

// The modes, named by their bit rates.
const (
	Mode475 Mode = iota
	Mode515
	Mode590
	Mode670
	Mode740
	Mode795
	Mode102
	Mode122
	// NoMode stands for a mode that is unknown or does not apply. In a request it is a reserved code.
	NoMode
)

var modeNames = []string{"4.75", "5.15", "5.90", "6.70", "7.40", "7.95", "10.2", "12.2", "reserved"}

func (m Mode) String() string { return nameOf(modeNames[:NoMode], int(m)) }

// Class says what a speech frame holds and how far it can be trusted.
type Class uint8

// The classes. NoClass is for frames that have none.
const (
	NoClass Class = iota
	SpeechGood
	SpeechUnreliable
	SpeechDegraded
	SpeechBad
	SIDValid
	SIDInvalid
	SIDFirst
	SIDUpdate
	SIDBad
	Onset
	NoData
	ReservedClass
)

var classNames = []string{
	"", "speech_good", "speech_unreliable", "speech_degraded", "speech_bad", "sid_valid", "sid_invalid",
	"sid_first", "sid_update", "sid_bad", "onset", "no_data", "reserved",
}

func (c Class) String() string { return nameOf(classNames, int(c)) }

// Verdict is the result of a frame's CRCs or of its parity bits.
type Verdict uint8

// The verdicts.
const (
	Unprotected Verdict = iota // the frame has no such check
	Passed
	Failed
	Undecided // the AMR mode is unknown, and with it the place of the CRCs
)

var verdictNames = []string{"none", "ok", "bad", "unknown"}

func (v Verdict) String() string { return nameOf(verdictNames, int(v)) }

func nameOf(names []string, value int) string {
	if value >= len(names) {
		return ""
	}
	return names[value]
}
