package main

import (
	"bytes"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/internal/testtool"
)

const troubledCalls = `--seconds 2 --ber 4e-3 --slip 0.7 --call efr,dtx,align=7,length=1.5 --call amr,subslot=1,dtx,dropout=0.5+0.3
	--call amr8,subslot=4,align=9,start=0.1 --call hr8,subslot=5,align=5 --call edata,subslot=3`

func troubledLink(t *testing.T) string {
	t.Helper()
	return generated(t, "link.pcap", troubledCalls+" --format satop --with loss=0.002,ais=1.6+0.1,rai=0.3+0.1")
}

func packed(t *testing.T, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "packed.pcapng")
	mustRun(t, append([]string{"export", "-o", path}, args...)...)
	return path
}

// allKeys is the JSON export, followed by the one key that it leaves out.
func allKeys(t *testing.T, args ...string) string {
	t.Helper()
	return mustRun(t, append([]string{"export", "--params"}, args...)...).out +
		mustRun(t, append([]string{"export", "-e", "line_name"}, args...)...).out
}

func expectSameRecords(t *testing.T, got, want string) {
	t.Helper()
	gotLines, wantLines := strings.Split(got, "\n"), strings.Split(want, "\n")
	if want == "" {
		t.Fatal("there are no records to compare")
	}
	for i := range min(len(gotLines), len(wantLines)) {
		if gotLines[i] != wantLines[i] {
			t.Fatalf("record %d differs\n-%s\n+%s", i, wantLines[i], gotLines[i])
		}
	}
	if len(gotLines) != len(wantLines) {
		t.Fatalf("%d lines, want %d", len(gotLines), len(wantLines))
	}
}

func TestPcapngReadsBackTheSameRecords(t *testing.T) {
	link, timeslot := troubledLink(t), generated(t, "dl.bin", troubledCalls+" --dir dl")
	for name, args := range map[string][]string{
		"with clocks":           {link},
		"without":               {timeslot},
		"a list":                {sample("frames.hex")},
		"signalling and TFO":    {generated(t, "abis.e1cap", "--seconds 2.2 --fill 2=lapd32 --fill 3=tfo --fill 4=gprs --call amr,tfo,start=0.5,length=0.5,fail")},
		"codec lists":           {generated(t, "bicc.pcap", "--format bicc --call amr")},
		"a given direction":     {"--dir", "dl", timeslot},
		"clock on later lines":  {timeslot, link},
		"clock on first lines":  {link, sample("calls.bin")},
		"filtered":              {"-Y", `line == 1 && time > 0.9 && (rif == 1 || event)`, link},
		"only a far line":       {"-Y", "line == 3", link, link},
		"lines out of sequence": {"-Y", "line == 2 || time > 1", link, timeslot},
	} {
		t.Run(name, func(t *testing.T) { expectSameRecords(t, allKeys(t, packed(t, args...)), allKeys(t, args...)) })
	}
}

func TestPcapngFilesSideBySide(t *testing.T) {
	link, other, timeslot := troubledLink(t), sample("two-way.pcap"), sample("faults.bin")
	for name, c := range map[string]struct{ exports, originals []string }{
		"two captures":  {[]string{packed(t, link), packed(t, other)}, []string{link, other}},
		"split by line": {[]string{packed(t, "-Y", "line == 0", link), packed(t, "-Y", "line == 1", link)}, []string{link}},
		"before octets": {[]string{packed(t, link), timeslot}, []string{link, timeslot}},
		"after octets":  {[]string{timeslot, packed(t, other)}, []string{timeslot, other}},
	} {
		t.Run(name, func(t *testing.T) { expectSameRecords(t, allKeys(t, c.exports...), allKeys(t, c.originals...)) })
	}
}

func TestFlagsApplyToPcapng(t *testing.T) {
	original := sample("two-way.pcap")
	export := packed(t, original)
	for _, flag := range []string{"--dir=ul,dl", "--timeslots=2", "--rate=8"} {
		expectSameRecords(t, allKeys(t, flag, export), allKeys(t, flag, original))
	}
}

func TestPcapngSurvivesWireshark(t *testing.T) {
	args := []string{sample("faults.bin"), troubledLink(t)}
	export, saved := packed(t, args...), filepath.Join(t.TempDir(), "saved")
	if faults := testtool.Tshark(t, "-r", export, "-o", "ip.check_checksum:TRUE", "-o", "udp.check_checksum:TRUE",
		"-Y", "_ws.malformed || _ws.expert.severity >= note || !gsmtap || ip.checksum.status != 1"); faults != "" {
		t.Errorf("tshark objects to:\n%s", faults)
	}
	for _, format := range []string{"pcapng", "pcap", "nsecpcap"} {
		testtool.Tshark(t, "-r", export, "-Y", "gsmtap.sub_slot == 1", "-F", format, "-w", saved)
		expectSameRecords(t, allKeys(t, saved), allKeys(t, append(args, "-Y", "subslot == 1")...))
	}
	comments := testtool.TsharkFields(t, export, []string{"frame.interface_name", "frame.comment"})
	if !slices.ContainsFunc(comments, func(row []string) bool { return row[0] == args[0] && strings.HasPrefix(row[1], "sync_lost: ") }) {
		t.Error("the loss of sync does not show without the plugin")
	}
}

func TestMergedExportsKeepTheirLinesApart(t *testing.T) {
	link, other := troubledLink(t), sample("two-way.pcap")
	merged := filepath.Join(t.TempDir(), "merged.pcapng")
	if out, err := exec.CommandContext(t.Context(), testtool.Require(t, "mergecap"), "-w", merged, packed(t, link), packed(t, other)).CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	sorted := func(names ...string) string {
		out := mustRun(t, append([]string{"export", "-e", "time,utc,line_name,raw,event"}, names...)...).out
		return strings.Join(slices.Sorted(strings.Lines(out)), "")
	}
	expectSameRecords(t, sorted(merged), sorted(link, other))
}

// The file was written once and is never made again: see testdata/README.md.
func TestVersion1StaysReadable(t *testing.T) {
	const keys = "kind,time,utc,line,line_name,timeslot,rate,subslot,offset,shift,event,length,type,dir,mode,crc,sync_errors,t,raw"
	o := mustRun(t, "export", "-e", keys, "testdata/version1.pcapng")
	expectSameRecords(t, o.out, string(contentOf(t, "testdata/version1.jsonl")))
}

func TestBadAnnotationsCostOnlyTheirPacket(t *testing.T) {
	sound := contentOf(t, packed(t, "-Y", `type == "efr" && time < 0.5`, generated(t, "efr.bin", "--seconds 1 --call efr")))
	records := strings.SplitAfter(runWith(t, sound, "export", "-").out, "\n")
	for _, c := range []struct {
		at    int // from the start of the annotation
		value byte
		says  string
	}{
		{4, 2, "version 2, and only 1 is known; read the file with a newer"}, {4, 0, "version 0"}, {5, 8, "flags 0x08"},
		{6, 200, "event 200 is not known"}, {6, 1, "does not fit"}, {6, 4, "does not fit"},
		{7, 9, "rate is 9"}, {7, 8, "no frame at 8"}, {7, 0, "no frame at 0"},
		{12, 0x80, "exceeds"}, {20, 0xff, "exceeds"}, {32, 1, "exceeds"},
		{28, 3, "does not fit"}, {28, 8, "does not fit"}, {30, 5, "does not fit"}, {40, 9, "name claims"},
		{-15, 6, "has 8 octets and needs 40"}, {-13, 255, "timeslot 255"}, {-4, 5, "sub-type 5"}, {-2, 4, "no sub-slot 4"},
	} {
		damaged := bytes.Clone(sound)
		damaged[bytes.Index(damaged, []byte("TRAU\x01"))+c.at] = c.value
		o := runWith(t, damaged, "export", "-")
		if o.code != exitDone || !strings.Contains(o.err, c.says) || o.out != strings.Join(records[1:], "") {
			t.Errorf("octet %d = %d: exit %d, %d of %d records, %s", c.at, c.value, o.code, strings.Count(o.out, "\n"), len(records)-1, o.err)
		}
	}
}

func TestRepeatedPcapngKeepsItsTimes(t *testing.T) {
	once := contentOf(t, packed(t, sample("faults.bin")))
	want := runWith(t, once, "export", "-").out
	o := runWith(t, slices.Concat(once, once), "export", "-")
	if expectSameRecords(t, o.out, want+want); !strings.Contains(o.err, "not all in order") {
		t.Errorf("no word of the order: %s", o.err)
	}
}
