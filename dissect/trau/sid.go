package trau

import (
	"fmt"
	"strings"
)

// The SID codeword: the bits that a silence descriptor of FR or EFR has no use for are fixed.

const efrSIDWord = "s46-47 s49-69 s95-97 s99-119 s149-172 s197-210 s213-222" // all ones: TS 46.062

// fullRateSIDWord is the two top bits of every pulse, but only the top bit of
// the last nine, all zeros (TS 46.012).
func fullRateSIDWord() string {
	var list strings.Builder
	for pulse := range 4 * 13 {
		lowest := 54 + 56*(pulse/13) + 3*(pulse%13)
		if pulse < 4*13-9 {
			fmt.Fprintf(&list, "D%d ", lowest+1)
		}
		fmt.Fprintf(&list, "D%d ", lowest+2)
	}
	return list.String()
}

var halfRateSIDWord = sidWordSpec{"D34-112", 1} // TS 46.022

type sidWordSpec struct {
	bits  string
	value uint64
}

func (s sidWordSpec) compile(groups bitGroups) *Condition {
	if s.bits == "" {
		return nil
	}
	word := &Condition{}
	for _, position := range groups.positions(s.bits) {
		word.fix(position, s.value)
	}
	return word
}

// SIDWordClass classifies the D bits of an FR or EFR frame as a receiver does
// (TS 46.031, TS 46.081): 0 speech, 1 invalid SID, 2 valid SID. It reports false
// for other frames; HR has no such rule.
func (f *Frame) SIDWordClass() (int, bool) {
	if f.format.sidWord == nil || f.format.Type == TypeHR {
		return 0, false
	}
	switch wrong := f.format.sidWord.wrongBits(&f.bits); {
	case wrong < 2:
		return 2, true
	case wrong < 16:
		return 1, true
	}
	return 0, true
}

// SetSIDWord writes the SID codeword of FR, EFR or HR over the codec bits.
func (b *Builder) SetSIDWord() *Builder {
	if b.frame.format.sidWord == nil {
		b.fail(fmt.Errorf("a %s frame has no SID codeword", b.frame.format.ID))
		return b
	}
	b.frame.format.sidWord.impose(&b.frame.bits)
	return b
}
