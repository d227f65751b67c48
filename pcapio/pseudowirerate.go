package pcapio

import (
	"cmp"
	"math"
	"slices"
)

// portTDMoIP is the one UDP port that suggests a pseudowire (RFC 5087 §4.1).
const portTDMoIP = 2142

func (k flowKey) suggestsPseudowire() bool {
	return k.transport != overUDP || k.destination.Port() == portTDMoIP
}

// circuit is what a pseudowire may emulate.
type circuit struct {
	width   float64 // octets in one OctetTime
	foreign string  // the name of a line that is not read
}

// circuitsFor lists what a payload of this size can belong to, the best fit for the measured width first.
func circuitsFor(size int, measured float64) []circuit {
	const longestPacket = 512 // frames; RFC 5086 §5.2 suggests 8 to 64
	circuits := []circuit{{E1Timeslots, ""}, {1544.0 / 64, "T1"}, {34368.0 / 64, "E3"}, {44736.0 / 64, "T3"}}
	for n := 1; n < E1Timeslots; n++ {
		if size%n == 0 && size/n <= longestPacket {
			circuits = append(circuits, circuit{width: float64(n)})
		}
	}
	slices.SortFunc(circuits, func(a, b circuit) int { return cmp.Compare(a.misfit(measured), b.misfit(measured)) })
	return circuits
}

func (c circuit) misfit(measured float64) float64 { return math.Abs(math.Log(measured / c.width)) }

// chooseWidth decides how many timeslots a pseudowire carries: E1Timeslots for
// a whole line, and 0 for a line of another kind. It tells the user why.
func chooseWidth(out *flowOutput, key flowKey, size int, p pace, lastChance bool) (width int, settled bool) {
	given := out.src.options.BundleSize
	if given == E1Timeslots || given > 0 && given < E1Timeslots && size%given == 0 {
		return given, true
	}
	best, fits := fitCircuit(size, p, lastChance)
	if !fits {
		if lastChance && key.suggestsPseudowire() && out.firstTime(remark{topic: aboutRate, key: key}) {
			out.src.warn("%v looks like a pseudowire, but the timing of its %d-octet packets fits no E1 or bundle; "+
				"if it is one, give the bundle size (%d for a whole E1)", key, size, E1Timeslots)
		}
		return 0, false
	}
	if best.foreign != "" {
		if out.firstTime(remark{topic: aboutRate, key: key}) {
			out.src.note("%v has the rate of a whole %s line and is left out; only E1 lines and bundles of timeslots are read",
				key, best.foreign)
		}
		out.ignored++
		return 0, out.ignored <= maxLines
	}
	width = int(best.width)
	if given != 0 {
		out.src.warn("%v: a bundle size of %d does not fit its %d-octet packets and is not used", key, given, size)
	}
	if width != E1Timeslots {
		out.src.note("%v: %d octets %.0f times a second make a bundle of %d; "+
			"its timeslots are numbered from 1, as the packets do not name them", key, size, 1e9/p.stepTime, width)
	}
	return width, true
}

func fitCircuit(size int, p pace, lastChance bool) (circuit, bool) {
	const leastTolerance, mostTolerance = 0.02, 0.15
	if p.stepTime == 0 {
		return circuit{}, false
	}
	measured := float64(size) * float64(OctetTime) / p.stepTime
	circuits := circuitsFor(size, measured)
	best, second := circuits[0], circuits[1]
	if second.misfit(measured)-best.misfit(measured) <= p.uncertainty {
		if !lastChance {
			return circuit{}, false
		}
		if second.fills(size) && !best.fills(size) {
			best = second
		}
	}
	return best, best.misfit(measured) <= min(leastTolerance+p.uncertainty, mostTolerance)
}

// fills reports whether a payload of this size is whole frames. A bundle's must be, and an E1's nearly always is.
func (c circuit) fills(size int) bool { return math.Mod(float64(size), c.width) == 0 }
