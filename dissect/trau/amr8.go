package trau

import (
	"fmt"
	"slices"
)

// AMR at 8 kbit/s.

const (
	clauseNoSpeech8 = "TS 48.061 §5.2.4.2.1"
	clauseLowModes  = "TS 48.061 §5.2.4.2.2"
	// CRC 1 of a No_Speech frame.
	noSpeechCRCAt, noSpeechCRCOver = "D52-54", "C1-5 D1-51"
)

var configProtocol8 = []entry{at(field.configProt, "D55-57").means(configProtCodes), at(field.messageNo, "D58-59")}

var amr8NoSpeechControl = under(clauseNoSpeech8, slices.Concat([]entry{
	typeCode("C1-2").means(noSpeechTypeCodes),
	at(field.rif, "C1-3").means(noSpeechRIFCodes),
	at(field.classCode, "C4-5").means(classificationCodes),
	at(field.tac, "D1-6").means(amrTACCodes),
	at(field.taMicros, "D1-6 D61-62").means(extendedMicrosCodes),
	uplinkFrameError("D7"),
	at(field.dfe, "D7").means(frameErrorCodes).in(uplink),
	at(field.class, "D8-10").means(noSpeechClassCodes),
	at(field.cmi, "D11-13").means(modeCodes),
	at(field.cmr, "D14-16").means(modeCodes),
}, configProtocol8, []entry{
	at(field.pab, "D60").means(pabCodes),
	at(field.tae, "D61-62").means(taeCodes),
	at(field.dtxd, "D63").means(dtxdCodes).in(uplink),
	at(field.tfoe, "D64").means(tfoeCodes).in(uplink),
	spare("D63-64").in(downlink),
	at(field.extraT, "D126"),
})...)

var amr8LowControl = under(clauseLowModes, slices.Concat([]entry{
	at(field.rif, "C1-3").means(lowRIFCodes),
	at(field.cmi, "C1-3").means(lowCMICodes),
	at(field.cmr, "C1-3").means(jointCMRCodes),
	at(field.class, "C4-5").means(amrSpeechClassCodes),
}, configProtocol8)...)

func amrLowFormats() []formatSpec {
	base := formatSpec{typ: TypeAMR, figure: figureAMRLow, clause: "TS 48.061 §5.2.1.2.1"}

	sid := base
	sid.id, sid.title, sid.either = "amr8_sid", "AMR comfort noise", "C4-5=00 D8-9=10"
	sid.codecBits, sid.payload, sid.droppable = "D17-51", sidPayload, "D126 T"
	sid.entries = [][]entry{
		amr8NoSpeechControl,
		under(clauseNoSpeech8, crc(1, noSpeechCRCAt, noSpeechCRCOver), at(field.tfoBits, "D65-125")),
		blockEntries(inUse8, blocks8SID),
		codecEntries(clauseNoSpeech8, comfortNoiseParams),
	}

	// A draft of the clause put CRC 1 into these frames too, as an option. Real equipment sends ones there.
	noSpeech := base
	noSpeech.id, noSpeech.title, noSpeech.either = "amr8_no_speech", "AMR without speech", "C4-5=00"
	noSpeech.payload, noSpeech.droppable = emptyPayload, "D126 T"
	noSpeech.entries = [][]entry{
		amr8NoSpeechControl,
		blockEntries(inUse8, blocks8), // first, since the optional CRC covers one of theirs
		under(clauseNoSpeech8,
			at(field.optionalCRC, noSpeechCRCAt).checks(OptionalCheck, crc3, noSpeechCRCOver),
			at(field.tfoBits, "D17-51 D65-125")),
	}

	formats := []formatSpec{sid, noSpeech}
	for mode := range Mode670 {
		speech := base.inMode("amr8_", mode, amrModes[mode].at8)
		speech.either = fmt.Sprintf("C1-3=%03b", uint8(mode))
		speech.entries = [][]entry{amr8LowControl, amrModes[mode].dataEntries(clauseLowModes, amrModes[mode].at8, [4]string{"C1-5", "D55-59"})}
		formats = append(formats, speech)
	}
	return append(formats,
		base.inUnknownMode("amr8_speech", anything, amr8LowControl, under(clauseLowModes, at(field.uninterpreted, "D1-54 D60-126"))))
}

var (
	amr670 = amr8High(Mode670, figureAMR670, "§5.2.1.2.2", "§5.2.4.2.3", "D1-3")
	amr740 = amr8High(Mode740, figureAMR740, "§5.2.1.2.3", "§5.2.4.2.4", "D6-8")
)

// amr8High is 6.70 or 7.40, which their patterns identify. A bad frame has no
// code left for its request, and sends it in place of three codec bits.
func amr8High(mode Mode, figure *Figure, figureClause, codingClause, requestBits string) formatSpec {
	clause := "TS 48.061 " + codingClause
	s := formatSpec{typ: TypeAMR, figure: figure, clause: "TS 48.061 " + figureClause, either: anything}.
		inMode("amr8_", mode, amrModes[mode].at8)
	s.entries = [][]entry{
		under(clause,
			at(field.rif, "C1-3").means(highRIFCodes),
			at(field.class, "C1-3").means(highClassCodes),
			at(field.cmr, "C1-3").means(jointCMRCodes),
			at(field.cmr, requestBits).means(speechBadCMRCodes).when("C1-3=010")),
		amrModes[mode].dataEntries(clause, amrModes[mode].at8, [4]string{"C1-3"}),
	}
	return s
}
