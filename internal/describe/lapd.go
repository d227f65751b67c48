package describe

import (
	"fmt"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/lapd"
)

var rslTexts = [...]struct {
	title    string
	severity Severity
}{
	lapd.ChannelActivation:     {"Channel Activation", Normal},
	lapd.ChannelActivationAck:  {"Channel Activation Ack", Normal},
	lapd.ChannelActivationNack: {"Channel Activation Nack", Notable},
	lapd.ConnectionFailure:     {"Connection Failure", Faulty},
	lapd.ModeModify:            {"Mode Modify", Normal},
	lapd.ModeModifyAck:         {"Mode Modify Ack", Normal},
	lapd.ModeModifyNack:        {"Mode Modify Nack", Notable},
	lapd.RFChannelRelease:      {"RF Channel Release", Normal},
	lapd.RFChannelReleaseAck:   {"RF Channel Release Ack", Normal},
}

func summariseLAPD(r *dissect.Record) (string, Severity) {
	frame, ok := lapd.Parse(r.Raw())
	if !ok {
		return eventTexts[r.Event].text, Normal
	}
	m, isRSL := frame.RSL()
	switch {
	case !isRSL:
		return fmt.Sprintf("TEI %d %s: %s frame", frame.TEI, serviceOf(frame.SAPI), frame.Kind), Normal
	case m.Message == lapd.OtherMessage:
		return fmt.Sprintf("TEI %d RSL message 0x%02x", frame.TEI, m.Code), Normal
	}
	text := fmt.Sprintf("TEI %d %s", frame.TEI, rslTexts[m.Message].title)
	if details := detailsOfRSL(&m); len(details) > 0 {
		text += ": " + strings.Join(details, ", ")
	}
	return text, max(rslTexts[m.Message].severity, faultyIf(m.Truncated))
}

func serviceOf(sapi uint8) string {
	switch sapi {
	case lapd.SAPIRSL:
		return "RSL"
	case lapd.SAPIOML:
		return "OML"
	}
	return fmt.Sprintf("SAPI %d", sapi)
}

func detailsOfRSL(m *lapd.RSL) (details []string) {
	add := func(applies bool, text string) {
		if applies {
			details = append(details, text)
		}
	}
	add(m.HasChannel, radioChannel(m.Channel))
	add(m.Mode.Use == lapd.Speech, m.Mode.Codec.String())
	add(m.Mode.Use > lapd.Speech, m.Mode.Use.String())
	add(m.Modes != 0, "modes "+m.Modes.String())
	ul, dl := m.Mode.DTXUplink, m.Mode.DTXDownlink
	add(ul && dl, "DTX")
	add(ul && !dl, "uplink DTX")
	add(dl && !ul, "downlink DTX")
	add(m.HasCause, fmt.Sprintf("cause %d (%s)", m.Cause, strings.ReplaceAll(m.Cause.String(), "_", " ")))
	add(m.Truncated, "cut short")
	return details
}

var radioChannelTitles = [...]string{
	lapd.OtherChannel: "channel", lapd.TCHF: "TCH/F", lapd.TCHH: "TCH/H", lapd.SDCCH4: "SDCCH/4", lapd.SDCCH8: "SDCCH/8",
}

func radioChannel(c lapd.Channel) string {
	if c.Type > lapd.TCHF {
		return fmt.Sprintf("%s(%d) on TN %d", radioChannelTitles[c.Type], c.Subchannel, c.Timeslot)
	}
	return fmt.Sprintf("%s on TN %d", radioChannelTitles[c.Type], c.Timeslot)
}
