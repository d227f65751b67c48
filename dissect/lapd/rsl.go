package lapd

import "github.com/trauscope/trauscope/dissect/codeclist"

// RSL is what is read of one message. Beyond Code and Message, that is nothing unless the message has a name.
type RSL struct {
	// Code is the message type of TS 48.058 §9.2.
	Code    uint8
	Message Message

	Channel    Channel
	HasChannel bool
	Mode       ChannelMode
	HasMode    bool
	// Modes is the active set of narrowband AMR (§9.3.52), or empty.
	Modes    codeclist.ModeSet
	Cause    Cause
	HasCause bool
	// Truncated is set when the message ends within an element.
	Truncated bool
}

// Channel is a radio channel of the transceiver that the frame's TEI names (§9.3.1).
type Channel struct {
	Type ChannelType
	// Timeslot is on the air, and says nothing of the E1 timeslot.
	Timeslot, Subchannel uint8
}

// ChannelMode is what a channel is to carry (§9.3.6).
type ChannelMode struct {
	Use Use
	// Codec is Unknown unless Use is Speech.
	Codec                  codeclist.Codec
	DTXUplink, DTXDownlink bool
}

// The elements of §9.3 that the named messages can hold ahead of those that are read.
const (
	channelNumber         = 0x01
	activationType        = 0x03
	bsPower               = 0x04
	channelIdentification = 0x05
	channelMode           = 0x06
	encryptionInformation = 0x07
	frameNumber           = 0x08
	handoverReference     = 0x09
	msPower               = 0x0d
	physicalContext       = 0x10
	timingAdvance         = 0x18
	cause                 = 0x1a
	msPowerParameters     = 0x1f
	bsPowerParameters     = 0x20
	sacchInformation      = 0x2c
	mainChannelReference  = 0x35
	multiRate             = 0x36
)

// RSL reads the frame's message, and reports whether it has one. Reading stops
// at an unknown element, since only its definition tells how long it is.
func (f Frame) RSL() (RSL, bool) {
	if f.SAPI != SAPIRSL || f.Kind != I && f.Kind != UI || len(f.Info) < 2 {
		return RSL{}, false
	}
	const dedicatedChannel = 4 // §9.1
	m := RSL{Code: f.Info[1] & 0x7f}
	if f.Info[0]>>1 == dedicatedChannel {
		m.Message = messageOf(f.Info[1])
	}
	if m.Message == OtherMessage {
		return m, true
	}
	for rest := f.Info[2:]; len(rest) > 0; {
		from, to := valueOf(rest)
		if m.Truncated = to > len(rest); to == 0 || m.Truncated {
			break
		}
		m.take(rest[0], rest[from:to])
		rest = rest[to:]
	}
	return m, true
}

// valueOf returns the bounds of the first element's value, or zeros when its form is not known.
func valueOf(elements []byte) (from, to int) {
	switch elements[0] {
	case channelNumber, activationType, bsPower, handoverReference, msPower, timingAdvance, mainChannelReference:
		return 1, 2
	case frameNumber:
		return 1, 3
	case channelIdentification, channelMode, encryptionInformation, physicalContext, cause,
		msPowerParameters, bsPowerParameters, sacchInformation, multiRate:
		if len(elements) < 2 {
			return 2, 2
		}
		return 2, 2 + int(elements[1])
	}
	return 0, 0
}

func (m *RSL) take(element byte, value []byte) {
	const narrowband = 1 // the version in TS 44.018 §10.5.2.21aa; wideband numbers its modes otherwise
	switch {
	case element == channelNumber:
		m.Channel, m.HasChannel = channelOf(value[0]), true
	case element == channelMode && len(value) >= 4:
		m.Mode, m.HasMode = modeOf(value), true
	case element == multiRate && len(value) >= 2 && value[0]>>5 == narrowband:
		m.Modes = codeclist.ModeSet(value[1])
	case element == cause && len(value) >= 1:
		m.Cause, m.HasCause = Cause(value[0]&0x7f), true
	}
}

// channelOf reads five bits in which the highest one gives the type and those below it the subchannel.
func channelOf(number byte) Channel {
	c := Channel{Timeslot: number & 7}
	switch bits := number >> 3; {
	case bits == 1:
		c.Type = TCHF
	case bits>>1 == 1:
		c.Type, c.Subchannel = TCHH, bits&1
	case bits>>2 == 1:
		c.Type, c.Subchannel = SDCCH4, bits&3
	case bits>>3 == 1:
		c.Type, c.Subchannel = SDCCH8, bits&7
	}
	return c
}

func modeOf(value []byte) ChannelMode {
	mode := ChannelMode{Codec: codeclist.Unknown, DTXUplink: value[0]&1 != 0, DTXDownlink: value[0]&2 != 0}
	if use := Use(value[1]); use <= Signalling {
		mode.Use = use
	}
	if mode.Use == Speech {
		mode.Codec = codecOf(value[2], value[3])
	}
	return mode
}

var speechVersions = [...]struct {
	algorithm  byte
	full, half codeclist.Codec
}{
	{0x01, codeclist.GSMFR, codeclist.GSMHR},
	{0x11, codeclist.GSMEFR, codeclist.Unknown},
	{0x21, codeclist.FRAMR, codeclist.HRAMR},
	{0x31, codeclist.OFRAMRWB, codeclist.OHRAMRWB},
	{0x09, codeclist.FRAMRWB, codeclist.Unknown},
	{0x0d, codeclist.Unknown, codeclist.OHRAMR},
}

func codecOf(rateAndType, algorithm byte) codeclist.Codec {
	for _, version := range speechVersions {
		if version.algorithm != algorithm {
			continue
		}
		switch rateAndType {
		case 0x08, 0x18, 0x28: // an ordinary call, a group call, a broadcast call
			return version.full
		case 0x09, 0x19, 0x29:
			return version.half
		}
	}
	return codeclist.Unknown
}
