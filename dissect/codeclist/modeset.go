package codeclist

import (
	"math/bits"
	"strings"

	"github.com/trauscope/trauscope/dissect/trau"
)

// ModeSet is a set of AMR modes, with bit m for mode m: 4.75 is the lowest bit and 12.2 the highest.
// The ACS and SCS of TS 26.103 and RSL's MultiRate configuration are all sent this way.
type ModeSet uint8

// Has reports whether m is in the set.
func (s ModeSet) Has(m trau.Mode) bool { return s>>m&1 != 0 }

// Len returns the number of modes in the set.
func (s ModeSet) Len() int { return bits.OnesCount8(uint8(s)) }

// Modes returns the modes, lowest first.
func (s ModeSet) Modes() []trau.Mode {
	modes := make([]trau.Mode, 0, s.Len())
	for ; s != 0; s &= s - 1 {
		modes = append(modes, trau.Mode(bits.TrailingZeros8(uint8(s))))
	}
	return modes
}

// String lists the modes, as in "4.75 5.90 12.2". The empty set is "none".
func (s ModeSet) String() string {
	if s == 0 {
		return "none"
	}
	var names []string
	for _, m := range s.Modes() {
		names = append(names, m.String())
	}
	return strings.Join(names, " ")
}
