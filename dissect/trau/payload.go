package trau

// Payload says how a format's speech is written outside a TRAU frame.
type Payload struct {
	Style     PayloadStyle
	Header    uint8 // for AMR, with the quality bit clear
	HeaderLen uint8 // in bits
	Positions []int // what follows the header

	span span
}

// PayloadStyle says what a payload needs besides its header and its bits.
type PayloadStyle uint8

// The styles.
const (
	PlainPayload    PayloadStyle = iota // nothing: RFC 3551 §4.5.8 and §4.5.9, or the bare HR bits
	SpeechPayload                       // the quality bit of RFC 4867 §5.3
	SIDPayload                          // that, and the SID type and the mode (TS 26.101 §4.2.3)
	NoSpeechPayload                     // SID_First becomes an empty SID, everything else NO_DATA
)

// The header of an RFC 4867 storage frame.
const (
	frameTypeShift = 3
	qualityBit     = 1 << 2
	storedSID      = 8 << frameTypeShift
	storedNoData   = 15 << frameTypeShift
)

type payloadSpec func(bitGroups) *Payload

func newPayload(style PayloadStyle, header, headerLen uint8, positions []int) *Payload {
	return &Payload{style, header, headerLen, positions, compileSpan(positions)}
}

func rtpPayload(signature, width uint8) payloadSpec {
	return func(g bitGroups) *Payload { return newPayload(PlainPayload, signature, width, g["s"]) }
}

func speechPayload(mode Mode) payloadSpec {
	return func(g bitGroups) *Payload {
		positions := make([]int, len(g["s"]))
		for j, codecBit := range sensitivityOrder[mode] {
			positions[j] = g["s"][codecBit]
		}
		return newPayload(SpeechPayload, uint8(mode)<<frameTypeShift, 8, positions)
	}
}

func sidPayload(g bitGroups) *Payload { return newPayload(SIDPayload, storedSID, 8, g["s"]) }

func emptyPayload(bitGroups) *Payload { return newPayload(NoSpeechPayload, storedNoData, 8, nil) }

// AppendPayload appends the frame's speech whatever its flags say: FR and EFR
// as in RFC 3551, HR as its 14 octets, AMR as one RFC 4867 storage frame. It
// appends nothing for other frames, or while the AMR mode is unknown.
func (f *Frame) AppendPayload(dst []byte) []byte {
	p := f.format.Payload
	if p == nil {
		return dst
	}
	class, header := f.Class(), p.Header
	if p.Style == NoSpeechPayload && class == SIDFirst {
		return append(dst, storedSID|qualityBit, 0, 0, 0, 0, f.sidTrailer(0))
	}
	if p.Style != PlainPayload && class != SpeechBad && class != SIDBad {
		header |= qualityBit
	}
	dst = p.span.pack(dst, &f.bits, uint64(header), p.HeaderLen)
	if p.Style == SIDPayload {
		dst[len(dst)-1] |= f.sidTrailer(1)
	}
	return dst
}

// sidTrailer follows the 35 comfort noise bits: 1 for an update, then the mode, lowest bit first.
func (f *Frame) sidTrailer(update byte) byte {
	mode := byte(f.Indication())
	return update<<4 | mode&1<<3 | mode&2<<1 | mode&4>>1
}
