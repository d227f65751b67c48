package lapd_test

import (
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/internal/testtool"
)

const header = "02 03 00 00 "

func rslOf(raw []byte) (lapd.RSL, bool) {
	frame, ok := lapd.Parse(raw)
	if !ok {
		return lapd.RSL{}, false
	}
	return frame.RSL()
}

var tchF2 = lapd.Channel{Type: lapd.TCHF, Timeslot: 2}

var wellFormed = []struct {
	octets string
	want   lapd.RSL
}{
	{
		// Powers, timing advance and encryption stand before the MultiRate configuration.
		"08 21 01 1d 03 01 06 04 02 01 09 21 07 01 01 04 00 0d 05 18 01 36 04 20 11 0c 40",
		lapd.RSL{
			Code: 0x21, Message: lapd.ChannelActivation, Channel: lapd.Channel{Type: lapd.TCHH, Timeslot: 5, Subchannel: 1}, HasChannel: true,
			Mode: lapd.ChannelMode{Use: lapd.Speech, Codec: codeclist.HRAMR, DTXDownlink: true}, HasMode: true, Modes: 0x11,
		},
	},
	{
		"08 21 01 69 03 00 06 04 00 03 01 00",
		lapd.RSL{
			Code: 0x21, Message: lapd.ChannelActivation, Channel: lapd.Channel{Type: lapd.SDCCH8, Timeslot: 1, Subchannel: 5}, HasChannel: true,
			Mode: lapd.ChannelMode{Use: lapd.Signalling, Codec: codeclist.Unknown}, HasMode: true,
		},
	},
	{
		"08 29 01 0a 06 04 01 01 08 11",
		lapd.RSL{
			Code: 0x29, Message: lapd.ModeModify, Channel: tchF2, HasChannel: true,
			Mode: lapd.ChannelMode{Use: lapd.Speech, Codec: codeclist.GSMEFR, DTXUplink: true}, HasMode: true,
		},
	},
	{"08 22 01 0a 08 1a 36", lapd.RSL{Code: 0x22, Message: lapd.ChannelActivationAck, Channel: tchF2, HasChannel: true}},
	{"08 23 01 0a 1a 01 50", lapd.RSL{Code: 0x23, Message: lapd.ChannelActivationNack, Channel: tchF2, HasChannel: true, Cause: 0x50, HasCause: true}},
	{"08 24 01 0a 1a 01 28", lapd.RSL{Code: 0x24, Message: lapd.ConnectionFailure, Channel: tchF2, HasChannel: true, Cause: 0x28, HasCause: true}},
	{"08 2e 01 30", lapd.RSL{Code: 0x2e, Message: lapd.RFChannelRelease, Channel: lapd.Channel{Type: lapd.SDCCH4, Subchannel: 2}, HasChannel: true}},
}

func TestRSL(t *testing.T) {
	check := func(octets string, want lapd.RSL) {
		t.Helper()
		raw := octetsOf(t, header+octets)
		if got, ok := rslOf(raw); !ok || got != want {
			t.Errorf("%s:\n got %+v\nwant %+v", octets, got, want)
		}
		if testing.AllocsPerRun(1, func() { rslOf(raw) }) > 0 {
			t.Errorf("%s: reading allocates", octets)
		}
	}
	for _, c := range wellFormed {
		check(c.octets, c.want)
	}
	modify := lapd.RSL{Code: 0x29, Message: lapd.ModeModify}
	check("08 29 36 02 40 15", modify)    // wideband modes
	check("08 29 f0 36 02 20 15", modify) // after an unknown element
	modify.Truncated = true
	check("08 29 06 04 01 01 08", modify)
	check("08 29 06", modify)
	check("08 28 01 0a", lapd.RSL{Code: 0x28})
	check("7e 24 01 0a", lapd.RSL{Code: 0x24}) // a vendor's discriminator
	for _, octets := range []string{"fa 03 00 00 08 2e 01 0a", "02 03 af 08 2e 01 0a", header + "08"} {
		if got, ok := rslOf(octetsOf(t, octets)); ok {
			t.Errorf("%s is not RSL, but gives %+v", octets, got)
		}
	}
}

func TestControlFields(t *testing.T) {
	for octets, want := range map[string]string{
		"fe 00": "I", "01 00": "RR", "05 00": "RNR", "09 00": "REJ", "7f": "SABME", "1f": "DM", "03": "UI",
		"53": "DISC", "73": "UA", "87": "FRMR", "af": "XID", "0d 00": "undefined", "ff": "undefined",
	} {
		if f, ok := lapd.Parse(octetsOf(t, "fa 7b"+octets)); !ok || f.Kind.String() != want || f.SAPI != 62 || f.TEI != 61 || len(f.Info) > 0 {
			t.Errorf("%s: %+v, want %s", octets, f, want)
		}
	}
}

func TestTsharkReadsTheSameRSL(t *testing.T) {
	le := binary.LittleEndian
	capture := octetsOf(t, "d4c3b2a1 0200 0400 00000000 00000000 ffff0000 cb000000") // link type 203
	for i, c := range wellFormed {
		raw := octetsOf(t, header+c.octets)
		raw[2] = byte(i << 1)
		capture = append(le.AppendUint32(le.AppendUint32(le.AppendUint64(capture, 0), uint32(len(raw))), uint32(len(raw))), raw...)
	}
	path := filepath.Join(t.TempDir(), "rsl.pcap")
	if err := os.WriteFile(path, capture, 0o600); err != nil {
		t.Fatal(err)
	}
	keys := []string{"_ws.malformed", "gsm_a.rr.set_of_amr_codec_modes_v1b1", "gsm_a.rr.set_of_amr_codec_modes_v1b8"}
	for _, key := range []string{"msg_type", "ch_no_Cbits", "ch_no_TN", "cm_dtxu", "cm_dtxd", "speech_or_data", "cause_value"} {
		keys = append(keys, "gsm_abis_rsl."+key)
	}
	rows := testtool.TsharkFields(t, path, keys, "-o", "lapd.use_gsm_sapi_values:TRUE")
	if len(rows) != len(wellFormed) {
		t.Fatalf("tshark shows %d packets, want %d", len(rows), len(wellFormed))
	}
	number := func(present bool, n uint8) string { return map[bool]string{true: fmt.Sprint(n)}[present] }
	bit := map[bool]uint8{true: 1}
	for i, row := range rows {
		for j, value := range row { // versions differ in how they write numbers
			var n int
			if _, err := fmt.Sscan(value, &n); err == nil {
				row[j] = fmt.Sprint(n)
			} else if value == "True" || value == "False" {
				row[j] = fmt.Sprint(bit[value == "True"])
			}
		}
		m, _ := rslOf(octetsOf(t, header+wellFormed[i].octets))
		ours := []string{
			"", number(m.Modes != 0, uint8(m.Modes&1)), number(m.Modes != 0, uint8(m.Modes>>7)),
			number(true, m.Code), number(true, 1<<(m.Channel.Type-lapd.TCHF)|m.Channel.Subchannel), number(true, m.Channel.Timeslot),
			number(m.HasMode, bit[m.Mode.DTXUplink]), number(m.HasMode, bit[m.Mode.DTXDownlink]), number(m.HasMode, uint8(m.Mode.Use)),
			number(m.HasCause, uint8(m.Cause)),
		}
		if !slices.Equal(row, ours) {
			t.Errorf("%s:\ntshark %q\n  ours %q", wellFormed[i].octets, row, ours)
		}
	}
}

func FuzzRSL(f *testing.F) {
	for _, c := range wellFormed {
		f.Add(octetsOf(f, header+c.octets))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		m, _ := rslOf(raw)
		if slices.Contains([]string{m.Message.String(), m.Channel.Type.String(), m.Mode.Use.String(), m.Mode.Codec.String(), m.Cause.String()}, "") {
			t.Errorf("%+v has a value without a name", m)
		}
	})
}
