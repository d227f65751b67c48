package trau

// At 8 kbit/s one code often stands for several flags. Each table here lists
// the codes once, and a column of it becomes the codes of one field.

const unsaid = -1

// xcRow is a row of the table of XC1..XC5 in TS 48.061 §5.2.4.1.1.
type xcRow struct {
	class              Class
	bfi, sid, taf, ufi int
}

var xcUplink = map[int]xcRow{
	0b00000: {SpeechGood, 0, 0, unsaid, 0},
	0b00001: {SpeechUnreliable, 0, 0, unsaid, 1},
	0b00010: {SIDValid, 0, 2, unsaid, 0},
	0b00011: {SIDInvalid, 0, 2, unsaid, 1},
	0b01000: {SIDInvalid, unsaid, unsaid, 0, 0},
	0b01001: {SIDInvalid, unsaid, unsaid, 0, 1},
	0b01010: {SIDInvalid, unsaid, unsaid, 1, 0},
	0b01011: {SIDInvalid, unsaid, unsaid, 1, 1},
	0b01100: {SpeechBad, 1, 0, 0, 0},
	0b01101: {SpeechBad, 1, 0, 0, 1},
	0b01110: {SpeechBad, 1, 0, 1, 0},
	0b01111: {SpeechBad, 1, 0, 1, 1},
}

// The downlink has two of these codes (TS 48.061 §5.2.4.1.2).
const xcSpeech, xcSID = 0b00000, 0b00010

func xcColumn(flag []Code, column func(xcRow) int) []Code {
	return tabulate(32, func(code int) Code {
		if row, assigned := xcUplink[code]; assigned && column(row) != unsaid {
			return flag[column(row)]
		}
		return absent
	})
}

func xcClasses(inUse func(code int) bool) []Code {
	return tabulate(32, func(code int) Code {
		if row, assigned := xcUplink[code]; assigned && inUse(code) {
			return classCode(row.class)
		}
		return classCode(ReservedClass)
	})
}

var (
	xcClassCodes         = xcClasses(func(int) bool { return true })
	xcDownlinkClassCodes = xcClasses(func(code int) bool { return code == xcSpeech || code == xcSID })
	xcBFICodes           = xcColumn(bfiCodes, func(r xcRow) int { return r.bfi })
	xcSIDCodes           = xcColumn(sidCodes, func(r xcRow) int { return r.sid })
	xcTAFCodes           = xcColumn(tafCodes, func(r xcRow) int { return r.taf })
	xcUFICodes           = xcColumn(ufiCodes, func(r xcRow) int { return r.ufi })
	xcSPCodes            = tabulate(32, func(code int) Code {
		switch code {
		case xcSpeech:
			return spCodes[1]
		case xcSID:
			return spCodes[0]
		}
		return absent
	})
	xcOAMCodes = tabulate(32, func(code int) Code {
		if code == 0b11111 {
			return Code{Value: code, Meaning: "O&M"}
		}
		return Code{code, "reserved", Reserved}
	})
)

// C1..C3 of AMR frames: TS 48.061 §5.2.4.2.1 to §5.2.4.2.4.
var (
	indication, request = rifCodes[0], rifCodes[1]
	reservedRequest     = Code{int(NoMode), "reserved", Reserved}

	lowRIFCodes      = []Code{indication, indication, indication, request, request, request, request, request}
	lowCMICodes      = []Code{modeCodes[Mode475], modeCodes[Mode515], modeCodes[Mode590], absent, absent, absent, absent, absent}
	noSpeechRIFCodes = []Code{absent, absent, absent, absent, indication, request, absent, absent}
	highRIFCodes     = []Code{indication, indication, request, request, request, request, request, request}
	highClassCodes   = classCodes(SpeechBad, SpeechGood, SpeechBad, SpeechGood, SpeechGood, SpeechGood, SpeechGood, SpeechGood)

	// Codes 3 to 7 request 4.75 to 7.40, in the C bits and in the D bits of Speech_Bad alike.
	jointCMRCodes     = append([]Code{absent, absent, absent}, modeCodes[:Mode795]...)
	speechBadCMRCodes = append([]Code{reservedRequest, reservedRequest, reservedRequest}, modeCodes[:Mode795]...)

	// A No_Speech frame has C1 C2 = 10, whatever its phase.
	noSpeechTypeCodes = []Code{{0, "reserved", Reserved}, {1, "reserved", Reserved}, {2, "No_Speech", Ordinary}, {3, "reserved", Reserved}}
)
