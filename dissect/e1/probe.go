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

// convinces rules out a periodic signal in one timeslot, such as a 375 Hz tone.
// If its period is a few pairs, it often holds a perfect FAS and NFAS by chance.
func (w *window) convinces(c candidate) bool {
	octets := w.from(c.at)[:c.pairs*pairOctets]
	switch {
	case c.good < probePairs:
		return false
	case c.grade >= gradeMultiframe:
		return true
	case c.grade == gradeSteady:
		return !repeats(octets, pairOctets)
	}
	return c.good >= probeBarePairs && 8*c.good >= 7*c.pairs &&
		!repeats(octets, pairOctets) && !repeats(octets, 2*pairOctets) && !repeats(octets, 3*pairOctets)
}

// repeats reports whether octets follow the given period far better than that
// of a frame. On a line only timeslot 0 does.
func repeats(octets []byte, period int) bool {
	var unlikeLastFrame, unlikeLastPeriod int
	for i := period; i < len(octets); i++ {
		if octets[i] != octets[i-FrameOctets] {
			unlikeLastFrame++
		}
		if octets[i] != octets[i-period] {
			unlikeLastPeriod++
		}
	}
	return unlikeLastFrame > len(octets)/4 && unlikeLastFrame > 2*unlikeLastPeriod
}
