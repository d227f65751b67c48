package trau

import (
	"cmp"
	"slices"
	"strings"
)

// The frames of Tandem Free Operation. They are uplink frames in whichever
// direction they travel, and C5 tells of an embedded message (TS 28.062 §5).

const clauseTFO = "TS 28.062 §5"

var (
	tfoCodecs    = [16]string{0b0001: "GSM_FR", 0b1101: "GSM_EFR", 0b0011: "FR_AMR", 0b0100: "HR_AMR", 0b0110: "UMTS_AMR_2", 0b1011: "OHR_AMR", 0b1111: "configuration"}
	tfoAMRCodes  = []string{"0011", "0100", "0110", "1011"}
	tfoTypeCodes = tabulate(16, func(code int) Code { return Code{Value: code, Meaning: cmp.Or(tfoCodecs[code], "not known")} })
	embedCodes   = meanings("the sync pattern is whole", "a message replaces ten sync bits")

	tfoControl = under(clauseTFO, at(field.embed, "C5").means(embedCodes), at(field.messageBits, "IS").when("C5=1"))
)

// inTFO keeps what the uplink has, but for the fields that TFO replaces.
func (s formatSpec) inTFO(selector string, replaced []*Field, own ...entry) formatSpec {
	s.id, s.title = "tfo_"+s.id, s.title+" in TFO"
	s.uplink, s.downlink, s.either = "", "", selector
	entries := slices.DeleteFunc(slices.Concat(s.entries...), func(e entry) bool { return e.views&uplink == 0 || slices.Contains(replaced, e.field) })
	for i := range entries {
		entries[i].views = everyView
	}
	s.entries = [][]entry{own, entries}
	return s
}

func tfoFormats16() []formatSpec {
	control := append(under(clauseTFO, typeCode("C1-4").means(tfoTypeCodes)), tfoControl...)
	typeOnly, untimed := []*Field{field.typeCode}, []*Field{field.typeCode, field.tac, field.taMicros, field.spare}
	fullRate := slices.Concat(control, under(clauseTFO, spare("C6-11 C16 C18-21")))
	formats := []formatSpec{
		speechFR.inTFO("C1-4=0001", untimed, fullRate...),
		speechEFR.inTFO("C1-4=1101", untimed, fullRate...),
		configuration.inTFO("C1-4=1111", typeOnly, control...),
	}
	for _, amr := range amr16Formats() {
		var selectors []string
		for _, code := range tfoAMRCodes {
			selectors = append(selectors, strings.Replace(amr.either, isAMR, "C1-4="+code+" ", 1))
		}
		formats = append(formats, amr.inTFO(strings.Join(selectors, "|"), typeOnly, control...))
	}
	return append(formats, unknown16.inTFO(anything, typeOnly, control...))
}

func tfoFormats8() []formatSpec {
	control := append(under(clauseTFO, typeCode("C1-4")), tfoControl...)
	replaced := []*Field{field.typeCode, field.uplinkMark, field.parityC}
	ordinary := func(id string) formatSpec {
		return formats8[slices.IndexFunc(formats8, func(s formatSpec) bool { return s.id == id })]
	}
	return []formatSpec{
		ordinary("hr8").inTFO("C1-4=0001", replaced, control...),
		ordinary("config8").inTFO("C1-4=1111", replaced, control...),
		ordinary("unknown8").inTFO(anything, replaced, control...),
	}
}

// tfoPattern is for formats that are in TFO already.
func tfoPattern(id string, family Family, specs ...formatSpec) *Pattern {
	p := newPattern("tfo_"+id, family, "", specs...)
	p.TFO = true
	for _, format := range p.Formats {
		format.signs = nil
	}
	if family == PlainFamily {
		groups := specs[0].figure.groups
		p.Embed = groups.condition("C5=1")
		for _, position := range groups["IS"] {
			p.Embedded.SetBit(position, 1)
		}
	}
	return p
}

// besideHalfRate is AMR at 8+8 kbit/s, whose frames are those of the Abis interface.
func besideHalfRate(id string, specs ...formatSpec) *Pattern {
	for i, s := range specs {
		specs[i] = s.inTFO(s.either, nil)
	}
	return tfoPattern(id, AMR8Family, specs...)
}

// DecodeTFO is [Decode] for a frame of Tandem Free Operation.
func DecodeTFO(rate Rate, b Bits) Frame {
	var f Frame
	f.decodeBy(TFOPatterns(rate), &b)
	return f
}

// TFOPatterns is [Patterns] for Tandem Free Operation.
func TFOPatterns(rate Rate) []*Pattern {
	if rate == Rate8 {
		return tfoPatterns8
	}
	return tfoPatterns16
}

// TFO reports whether the frame is read as one of Tandem Free Operation.
func (f *Frame) TFO() bool { return f.format.Pattern.TFO }

// Embeds reports whether a TFO frame gives some of its sync bits to a message.
func (f *Frame) Embeds() bool { return f.format.Pattern.embeds(&f.bits) }
