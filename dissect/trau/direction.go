package trau

// directionSign is a combination of bits that only one direction sends.
type directionSign struct {
	when      Condition
	dir       Direction
	protected bool // a CRC or a parity bit vouches for the bits
}

func signsOf(figure *Figure, protected bool, dir Direction, conditions ...string) []directionSign {
	signs := make([]directionSign, len(conditions))
	for i, terms := range conditions {
		signs[i] = directionSign{figure.groups.condition(terms), dir, protected}
	}
	return signs
}

// Spare bits are ones (TS 48.061 §5.1.4, §5.2.4.1), so a zero in a bit that one
// direction leaves spare shows the other direction.
var directionSigns = map[*Figure][]directionSign{
	// An uplink never has SID = 11, which is what the downlink's spare bits read as.
	figureSpeech: append(
		signsOf(figureSpeech, false, Uplink, "C13=0 C16=1", "C14=0 C16=1"),
		signsOf(figureSpeech, false, Downlink, "C13-15=111 C17=1")...),
	figureAMR: append(
		signsOf(figureAMR, true, Uplink, "C13=1 C19=0", "C13=1 C20=0"),
		signsOf(figureAMR, true, Downlink, "C13=0 C19-20=11")...),
	figureExtendedData: signsOf(figureExtendedData, false, Downlink, "C7=0"),
	figureHR8: append(append(
		signsOf(figureHR8, true, Downlink, "C4=0 C6-9=1111"),
		signsOf(figureHR8, true, Uplink, "C4=1 XC1-2=01", "C4=1 XC1-3=000 XC5=1")...),
		signsOf(figureHR8, false, Uplink, "C4=1 C6=0", "C4=1 C7=0", "C4=1 C8=0", "C4=1 C9=0")...),
	figureData8:   signsOf(figureData8, true, Downlink, "C4=0"),
	figureOAM8:    signsOf(figureOAM8, true, Downlink, "C4=0"),
	figureConfig8: signsOf(figureConfig8, true, Downlink, "C4=0"),
}

// DirectionSign returns the direction that the frame's own bits show, if any.
// Most control bits have no protection, so unless it is certain, one wrong bit
// could have made the sign.
func (f *Frame) DirectionSign() (dir Direction, certain bool) {
	if f.dirByType {
		return f.dir, false
	}
	for i := range f.format.signs {
		if sign := &f.format.signs[i]; sign.when.holds(&f.bits) {
			return sign.dir, sign.protected && !f.Damaged() && !f.format.ModeUnknown
		}
	}
	return UnknownDirection, false
}
