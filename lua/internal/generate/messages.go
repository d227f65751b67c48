package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/dissect/tfo"
	"github.com/trauscope/trauscope/internal/describe"
)

// The tables for the messages of events come from asking the parsers about every code.

func writeMessages(out *strings.Builder) {
	out.WriteString("\ntables.lapd = {}\n")
	writeTable(out, "lapd.services", "By SAPI.", 64, lapdService)
	writeTable(out, "lapd.types", "By the control field, but for I frames.", 256, lapdType)
	writeTable(out, "lapd.messages", "By RSL's message type.", 256, rslMessage)
	writeTable(out, "lapd.element_sizes", `By element: the octets of its value, or "sent" when a length comes first.`, 256, rslElementSize)
	writeTable(out, "lapd.channels", "By the upper five bits of a channel number.", 32, rslChannel)
	writeTable(out, "lapd.codecs", "By the channel rate and the algorithm of a channel mode.", 1<<16, rslCodec)
	writeTable(out, "codecs", "By OID and CoID.", 1<<16, listedCodec)
	writeTFO(out)
}

// writeTable leaves out the codes whose entry is empty.
func writeTable(out *strings.Builder, name, legend string, codes int, entry func(code int) string) {
	fmt.Fprintf(out, "\n-- %s\ntables.%s = {\n", legend, name)
	for code := range codes {
		if text := entry(code); text != "" {
			fmt.Fprintf(out, "  [0x%0*x] = %s,\n", len(fmt.Sprintf("%x", codes-1)), code, text)
		}
	}
	out.WriteString("}\n")
}

const (
	unnumberedInformation = 0x03
	dedicatedChannel      = 0x08
	channelNumber         = 0x01
	channelMode           = 0x06
)

func lapdEvent(octets ...byte) *dissect.Record {
	return &dissect.Record{Event: dissect.LAPD, Detail: &dissect.Detail{Raw: octets}}
}

// rsl returns a message to TEI 0 as it is read and as an event.
func rsl(code byte, elements ...byte) (lapd.RSL, *dissect.Record) {
	event := lapdEvent(append([]byte{lapd.SAPIRSL, 1, unnumberedInformation, dedicatedChannel, code}, elements...)...)
	frame, _ := lapd.Parse(event.Raw())
	m, _ := frame.RSL()
	return m, event
}

func activation(elements ...byte) (lapd.RSL, *dissect.Record) {
	return rsl(lapd.ChannelActivation.Code(), elements...)
}

// between returns the part of an event's summary after one text and before another.
func between(event *dissect.Record, before, after string) string {
	_, text, _ := strings.Cut(describe.Summary(event)+"\n", before)
	text, _, _ = strings.Cut(text, after)
	return text
}

func lapdService(sapi int) string {
	name := between(lapdEvent(byte(sapi<<2), 1, unnumberedInformation), "TEI 0 ", ":")
	if strings.HasPrefix(name, "SAPI") {
		return ""
	}
	return quote(name)
}

func lapdType(control int) string {
	frame, _ := lapd.Parse([]byte{0, 1, byte(control), 0})
	if frame.Kind == lapd.I || frame.Kind == lapd.Undefined {
		return ""
	}
	return fmt.Sprintf("%d --[[%[1]s]]", frame.Kind)
}

func rslMessage(code int) string {
	m, event := rsl(byte(code))
	if m.Message == lapd.OtherMessage {
		return ""
	}
	row := table{fmt.Sprintf("value = %d", m.Message)}
	row.text("title", between(event, "TEI 0 ", "\n"))
	row.text("severity", severityOf(event))
	return row.String()
}

// rslElementSize adds octets until the element is whole. As a length, they would ask for more than is tried.
func rslElementSize(element int) string {
	for size := range 0xff {
		if m, _ := activation(append([]byte{byte(element)}, slices.Repeat([]byte{0xff}, size)...)...); !m.Truncated && size == 0 {
			return ""
		} else if !m.Truncated {
			return fmt.Sprint(size)
		}
	}
	return quote("sent")
}

func rslChannel(bits int) string {
	m, event := activation(channelNumber, byte(bits<<3))
	row := table{fmt.Sprintf("type = %d", m.Channel.Type)}
	if m.Channel.Type > lapd.TCHF {
		row.add("subchannel = %d", m.Channel.Subchannel)
	}
	row.text("title", between(event, ": ", " on TN"))
	return row.String()
}

func rslCodec(code int) string {
	m, _ := activation(channelMode, 4, 0, byte(lapd.Speech), byte(code>>8), byte(code))
	if m.Mode.Codec == codeclist.Unknown {
		return ""
	}
	return fmt.Sprintf("%d --[[%[1]s]]", m.Mode.Codec)
}

// listedCodec tells which rules apply to a codec by an element that breaks all that it can.
func listedCodec(code int) string {
	const aheadOfConfig, mostConfig = 3, 8
	entry := codeclist.Entry{OID: uint8(code >> 8), CoID: uint8(code)}
	if entry.Codec() == codeclist.Unknown {
		return ""
	}
	breach := func(rule codeclist.Rule) (codeclist.Breach, bool) {
		for _, b := range entry.Breaches() {
			if b.Rule == rule {
				return b, true
			}
		}
		return codeclist.Breach{}, false
	}
	row := table{fmt.Sprintf("value = %d --[[%[1]s]]", entry.Codec())}
	for size := range mostConfig {
		entry.Config = append(entry.Config, 0xff)
		if _, tooLong := breach(codeclist.RuleLength); tooLong {
			row.add("longest = %d", aheadOfConfig+size)
			break
		}
	}
	_, isAMR := entry.ACS()
	tooMany, inGSM := breach(codeclist.RuleGSMACS)
	_, halfRate := breach(codeclist.RuleHalfRate)
	row.flag("amr", isAMR)
	row.flag("in_gsm", inGSM)
	row.flag("in_umts", tooMany.OnlyInGSM)
	row.flag("half_rate", halfRate)
	return row.String()
}

func writeTFO(out *strings.Builder) {
	const headerBits, upToExtensionBits = 20, 48
	digits := func(m tfo.Message) string {
		bits := m.Bits()
		for i := range bits {
			bits[i] += '0'
		}
		return string(bits)
	}
	request := digits(tfo.Message{Kind: tfo.Request})
	fmt.Fprintf(out, "\n-- How every message and a request from GSM begin, and the whole of TFO_TRANS with its rate.\ntables.tfo = {\n  header = %s,\n  request = %s,\n  transparent = {\n",
		quote(request[:headerBits]), quote(request[:upToExtensionBits]))
	for _, rate := range []uint8{8, 16} {
		fmt.Fprintf(out, "    [%s] = %d,\n", quote(digits(tfo.Message{Kind: tfo.Transparent, Rate: rate})), rate)
	}
	out.WriteString("  },\n}\n")
}
