package trau

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// paramSpec is one codec parameter. A list of them fills the codec bits s1, s2, ... in order.
type paramSpec struct {
	name, label string
	width       int
}

// series numbers parameters of one kind from 1.
func series(name, label string, widths ...int) []paramSpec {
	params := make([]paramSpec, len(widths))
	for i, width := range widths {
		n := strconv.Itoa(i + 1)
		params[i] = paramSpec{name + n, label + " " + n, width}
	}
	return params
}

func subframes(each ...[]paramSpec) []paramSpec {
	var params []paramSpec
	for i, subframe := range each {
		for _, p := range subframe {
			if p.width > 0 {
				params = append(params, paramSpec{fmt.Sprintf("sf%d_%s", i+1, p.name), fmt.Sprintf("Subframe %d: %s", i+1, p.label), p.width})
			}
		}
	}
	return params
}

// Full rate: TS 46.010.
var (
	fullRateSubframe = append([]paramSpec{
		{"nc", "lag Nc", 7}, {"bc", "gain bc", 2}, {"mc", "grid Mc", 2}, {"xmaxc", "block amplitude xmaxc", 6},
	}, series("xmc", "pulse xMc", slices.Repeat([]int{3}, 13)...)...)

	fullRateParams = append(series("larc", "Log area ratio LARc", 6, 6, 5, 5, 4, 4, 3, 3),
		subframes(fullRateSubframe, fullRateSubframe, fullRateSubframe, fullRateSubframe)...)
)

// lowBitFirst places the codec bits of FR, whose parameters travel least significant bit first (TS 48.060 §5.5.1.1.2).
func lowBitFirst(params []paramSpec) string {
	var list strings.Builder
	next := 1
	for _, p := range params {
		fmt.Fprintf(&list, "D%d-%d ", next+p.width-1, next)
		next += p.width
	}
	return list.String()
}

// Half rate: TS 46.020. MODE, the last of the first 36 bits, decides what the rest is.
var (
	halfRateHead = slices.Concat(
		[]paramSpec{{"r0", "Frame energy R0", 5}},
		series("lpc", "Reflection coefficients LPC", 11, 9, 8),
		[]paramSpec{{"int_lpc", "Interpolation INT_LPC", 1}, {"voicing", "Voicing MODE", 2}})

	gainGSP0         = paramSpec{"gsp0", "gains GSP0", 5}
	unvoicedSubframe = append(series("code", "codebook CODE", 7, 7), gainGSP0)
)

func voicedSubframe(lagWidth int) []paramSpec {
	return []paramSpec{{"lag", "lag", lagWidth}, {"code", "codebook CODE", 9}, gainGSP0}
}

func halfRateEntries(clause string) []entry {
	unvoiced := subframes(unvoicedSubframe, unvoicedSubframe, unvoicedSubframe, unvoicedSubframe)
	voiced := subframes(voicedSubframe(8), voicedSubframe(4), voicedSubframe(4), voicedSubframe(4))
	return slices.Concat(codecEntries(clause, halfRateHead),
		under(clause, paramEntries(unvoiced, 37, "s35-36=00")...), under(clause, paramEntries(voiced, 37, "s35-36!=00")...))
}

// AMR, and EFR which equals its mode 12.2: TS 26.090.
var (
	pitchGain    = paramSpec{"pitch_gain", "pitch gain", 4}
	codebookGain = paramSpec{"codebook_gain", "codebook gain", 5}

	subframe795 = append(algebraic(13, 4, 0), pitchGain, codebookGain)
	subframe102 = slices.Concat(series("sign", "sign", 1, 1, 1, 1), series("positions", "pulse positions", 10, 10, 7),
		[]paramSpec{{"gains", "gains", 7}})
	subframe122 = slices.Concat([]paramSpec{pitchGain}, series("pulse", "pulse", 4, 4, 4, 4, 4, 3, 3, 3, 3, 3), []paramSpec{codebookGain})

	comfortNoiseParams = slices.Concat(
		[]paramSpec{{"predictor", "Predictor index", 3}}, lsf(8, 9, 9), []paramSpec{{"log_energy", "Logarithmic frame energy", 6}})
)

func lsf(widths ...int) []paramSpec { return series("lsf", "LSF index", widths...) }

func algebraic(positions, signs, gains int) []paramSpec {
	return []paramSpec{{"positions", "pulse positions", positions}, {"signs", "pulse signs", signs}, {"gains", "gains", gains}}
}

// amrParams takes the lag widths of subframe 1, of subframes 2 and 4, and of subframe 3, then what follows the lag.
func amrParams(lsfWidths []int, firstLag, evenLag, thirdLag int, odd, even []paramSpec) []paramSpec {
	withLag := func(width int, rest []paramSpec) []paramSpec {
		return append([]paramSpec{{"lag", "lag", width}}, rest...)
	}
	return append(lsf(lsfWidths...),
		subframes(withLag(firstLag, odd), withLag(evenLag, even), withLag(thirdLag, odd), withLag(evenLag, even))...)
}

func codecEntries(clause string, params []paramSpec) []entry {
	return under(clause, append([]entry{at(field.codecBits, "s")}, paramEntries(params, 1, "")...)...)
}

func paramEntries(params []paramSpec, firstBit int, condition string) []entry {
	entries := make([]entry, len(params))
	for i, p := range params {
		entries[i] = at(param(Number, p.name, p.label), fmt.Sprintf("s%d-%d", firstBit, firstBit+p.width-1)).when(condition)
		firstBit += p.width
	}
	return entries
}

// v110Entries splits the 63 bits that follow bit number before of a group. They
// are a V.110 frame without its sync bits (TS 48.061 §6.7.1): nine rows of six
// data bits and a status bit, of which the fifth holds E1..E7 instead.
func v110Entries(block int, group string, before int, condition string) []entry {
	var user, status, control, flow string
	for row := range 9 {
		first := before + 7*row + 1
		if row == 4 {
			control = fmt.Sprintf("%s%d-%d", group, first, first+6)
			continue
		}
		user += fmt.Sprintf(" %s%d-%d", group, first, first+5)
		if last := fmt.Sprintf(" %s%d", group, first+6); row == 1 || row == 6 {
			flow += last
		} else {
			status += last
		}
	}
	part := func(kind Kind, name, label, bits string) entry {
		return at(param(kind, fmt.Sprintf("v110_%d_%s", block, name), fmt.Sprintf("V.110 frame %d: %s", block, label)), bits).when(condition)
	}
	return under("TS 48.061 §6.7.1",
		part(Hex, "d", "data bits D1..D48", user), part(Binary, "e", "bits E1..E7", control),
		part(Binary, "s", "status bits S1, S3, S4, S6, S8, S9", status), part(Binary, "x", "the two X bits", flow))
}
