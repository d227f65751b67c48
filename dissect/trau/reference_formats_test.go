package trau_test

import (
	"fmt"
	"slices"
)

var references = slices.Concat(plainReferences(), amr16References(), amr8References())

func typed(l layout, code string) []setting { return []setting{{l.c(1, len(code)), code}} }

func widthsOf(head []int, subframes ...[]int) []int {
	return slices.Concat(head, slices.Concat(subframes...))
}

var (
	fullRateSubframe = append([]int{7, 2, 2, 6}, slices.Repeat([]int{3}, 13)...)
	fullRateWidths   = widthsOf([]int{6, 6, 5, 5, 4, 4, 3, 3}, slices.Repeat(fullRateSubframe, 4))
	halfRateHead     = []int{5, 11, 9, 8, 1, 2}
	unvoicedWidths   = widthsOf(halfRateHead, slices.Repeat([]int{7, 7, 5}, 4))
	voicedWidths     = widthsOf(halfRateHead, []int{8, 9, 5}, slices.Repeat([]int{4, 9, 5}, 3))
	sidWidths        = []int{3, 8, 9, 9, 6}
)

// fullRateCodec turns each parameter round, as FR sends the lowest bit first.
func fullRateCodec() []int {
	codec := speech16.d(1, 260)
	rest := codec
	for _, width := range fullRateWidths {
		slices.Reverse(rest[:width])
		rest = rest[width:]
	}
	return codec
}

func plainReferences() []*reference {
	efr := speech16.d(2, 39, 43, 95, 99, 148, 152, 204, 208, 257)
	cParity := check{hr8.c(5, 5), hr8.c(1, 4)}
	xcParity := check{hr8.xc(6, 6), hr8.xc(1, 5)}
	data, halfData := data16(0, 1, 2, 3), data16(0, 2)
	unknown16, unknown8 := newLayout(sync16, turn{"C", 5}), newLayout(sync8, turn{"C", 5})
	return []*reference{
		{id: "fr", layout: speech16, identity: typed(speech16, "00010"), codec: fullRateCodec(), widths: fullRateWidths},
		{id: "efr", layout: speech16, identity: typed(speech16, "11010"), codec: efr, widths: amrModes[7].widths, crcs: []check{
			{speech16.d(40, 42), append(speech16.d(1, 1), spans(efr, 1, 21, 24, 26, 28, 28)...)},
			{speech16.d(96, 98), spans(efr, 39, 48, 87, 88)},
			{speech16.d(149, 151), spans(efr, 92, 96, 98, 98, 137, 138)},
			{speech16.d(205, 207), spans(efr, 142, 151, 190, 191)},
			{speech16.d(258, 260), spans(efr, 195, 199, 201, 201, 240, 241)},
		}},
		{
			id: "hr", layout: hr16, identity: typed(hr16, "00011"), codec: hr16.d(1, 112),
			crcs: []check{{hr16.groups["CRC"], hr16.d(1, 44)}},
		},
		{id: "idle", layout: speech16, identity: typed(speech16, "10000")},
		{id: "oam", layout: oam16, identity: typed(oam16, "00101")},
		{id: "data", layout: data, identity: typed(data, "01000")},
		{id: "hr_data", layout: halfData, identity: typed(halfData, "01001")},
		{id: "data_sync", layout: data, identity: typed(data, "10100")},
		{id: "edata", layout: extended, identity: typed(extended, "11111")},
		{id: "config", layout: config16, identity: typed(config16, "11110")},
		{id: "unknown", layout: unknown16, identity: typed(unknown16, "00000")},
		{
			id: "hr8", layout: hr8, identity: typed(hr8, "000"), codec: hr8.d(1, 112),
			crcs: []check{{hr8.groups["CRC"], hr8.d(1, 44)}}, parities: []check{cParity, xcParity},
		},
		{id: "data8", layout: data8, identity: typed(data8, "001"), parities: []check{cParity}},
		{id: "oam8", layout: oam8, identity: typed(oam8, "010"), parities: []check{cParity, xcParity}},
		{id: "config8", layout: config8, identity: typed(config8, "111"), parities: []check{cParity}},
		{id: "unknown8", layout: unknown8, identity: typed(unknown8, "100"), parities: []check{cParity}},
	}
}

func amrWidths(lsf []int, lags [4]int, rest ...int) []int {
	for _, lag := range lags {
		lsf = append(append(lsf, lag), rest...)
	}
	return lsf
}

// amrModes follows TS 48.060 §5.5.1.2.2 and TS 48.061 §5.2.4.2. Ranges are pairs of first and last number.
var amrModes = [8]struct {
	name            string
	widths          []int
	covered         [4][]int // s bits
	codec16, crcs16 []int    // D bits: ranges, and where each CRC starts
	codec8, crcs8   []int
}{
	{
		"4.75", []int{8, 8, 7, 8, 7, 2, 8, 4, 7, 2, 4, 7, 2, 8, 4, 7, 2},
		[4][]int{{1, 16, 18, 19, 21, 29, 45, 48}, {49, 50}, {62, 63, 79, 82}, {83, 84}},
		[]int{45, 92, 96, 108, 112, 132, 136, 148}, []int{93, 109, 133, 149},
		[]int{4, 51, 60, 72, 76, 96, 100, 112}, []int{52, 73, 97, 113},
	},
	{
		"5.15", amrWidths([]int{8, 8, 7}, [4]int{8, 4, 4, 4}, 7, 2, 6),
		[4][]int{{1, 16, 19, 29, 42, 46}, {47, 48, 61, 65}, {66, 67, 80, 84}, {85, 86, 99, 103}},
		[]int{47, 92, 96, 114, 118, 136, 140, 158}, []int{93, 115, 137, 159},
		[]int{6, 51, 60, 78, 82, 100, 104, 122}, []int{52, 79, 101, 123},
	},
	{
		"5.90", amrWidths([]int{8, 9, 9}, [4]int{8, 4, 8, 4}, 9, 2, 6),
		[4][]int{{1, 17, 27, 34, 48, 51}, {52, 54, 69, 72}, {73, 80, 94, 97}, {98, 100, 115, 118}},
		[]int{42, 92, 96, 116, 120, 144, 148, 168}, []int{93, 117, 145, 169},
		[]int{1, 51, 60, 126}, []int{52},
	},
	{
		"6.70", amrWidths([]int{8, 9, 9}, [4]int{8, 4, 8, 4}, 11, 3, 7),
		[4][]int{{1, 17, 20, 20, 24, 24, 27, 34, 49, 53}, {56, 59, 74, 78}, {81, 88, 103, 107}, {110, 113, 128, 132}},
		[]int{38, 92, 96, 120, 124, 152, 156, 180}, []int{93, 121, 153, 181},
		[]int{1, 55, 59, 137}, []int{56},
	},
	{
		"7.40", amrWidths([]int{8, 9, 9}, [4]int{8, 5, 8, 5}, 13, 4, 7),
		[4][]int{{1, 20, 22, 24, 27, 32, 52, 53, 55, 57}, {59, 61, 81, 82, 84, 86}, {88, 93, 113, 114, 116, 118}, {120, 122, 142, 143, 145, 146}},
		[]int{35, 92, 96, 124, 128, 159, 163, 191}, []int{93, 125, 160, 192},
		[]int{1, 58, 62, 151}, []int{59},
	},
	{
		"7.95", amrWidths([]int{9, 9, 9}, [4]int{8, 6, 8, 6}, 13, 4, 4, 5),
		[4][]int{{1, 35, 53, 54, 57, 57, 60, 60}, {62, 65, 85, 86, 89, 92}, {94, 101, 119, 120, 123, 126}, {128, 131, 151, 152, 155, 158}},
		[]int{32, 92, 96, 127, 131, 164, 168, 199}, []int{93, 128, 165, 200}, nil, nil,
	},
	{
		"10.2", amrWidths([]int{8, 9, 9}, [4]int{8, 5, 8, 5}, 1, 1, 1, 1, 10, 10, 7, 7),
		[4][]int{{1, 25, 27, 34, 66, 67, 69, 70}, {73, 76, 109, 110, 112, 113}, {116, 123, 155, 156, 158, 159}, {162, 165, 198, 199, 201, 202}},
		[]int{21, 92, 96, 138, 142, 187, 191, 233}, []int{93, 139, 188, 254}, nil, nil,
	},
	{
		"12.2", amrWidths([]int{7, 8, 9, 8, 6}, [4]int{9, 6, 9, 6}, 4, 4, 4, 4, 4, 4, 3, 3, 3, 3, 3, 5),
		[4][]int{{1, 29, 39, 50, 87, 89}, {92, 100, 137, 139}, {142, 153, 190, 192}, {195, 199, 201, 203, 240, 242}},
		[]int{1, 91, 95, 144, 148, 200, 204, 253}, []int{92, 145, 201, 254}, nil, nil,
	},
}

func amrSpeech(id string, l layout, mode int, codec, crcs []int) *reference {
	r := &reference{id: id + amrModes[mode].name, layout: l, codec: l.d(codec...), widths: amrModes[mode].widths}
	for i, first := range crcs {
		r.crcs = append(r.crcs, check{l.d(first, first+2), spans(r.codec, amrModes[mode].covered[i]...)})
	}
	r.crcs[0].over = slices.Concat(l.groups["C"], r.crcs[0].over)
	return r
}

func amr16References() []*reference {
	l := amr16
	isAMR, isNoSpeech, isGood := setting{l.c(1, 5), "00110"}, setting{l.c(21, 22), "00"}, setting{l.c(21, 22), "11"}
	crc1 := []check{{l.d(93, 95), slices.Concat(l.c(1, 25), l.d(32, 92))}}
	all := []*reference{
		{id: "amr_sid", layout: l, identity: []setting{isAMR, isNoSpeech, {l.d(32, 34), "101"}}, codec: l.d(58, 92), widths: sidWidths, crcs: crc1},
		{id: "amr_no_speech", layout: l, identity: []setting{isAMR, isNoSpeech, {l.d(32, 34), "000"}}, crcs: crc1},
		{id: "amr_speech", layout: l, identity: []setting{isAMR, isGood, {l.c(12, 12), "1"}}},
	}
	for mode, m := range amrModes {
		r := amrSpeech("amr_", l, mode, m.codec16, m.crcs16)
		r.identity = []setting{isAMR, isGood, {l.c(12, 12), "0"}, {l.c(23, 25), fmt.Sprintf("%03b", mode)}}
		if m.name == "10.2" {
			r.crcs[0].over = slices.Insert(r.crcs[0].over, 25, l.d(1, 20)...)
			r.crcs[3].over = append(r.crcs[3].over, l.d(234, 253)...)
		}
		all = append(all, r)
	}
	return all
}

func amr8References() []*reference {
	l := amrLow
	isNoSpeech := setting{l.c(1, 2, 4, 5), "1000"}
	all := []*reference{
		{
			id: "amr8_sid", layout: l, identity: []setting{isNoSpeech, {l.d(8, 10), "101"}}, codec: l.d(17, 51), widths: sidWidths,
			crcs: []check{{l.d(52, 54), slices.Concat(l.c(1, 5), l.d(1, 51))}},
		},
		{id: "amr8_no_speech", layout: l, identity: []setting{isNoSpeech, {l.d(8, 10), "000"}}},
		{id: "amr8_speech", layout: l, identity: typed(l, "10111")},
	}
	for mode, m := range amrModes[:3] {
		r := amrSpeech("amr8_", l, mode, m.codec8, m.crcs8)
		r.identity = typed(l, fmt.Sprintf("%03b11", mode))
		if len(r.crcs) > 1 {
			r.crcs[1].over = slices.Concat(l.d(55, 59), r.crcs[1].over)
		}
		all = append(all, r)
	}
	return append(all,
		amrSpeech("amr8_", amr670, 3, amrModes[3].codec8, amrModes[3].crcs8),
		amrSpeech("amr8_", amr740, 4, amrModes[4].codec8, amrModes[4].crcs8))
}
