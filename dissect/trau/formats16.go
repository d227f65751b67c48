package trau

import "slices"

// The 16 kbit/s formats other than AMR.

const (
	clauseSpeechControl = "TS 48.060 §5.5.1.1.1"
	clauseSpeechData    = "TS 48.060 §5.5.1.1.2"
	clauseHR            = "TS 48.061 §5.1.4.1.1"
)

func typeCode(bits string) entry { return at(field.typeCode, bits) }

// speechControl is the C bits that FR, EFR and HR share. They differ in the downlink's C12 and in their classes.
func speechControl(clause string, alignment []Code, own ...entry) []entry {
	return under(clause, slices.Concat([]entry{
		typeCode("C1-5"),
		at(field.tac, "C6-11").means(alignment),
		at(field.taMicros, "C6-11").means(microsCodes),
		at(field.bfi, "C12").means(bfiCodes).in(uplink),
		at(field.sid, "C13-14").means(sidCodes).in(uplink),
		at(field.taf, "C15").means(tafCodes).in(uplink),
		at(field.dtxd, "C17").means(dtxdCodes).in(uplink),
		at(field.sp, "C16").means(spCodes).in(downlink),
		at(field.class, "C16").means(downlinkClassCodes).in(downlink),
	}, own)...)
}

func uplinkFrameError(bit string) entry {
	return at(field.ufe, bit).means(frameErrorCodes).in(downlink)
}

var fullRateClass = at(field.class, "C12-14").means(fullRateClassCodes).in(uplink)

var speechFR = formatSpec{
	id: "fr", title: "Full rate speech", typ: TypeFR, figure: figureSpeech, clause: "TS 48.060 §5.1.1",
	uplink: "C1-5=00010", downlink: "C1-5=11100",
	codecBits: lowBitFirst(fullRateParams), payload: rtpPayload(0xd, 4), sidWord: sidWordSpec{fullRateSIDWord(), 0},
	entries: [][]entry{
		speechControl(clauseSpeechControl, tacCodes, fullRateClass,
			spare("C16 C18-21").in(uplink), spare("C12-15 C17-21").in(downlink)),
		codecEntries(clauseSpeechData, fullRateParams),
	},
}

var speechEFR = formatSpec{
	id: "efr", title: "Enhanced full rate speech", typ: TypeEFR, figure: figureSpeech, clause: "TS 48.060 §5.1.1",
	either:    "C1-5=11010",
	codecBits: "D2-39 D43-95 D99-148 D152-204 D208-257", payload: rtpPayload(0xc, 4), sidWord: sidWordSpec{efrSIDWord, 1},
	entries: [][]entry{
		speechControl(clauseSpeechControl, tacCodes, fullRateClass, uplinkFrameError("C12"),
			spare("C16 C18-21").in(uplink), spare("C13-15 C17-21").in(downlink)),
		under(clauseSpeechData,
			at(field.fill, "D1"),
			crc(1, "D40-42", "D1-22 D25-27 D29"),
			crc(2, "D96-98", "D43-52 D91-92"),
			crc(3, "D149-151", "D99-103 D105 D144-145"),
			crc(4, "D205-207", "D152-161 D200-201"),
			crc(5, "D258-260", "D208-212 D214 D253-254")),
		codecEntries(clauseSpeechData, amrModes[Mode122].params),
	},
}

var speechHR = formatSpec{
	id: "hr", title: "Half rate speech", typ: TypeHR, figure: figureHR, clause: "TS 48.061 §5.1.1.1",
	uplink: "C1-5=00011", downlink: "C1-5=11101",
	codecBits: "D", payload: rtpPayload(0, 0), sidWord: halfRateSIDWord,
	entries: [][]entry{
		speechControl(clauseHR, hrTACCodes, uplinkFrameError("C12"),
			at(field.ufi, "UFI").means(ufiCodes).in(uplink),
			at(field.class, "C12-14 UFI").means(halfRateClassCodes).in(uplink),
			spare("C16 C18-21").in(uplink), spare("C13-15 UFI C17-21").in(downlink),
			crc(1, "CRC", "D1-44")),
		halfRateEntries(clauseHR),
	},
}

// An idle frame keeps the places of the speech flags, but has no speech for them to classify.
var idleSpeech = formatSpec{
	id: "idle", title: "Idle speech", typ: TypeIdle, figure: figureSpeech, clause: "TS 48.060 §5.4",
	uplink: "C1-5=10000", downlink: "C1-5=01110",
	entries: [][]entry{under("TS 48.060 §5.5.5",
		typeCode("C1-5"),
		at(field.tac, "C6-11").means(tacCodes),
		at(field.taMicros, "C6-11").means(microsCodes),
		at(field.bfi, "C12").in(uplink),
		at(field.sid, "C13-14").in(uplink),
		at(field.taf, "C15").means(tafCodes).in(uplink),
		at(field.dtxd, "C17").means(dtxdCodes).in(uplink),
		at(field.sp, "C16").in(downlink),
		spare("C16 C18-21").in(uplink), spare("C12-15 C17-21").in(downlink),
		at(field.fill, "D"))},
}

var operations = formatSpec{
	id: "oam", title: "Operation and maintenance", typ: TypeOAM, figure: figureOAM, clause: "TS 48.061 §5.1.3",
	uplink: "C1-5=00101", downlink: "C1-5=11011",
	entries: [][]entry{under("TS 48.061 §5.1.4.3",
		typeCode("C1-5"), uplinkFrameError("C12"),
		spare("C6-15").in(uplink), spare("C6-11 C13-15").in(downlink),
		at(field.uninterpreted, "D"))},
}

var data = formatSpec{
	id: "data", title: "Data", typ: TypeData, figure: figureData, clause: "TS 48.060 §5.3",
	uplink: "C1-5=01000", downlink: "C1-5=10110",
	entries: [][]entry{
		under("TS 48.060 §5.5.3", typeCode("C1-5"), at(field.dataRate, "C6").means(dataRateCodes), spare("C7-15"),
			at(field.unusedV110, "D64-126 D190-252").when("C6=0")),
		v110Entries(1, "D", 0, ""), v110Entries(2, "D", 63, "C6=1"),
		v110Entries(3, "D", 126, ""), v110Entries(4, "D", 189, "C6=1"),
	},
}

var halfRateData = formatSpec{
	id: "hr_data", title: "Half rate data", typ: TypeHRData, figure: figureHRData, clause: "TS 48.061 §5.1.2",
	uplink: "C1-5=01001", downlink: "C1-5=10111",
	entries: [][]entry{
		under("TS 48.061 §5.1.4.2",
			typeCode("C1-5"), at(field.dataRate, "C6").means(halfDataRateCodes), uplinkFrameError("C12"),
			spare("C7-15").in(uplink), spare("C7-11 C13-15").in(downlink)),
		v110Entries(1, "D", 0, ""), v110Entries(3, "D'", 0, ""),
	},
}

var dataSync = formatSpec{
	id: "data_sync", title: "14.5 kbit/s synchronisation", typ: TypeDataSync, figure: figureData, clause: "TS 48.060 §5.3",
	either:  "C1-5=10100",
	entries: [][]entry{under("TS 48.060 §5.5.4", typeCode("C1-5"), at(field.uninterpreted, "C6-15"), spare("D"))},
}

var extendedData = formatSpec{
	id: "edata", title: "Extended data (E-TRAU)", typ: TypeExtendedData, figure: figureExtendedData, clause: "TS 48.060 §5.3",
	either: anything,
	entries: [][]entry{under("TS 48.060 §5.5.4",
		typeCode("C1-5"),
		at(field.dataIdle, "C6").means(idleCodes).in(uplink),
		at(field.ufe, "C6").means(extendedFrameErrorCodes).in(downlink),
		at(field.dataIdle, "C7").means(idleCodes).in(downlink),
		spare("C7-13").in(uplink), spare("C8-13").in(downlink),
		at(param(Hex, "radio_block", "Radio block: M1, M2 and 288 data bits"), "M D"))},
}

var configuration = formatSpec{
	id: "config", title: "Generic configuration", typ: TypeConfig, figure: figureConfig, clause: "TS 28.062 annex H",
	either:  "C1-5=11110",
	entries: [][]entry{under(clauseGeneric, typeCode("C1-5")), genericHeader("276")},
}

var unknown16 = formatSpec{
	id: "unknown", title: "Unknown type", figure: figureUnknown, clause: "TS 48.061 §6.8.1.1",
	either:  anything,
	entries: [][]entry{under("TS 48.061 §6.9.1.1.1", typeCode("C1-5"))},
}

func formats16() []formatSpec {
	return slices.Concat(
		[]formatSpec{speechFR, speechEFR, speechHR, idleSpeech, operations, data, halfRateData, dataSync, configuration},
		amr16Formats(),
		[]formatSpec{unknown16})
}
