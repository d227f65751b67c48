package trau

import (
	"fmt"
	"slices"
)

// AMR at 16 kbit/s.

const (
	clauseAMRControl = "TS 48.060 §5.5.1.2.1"
	clauseAMRData    = "TS 48.060 §5.5.1.2.2"
	isAMR            = "C1-5=00110 "
	isNoSpeech       = isAMR + "C21-22=00 "
)

func amr16Control(alignment entry, own ...entry) []entry {
	return under(clauseAMRControl, slices.Concat([]entry{
		typeCode("C1-5"),
		at(field.tac, "C6-11").means(amrTACCodes),
		alignment,
		at(field.rif, "C12").means(rifCodes),
		uplinkFrameError("C13"),
		at(field.configProt, "C14-16").means(configProtCodes),
		at(field.messageNo, "C17-18"),
		at(field.dtxd, "C19").means(dtxdCodes).in(uplink),
		at(field.tfoe, "C20").means(tfoeCodes).in(uplink),
		spare("C13").in(uplink), spare("C19-20").in(downlink),
	}, own)...)
}

var amr16SpeechControl = amr16Control(
	at(field.taMicros, "C6-11").means(microsCodes),
	at(field.class, "C21-22").means(amrSpeechClassCodes),
	at(field.cmi, "C23-25").means(modeCodes).when("C12=0"),
	at(field.cmr, "C23-25").means(modeCodes).when("C12=1"))

var amr16NoSpeechControl = slices.Concat(
	amr16Control(
		at(field.taMicros, "C6-11 D42-43").means(extendedMicrosCodes),
		at(field.classCode, "C21-22").means(classificationCodes),
		at(field.unusedMode, "C23-25")),
	under(clauseAMRData,
		at(field.class, "D32-34").means(noSpeechClassCodes),
		at(field.cmi, "D35-37").means(modeCodes),
		at(field.cmr, "D38-40").means(modeCodes),
		at(field.pab, "D41").means(pabCodes),
		at(field.tae, "D42-43").means(taeCodes),
		crc(1, "D93-95", "C1-25 D32-92"),
		at(field.tfoBits, "D1-31 D44-57 D203-256")),
	blockEntries(inUse16, blocks16))

func amr16Formats() []formatSpec {
	base := formatSpec{typ: TypeAMR, figure: figureAMR, clause: "TS 48.060 §5.1.2"}

	sid := base
	sid.id, sid.title, sid.either = "amr_sid", "AMR comfort noise", isNoSpeech+"D32-33=10"
	sid.codecBits, sid.payload = "D58-92", sidPayload
	sid.entries = [][]entry{
		amr16NoSpeechControl, under(clauseAMRData, at(field.fill, "D96-202")), codecEntries(clauseAMRData, comfortNoiseParams),
	}

	noSpeech := base
	noSpeech.id, noSpeech.title, noSpeech.either = "amr_no_speech", "AMR without speech", isNoSpeech
	noSpeech.payload = emptyPayload
	noSpeech.entries = [][]entry{amr16NoSpeechControl, under(clauseAMRData, at(field.fill, "D58-92 D96-202"))}

	formats := []formatSpec{sid, noSpeech}
	for mode := range NoMode {
		speech := base.inMode("amr_", mode, amrModes[mode].at16)
		speech.either = fmt.Sprintf("%s C12=0 C23-25=%03b", isAMR, uint8(mode))
		speech.entries = [][]entry{amr16SpeechControl, amrModes[mode].dataEntries(clauseAMRData, amrModes[mode].at16, [4]string{"C1-25"})}
		formats = append(formats, speech)
	}
	return append(formats, base.inUnknownMode("amr_speech", isAMR, amr16SpeechControl, under(clauseAMRData, at(field.uninterpreted, "D"))))
}

func (s formatSpec) inMode(idPrefix string, mode Mode, place amrPlacement) formatSpec {
	s.id, s.title, s.mode = idPrefix+mode.String(), "AMR speech at "+mode.String()+" kbit/s", &mode
	s.codecBits, s.payload = place.codecBits, speechPayload(mode)
	return s
}

func (s formatSpec) inUnknownMode(id, selector string, entries ...[]entry) formatSpec {
	s.id, s.title, s.modeUnknown = id, "AMR speech in an unknown mode", true
	s.either, s.entries = selector, entries
	return s
}
