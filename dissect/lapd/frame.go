package lapd

// The service access points of Abis (TS 48.056).
const (
	SAPIRSL = 0
	SAPIOML = 62
)

// Kind is the command or response that the control field names (Q.921 §3.6).
type Kind uint8

// The kinds.
const (
	I Kind = iota
	RR
	RNR
	REJ
	SABME
	DM
	UI
	DISC
	UA
	FRMR
	XID
	Undefined
)

var kindNames = [...]string{"I", "RR", "RNR", "REJ", "SABME", "DM", "UI", "DISC", "UA", "FRMR", "XID", "undefined"}

// String is empty after the last kind.
func (k Kind) String() string { return nameOf(kindNames[:], k) }

func nameOf[T ~uint8](names []string, value T) string {
	if int(value) >= len(names) {
		return ""
	}
	return names[value]
}

// Frame is a frame's address and control field, and what follows them.
type Frame struct {
	SAPI, TEI uint8
	Kind      Kind
	// Info is part of the octets given to Parse.
	Info []byte
}

// Parse reads a frame without its FCS. It reports false unless there is an
// address of two octets (Q.921 §3.3) and a whole control field.
func Parse(raw []byte) (Frame, bool) {
	if len(raw) < 3 || raw[0]&1 != 0 || raw[1]&1 != 1 {
		return Frame{}, false
	}
	const unnumbered = 0b11
	header := 4
	if raw[2]&unnumbered == unnumbered {
		header = 3
	}
	if len(raw) < header {
		return Frame{}, false
	}
	return Frame{SAPI: raw[0] >> 2, TEI: raw[1] >> 1, Kind: kindOf(raw[2]), Info: raw[header:]}, true
}

func kindOf(control byte) Kind {
	const pollFinal = 0x10
	switch {
	case control&1 == 0:
		return I
	case control == 0x01, control == 0x05, control == 0x09:
		return RR + Kind(control>>2)
	}
	switch control &^ pollFinal {
	case 0x6f:
		return SABME
	case 0x0f:
		return DM
	case 0x03:
		return UI
	case 0x43:
		return DISC
	case 0x63:
		return UA
	case 0x87:
		return FRMR
	case 0xaf:
		return XID
	}
	return Undefined
}

// usual reports a frame that is believed of a subchannel not yet known to be HDLC.
func (f Frame) usual() bool {
	const firstEricsson, lastEricsson = 10, 12
	if f.SAPI != SAPIRSL && f.SAPI < SAPIOML && (f.SAPI < firstEricsson || f.SAPI > lastEricsson) {
		return false
	}
	switch f.Kind {
	case I, UI, FRMR, XID:
		return true
	case Undefined:
		return false
	}
	return len(f.Info) == 0
}
