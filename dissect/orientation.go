package dissect

import (
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// Choice overrides something that is otherwise detected.
type Choice uint8

// The choices.
const (
	Detect Choice = iota
	No
	Yes
)

func (c Choice) allows(value bool) bool { return c == Detect || (c == Yes) == value }

// orientation is how a recorder stored the bits of the line.
type orientation struct {
	reversed bool // the first bit is the least significant of its octet
	inverted bool
}

// orientations lists those that the options allow, the most usual first.
func (o *Options) orientations() []orientation {
	var allowed []orientation
	for _, candidate := range []orientation{{}, {reversed: true}, {inverted: true}, {true, true}} {
		if o.Reversed.allows(candidate.reversed) && o.Inverted.allows(candidate.inverted) {
			allowed = append(allowed, candidate)
		}
	}
	return allowed
}

// restore returns octets in line order, using scratch if they have to change.
func (o orientation) restore(octets []byte, scratch *[]byte) []byte {
	if o == (orientation{}) {
		return octets
	}
	*scratch = append((*scratch)[:0], octets...)
	restored := *scratch
	if o.reversed {
		for i, octet := range restored {
			restored[i] = bits.Reverse8(octet)
		}
	}
	if o.inverted {
		for i := range restored {
			restored[i] ^= 0xff
		}
	}
	return restored
}

// describe says what was detected, or nothing if there is no news for the user.
func (o orientation) describe(options *Options) string {
	reversed, inverted := o.reversed && options.Reversed == Detect, o.inverted && options.Inverted == Detect
	switch {
	case reversed && inverted:
		return "the bits are inverted and in reversed order; reading them as --bit-order lsb --invert yes"
	case reversed:
		return "the bit order is reversed; reading it as --bit-order lsb"
	case inverted:
		return "the bits are inverted; reading them as --invert yes"
	}
	return ""
}

// evidence is one record's vote for the orientation that it was read in.
type evidence struct {
	offset     int64
	merit      int
	showsOrder bool
}

// merit rates a frame as evidence. Reversing the octets of an FR call leaves a
// perfect pattern on the mirrored subslot, but one that starts on the second
// bit of its pair, which no transmitter does.
func merit(f *trau.Frame, onOctet bool) int {
	switch {
	case !onOctet || isExtended(f): // any run of ones before a frame, inverted, opens like E-TRAU
		return 1
	case f.Damaged() || f.Type() == trau.TypeUnknown:
		return 2
	}
	return wholeMerit
}

const wholeMerit = 4

// readsBothWays reports a frame that is as good in the other bit order, on the mirrored subslot.
func readsBothWays(f *trau.Frame) bool {
	return f.Rate() == trau.Rate8 || isExtended(f) || f.Type() == trau.TypeIdle && f.Direction() == trau.Uplink
}
