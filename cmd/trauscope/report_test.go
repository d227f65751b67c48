package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

type reported struct {
	Calls []struct {
		Ending string
		Codecs []string
		TFO    bool
		UL, DL *struct {
			Frames        int
			BitErrorRatio float64 `json:"bit_error_ratio"`
			Ordered       int     `json:"ta_ordered_us"`
			Applied       int     `json:"ta_applied_us"`
		}
	}
	Findings []struct{ ID, Severity, Message string }
}

func reportOn(t *testing.T, args ...string) (r reported) {
	t.Helper()
	if err := json.Unmarshal([]byte(mustRun(t, append([]string{"report", "--json"}, args...)...).out), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

// alarms lists the kinds of finding that are more than notes.
func (r reported) alarms() string {
	var ids []string
	for _, f := range r.Findings {
		if f.Severity != "note" {
			ids = append(ids, f.ID)
		}
	}
	return strings.Join(slices.Compact(ids), " ")
}

const healthyCalls = "--call efr,dtx,align=40,bad=0.01,start=0.1,length=5.5 --call amr,subslot=1,dtx,align=70,start=0.31 " +
	"--call hr8,subslot=4,dtx,align=50,start=0.002 --call amr8,subslot=5,dtx,align=60 --call fr,timeslot=2,dtx --call hr,timeslot=2,subslot=1,dtx " +
	"--call data,timeslot=2,subslot=2 --call edata,timeslot=2,subslot=3 --call efr,timeslot=3,tfo,dtx,start=1,length=3 --fill 4=lapd --fill 5=gprs "

func TestTheReportNamesEachFaultAndNothingElse(t *testing.T) {
	for flags, want := range map[string]string{
		"":                                   "",
		"--seed 2":                           "",
		"--with loss=0.002":                  "capture_gap",
		"--with lbit=1+3":                    "capture_gap",
		"--ber 5e-4":                         "bit_errors",
		"--slip 1.5,2.513,-4.2":              "slip",
		"--with ais=2+1.5":                   "e1_alarm",
		"--with rai=2+0.5":                   "e1_alarm",
		"--call fr,timeslot=9,dropout=2+0.3": "sync_loss",
		"--call fr,timeslot=9,dropout=2+1.2": "transcoder_failure sync_loss",
		"--call efr,timeslot=9,dir=dl":       "one_way",
		"--call efr,timeslot=9,dir=ul --call efr,timeslot=9,dir=dl,length=2": "one_way",
		"--call amr8,timeslot=9,ufe=1+0.5":                                   "ufe_reported",
		"--call hr8,timeslot=9,order=500":                                    "ta_ignored",
		"--call hr8,timeslot=9,bad=0.2":                                      "bad_radio",
		"--call amr8,timeslot=9,modes=7.40,cmr=4.75":                         "cmr_ignored",
	} {
		capture := generated(t, "c.pcap", "--seconds 6 --format satop "+healthyCalls+flags)
		if got := reportOn(t, capture, "--dir", "ul,dl"); got.alarms() != want {
			t.Errorf("%q: want %q, got %+v", flags, want, got.Findings)
		}
	}
}

func TestALoneCallIsJudgedWithoutHelp(t *testing.T) {
	const twoSlips = " --slip 2.503,-5.01"
	for _, c := range []struct {
		flags, want string
		calls       int
	}{
		{"--format e1cap --call efr,dtx,align=40 --ber 1e-4", "bit_errors", 1},
		{"--format e1cap --call amr,dtx,align=40 --ber 1e-4", "bit_errors", 1},
		{"--format e1cap --call efr,dtx,align=40 --ber 1e-2", "bit_errors", 1},
		{"--format e1cap --call amr,dtx,align=40 --ber 1e-2", "bit_errors", 1},
		{"--format e1cap --call hr_data", "", 1},
		{"--format e1cap --call efr" + twoSlips, "slip", 1},
		{"--format e1cap --call efr --call efr,subslot=1,start=0.007" + twoSlips, "slip", 2},
		{"--format e1cap --call amr8,ufe=2+0.5", "ufe_reported", 1},
		{"--format e1cap --call amr8,order=500", "ta_ignored", 1},
		{"--format hex --dir dl --call efr,align=20", "", 1},
		{"--format gsmtap-frames --call amr,align=20,length=3 --call efr,start=5", "", 2},
		{"--format gsmtap-frames --call efr,dir=ul --call efr,dir=dl,length=2 --call fr,subslot=1", "one_way", 2},
	} {
		got := reportOn(t, generated(t, "capture", "--seconds 8 "+c.flags))
		if got.alarms() != c.want || len(got.Calls) != c.calls || len(got.Calls[0].Codecs) != 1 || got.Calls[0].TFO {
			t.Errorf("%s: want %q, got %+v", c.flags, c.want, got)
		}
	}
	if got := reportOn(t, generated(t, "c.e1cap", "--seconds 8 --call amr"+twoSlips)); len(got.Findings) != 2 {
		t.Errorf("a slip should leave no notes: %+v", got.Findings)
	}
	list := generated(t, "c.pcap", "--seconds 3 --format gsmtap-frames --call efr,align=20")
	mustRun(t, "export", list, "-o", list+"ng")
	if got := reportOn(t, list+"ng"); len(got.Findings) > 0 {
		t.Errorf("a list, exported and read back: %+v", got.Findings)
	}
}

func TestAFaultOfOneDirectionIsNamedOnce(t *testing.T) {
	const aligning = "--call efr,align=30" // the uplink moves itself after frame 15, 45, ...
	for name, c := range map[string]struct {
		flags, upOnly string
		edit          func(up []byte)
		want          string
	}{
		"alarm":                      {"--format e1", "--with ais=1+3", func([]byte) {}, "error e1_alarm"},
		"pause":                      {"", "", func(up []byte) { copy(up[16000:], bytes.Repeat([]byte{0xff}, 2400)) }, "note one_way"},
		"one bit beside a shift":     {aligning, "", func(up []byte) { up[15*160+80] ^= 0x80 }, "note slip"},
		"a loss that errors explain": {"", "--ber 1e-3", func(up []byte) { up[16080] &= 0x7f; up[16240] &= 0x7f; up[16400] &= 0x7f }, "note sync_loss"},
	} {
		up := contentOf(t, generated(t, "up", "--seconds 6 --dir ul "+c.flags+" "+c.upOnly))
		c.edit(up)
		var got []string
		for _, f := range reportOn(t, "--dir", "ul,dl", written(t, "up", up), generated(t, "down", "--seconds 6 --dir dl "+c.flags)).Findings {
			if f.ID != "bit_errors" && (f.Severity != "note" || strings.HasSuffix(c.want, f.ID)) {
				got = append(got, f.Severity+" "+f.ID)
			}
		}
		if !slices.Equal(got, []string{c.want}) {
			t.Errorf("%s: want %s, got %v", name, c.want, got)
		}
	}
}

func TestTheFiguresOfACall(t *testing.T) {
	call := reportOn(t, generated(t, "c.pcap", "--seconds 61 --call efr,length=60,align=500 --ber 3e-4")).Calls[0]
	if call.Ending != "released" || call.UL.Ordered != call.DL.Applied || call.DL.Applied == 0 || math.Abs(call.UL.BitErrorRatio/3e-4-1) > 0.25 {
		t.Errorf("%s, uplink %+v, downlink %+v", call.Ending, *call.UL, *call.DL)
	}
}

func TestModesAreHeldAgainstACodecList(t *testing.T) {
	const frAMR = "0586850203%02xff0c"
	capture := generated(t, "c.pcap", "--seconds 3 --call amr,modes=5.90+10.2")
	for set, want := range map[int]string{0x44: "", 0x95: "mode_outside_acs"} {
		if got := reportOn(t, capture, "--codec-list", fmt.Sprintf(frAMR, set)).alarms(); got != want {
			t.Errorf("set %#x: got %q, want %q", set, got, want)
		}
	}
}

func TestSeveralLinksArePairedByFileOrByFlag(t *testing.T) {
	both := generated(t, "both.pcap", "--seconds 2")
	up, down := generated(t, "ul.bin", "--seconds 2 --dir ul"), generated(t, "dl.bin", "--seconds 2 --dir dl")
	for want, args := range map[string][]string{
		"2 calls": {both, generated(t, "other.pcap", "--seconds 2")}, "4 calls": {up, up, down, down}, "3 calls": {up, up, down, down, "--pair", "0:2"},
	} {
		if got := mustRun(t, append([]string{"report"}, args...)...); !strings.HasPrefix(got.out, want) || strings.Contains(got.err, "--pair") != (want == "4 calls") {
			t.Errorf("want %s, got %s%s", want, got.out, got.err)
		}
	}
}

func TestFailOnTsyncAndFilter(t *testing.T) {
	capture := generated(t, "c.pcap", "--seconds 3 --call fr,dropout=1+0.5 --call efr,subslot=1")
	for flags, want := range map[string]int{
		"": exitDone, "--fail-on error": exitDone, "--fail-on warning": exitFindings, "--fail-on error --tsync 0.3": exitFindings,
		"--fail-on warning -Y type==efr&&line==0": exitDone, "--tsync soon": exitUsage, "--codec-list 05": exitUsage, "--pair 0:0": exitUsage,
	} {
		if got := runWith(t, nil, append([]string{"report", capture}, strings.Fields(flags)...)...); got.code != want {
			t.Errorf("%q: exit %d, want %d: %s%s", flags, got.code, want, got.out, got.err)
		}
	}
}

func TestWithoutATerminalTheReportIsPrinted(t *testing.T) {
	expectGolden(t, "testdata/demo.txt.golden", mustRun(t, "demo").out)
	empty := runWith(t, make([]byte, 9000), "report", "--json", "-").out
	for _, array := range []string{"channels", "calls", "findings"} {
		if !strings.Contains(empty, `"`+array+`": []`) {
			t.Errorf("no empty %s in %s", array, empty)
		}
	}
}

func TestAnAlarmShowsInTheTimelineOfACall(t *testing.T) {
	text := mustRun(t, "report", generated(t, "c.e1", "--seconds 3 --call fr --with ais=1.01+0.48")).out
	if !strings.Contains(text, " ##########XXXXX###############\n") {
		t.Error(text)
	}
}

func TestAListOfFramesStaysOneInAnExport(t *testing.T) {
	list := generated(t, "l.hex", "--format hex --dir dl --seconds 4 --call fr,align=25")
	for _, capture := range []string{list, packed(t, list)} {
		if got := reportOn(t, capture); got.alarms() != "" || len(got.Calls) != 1 {
			t.Errorf("%s: %+v", capture, got.Findings)
		}
	}
}
