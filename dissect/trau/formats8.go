package trau

import "slices"

// The 8 kbit/s formats other than AMR.

const (
	clauseUplink8   = "TS 48.061 §5.2.4.1.1"
	clauseDownlink8 = "TS 48.061 §5.2.4.1.2"
)

// In the uplink C4 is 1, and every other code is reserved.
var uplinkC4Codes = []Code{{0, "reserved", Reserved}, {1, "", Ordinary}}

// Every type code that no other format takes is reserved.
var unassignedTypeCodes = tabulate(16, func(code int) Code { return Code{code, "reserved", Reserved} })

var control8 = slices.Concat(
	under(clauseUplink8,
		typeCode("C1-3"),
		at(field.uplinkMark, "C4").means(uplinkC4Codes).in(uplink),
		at(field.parityC, "C5").checks(ParityCheck, oddParity, "C1-4")),
	under(clauseDownlink8, uplinkFrameError("C4")))

var parityXC = at(field.parityXC, "XC6").checks(ParityCheck, oddParity, "XC1-5")

var formats8 = []formatSpec{
	{
		id: "hr8", title: "Half rate speech", typ: TypeHR, figure: figureHR8, clause: "TS 48.061 §5.2.1.1",
		either:    "C1-3=000",
		codecBits: "D", payload: rtpPayload(0, 0), sidWord: halfRateSIDWord,
		entries: [][]entry{
			control8,
			under(clauseUplink8,
				at(field.tac, "C6-8").means(tac8Codes).in(uplink),
				at(field.taMicros, "C6-8").means(micros8Codes).in(uplink),
				at(field.dtxd, "C9").means(dtxdCodes).in(uplink),
				at(field.class, "XC1-5").means(xcClassCodes).in(uplink|undirected),
				at(field.bfi, "XC1-5").means(xcBFICodes).in(uplink),
				at(field.sid, "XC1-5").means(xcSIDCodes).in(uplink),
				at(field.taf, "XC1-5").means(xcTAFCodes).in(uplink),
				at(field.ufi, "XC1-5").means(xcUFICodes).in(uplink)),
			under(clauseDownlink8,
				spare("C6-9").in(downlink),
				at(field.class, "XC1-5").means(xcDownlinkClassCodes).in(downlink),
				at(field.sp, "XC1-5").means(xcSPCodes).in(downlink)),
			under(clauseUplink8, parityXC, crc(1, "CRC", "D1-44")),
			halfRateEntries(clauseUplink8),
		},
	},
	{
		id: "data8", title: "Half rate data", typ: TypeHRData, figure: figureData8, clause: "TS 48.061 §5.2.2",
		either:  "C1-3=001",
		entries: [][]entry{control8, v110Entries(1, "D", 0, ""), v110Entries(2, "D'", 0, "")},
	},
	{
		id: "oam8", title: "Operation and maintenance", typ: TypeOAM, figure: figureOAM8, clause: "TS 48.061 §5.2.3",
		either: "C1-3=010",
		entries: [][]entry{
			control8,
			under(clauseUplink8, at(field.oamCode, "XC1-5").means(xcOAMCodes), parityXC, at(field.uninterpreted, "D")),
		},
	},
	{
		id: "config8", title: "Generic configuration", typ: TypeConfig, figure: figureConfig8, clause: "TS 48.061 §5.2.1.3",
		either:  "C1-3=111",
		entries: [][]entry{control8, genericHeader("125")},
	},
	{
		id: "unknown8", title: "Unknown type", figure: figureUnknown8, clause: "TS 48.061 §6.8.2.1.1",
		either: anything,
		entries: [][]entry{under(clauseUplink8,
			typeCode("C1-4").means(unassignedTypeCodes), at(field.parityC, "C5").checks(ParityCheck, oddParity, "C1-4"))},
	},
}
