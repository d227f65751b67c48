package synth

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// settings are the details of a container.
type settings struct {
	noCRC4           bool
	bitOffset        int
	failures, alarms []Span // AIS and remote alarm
	crcErrors        []time.Duration

	recordHeader int
	dummyLength  bool

	tunnel    tunnel
	cookie    int
	rtpHeader bool
	invalid   []Span // the L bit
	encoding  encoding

	link                              link
	ipv6                              bool
	packetFrames, firstSequence       int
	loss, duplicates, swaps, stranger float64

	biccSettings
}

type settingKey struct {
	name, example, doc string
	containers         []Container
	set                func(s *settings, value string) error
}

var (
	framed      = []Container{RawE1, Tracer, SAToP}
	unaligned   = []Container{RawE1, SAToP}
	pseudowires = []Container{SAToP, CESoPSN}
	numbered    = []Container{SAToP, CESoPSN, TDMoE, OCTOI, RTP}
	lossy       = append(slices.Clone(numbered), BICC)
	carriers    = containersWith(inPackets)
)

var settingKeys = []settingKey{
	{"dummy-length", "", "false lengths in the header, as a Corelatus GTH writes", []Container{WAV},
		func(s *settings, v string) error { return setSwitch(v, &s.dummyLength) }},
	{"header", "32", "octets of a record's header: 24 (default), or 16 or 32 as in old versions", []Container{E1Cap},
		func(s *settings, v string) error { return setChoice(v, &s.recordHeader, 16, 24, 32) }},
	{"no-crc4", "", "send no CRC-4 multiframe", framed, func(s *settings, v string) error { return setSwitch(v, &s.noCRC4) }},
	{"crc-error", "2.5", "one wrong CRC-4 at this time; may be repeated", framed, func(s *settings, v string) error {
		at, err := ParseSeconds(v)
		s.crcErrors = append(s.crcErrors, at)
		return err
	}},
	{"offset", "3", "bits before the first E1 frame, 0..255", unaligned,
		func(s *settings, v string) error { return setNumber(v, &s.bitOffset, 0, 255) }},
	{"ais", "2+0.5", "all ones from then, for so long; may be repeated", unaligned,
		func(s *settings, v string) error { return addSpan(v, &s.failures) }},
	{"rai", "2+0.5", "remote alarm from then, for so long; may be repeated", []Container{RawE1, Tracer, SAToP, CESoPSN, TDMoE},
		func(s *settings, v string) error { return addSpan(v, &s.alarms) }},
	{"over", "mpls", "udp (default), mpls, l2tpv3, l2tpv3-udp or mef8", pseudowires,
		func(s *settings, v string) error { return setChoice(v, &s.tunnel, tunnels...) }},
	{"cookie", "4", "octets of L2TPv3 cookie: 0 (default), 4 or 8", pseudowires,
		func(s *settings, v string) error { return setChoice(v, &s.cookie, 0, 4, 8) }},
	{"rtp", "", "add the optional RTP header", pseudowires, func(s *settings, v string) error { return setSwitch(v, &s.rtpHeader) }},
	{"lbit", "2+0.5", "packets marked invalid from then, for so long; may be repeated", pseudowires,
		func(s *settings, v string) error { return addSpan(v, &s.invalid) }},
	{"payload", "pcma", "clearmode (default), pcma or pcmu", []Container{RTP},
		func(s *settings, v string) error { return setChoice(v, &s.encoding, clearmode, pcma, pcmu) }},
	{"frames", "16", "E1 frames, of 125 microseconds, in a packet", []Container{SAToP, CESoPSN, OCTOI, RTP, GSMTAPRaw},
		func(s *settings, v string) error { return setNumber(v, &s.packetFrames, 1, largestPayload) }},
	{"sequence", "65000", "the first sequence number (default 0)", numbered,
		func(s *settings, v string) error { return setNumber(v, &s.firstSequence, 0, 65535) }},
	{"loss", "0.01", "share of packets that are lost", lossy, func(s *settings, v string) error { return setRatio(v, &s.loss) }},
	{"duplicate", "0.01", "share of packets that come twice", lossy,
		func(s *settings, v string) error { return setRatio(v, &s.duplicates) }},
	{"reorder", "0.01", "share of packets that come after the next one", lossy,
		func(s *settings, v string) error { return setRatio(v, &s.swaps) }},
	{"link", "vlan", "ethernet (default), vlan, qinq, sll, sll2 or raw", carriers,
		func(s *settings, v string) error { return setChoice(v, &s.link, links...) }},
	{"ipv6", "", "IPv6 instead of IPv4", carriers, func(s *settings, v string) error { return setSwitch(v, &s.ipv6) }},
	{"other", "0.1", "share of packets that unrelated traffic precedes", carriers,
		func(s *settings, v string) error { return setRatio(v, &s.stranger) }},
	{"codec-list", "HEX", "offer this element, be it malformed, in place of each call's own", []Container{BICC}, (*settings).setOffer},
	{"segment", "8", "octets of elements in a BICC message", []Container{BICC},
		func(s *settings, v string) error { return setNumber(v, &s.segmentSize, 1, largestSegment) }},
	{"fragment", "20", "octets of M3UA in an SCTP chunk", []Container{BICC},
		func(s *settings, v string) error { return setNumber(v, &s.fragmentSize, 1, largestPayload) }},
}

// SettingsHelp explains the containers and their settings.
func SettingsHelp() string {
	var help strings.Builder
	help.WriteString("Formats (* holds both directions, + is a pcap or pcapng):\n")
	for _, row := range containerTable {
		marks := strings.Repeat("*", btoi(row.name.has(bothDirections))) + strings.Repeat("+", btoi(row.name.has(inPackets)))
		fmt.Fprintf(&help, "  %-15s %-2s %s\n", row.name, marks, row.doc)
	}
	help.WriteString("\nSettings for --with, separated by commas:\n")
	for i, key := range settingKeys {
		if i == 0 || !slices.Equal(key.containers, settingKeys[i-1].containers) {
			fmt.Fprintf(&help, "  %s\n", listed(key.containers))
		}
		fmt.Fprintf(&help, "    %-16s %s\n", strings.TrimSuffix(key.name+"="+key.example, "="), key.doc)
	}
	return help.String()
}

func (r *recorder) readSettings() error {
	r.settings = settings{recordHeader: 24, tunnel: overUDP, encoding: clearmode, link: ethernet}
	for _, term := range r.Settings {
		name, value, _ := strings.Cut(strings.ToLower(strings.TrimSpace(term)), "=")
		i := slices.IndexFunc(settingKeys, func(k settingKey) bool { return k.name == name })
		if i < 0 {
			return fmt.Errorf("--with has the unknown setting %q; the help lists those of each format", name)
		}
		if key := settingKeys[i]; !slices.Contains(key.containers, r.Container) {
			return fmt.Errorf("--with %s does not apply to %s; it goes with --format %s", name, r.Container, listed(key.containers))
		} else if err := key.set(&r.settings, value); err != nil {
			return fmt.Errorf("--with %q: %w", term, err)
		}
	}
	frames, width := r.usualPacket()
	r.packetFrames = cmp.Or(r.packetFrames, frames)
	return r.checkSettings(width)
}

func (r *recorder) checkSettings(packetWidth int) error {
	withoutIP := ""
	if r.Container == TDMoE {
		withoutIP = string(TDMoE)
	} else if r.tunnel == overMPLS || r.tunnel == overMEF8 {
		withoutIP = string(r.tunnel)
	}
	switch {
	case r.noCRC4 && len(r.crcErrors) > 0:
		return errors.New("a line without CRC-4 cannot have a CRC-4 error; drop no-crc4 or crc-error")
	case r.cookie > 0 && r.tunnel != overL2TP && r.tunnel != overL2TPInUDP:
		return errors.New("only L2TPv3 has a cookie; add over=l2tpv3 or over=l2tpv3-udp")
	case withoutIP != "" && r.ipv6:
		return fmt.Errorf("%s does not run over IP; drop ipv6", withoutIP)
	case withoutIP != "" && r.link == rawIP:
		return fmt.Errorf("%s does not run over IP, and link=raw holds nothing else; choose another link", withoutIP)
	case r.packetFrames*packetWidth > largestPayload:
		return fmt.Errorf("%d frames of %d timeslots do not fit an Ethernet packet; use frames=%d or fewer",
			r.packetFrames, packetWidth, largestPayload/packetWidth)
	}
	return nil
}

func setSwitch(text string, into *bool) error {
	if *into = true; text != "" {
		return errors.New("it takes no value; name it alone, or leave it out")
	}
	return nil
}

func setChoice[T any](text string, into *T, choices ...T) error {
	i := slices.IndexFunc(choices, func(choice T) bool { return fmt.Sprint(choice) == text })
	if i < 0 {
		return fmt.Errorf("use one of %s", listed(choices))
	}
	*into = choices[i]
	return nil
}

func setNumber(text string, into *int, least, most int) (err error) {
	if *into, err = strconv.Atoi(text); err != nil || *into < least || *into > most {
		return fmt.Errorf("give a whole number from %d to %d", least, most)
	}
	return nil
}

func setRatio(text string, into *float64) (err error) {
	*into, err = ParseRatio(text)
	return err
}

func addSpan(text string, to *[]Span) error {
	span, err := ParseSpan(text)
	*to = append(*to, span)
	return err
}

func listed[T any](values []T) string {
	return strings.ReplaceAll(strings.Trim(fmt.Sprint(values), "[]"), " ", ", ")
}
