package main

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/internal/testtool"
)

func listedCodecs(t *testing.T, args ...string) []codecObject {
	t.Helper()
	var result struct{ Codecs []codecObject }
	if out := mustRun(t, append([]string{"codec-list", "--json"}, args...)...).out; json.Unmarshal([]byte(out), &result) != nil {
		t.Fatalf("no JSON: %s", out)
	}
	return result.Codecs
}

func TestCodecListTable(t *testing.T) {
	const offer = "04a380" + "0586800205ffff08" + "0586800204c1470a" + "058480020311" + "058480020901" + "0584800742aa"
	capture := generated(t, "nc.pcap", "--format bicc --call amr8 --with codec-list="+offer)
	expectGolden(t, filepath.Join("testdata", "codec-list.golden"), mustRun(t, "codec-list", capture).out)
}

func TestCodecListTakesHexAsItIsPasted(t *testing.T) {
	want := mustRun(t, "codec-list", "058480020311").out
	if !strings.Contains(want, "FR_AMR") {
		t.Fatal(want)
	}
	for _, text := range []string{"05 84 80 02 03 11", "05:84:80:02:03:11", "0x05, 0x04, 0x80, 0x02, 0x03, 0x11"} {
		if got := mustRun(t, append([]string{"codec-list"}, strings.Fields(text)...)...).out; got != want {
			t.Errorf("%s: got %s", text, got)
		}
	}
	for _, text := range []string{"058480020311", "# the offer\r\n05 84 80 # header\r\n02 03 11\r\n", "0000  05 84 80 02 03 11   ......\n", "\x05\x84\x80\x02\x03\x11"} {
		piped, named := runWith(t, []byte(text), "codec-list", "-"), runWith(t, nil, "codec-list", written(t, "list", []byte(text)))
		if piped.out != want || named.out != want {
			t.Errorf("%q: got %v and %v", text, piped, named)
		}
	}
}

func TestCodecListExplainsBadInput(t *testing.T) {
	malformed := generated(t, "nc.pcap", "--format bicc --dir ul --with codec-list=04888005838002020781")
	for _, c := range []struct {
		arg      string
		code     int
		out, err string
	}{
		{"", exitUsage, "", "no codec list given"},
		{"05 8g", exitUsage, "", `"8g" is not hex`},
		{"04888005838002020781", exitFailed, "GSM_EFR", "octet 9: 0x07 stands where"},
		{"missing.pcap", exitFailed, "", "missing.pcap: no such file"},
		{written(t, "typo.txt", []byte("05 83\n80 o2 02\n")), exitFailed, "", `typo.txt: line 2: "o2" is not hex`},
		{malformed, exitDone, "GSM_EFR", "IAM of CIC 1 at 0.000000 s, packet 1"},
		{sample("two-way.pcap"), exitDone, "", "has no codec list"},
	} {
		if o := runWith(t, nil, "codec-list", c.arg); o.code != c.code || !strings.Contains(o.out, c.out) || !strings.Contains(o.err, c.err) {
			t.Errorf("%q: got %+v", c.arg, o)
		}
	}
	if got := mustRun(t, "export", "-Y", "malformed_at == 9", "--format", "text", malformed).out; !strings.Contains(got, "GSM_EFR; malformed at octet 9") {
		t.Errorf("got %q", got)
	}
}

const biccCalls = "--format bicc --call amr,modes=5.15+10.2 --call hr8,subslot=4,start=2 --call data,timeslot=2,start=1"

func TestCodecListsSurviveTheNetwork(t *testing.T) {
	const want = "0.000000 IAM 1 FR_AMR,0.000000 IAM 1 G711_ALAW,0.000000 APM 1 FR_AMR,1.000000 IAM 3 CSDATA,1.000000 IAM 3 G711_ALAW," +
		"1.000000 APM 3 CSDATA,2.000000 IAM 2 GSM_HR,2.000000 IAM 2 G711_ALAW,2.000000 APM 2 GSM_HR"
	for _, with := range []string{"link=sll", "segment=3,ipv6,other=0.5", "segment=7,fragment=5,duplicate=0.5,link=vlan"} {
		var got []string
		for _, c := range listedCodecs(t, generated(t, "nc.pcapng.gz", biccCalls+" --with "+with)) {
			got = append(got, fmt.Sprintf("%s %s %d %s", c.Time, c.Message, *c.CIC, c.Codec))
		}
		if strings.Join(got, ",") != want {
			t.Errorf("%s: got %q", with, got)
		}
	}
}

func TestCodecListsAreEventsThatAnExportKeeps(t *testing.T) {
	capture, export := generated(t, "nc.pcap", biccCalls), filepath.Join(t.TempDir(), "events.pcapng")
	events := mustRun(t, "export", capture).out
	if len(recordsOf(t, events)) != 6 || !strings.Contains(events, `"line":0,"event":"codec_list","codec":"FR_AMR"`) ||
		!strings.Contains(events, `"codecs":"FR_AMR G711_ALAW","acs":"5.15 10.2","breaches":0`) {
		t.Errorf("got %s", events)
	}
	mustRun(t, "export", "-o", export, capture)
	if again := mustRun(t, "export", export).out; again != events || len(listedCodecs(t, export)) != 9 {
		t.Errorf("read back as %s", again)
	}
}

func TestTsharkReadsCodecListsAlike(t *testing.T) {
	testtool.Require(t, "tshark")
	// tshark gives every ETSI codec AMR's octets, so only AMR has any here. The list needs a length of two octets.
	list := codeclist.NewList(codeclist.NewEntry(codeclist.FRAMR, 0x81), codeclist.NewEntry(codeclist.HRAMR, 0x06, 0x2f))
	for n := range byte(16) {
		list.Codecs = append(list.Codecs, codeclist.NewEntry(codeclist.FRAMR+codeclist.Codec(n%3), 1<<(n%8), 17*n, n))
	}
	list.Codecs = append(list.Codecs, codeclist.NewEntry(codeclist.GSMEFR), codeclist.NewEntry(codeclist.G711MuLaw), codeclist.NewEntry(codeclist.G729B))
	offer, err := list.Encode()
	if err != nil {
		t.Fatal(err)
	}
	capture := generated(t, "nc.pcap", fmt.Sprintf("%s --with fragment=100,codec-list=%x", biccCalls, offer))
	fields := []string{
		"frame.number", "bicc.cic", "bat_ase.organization_identifier_subfield", "bat_ase.ITU_T_codec_type_subfield",
		"bat_ase.ETSI_codec_type_subfield", "bat_ase.optimisation_mode", "bat_ase.macs", "sctp.checksum.status",
	}
	modes := strings.Fields(codeclist.ModeSet(0xff).String())
	for _, mode := range modes {
		fields = append(fields, "bat_ase.acs."+strings.Replace(mode, ".", "_", 1), "bat_ase.scs."+strings.Replace(mode, ".", "_", 1))
	}
	ours := map[int64][][]int64{}
	for _, c := range listedCodecs(t, capture) {
		row := ours[c.Packet]
		if row == nil {
			row = make([][]int64, len(fields))
			row[0], row[1], row[7], ours[c.Packet] = []int64{c.Packet}, []int64{int64(*c.CIC)}, []int64{1}, row
		}
		row[2], row[2+c.OID] = append(row[2], int64(c.OID)), append(row[2+c.OID], int64(c.CoID))
		if c.OM != nil {
			row[5], row[6] = append(row[5], int64(*c.OM)), append(row[6], int64(c.MACS%8))
		}
		for m, mode := range modes {
			for i, set := range [][]string{c.ACS, c.SCS} {
				if column := &row[8+2*m+i]; set != nil {
					*column = append(*column, int64(min(slices.Index(set, mode)+1, 1)))
				}
			}
		}
	}
	rows := testtool.TsharkFields(t, capture, fields, "-Y", "bicc && !_ws.malformed", "-o", "sctp.checksum:CRC-32C", "-o", "sctp.reassembly:TRUE")
	if len(rows) != 6 || len(ours) != 6 {
		t.Fatalf("tshark finds %d messages and we %d, want 6", len(rows), len(ours))
	}
	for _, row := range rows {
		packet, _ := strconv.ParseInt(row[0], 10, 64)
		for i, cell := range row {
			var theirs []int64
			for word := range strings.FieldsSeq(strings.NewReplacer(",", " ", "True", "1", "False", "0").Replace(cell)) {
				n, _ := strconv.ParseInt(word, 0, 64)
				theirs = append(theirs, n)
			}
			if ours[packet] == nil || !slices.Equal(theirs, ours[packet][i]) {
				t.Fatalf("packet %d: tshark has %s = %s, and we %v", packet, fields[i], cell, ours[packet])
			}
		}
	}
}
