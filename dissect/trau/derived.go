package trau

// derivation gives the value of a field that describes a whole frame.
type derivation struct {
	number func(*Frame) (int, bool)
	text   func(*Frame, []byte) ([]byte, bool)
}

func derive(f *Field, how derivation) *Field {
	f.derived = &how
	return f
}

var (
	typeOfFrame       = derivation{number: func(f *Frame) (int, bool) { return int(f.Type()), true }}
	directionOfFrame  = derivation{number: func(f *Frame) (int, bool) { return int(f.dir), f.dir != UnknownDirection }}
	syncErrorsOfFrame = derivation{number: func(f *Frame) (int, bool) { return f.SyncErrors(), true }}
	crcOfFrame        = derivation{number: func(f *Frame) (int, bool) { return int(f.CRC()), true }}
	parityOfFrame     = derivation{number: func(f *Frame) (int, bool) { return int(f.Parity()), f.Parity() != Unprotected }}
	modeOfFrame       = derivation{number: func(f *Frame) (int, bool) { return int(f.Mode()), f.Mode() != NoMode }}
	tfoOfFrame        = derivation{number: func(f *Frame) (int, bool) { return 1, f.TFO() }}
	blockCRCOfFrame   = derivation{number: func(f *Frame) (int, bool) { verdict := f.BlockCRC(); return int(verdict), verdict != Unprotected }}
	reservedOfFrame   = derivation{number: func(f *Frame) (int, bool) { return 1, f.Reserved() != nil }}

	failedCRCsOfFrame = derivation{text: func(f *Frame, dst []byte) ([]byte, bool) {
		start := len(dst)
		for n := range f.format.crcs {
			if f.failed>>n&1 == 1 {
				if len(dst) > start {
					dst = append(dst, ',')
				}
				dst = append(dst, byte('1'+n))
			}
		}
		return dst, len(dst) > start
	}}
	rawOfFrame = derivation{text: func(f *Frame, dst []byte) ([]byte, bool) {
		octets := f.bits.Octets()
		return appendHex(dst, octets[:f.Rate().FrameOctets()]), true
	}}
	payloadOfFrame = derivation{text: func(f *Frame, dst []byte) ([]byte, bool) {
		var room [40]byte
		payload := f.AppendPayload(room[:0])
		return appendHex(dst, payload), len(payload) > 0
	}}
)
