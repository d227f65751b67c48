package trau

import (
	"fmt"
	"slices"
	"strings"
)

// The configuration protocol of Tandem Free Operation.

const (
	clauseGeneric = "TS 28.062 annex H"
	clauseBlocks  = "TS 28.062 annex C"
)

var selectorCodes = tabulate(8, func(code int) Code {
	if code == 0 {
		return Code{Meaning: "TFO configuration"}
	}
	return Code{Value: code, Meaning: "to be ignored"}
})

// genericHeader opens a configuration frame, of which last is the last D bit.
func genericHeader(last string) []entry {
	const ofTFO = "D3-5=000"
	return under(clauseGeneric,
		at(field.follow, "D1").means(meanings("the first frame", "a continuation")),
		at(field.extend, "D2").means(meanings("the last frame", "another follows")),
		at(field.conSel, "D3-5").means(selectorCodes),
		at(field.version, "D6-9").when(ofTFO),
		at(field.subversion, "D10-13").when(ofTFO),
		at(field.configProt, "D14-16").means(configProtCodes).when(ofTFO),
		at(field.messageNo, "D17-18").when(ofTFO),
		at(field.parType, "D19-20").when(ofTFO),
		at(field.uninterpreted, "D21-"+last).when(ofTFO),
		at(field.uninterpreted, "D6-"+last).when("D3-5!=000"))
}

// block is some of the parameters that AMR frames carry while Config_Prot is not 000.
type block struct {
	index     int // A, B or C
	bits, crc string
}

var (
	blocks16   = []block{{0, "D1-28", "D29-31"}, {1, "D234-253", "D254-256"}, {2, "D203-230", "D231-233"}}
	blocks102  = []block{{0, "D1-20", ""}, {1, "D234-253", ""}} // the speech CRCs cover them
	blocks8    = []block{{0, "D65-92", "D93-95"}, {1, "D96-115", "D116-118"}, {2, "D17-44", "D45-47"}}
	blocks8SID = blocks8[:2]
)

const inUse16, inUse8 = "C14-16!=000", "D55-57!=000"

func blockEntries(inUse string, blocks []block) []entry {
	var entries []entry
	for _, b := range blocks {
		entries = append(entries, at(field.blocks[b.index], b.bits).when(inUse))
		if b.crc != "" {
			entries = append(entries, at(field.blockCRCs[b.index], b.crc).checks(BlockCheck, crc3, b.bits).when(inUse))
		}
		if b.index == 2 {
			entries = append(entries, codecSetEntries(inUse, b.bits)...)
		}
	}
	return under(clauseBlocks, entries...)
}

// codecSetEntries divides block C, which describes two further codec types.
func codecSetEntries(inUse, bits string) (entries []entry) {
	from, _, _ := strings.Cut(bits[1:], "-")
	next := mustNumber(from)
	for i, f := range field.codecSets {
		width := [...]int{8, 1, 3, 1}[i%4]
		entries, next = append(entries, at(f, fmt.Sprintf("D%d-%d", next, next+width-1)).when(inUse)), next+width
	}
	return entries
}

func codecSetFields() (fields []*Field) {
	for _, n := range []string{"2", "3"} {
		fields = append(fields,
			detail(Binary, "scs_"+n, "SCS_"+n, "The supported modes of codec type "+n),
			detail(Number, "om_"+n, "OM_"+n, "The optimisation mode of codec type "+n),
			detail(Number, "macs_"+n, "MACS_"+n, "The code for the most modes in an active set of codec type "+n),
			detail(Number, "atvn_"+n, "ATVN_"+n, "The AMR TFO version of codec type "+n))
	}
	return fields
}

// BlockCRC is the verdict of the CRCs of an AMR frame's parameter blocks. It says nothing about the speech.
func (f *Frame) BlockCRC() Verdict {
	checks := f.format.blockChecks
	switch {
	case len(checks) == 0 || !checks[0].When.holds(&f.bits):
		return Unprotected
	case slices.ContainsFunc(checks, func(item *Item) bool { return item.Check.syndrome(&f.bits) != 0 }):
		return Failed
	}
	return Passed
}
