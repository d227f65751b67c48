package lapd

// Message is an RSL message that explains a call.
type Message uint8

// The messages.
const (
	OtherMessage Message = iota
	ChannelActivation
	ChannelActivationAck
	ChannelActivationNack
	ConnectionFailure
	ModeModify
	ModeModifyAck
	ModeModifyNack
	RFChannelRelease
	RFChannelReleaseAck
)

var messages = [...]struct {
	code uint8
	name string
}{
	OtherMessage:          {name: "other"},
	ChannelActivation:     {0x21, "channel_activation"},
	ChannelActivationAck:  {0x22, "channel_activation_ack"},
	ChannelActivationNack: {0x23, "channel_activation_nack"},
	ConnectionFailure:     {0x24, "connection_failure"},
	ModeModify:            {0x29, "mode_modify"},
	ModeModifyAck:         {0x2a, "mode_modify_ack"},
	ModeModifyNack:        {0x2b, "mode_modify_nack"},
	RFChannelRelease:      {0x2e, "rf_channel_release"},
	RFChannelReleaseAck:   {0x33, "rf_channel_release_ack"},
}

// String is empty after the last message.
func (m Message) String() string {
	if int(m) >= len(messages) {
		return ""
	}
	return messages[m].name
}

// Code is the message type of TS 48.058 §9.2, or 0 for OtherMessage.
func (m Message) Code() uint8 {
	if int(m) >= len(messages) {
		return 0
	}
	return messages[m].code
}

func messageOf(code uint8) Message {
	for m := range messages {
		if messages[m].code == code {
			return Message(m)
		}
	}
	return OtherMessage
}

// ChannelType is the kind of a dedicated radio channel.
type ChannelType uint8

// The types.
const (
	OtherChannel ChannelType = iota
	TCHF
	TCHH
	SDCCH4
	SDCCH8
)

var channelNames = [...]string{"other", "tch_f", "tch_h", "sdcch4", "sdcch8"}

// String is empty after the last type.
func (t ChannelType) String() string { return nameOf(channelNames[:], t) }

// Use is the speech or data indicator of a channel mode, with its value as sent.
type Use uint8

// The uses.
const (
	OtherUse Use = iota
	Speech
	Data
	Signalling
)

var useNames = [...]string{"other", "speech", "data", "signalling"}

// String is empty after the last use.
func (u Use) String() string { return nameOf(useNames[:], u) }

// Cause is the seven bits of class and value in TS 48.058 §9.3.26.
type Cause uint8

// RadioLinkFailure says that the BTS no longer hears the mobile.
const RadioLinkFailure Cause = 0x01

var causeNames = [128]string{
	0x00: "radio_interface_failure",
	0x01: "radio_link_failure",
	0x02: "handover_access_failure",
	0x07: "oam_intervention",
	0x0f: "normal_unspecified",
	0x20: "equipment_failure",
	0x21: "radio_resource_unavailable",
	0x22: "terrestrial_channel_failure",
	0x23: "ccch_overload",
	0x24: "acch_overload",
	0x25: "processor_overload",
	0x27: "bts_not_equipped",
	0x28: "remote_transcoder_failure",
	0x2f: "resource_unavailable",
	0x30: "transcoding_unavailable",
	0x3f: "service_unavailable",
	0x40: "encryption_not_implemented",
	0x4f: "service_not_implemented",
	0x50: "channel_already_active",
	0x5f: "invalid_message",
	0x60: "discriminator_error",
	0x61: "message_type_error",
	0x62: "message_sequence_error",
	0x63: "element_error",
	0x64: "mandatory_element_error",
	0x65: "optional_element_error",
	0x66: "element_nonexistent",
	0x67: "element_length_error",
	0x68: "invalid_element_contents",
	0x6f: "protocol_error",
	0x7f: "interworking",
}

// String is "other" for a reserved or national cause, and empty beyond seven bits.
func (c Cause) String() string {
	if int(c) < len(causeNames) && causeNames[c] == "" {
		return "other"
	}
	return nameOf(causeNames[:], c)
}
