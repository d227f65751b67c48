package trau

// fieldSet is one variable, so that the fields are defined in the order written,
// which is their order in records.
type fieldSet struct {
	frameType, dir, syncErrors, crc, crcFailed, parity, mode, reserved, tfo, blockCRC *Field

	class, tac, taMicros, bfi, sid, taf, ufi, dtxd, sp, ufe, dfe *Field
	rif, cmi, cmr, configProt, messageNo, tfoe, pab, tae         *Field
	optionalCRC, dataRate, dataIdle                              *Field

	embed, follow, extend, conSel, version, subversion, parType *Field

	c, xc, t, m, s, d, raw, payload *Field

	sync, typeCode, classCode, spare, fill, undirected, uninterpreted      *Field
	codecBits, tfoBits, parityC, parityXC, uplinkMark, oamCode, unusedMode *Field
	blocks, blockCRCs                                                      [3]*Field
	codecSets                                                              []*Field
	extraT, unusedV110, messageBits                                        *Field
	crcs                                                                   [5]*Field
}

var field = fieldSet{
	frameType: derive(named("type", "Frame type", "What the frame carries", typeNames), typeOfFrame),
	dir: derive(named("dir", "Direction", "From the frame type, --dir, the carrier or the control bits; left out while unknown",
		directionNames), directionOfFrame),
	syncErrors: derive(number("sync_errors", "Sync errors", "Wrong bits in the synchronisation pattern"), syncErrorsOfFrame),
	crc: derive(named("crc", "CRC", "Verdict of all CRCs; none when the frame has none, unknown when the AMR mode is",
		verdictNames), crcOfFrame),
	crcFailed: derive(define(Field{Key: "crc_failed", Label: "Failed CRCs", Doc: "Which CRCs failed, from 1", Kind: NumberList}),
		failedCRCsOfFrame),
	parity: derive(named("parity", "Parity", "Verdict of the parity bits C5 and XC6 of 8 kbit/s frames other than AMR",
		[]string{Passed: "ok", Failed: "bad"}), parityOfFrame),
	mode: derive(named("mode", "Codec mode", "The AMR mode that a speech frame is coded in", modeNames[:NoMode]), modeOfFrame),
	reserved: derive(number("reserved", "Reserved code", "1 when some field holds a code that the specification reserves"),
		reservedOfFrame),
	tfo: derive(number("tfo", "Tandem Free Operation", "1 in a frame that travels in the low bits of PCM (TS 28.062)"), tfoOfFrame),
	blockCRC: derive(named("block_crc", "Parameter block CRC", "Verdict of the CRCs of AMR's TFO parameters; it says nothing about the speech",
		[]string{Passed: "ok", Failed: "bad"}), blockCRCOfFrame),

	class:    named("class", "Frame class", "What a speech frame holds and how far it can be trusted", classNames),
	tac:      number("tac", "Time alignment code", "Ordered in the uplink, applied in the downlink"),
	taMicros: number("ta_us", "Time alignment in us", "What the code means, with its extension if any: + delays, - advances"),
	bfi:      number("bfi", "Bad frame indicator (BFI)", "1 when the radio frame was bad or missing"),
	sid:      number("sid", "Silence descriptor (SID)", "0 speech, 1 invalid SID, 2 valid SID"),
	taf:      number("taf", "Time alignment flag (TAF)", "1 in the frame where a SID update is due"),
	ufi:      number("ufi", "Unreliable frame indication (UFI)", "1 when a half-rate frame may hold undetected errors"),
	dtxd:     number("dtxd", "Downlink DTX (DTXd)", "1 when the transcoder is to apply DTX"),
	sp:       number("sp", "Speech indicator (SP)", "1 speech, 0 silence descriptor"),
	ufe:      number("ufe", "Uplink frame error (UFE)", "0 when the transcoder saw an error in the uplink; in E-TRAU frames 1"),
	dfe:      number("dfe", "Downlink frame error (DFE)", "0 when the base station saw an error in the downlink"),

	rif:        number("rif", "Request or indication flag (RIF)", "0 in the indication phase, 1 in the request phase"),
	cmi:        named("cmi", "Codec mode indication (CMI)", "The mode of this frame and the next", modeNames[:NoMode]),
	cmr:        named("cmr", "Codec mode request (CMR)", "The highest mode that the other direction may use", modeNames),
	configProt: number("config_prot", "Config_Prot", "Message of the TFO configuration protocol"),
	messageNo:  number("message_no", "Message_No", "Ties a TFO acknowledgement to its request"),
	tfoe:       number("tfoe", "TFO enabled (TFOE)", "1 when the base station allows Tandem Free Operation"),
	pab:        number("pab", "Phase alignment bit (PAB)", "1 orders the downlink to swap its CMI and CMR phases"),
	tae:        number("tae", "Time alignment extension (TAE)", "Further delay in steps of 125 us"),
	optionalCRC: number("optional_crc", "Optional CRC",
		"1 when an 8 kbit/s No_Data, Onset or SID_First frame has a matching CRC; it need not have one"),
	dataRate: number("data_rate", "Intermediate rate", "The V.110 rate of a data frame in kbit/s"),
	dataIdle: number("data_idle", "Idle indication", "1 when an E-TRAU frame carries no data"),

	embed:      number("embed", "EMBED", "1 when a TFO message replaces part of the frame's sync pattern"),
	follow:     number("follow", "FOLLOW", "1 when a configuration frame continues the one before"),
	extend:     number("extend", "EXTEND", "1 when another configuration frame comes"),
	conSel:     number("con_sel", "CON_SEL", "What a configuration frame is for; 0 is TFO"),
	version:    number("version", "TFO version", "The release of the TFO configuration"),
	subversion: number("subversion", "TFO subversion", "The subversion of that release"),
	parType:    number("par_type", "Par_Type", "Which parameters a configuration frame holds; 0 for none"),

	c:   bitString(Binary, "c", "C bits", "The control bits"),
	xc:  bitString(Binary, "xc", "XC bits", "The extended control bits"),
	t:   bitString(Binary, "t", "T bits", "The time alignment bits that were sent; an advance drops the last ones"),
	m:   bitString(Binary, "m", "M bits", "The multiframe bits of an E-TRAU frame"),
	s:   bitString(Binary, "s", "S bits", "The spare bits of an O&M frame"),
	d:   bitString(Hex, "d", "D bits", "The data bits; D' follows D"),
	raw: derive(bitString(Hex, "raw", "Octets", "The whole frame, with dropped T bits as ones; or an event's message"), rawOfFrame),
	payload: derive(define(Field{
		Key: "payload", Label: "Payload", Kind: Hex, Scope: InParams,
		Doc: "FR and EFR as in RFC 3551, HR as 14 octets, AMR as an RFC 4867 storage frame",
	}), payloadOfFrame),

	sync:          detail(Binary, "sync", "Sync pattern", "The synchronisation bits as received"),
	typeCode:      detail(Number, "type_code", "Type code", "The control bits that give the frame type"),
	classCode:     detail(Number, "speech_class", "Frame_Classification", "The two AMR bits that tell speech from No_Speech"),
	spare:         detail(Binary, "spare", "Spare", "Bits without a meaning, sent as ones"),
	fill:          detail(Binary, "fill", "Filler", "Fixed ones that are not part of the synchronisation pattern"),
	undirected:    detail(Binary, "undirected", "Depends on direction", "Bits whose meaning needs the direction: give --dir"),
	uninterpreted: detail(Hex, "uninterpreted", "Not interpreted", "Bits whose meaning is not known"),
	codecBits:     detail(Hex, "codec_bits", "Codec bits", "The speech or comfort noise bits in the codec's order"),
	tfoBits:       detail(Hex, "tfo_bits", "Reserved for TFO", "Bits that Tandem Free Operation may use"),
	parityC:       detail(Binary, "c_parity", "Parity of the C bits", "C5, the odd parity of C1 to C4"),
	parityXC:      detail(Binary, "xc_parity", "Parity of the XC bits", "XC6, the odd parity of XC1 to XC5"),
	uplinkMark:    detail(Number, "uplink_mark", "Fixed in the uplink", "C4 of an 8 kbit/s uplink frame, which must be 1"),
	oamCode:       detail(Number, "oam_code", "O&M code", "XC1 to XC5 of an 8 kbit/s O&M frame, which must be ones"),
	unusedMode:    detail(Number, "unused_mode", "Unused codec mode", "C23 to C25 of a No_Speech frame, sent as zeros"),
	extraT:        detail(Binary, "extra_t", "Extra T bit", "D126 of an 8 kbit/s No_Speech frame, which an advance may drop along with T"),
	unusedV110:    detail(Binary, "unused_v110", "Unused V.110 frames", "The places that the lower intermediate rate fills with ones"),
	messageBits:   detail(Binary, "message_bits", "Message bits", "Ten bits of an embedded TFO message"),
	blocks: [...]*Field{
		detail(Binary, "block_a", "Parameter block A", "TFO parameters; their layout is not established"),
		detail(Binary, "block_b", "Parameter block B", "TFO parameters; their layout is not established"),
		detail(Binary, "block_c", "Parameter block C", "TFO parameters of two further codec types"),
	},
	codecSets: codecSetFields(),
	blockCRCs: [...]*Field{
		detail(Binary, "block_a_crc", "CRC of block A", "As received"),
		detail(Binary, "block_b_crc", "CRC of block B", "As received"),
		detail(Binary, "block_c_crc", "CRC of block C", "As received"),
	},
	crcs: [...]*Field{
		detail(Binary, "crc1", "CRC 1", "The first CRC as received"),
		detail(Binary, "crc2", "CRC 2", "The second CRC as received"),
		detail(Binary, "crc3", "CRC 3", "The third CRC as received"),
		detail(Binary, "crc4", "CRC 4", "The fourth CRC as received"),
		detail(Binary, "crc5", "CRC 5", "The fifth CRC as received"),
	},
}
