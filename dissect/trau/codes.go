package trau

import "fmt"

// Code is what one combination of an item's bits means.
type Code struct {
	Value   int    // the field's value; for a Name field an index into its Names
	Meaning string // for people
	Note    Note
}

// Note marks a code that is out of the ordinary.
type Note uint8

// The notes.
const (
	Ordinary Note = iota
	Absent        // this code says nothing about the field
	Reserved      // the specification does not assign this code
	Fault         // the sender reports trouble
)

var absent = Code{Note: Absent}

// meanings numbers its arguments from 0.
func meanings(texts ...string) []Code {
	return tabulate(len(texts), func(code int) Code { return Code{Value: code, Meaning: texts[code]} })
}

func tabulate(count int, meaning func(code int) Code) []Code {
	codes := make([]Code, count)
	for code := range codes {
		codes[code] = meaning(code)
	}
	return codes
}

var (
	bfiCodes  = []Code{{0, "good frame", Ordinary}, {1, "bad frame", Fault}}
	sidCodes  = append(meanings("speech", "invalid SID", "valid SID"), Code{3, "reserved", Reserved})
	tafCodes  = meanings("no SID update due", "SID update due")
	ufiCodes  = meanings("reliable", "unreliable")
	dtxdCodes = meanings("do not apply DTX", "apply DTX")
	spCodes   = meanings("silence descriptor", "speech")
	rifCodes  = meanings("indication phase", "request phase")
	tfoeCodes = meanings("disabled", "enabled")
	pabCodes  = meanings("keep the phase", "invert the phase")
	taeCodes  = meanings("none", "125 us more", "250 us more", "375 us more")
	idleCodes = meanings("data", "idle")

	frameErrorCodes = []Code{{0, "frames arrive with errors", Fault}, {1, "no error", Ordinary}}
	// E-TRAU reverses the sense of UFE (TS 48.020 §11.1).
	extendedFrameErrorCodes = []Code{{0, "no error", Ordinary}, {1, "frames arrive with errors", Fault}}

	dataRateCodes = []Code{{8, "8 kbit/s: two V.110 frames", Ordinary}, {16, "16 kbit/s: four V.110 frames", Ordinary}}
	// Half-rate data has the one rate (TS 48.061 §5.1.4.2).
	halfDataRateCodes = []Code{dataRateCodes[0], {16, "reserved", Reserved}}

	// TS 28.062 annex C.
	configProtCodes = meanings("No_Con", "Con_Req", "Dis_Req", "Con_Ack", "not known", "UL_Ack", "DL_Ack", "not known")

	modeCodes = tabulate(int(NoMode), func(code int) Code { return modeCode(Mode(code)) })
)

func modeCode(m Mode) Code { return Code{Value: int(m), Meaning: m.String() + " kbit/s"} }

var classMeanings = [...]string{
	SpeechGood: "good speech", SpeechUnreliable: "unreliable speech", SpeechDegraded: "speech that may hold errors",
	SpeechBad: "bad or missing speech", SIDValid: "valid silence descriptor", SIDInvalid: "invalid silence descriptor",
	SIDFirst: "start of a pause", SIDUpdate: "comfort noise update", SIDBad: "damaged comfort noise update",
	Onset: "end of a pause", NoData: "nothing received, or stolen", ReservedClass: "reserved",
}

func classCode(c Class) Code {
	switch c {
	case NoClass:
		return absent
	case ReservedClass:
		return Code{int(c), classMeanings[c], Reserved}
	case SpeechBad, SIDBad:
		return Code{int(c), classMeanings[c], Fault}
	}
	return Code{Value: int(c), Meaning: classMeanings[c]}
}

func classCodes(classes ...Class) []Code {
	return tabulate(len(classes), func(code int) Code { return classCode(classes[code]) })
}

// classOfFlags combines the uplink flags as the table of TS 48.061 §5.2.4.1.1 does.
func classOfFlags(bfi, sid, ufi int) Class {
	switch {
	case sid == 3:
		return ReservedClass
	case sid == 2 && bfi == 0 && ufi == 0:
		return SIDValid
	case sid != 0:
		return SIDInvalid
	case bfi == 1:
		return SpeechBad
	case ufi == 1:
		return SpeechUnreliable
	}
	return SpeechGood
}

var (
	fullRateClassCodes = tabulate(8, func(code int) Code { return classCode(classOfFlags(code>>2, code&3, 0)) })
	halfRateClassCodes = tabulate(16, func(code int) Code { return classCode(classOfFlags(code>>3, code>>1&3, code&1)) })
	downlinkClassCodes = classCodes(SIDValid, SpeechGood)

	// TS 48.060 §5.5.1.2.1 and §5.5.1.2.2.
	amrSpeechClassCodes = classCodes(NoClass, SpeechBad, SpeechDegraded, SpeechGood)
	noSpeechClassCodes  = classCodes(NoData, ReservedClass, ReservedClass, ReservedClass, SIDBad, SIDUpdate, Onset, SIDFirst)
	classificationCodes = meanings("No_Speech", "Speech_Bad", "Speech_Degraded", "Speech_Good")
)

func describeShift(micros int) string {
	switch {
	case micros > 0:
		return fmt.Sprintf("delay by %d us", micros)
	case micros < 0:
		return fmt.Sprintf("advance by %d us", -micros)
	}
	return "no change"
}

const longestDelayCode = 39

// alignmentMicros is the six-bit code of TS 48.060 §5.5.1.2.1 and TS 48.061 §5.1.4.1.1.
func alignmentMicros(code int) int {
	switch {
	case code <= longestDelayCode:
		return 500 * code
	case code == 62:
		return 250
	case code == 63:
		return -250
	}
	return 0
}

// alignmentCodes marks the codes above the longest delay as reserved, but for those from 56 to lastAssigned.
func alignmentCodes(lastAssigned int) []Code {
	return tabulate(64, func(code int) Code {
		switch {
		case code > longestDelayCode && code < 62 && (code < 56 || code > lastAssigned):
			return Code{code, "reserved, no change", Reserved}
		case code >= 56 && code <= 60:
			return Code{Value: code, Meaning: "TFO or handover notice, no change"}
		case code == 61:
			return Code{Value: code, Meaning: "invert the CMI and CMR phases"}
		}
		return Code{Value: code, Meaning: describeShift(alignmentMicros(code))}
	})
}

var (
	amrTACCodes = alignmentCodes(61)
	tacCodes    = alignmentCodes(60) // only AMR has phases to invert
	hrTACCodes  = alignmentCodes(longestDelayCode)
	microsCodes = tabulate(64, func(code int) Code { return Code{Value: alignmentMicros(code)} })

	// The code followed by its two-bit extension; two combinations wrap round into an advance (TS 48.060 §5.5.1.2.2).
	extendedMicrosCodes = tabulate(256, func(both int) Code {
		code, extension := both>>2, both&3
		switch {
		case code > longestDelayCode:
			return Code{Value: alignmentMicros(code)}
		case code == longestDelayCode && extension >= 2:
			return Code{Value: 125 * (extension - 4)}
		}
		return Code{Value: alignmentMicros(code) + 125*extension}
	})

	// TS 48.061 table 6.1, by code.
	requestMicros8 = [8]int{9000, 6000, 3000, 500, 1000, 250, -250, 0}
	tac8Codes      = tabulate(8, func(code int) Code { return Code{Value: code, Meaning: describeShift(requestMicros8[code])} })
	micros8Codes   = tabulate(8, func(code int) Code { return Code{Value: requestMicros8[code]} })
)
