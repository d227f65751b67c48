package e1

// Good pairs that Probe wants to see. A Framer is told that there is a line;
// Probe must also turn down everything else.
const (
	probePairs     = 24
	probeBarePairs = 48
)

// Probe reports whether octets hold an E1 line in one of the allowed
// orientations, and in which. It needs about 4 KB of framed line, anywhere in
// octets.
func Probe(octets []byte, allowed []Orientation) (Orientation, bool) {
	w := window{octets: octets}
	for at, o := range w.sightings(0, w.end(), allowed) {
		if c := w.survey(at, o); c.confirmed() && w.convinces(c) {
			return w.elect(c, allowed, noPhase).orientation, true
		}
	}
	return Orientation{}, false
}

func (w *window) convinces(c candidate) bool {
	switch {
	case c.good < probePairs, c.grade == gradeBare && c.good < probeBarePairs:
		return false
	case c.grade >= gradeMultiframe:
		return true
	}
	return !repeatsByPairs(w.from(c.at)[:c.pairs*pairOctets])
}

// repeatsByPairs recognises a signal with a period of 64 octets, such as a
// 375 Hz tone in one timeslot, which often holds a perfect FAS and NFAS by
// chance. On a line that period belongs to timeslot 0 alone: the payload is
// no more like that of two frames ago than like that of the last frame.
func repeatsByPairs(octets []byte) bool {
	var unlikeLast, unlikeSecondLast int
	for i := pairOctets; i < len(octets); i++ {
		if octets[i] != octets[i-FrameOctets] {
			unlikeLast++
		}
		if octets[i] != octets[i-pairOctets] {
			unlikeSecondLast++
		}
	}
	return unlikeLast > len(octets)/4 && unlikeLast > 2*unlikeSecondLast
}
