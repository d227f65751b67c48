package pcapio

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"testing"
	"time"
)

const (
	singleEFR = "\x05\x83\x80\x02\x02"
	singleFR  = "\x05\x83\x80\x02\x00"
	anAction  = "\x01\x82\x80\x02"
	whole     = sctpBeginning | sctpEnding
)

// apmIn returns an M3UA message. The header of its parameter runs from the segmentation octet on.
func apmIn(service byte, cic byte, header, elements string) []byte {
	value := "\x85\x81" + header + elements
	data := slices.Concat(wire32(1), wire32(2), []byte{service, 2, 0, 0, cic, 0, 0, 0, biccAPM, 1, applicationTransport, byte(len(value))}, []byte(value), []byte{0})
	routingContext := slices.Concat(wire16(6), wire16(8), wire32(9))
	parameters := wordPadded(slices.Concat(routingContext, wire16(m3uaProtocolData), wire16(4+len(data)), data))
	return slices.Concat([]byte{1, 0, 1, 1}, wire32(8+len(parameters)), parameters)
}

func apmOf(cic byte, elements string) []byte {
	return apmIn(serviceBICC, cic, "\xc0\x00\x00", elements)
}

func dataChunk(tsn int, flags byte, data []byte) []byte {
	return wordPadded(slices.Concat([]byte{sctpData, flags}, wire16(16+len(data)), wire32(tsn), wire32(0), wire32(payloadM3UA), data))
}

func sctpOf(chunks ...[]byte) packet {
	p := packet{layer: ipLayer, protocol: protocolSCTP, payload: slices.Concat(wire16(5000), wire16(5001), wire32(7), wire32(0), slices.Concat(chunks...))}
	p.setAddresses(netip.MustParseAddr("192.0.2.1"), netip.MustParseAddr("192.0.2.2"))
	return p
}

func TestCodecElementsOverSCTP(t *testing.T) {
	efr := apmOf(1, anAction+singleEFR)
	once := sctpOf(dataChunk(1, whole, efr))
	otherPath, snapped := once, once
	otherPath.setAddresses(netip.MustParseAddr("198.51.100.1"), netip.MustParseAddr("198.51.100.2"))
	snapped.payload, snapped.snapped = once.payload[:40], len(once.payload)-40
	head, middle, tail := sctpOf(dataChunk(-1, sctpBeginning, efr[:9])), sctpOf(dataChunk(0, 0, efr[9:30])), sctpOf(dataChunk(1, sctpEnding, efr[30:]))
	segment := func(tsn int, cic byte, header, elements string) packet {
		return sctpOf(dataChunk(tsn, whole, apmIn(serviceBICC, cic, header+"\x00\x00", elements)))
	}
	first, last := segment(1, 1, "\x41\x81", singleEFR[:2]), segment(2, 1, "\x00\x81", singleEFR[2:])
	tooLate := last
	tooLate.time = time.Minute
	sack := slices.Concat([]byte{3, 0, 0, 16}, make([]byte, 12))

	for name, c := range map[string]struct {
		packets       []packet
		want, warning string
	}{
		"bundled":           {[]packet{sctpOf(sack, dataChunk(1, whole, efr), dataChunk(2, whole, apmOf(2, singleFR+singleEFR)))}, "1:0583800202 2:0583800200 2:0583800202", ""},
		"retransmitted":     {[]packet{once, once, otherPath}, "1:0583800202", ""},
		"sent again":        {[]packet{once, sctpOf(dataChunk(2, whole, efr))}, "1:0583800202 1:0583800202", ""},
		"made-up TSNs":      {[]packet{once, sctpOf(dataChunk(1, whole, apmOf(2, singleFR)))}, "1:0583800202 2:0583800200", ""},
		"no codecs":         {[]packet{sctpOf(dataChunk(1, whole, apmOf(1, anAction)))}, "", ""},
		"ISUP":              {[]packet{sctpOf(dataChunk(1, whole, apmIn(5, 1, "\xc0\x00\x00", singleEFR)))}, "", ""},
		"addresses":         {[]packet{sctpOf(dataChunk(1, whole, apmIn(serviceBICC, 1, "\xc0\x01\x05\x02\x04\x04", singleEFR)))}, "1:0583800202", ""},
		"malformed codec":   {[]packet{sctpOf(dataChunk(1, whole, apmOf(1, singleEFR[:4])))}, "1:05838002", ""},
		"malformed other":   {[]packet{sctpOf(dataChunk(1, whole, apmOf(1, "\x01\x99\x80"+singleEFR)))}, "", "element 0x01 is 25"},
		"snapped":           {[]packet{snapped}, "", "snap length"},
		"fragments":         {[]packet{tail, head, head, middle, middle, head, tail}, "1:0583800202", ""},
		"a fragment lost":   {[]packet{head, tail}, "", "SCTP fragment is missing"},
		"segments":          {[]packet{first, segment(3, 2, "\x41\x81", singleFR[:4]), first, last, segment(4, 2, "\x00\x81", singleFR[4:])}, "1:0583800202 2:0583800200", ""},
		"last segment lost": {[]packet{first}, "", "segment is missing"},
		"middle one lost":   {[]packet{segment(1, 1, "\x42\x81", singleEFR[:2]), last}, "", "lacks the one before"},
		"another call's":    {[]packet{first, tooLate}, "", "lacks the one before"},
	} {
		var got, warnings []string
		src := &source{options: &Options{Notify: func(n Notice) { warnings = append(warnings, n.Text) }}}
		carriers := newCarriers(src, func(u *Unit) error {
			if u.Kind == CodecElement {
				got = append(got, fmt.Sprintf("%d:%x", u.BICC.CIC, u.Data))
			}
			return nil
		})
		for _, p := range c.packets {
			if err := carriers.take(&p); err != nil {
				t.Fatal(err)
			}
		}
		if used, _ := carriers.finish(); strings.Join(got, " ") != c.want || used != (c.want != "") {
			t.Errorf("%s: got %v on %d lines, want %s", name, got, len(src.lines), c.want)
		}
		if len(warnings) != min(len(c.warning), 1) || !strings.Contains(strings.Join(warnings, ""), c.warning) {
			t.Errorf("%s: warned of %q, want %q", name, warnings, c.warning)
		}
	}
}

func TestUnfinishedSignallingIsForgotten(t *testing.T) {
	c := discardingCarriers()
	for i := range 2 * maxMessagesRemembered {
		begun := apmIn(serviceBICC, byte(i), string([]byte{0x41, byte(i >> 8), 0, 0}), anAction)
		p := sctpOf(dataChunk(3*i, sctpBeginning, begun), dataChunk(3*i+2, whole, begun))
		if err := c.take(&p); err != nil {
			t.Fatal(err)
		}
	}
	if b := c.bicc; len(b.fragments.values) != maxFragmentsHeld || len(b.messages.values) != maxMessagesRemembered || len(b.sequences.values) != maxSequencesHeld {
		t.Errorf("holds %d fragments, %d messages and %d sequences", len(b.fragments.values), len(b.messages.values), len(b.sequences.values))
	}
}

func FuzzBICC(f *testing.F) {
	efr := apmOf(1, anAction+singleEFR)
	f.Add(dataChunk(1, whole, efr))
	f.Add(slices.Concat(dataChunk(2, sctpEnding, efr[20:]), dataChunk(1, sctpBeginning, efr[:20])))
	f.Add(slices.Concat(dataChunk(1, whole, apmIn(serviceBICC, 1, "\x41\x81\x00\x00", singleFR)), dataChunk(2, whole, apmIn(serviceBICC, 1, "\x00\x81\x00\x00", singleEFR))))
	f.Fuzz(func(t *testing.T, chunks []byte) {
		yielded := 0
		c := newCarriers(&source{options: &Options{}}, func(u *Unit) error {
			if yielded += len(u.Data); u.Kind == CodecElement && (u.Data[0] != 4 && u.Data[0] != 5 || yielded > len(chunks)) {
				t.Fatalf("%x is no codec element that was sent", u.Data)
			}
			return nil
		})
		p := sctpOf(chunks)
		if err := c.take(&p); err != nil {
			t.Fatal(err)
		}
	})
}
