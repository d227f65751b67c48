package codeclist

// The organisations that define codecs, as an OID names them.
const (
	oidITUT = 1
	oidETSI = 2
)

const coIDOfCSData = 0xFD

// The configuration of AMR, by octet (TS 26.103 table 5.4).
const (
	atACS = iota
	atSCS
	atOMAndMACS
	amrConfigOctets

	omBit    = 0x08
	macsBits = 0x07
)

// Entry is one Single Codec element.
type Entry struct {
	Compatibility uint8 // what a node that does not know the element is to do
	OID, CoID     uint8 // the organisation, 1 for ITU-T or 2 for ETSI, and its number for the codec
	// Config is what follows the CoID. For AMR it is ACS, SCS, and OM with MACS, or the first few of them.
	Config []byte
}

// NewEntry returns the element of a codec, which must not be Unknown. A node that does not know it is to pass it on.
func NewEntry(codec Codec, config ...byte) Entry {
	e := Entry{Compatibility: lastOctet, OID: oidETSI, CoID: uint8(codec), Config: config}
	if codec == CSData {
		e.CoID = coIDOfCSData
	} else if codec >= G711ALaw {
		e.OID, e.CoID = oidITUT, uint8(codec-G711ALaw)+1
	}
	return e
}

// Codec is Unknown for an OID and CoID that name none of the others.
func (e Entry) Codec() Codec {
	switch {
	case e.OID == oidETSI && e.CoID <= uint8(UMTSEVS):
		return Codec(e.CoID)
	case e.OID == oidETSI && e.CoID == coIDOfCSData:
		return CSData
	case e.OID == oidITUT && e.CoID >= 1 && e.CoID <= uint8(G729B-G711ALaw)+1:
		return G711ALaw + Codec(e.CoID-1)
	}
	return Unknown
}

// isAMR reports whether TS 26.103 §5.4 gives the configuration its meaning.
func (e Entry) isAMR() bool {
	codec := e.Codec()
	return codec == FRAMR || codec == HRAMR || codec == UMTSAMR
}

func (e Entry) amrOctet(at int) (uint8, bool) {
	if !e.isAMR() || at >= len(e.Config) {
		return 0, false
	}
	return e.Config[at], true
}

// ACS returns the active codec set, if it was sent. Without it the sender supports every mode.
func (e Entry) ACS() (ModeSet, bool) {
	octet, sent := e.amrOctet(atACS)
	return ModeSet(octet), sent
}

// SCS returns the supported codec set, if it was sent.
func (e Entry) SCS() (ModeSet, bool) {
	octet, sent := e.amrOctet(atSCS)
	return ModeSet(octet), sent
}

// OM returns the optimisation mode, if it was sent: 1 when the sender lets its ACS be changed.
func (e Entry) OM() (int, bool) {
	octet, sent := e.amrOctet(atOMAndMACS)
	return int(octet & omBit / omBit), sent
}

// MACS returns how many modes an ACS may have, 1 to 8, if that was sent.
func (e Entry) MACS() (int, bool) {
	octet, sent := e.amrOctet(atOMAndMACS)
	if sent && octet&macsBits == 0 {
		return 8, true
	}
	return int(octet & macsBits), sent
}

// Undecoded returns the part of Config to which no method gives a meaning.
func (e Entry) Undecoded() []byte {
	if e.isAMR() {
		return e.Config[min(len(e.Config), amrConfigOctets):]
	}
	return e.Config
}
