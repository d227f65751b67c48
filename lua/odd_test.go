package lua

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/filter"
	"github.com/trauscope/trauscope/internal/testrecord"
	"github.com/trauscope/trauscope/internal/testtool"
)

// annotated returns the UDP payload that the pcapng export writes for a record.
func annotated(t *testing.T, r *dissect.Record) []byte {
	return datagramsOf(exported(t, export.Options{Format: export.Pcapng}, []*dissect.Record{r}))[0].payload
}

func with(payload []byte, at int, value byte) []byte {
	payload = slices.Clone(payload)
	payload[at] = value
	return payload
}

func TestOddPacketsGetAnExpertItem(t *testing.T) {
	t.Parallel()
	stored := annotated(t, testrecord.Frame(t, "efr", trau.Uplink, nil))
	plain := gsmtap(4, 1, 0, trau.Uplink, stored[len(stored)-40:])
	cases := []struct {
		datagram
		expert, info string
	}{
		{datagram{payload: plain[:16]}, "malformed", "0 octets captured, but a frame of 16 kbit/s has 40"},
		{datagram{payload: plain, snapped: 1}, "malformed", "39 octets captured"},
		{datagram{payload: with(plain, 12, 5)}, "malformed", "40 octets captured, but a frame of 8 kbit/s has 20"},
		{datagram{payload: with(plain, 14, 4)}, "malformed", "sub-slot 4, but 16 kbit/s has only 0 to 3"},
		{datagram{payload: with(plain, 3, 32)}, "malformed", "timeslot 32"},
		{datagram{payload: gsmtap(4, 1, 0, trau.Uplink, bytes.Repeat([]byte{0x55}, 40))}, "no_sync", "no TRAU synchronisation"},
		{datagram{payload: with(stored, 1, 6)}, "malformed", "has 24 octets, but needs 56"},
		{datagram{payload: with(stored, 20, 2)}, "newer", "packing version 2"},
		{datagram{payload: with(stored, 21, 0x80)}, "newer", "flags 0x80"},
		{datagram{payload: with(stored, 22, 200)}, "newer", "event 200"},
		{datagram{payload: with(stored, 23, 8)}, "malformed", "rate 8 do not fit"},
		{datagram{payload: with(stored, 44, 3)}, "malformed", "does not fit the frame"},
		{datagram{payload: with(stored, 46, 5)}, "malformed", "does not fit the frame"},
		{datagram{payload: annotated(t, testrecord.Event(dissect.CodecList)), snapped: 1}, "malformed", "the snap length cut"},
		{datagram{payload: with(stored, 56, 1)}, "malformed", "the line's name claims"},
	}
	var datagrams []datagram
	for _, c := range cases {
		datagrams = append(datagrams, c.datagram)
	}
	rows := rowsOf(testtool.TsharkFields(t, writeFile(t, "odd.pcap", pcap(datagrams)), columns(), plugin))
	for i, c := range cases {
		const protocolInfoAndExpert = 3
		if got := rows[i]; got["trau.expert."+c.expert] == "" || !strings.Contains(got["_ws.col.Info"], c.info) || len(got) != protocolInfoAndExpert {
			t.Errorf("packet %d is %v, want only the expert item %s and %q", i+1, got, c.expert, c.info)
		}
	}
}

func TestNoPacketCausesALuaError(t *testing.T) {
	t.Parallel()
	gap, frame := annotated(t, testrecord.Event(dissect.Gap)), annotated(t, testrecord.Frame(t, "amr8_sid", trau.Uplink, nil))
	var datagrams []datagram
	for _, payload := range [][]byte{gap, frame, gsmtap(5, 1, 0, trau.Uplink, frame[len(frame)-20:])} {
		for at := range payload {
			datagrams = append(datagrams, datagram{payload: payload[:at]}, datagram{payload: payload, snapped: at + 1})
			for _, value := range []byte{0, 1, 5, 0x7f, 0x80} {
				datagrams = append(datagrams, datagram{payload: with(payload, at, value)})
			}
			datagrams = append(datagrams, datagram{payload: with(payload, at, 0xff)})
		}
	}
	// Wireshark's Lua counts its nested calls up to 200, and an exception must not upset that count.
	lapd := gsmtap(1, 1, 0, trau.Uplink, []byte{0xf8, 0x03, 0x7f})
	datagrams = append(datagrams, slices.Repeat([]datagram{{payload: lapd, snapped: 2}, {payload: lapd[:17]}}, 200)...)
	path := writeFile(t, "odd.pcap", pcap(datagrams))
	t.Run("tshark", func(t *testing.T) {
		for n, cells := range testtool.TsharkFields(t, path, []string{"_ws.lua.error", "_ws.expert.message"}, plugin) {
			if cells[0] != "" {
				t.Fatalf("%x less %d octets: %s", datagrams[n].payload, datagrams[n].snapped, cells[1])
			}
		}
	})
	t.Run("lua5.4", func(t *testing.T) {
		if rows := underMock(t, "lua5.4", datagrams); len(rows) != len(datagrams) {
			t.Errorf("%d rows for %d packets", len(rows), len(datagrams))
		}
	})
}

func TestOtherGSMTAPDissectsAsBefore(t *testing.T) {
	t.Parallel()
	lapd, um := gsmtap(1, 1, 0, trau.Uplink, []byte{0xf8, 0x03, 0x7f}), gsmtap(1, 0, 0, trau.Downlink, bytes.Repeat([]byte{0x2b}, 23))
	path := writeFile(t, "other.pcap", pcap([]datagram{
		{payload: lapd}, {payload: lapd[:17]}, {payload: lapd[:9]}, {payload: with(lapd, 12, 2)},
		{payload: with(um, 2, 1)}, {payload: with(um, 12, 3)}, {payload: with(um, 12, 0x80)}, {payload: with(with(um, 12, 4), 0, 3)},
	}))
	before, after := testtool.Tshark(t, "-r", path, "-PV"), testtool.Tshark(t, "-r", path, "-PV", plugin)
	if after = strings.ReplaceAll(after, ":trau_gsmtap", ""); after != before || !strings.Contains(before, "LAPD") {
		t.Errorf("without the plugin:\n%s\nwith it:\n%s", before, after)
	}
}

func TestAQuotedPacketIsNoFrame(t *testing.T) {
	t.Parallel()
	const fileHeader, packetHeader = 24, 16
	stored := annotated(t, testrecord.Frame(t, "efr", trau.Uplink, nil))
	sent := datagram{payload: gsmtap(4, 1, 0, trau.Uplink, stored[len(stored)-40:])}
	// An ICMP header is as long as a UDP header, so a datagram can be turned into "port unreachable".
	file := pcap([]datagram{{payload: pcap([]datagram{sent})[fileHeader+packetHeader:]}, sent})
	ip := file[fileHeader+packetHeader:]
	ip[9] = 1
	copy(ip[20:], []byte{3, 3, 0, 0, 0, 0, 0, 0})
	got := testtool.Tshark(t, plugin, "-r", writeFile(t, "icmp.pcap", file), "-Tfields", "-egsmtap.ts", "-etrau.offset")
	if want := "1\t\n1\t0\n"; got != want {
		t.Errorf("timeslots and offsets are %q, want %q", got, want)
	}
}

func TestFiltersSelectTheSameRecords(t *testing.T) {
	t.Parallel()
	const text = `trau.crc == "bad" and trau.type == "efr" or trau.mode == "12.2" or trau.bfi == 1 and trau.params.larc1 > 31` +
		` or trau.crc_failed == 3 and trau.d contains 00 or trau.length > 1.5 or trau.offset > 0xffffffff or trau.t == "0"`
	c, ours := annotatedCapture(t), must(filter.Compile(text))
	var want strings.Builder
	for n, packet := range c.packets {
		if ours.Match(packet.record) {
			fmt.Fprintln(&want, n+1)
		}
	}
	if got := testtool.Tshark(t, plugin, "-r", c.path, "-Y", text, "-Tfields", "-eframe.number"); got != want.String() || got == "" {
		t.Errorf("tshark selects %v, want %v", strings.Fields(got), strings.Fields(want.String()))
	}
}

func TestExpertItemsNeedNoTree(t *testing.T) {
	t.Parallel()
	path := annotatedCapture(t).path
	_, alone, _ := strings.Cut(testtool.Tshark(t, plugin, "-r", path, "-qz", "expert"), "Errors")
	_, withTree, _ := strings.Cut(testtool.Tshark(t, plugin, "-r", path, "-qz", "expert,trau.kind or frame"), "Errors")
	if alone != withTree || !strings.Contains(alone, "A CRC failed") {
		t.Errorf("alone:\n%s\nwith a filter on a field:\n%s", alone, withTree)
	}
}
