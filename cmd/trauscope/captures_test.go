package main

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func exported(t *testing.T, args ...string) []record {
	t.Helper()
	return recordsOf(t, mustRun(t, append([]string{"export"}, args...)...).out)
}

func rawFrames(records []record, line int) (raws []string) {
	for _, r := range records {
		if r.Kind == "frame" && r.Line == line {
			raws = append(raws, fmt.Sprint(r.Rate, r.Subslot, r.Raw))
		}
	}
	slices.Sort(raws)
	return raws
}

func eventsOf(records []record, event string) []record {
	return slices.DeleteFunc(slices.Clone(records), func(r record) bool { return r.Event != event })
}

const twoCalls = "--seconds 1.2 --call efr,timeslot=3,start=0.1,length=1 --call amr8,timeslot=3,subslot=5,start=0.1,length=1"

func TestEveryContainerGivesTheFramesOfTheBareTimeslot(t *testing.T) {
	want := rawFrames(exported(t, generated(t, "bare.bin", twoCalls+" --dir ul")), 0)
	if len(want) != 100 {
		t.Fatalf("the bare timeslot has %d frames, want 100", len(want))
	}
	for _, flags := range []string{
		"dump", "wav --with dummy-length", "e1", "e1 --with offset=77,no-crc4 --bit-order lsb --fill 9=fas", "e1 --invert yes",
		"e1cap", "e1cap --with header=16", "e1cap --with header=32", "tracer",
		"satop", "satop --with over=mpls,link=qinq,offset=3,sequence=65000,reorder=0.05,duplicate=0.05,other=0.1",
		"satop --with over=l2tpv3,cookie=8,ipv6,link=sll2", "cesopsn --with over=mef8,rtp,link=vlan", "cesopsn --with over=l2tpv3-udp,cookie=4",
		"tdmoe", "octoi --with link=raw", "rtp --with payload=pcma,link=sll", "gsmtap-raw", "gsmtap-frames",
	} {
		for _, name := range []string{"capture", "capture.zst"} {
			records := exported(t, generated(t, name, twoCalls+" --dir ul --format "+flags))
			if got := rawFrames(records, 0); !slices.Equal(got, want) {
				t.Errorf("%s in %s: %d frames, not the %d of the bare timeslot", flags, name, len(got), len(want))
			}
			for _, fault := range []string{"gap", "sync_lost", "e1_frame_lost", "e1_crc4_error"} {
				if len(eventsOf(records, fault)) > 0 {
					t.Errorf("%s: has a %s", flags, fault)
				}
			}
		}
	}
}

func TestALostPacketIsAGapAndNoFaultOfTheLink(t *testing.T) {
	for _, format := range []string{"satop", "cesopsn"} {
		const calls = "--seconds 3 --dir ul --call efr,timeslot=3 --call hr8,timeslot=4 --format "
		whole := exported(t, generated(t, "whole.pcap", calls+format))
		holed := exported(t, generated(t, "holed.pcap", calls+format+" --with lbit=1+0.24"))
		if gaps := eventsOf(holed, "gap"); len(gaps) != 1 || gaps[0].Length != 0.24 || gaps[0].Time != 1 {
			t.Errorf("%s: gaps %+v, want one of 0.24 s at 1 s", format, gaps)
		}
		holed = slices.DeleteFunc(holed, func(r record) bool { return r.Event == "gap" })
		for _, r := range holed {
			if !slices.Contains(whole, r) {
				t.Errorf("%s: the whole capture does not have %+v", format, r)
			}
		}
		if missing := len(whole) - len(holed); missing > 2*14 {
			t.Errorf("%s: 240 ms cost %d records", format, missing)
		}
	}
}

func TestLineAlarmsAreEvents(t *testing.T) {
	records := exported(t, generated(t, "alarms.e1", "--seconds 5 --call fr --with ais=0+2.5,rai=3+0.5,crc-error=4"))
	for event, at := range map[string]float64{"e1_ais": 0, "e1_frame_found": 2.5, "e1_rai": 3, "e1_crc4_error": 4} {
		if got := eventsOf(records, event); len(got) != 1 || got[0].Time < at-0.002 || got[0].Time > at+0.01 {
			t.Errorf("%s: %+v, want one at %v s", event, got, at)
		}
	}
}

func TestSeveralFilesShareOneTimeAxis(t *testing.T) {
	files := []string{
		generated(t, "both.pcapng", "--seconds 2 --call fr"),
		generated(t, "up.e1", "--seconds 2 --dir ul --call efr"),
		generated(t, "down.bin", "--seconds 2 --dir dl --call amr"),
	}
	records := exported(t, files...) // which checks their order
	for line, alone := range []struct{ file, line int }{{0, 0}, {0, 1}, {1, 0}, {2, 0}} {
		if want := rawFrames(exported(t, files[alone.file]), alone.line); len(want) < 99 || !slices.Equal(rawFrames(records, line), want) {
			t.Errorf("line %d is not line %d of %s, which has %d frames", line, alone.line, files[alone.file], len(want))
		}
	}
}

func TestACutFileGivesWhatCameBeforeAndAWarning(t *testing.T) {
	for _, name := range []string{"c.pcap", "c.pcapng", "c.e1cap", "c.pcap.gz"} {
		content := contentOf(t, generated(t, name, "--seconds 4 --dir ul"))
		got := runWith(t, content[:len(content)*3/4|1], "export", "-")
		if frames := len(rawFrames(recordsOf(t, got.out), 0)); got.code != exitDone || frames < 130 || !strings.Contains(got.err, "warning") {
			t.Errorf("%s: exit %d, %d frames, and %q", name, got.code, frames, got.err)
		}
	}
}

func TestTheNumberOfCoresChangesNothing(t *testing.T) {
	capture := generated(t, "busy.pcap", "--seconds 3 --format satop --with loss=0.001 --ber 1e-4 --slip 2.2 --fill 20=lapd "+
		"--call amr,timeslot=1-4,subslot=all,dtx,align=30 --call hr8,timeslot=9-10,subslot=all,length=2 --call amr8,timeslot=31,tfo")
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	want := mustRun(t, "export", capture).out
	runtime.GOMAXPROCS(4)
	if got := mustRun(t, "export", capture).out; got != want || len(recordsOf(t, want)) < 7000 {
		t.Errorf("%d bytes on four cores, and %d on one", len(got), len(want))
	}
}

func TestGeneratedAMRCarriesParameterBlocks(t *testing.T) {
	capture := generated(t, "c.bin", "--seconds 2 --call amr,modes=5.90,config=0.5+0.2")
	for filter, want := range map[string]int{`config_prot == 1 && block_crc == "ok" && crc == "ok"`: 10, "config_prot == 0 && !block_crc": 90} {
		if got := len(exported(t, "-Y", filter, capture)); got != want {
			t.Errorf("%s: %d frames, want %d", filter, got, want)
		}
	}
}
