package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/internal/testtool"
)

const signalledCalls = "--seconds 1.5 --call amr,timeslot=2,subslot=2,start=0.2,length=1,dtx,fail --call hr8,timeslot=2,subslot=7,length=0.6 "

func signalsOf(records []record) (signals []string) {
	for _, r := range eventsOf(records, "lapd") {
		signals = append(signals, fmt.Sprint(r.Time, r.Timeslot, r.Raw))
	}
	return signals
}

func TestRSLExplainsTheCalls(t *testing.T) {
	capture := generated(t, "abis.pcap", signalledCalls+"--fill 1=lapd --format gsmtap-frames")
	const header = "rsl,radio_channel,radio_timeslot,radio_subchannel,codec,dtx_ul,acs,cause"
	got := mustRun(t, append(strings.Fields("export --format csv -Y sapi==0 -e "+strings.ReplaceAll(header, ",", " -e ")), capture)...).out
	const want = header + `
channel_activation,tch_h,7,1,GSM_HR,0,,
channel_activation_ack,tch_h,7,1,,,,
channel_activation,tch_f,6,,FR_AMR,1,4.75 5.90 7.40 12.2,
channel_activation_ack,tch_f,6,,,,,
rf_channel_release,tch_h,7,1,,,,
rf_channel_release_ack,tch_h,7,1,,,,
connection_failure,tch_f,6,,,,,radio_link_failure
rf_channel_release,tch_f,6,,,,,
rf_channel_release_ack,tch_f,6,,,,,
`
	if got != want {
		t.Errorf("got\n%swant\n%s", got, want)
	}
	shown := testtool.Tshark(t, "-r", capture, "-o", "lapd.use_gsm_sapi_values:TRUE", "-Y", "gsm_abis_rsl && !_ws.malformed")
	if strings.Count(shown, "\n") != 9 {
		t.Errorf("tshark does not show nine sound messages:\n%s", shown)
	}
}

func TestLAPDIsFoundAtEveryRateAsItWasSent(t *testing.T) {
	// A link that has the whole timeslot has no rate.
	for fill, rate := range map[string]int{"1=lapd": 0, "2=lapd32": 32, "2=lapd16": 16} {
		flags := signalledCalls + "--fill " + fill + " --format "
		sent := exported(t, generated(t, "sent.pcap", flags+"gsmtap-frames"))
		found := exported(t, generated(t, "line.pcap", flags+"gsmtap-raw"))
		links := eventsOf(found, "lapd")
		if len(links) != 9 || slices.ContainsFunc(links, func(r record) bool { return r.Rate != rate || r.Subslot != 0 }) {
			t.Errorf("%s: found %+v, want nine frames with rate %d", fill, links, rate)
		}
		if got, want := signalsOf(found), signalsOf(sent); !slices.Equal(got, want) {
			t.Errorf("%s: found\n%q, want\n%q", fill, got, want)
		}
		for line := range 2 {
			if got, want := rawFrames(found, line), rawFrames(sent, line); !slices.Equal(got, want) {
				t.Errorf("%s: line %d has %d TRAU frames, not the %d sent", fill, line, len(got), len(want))
			}
		}
	}
}

func TestABusyLinkGivesNoTRAUFrame(t *testing.T) {
	for _, fill := range []string{"lapd", "lapd32", "lapd16"} {
		capture := generated(t, "busy.e1", "--seconds 3 --dir dl --call amr,timeslot=2-31,subslot=all,length=0.1 --fill 1="+fill)
		records := exported(t, capture, "-Y", "timeslot == 1")
		if signals := eventsOf(records, "lapd"); len(signals) < 120 || len(signals) != len(records) {
			t.Errorf("%s: %d of %d records are LAPD, want all, and 120 activations among them", fill, len(signals), len(records))
		}
	}
}
