package report_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/internal/report"
	"github.com/trauscope/trauscope/internal/testrecord"
	"github.com/trauscope/trauscope/pcapio"
)

// sender gives the format and the values of frame n of a direction, and the shift with which it comes.
type sender func(n int) (format string, values testrecord.Values, shift int16)

const callFrames = 300

func efrUp(n int) (string, testrecord.Values, int16) {
	return "efr", testrecord.Values{"taf": btoi(n%24 == 5)}, 0
}

func efrDown(int) (string, testrecord.Values, int16) { return "efr", nil, 0 }

func amr(format string, request int) sender {
	return func(n int) (string, testrecord.Values, int16) {
		if n%2 == 0 {
			return format, nil, 0
		}
		return format, testrecord.Values{"rif": 1, "cmr": request}, 0
	}
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

// with changes some values in the frames for which a condition holds.
func (s sender) with(when func(n int) bool, changes testrecord.Values) sender {
	return func(n int) (string, testrecord.Values, int16) {
		format, values, shift := s(n)
		if !when(n) {
			return format, values, shift
		}
		merged := testrecord.Values{}
		maps.Copy(merged, values)
		maps.Copy(merged, changes)
		return format, merged, shift
	}
}

func (s sender) shifted(at int, by int16) sender {
	return func(n int) (string, testrecord.Values, int16) {
		format, values, shift := s(n)
		return format, values, shift + by*int16(btoi(n == at))
	}
}

func (s sender) as(format string, when func(n int) bool) sender {
	return func(n int) (string, testrecord.Values, int16) {
		own, values, shift := s(n)
		if when(n) {
			own = format
		}
		return own, values, shift
	}
}

func between(from, to int) func(int) bool { return func(n int) bool { return n >= from && n < to } }
func every(period int) func(int) bool     { return func(n int) bool { return n%period == period-1 } }

// frameOf clears EFR's first pulses, since all ones are its SID codeword.
func frameOf(t *testing.T, format string, dir trau.Direction, values testrecord.Values) *dissect.Record {
	t.Helper()
	var cleared []int
	for n := 56; format == "efr" && n <= 90; n++ {
		cleared = append(cleared, slices.Index(trau.FormatByID(format).Figure.Names, "D"+strconv.Itoa(n)))
	}
	return testrecord.Frame(t, format, dir, values, cleared...)
}

// analyse runs a call of six seconds. flip may change each record. The events come first.
func analyse(t *testing.T, up, down sender, flip func(n int, r *dissect.Record), events ...dissect.Record) *report.Report {
	t.Helper()
	tracker, run := &calls.Tracker{}, pipeline.Result{}
	senders := slices.DeleteFunc([]sender{up, down}, func(s sender) bool { return s == nil })
	for i := range senders {
		run.Lines, run.Extents = append(run.Lines, &pcapio.Line{Number: i}), append(run.Extents, pipeline.Extent{End: 6 * time.Second})
		tracker.Line(run.Lines[i]).Given = trau.Uplink + trau.Direction(i)
	}
	analysis, offsets := report.New(tracker, report.Options{}), [2]int64{}
	for _, event := range events {
		event.Line = run.Lines[0]
		analysis.Write(&event)
	}
	for n := range callFrames {
		for i, send := range senders {
			format, values, shift := send(n)
			r := frameOf(t, format, trau.Uplink+trau.Direction(i), values)
			offsets[i] += 160 + int64(shift)/2
			if r.Line, r.Shift, r.Offset, r.Time = run.Lines[i], shift, offsets[i], time.Duration(offsets[i])*pcapio.OctetTime; flip != nil {
				flip(2*n+i, r)
			}
			analysis.Write(r)
		}
		if n == callFrames/2 {
			analysis.Report(run) // which must change nothing
		}
	}
	return analysis.Report(run)
}

func verdict(r *report.Report) string {
	var parts []string
	for _, f := range r.Findings {
		parts = append(parts, fmt.Sprint(f.Severity, " ", f.ID))
	}
	return strings.Join(parts, ", ")
}

func TestEachRuleAndWhatOnlyLooksLikeIt(t *testing.T) {
	type v = testrecord.Values
	up, down, always := sender(efrUp), sender(efrDown), between(0, callFrames)
	const bad, sid = int(trau.SpeechBad), int(trau.SIDValid)
	for name, c := range map[string]struct {
		up, down sender
		want     string
	}{
		"healthy":               {up, down, ""},
		"obeyed order":          {up.with(between(9, 12), v{"ta_us": 6000}), down.with(between(11, 12), v{"ta_us": 6000}).shifted(12, 96), ""},
		"uplink alignment":      {up.shifted(50, 2).shifted(100, -2), down, ""},
		"ignored order":         {up.with(always, v{"ta_us": 8500}), down, "warning ta_ignored"},
		"order, no downlink":    {up.with(always, v{"ta_us": 19000}), nil, "note ta_ignored"},
		"another shift":         {up, down.with(between(11, 12), v{"ta_us": 6000}).shifted(12, 48), "warning ta_mismatch"},
		"announced only":        {up.with(between(9, 12), v{"ta_us": 500}), down.with(between(11, 12), v{"ta_us": 500}), "warning ta_mismatch"},
		"downlink slips":        {up, down.shifted(100, 2), "warning slip"},
		"FR, then EFR":          {up.as("fr", between(0, 46)), down, ""},
		"two codecs":            {up, down.as("fr", always), "error codec_mismatch"},
		"brief UFE":             {up, down.with(between(100, 120), v{"ufe": 0}), "warning ufe_reported"},
		"UFE past Tsync":        {up, down.with(func(n int) bool { return n > 100 && n < 170 && n%3 == 0 }, v{"ufe": 0}), "error transcoder_failure, warning ufe_reported"},
		"UFE that resets Tsync": {up, down.with(every(4), v{"ufe": 0}), "warning ufe_reported"},
		"4% bad":                {up.with(every(25), v{"class": bad}), down, ""},
		"10% bad":               {up.with(every(10), v{"class": bad}), down, "warning bad_radio"},
		"coming up":             {up.with(between(1, 80), v{"class": bad}), down, ""},
		"never heard":           {up.with(always, v{"class": bad}), down, "warning bad_radio"},
		"TAF every 20":          {up.with(always, v{"taf": 0}).with(every(20), v{"taf": 1}), down, "warning taf_period"},
		"no TAF":                {up.with(always, v{"taf": 0}), down, "warning taf_period"},
		"SID without codeword":  {up.with(every(30), v{"class": sid}).as("fr", always), down.as("fr", always), "warning sid_mismatch"},
		"reserved code":         {up.with(every(30), v{"tac": 45}), down, "warning reserved_code"},
		"AMR":                   {amr("amr_7.40", 7), amr("amr_12.2", 4), ""},
		"request ignored":       {amr("amr_5.90", 2), amr("amr_12.2", 7), "warning cmr_ignored"},
		"uplink ignores":        {amr("amr_12.2", 7), amr("amr_7.40", 2), "warning cmr_ignored"},
		"request is an echo":    {amr("amr_12.2", 7), amr("amr_5.90", 2), "note cmr_ignored"},
		"RIF stuck":             {func(int) (string, testrecord.Values, int16) { return "amr_7.40", nil, 0 }, amr("amr_12.2", 7), "warning rif_phase"},
	} {
		if got := analyse(t, c.up, c.down, nil); verdict(got) != c.want || len(got.Calls) != 1 {
			t.Errorf("%s: want %q, got\n%s", name, c.want, got.Text())
		}
	}
}

func TestNoFlippedBitIsMoreThanANote(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, senders := range [][2]sender{
		{sender(efrUp).as("fr", every(1)), sender(efrDown).as("fr", every(1))}, {efrUp, efrDown}, {amr("amr_7.40", 7), amr("amr_12.2", 4)},
	} {
		for position := 14; position < 34; position++ {
			victim := random.IntN(2 * callFrames)
			got := analyse(t, senders[0], senders[1], func(n int, r *dissect.Record) {
				if bits, dir := *r.Frame.Bits(), r.Frame.Direction(); n == victim {
					bits.SetBit(position, bits.Bit(position)^1)
					r.Frame = trau.Decode(trau.Rate16, bits)
					r.Frame.SetDirection(dir)
				}
			})
			call := got.Calls[0]
			if strings.Contains(verdict(got), "warning") || strings.Contains(verdict(got), "error ") || len(call.Codecs) > 1 || call.Uplink.Orders > 0 {
				t.Errorf("bit %d of record %d:\n%s", position, victim, got.Text())
			}
		}
	}
}

func TestFrameErrorsArePlacedByWhatHappenedThen(t *testing.T) {
	down := sender(efrDown).with(between(100, 120), testrecord.Values{"ufe": 0})
	for broken, want := range map[int]string{98: "before the tap", 10: "after the tap", 250: "after the tap"} {
		got := analyse(t, efrUp, down, func(n int, r *dissect.Record) {
			if bits := *r.Frame.Bits(); n == 2*broken {
				bits.SetBit(48, 0) // a sync bit
				r.Frame = trau.Decode(trau.Rate16, bits)
			}
		})
		if f := got.Findings[0]; f.ID != report.UFEReported || !strings.Contains(f.Message, want) {
			t.Errorf("uplink frame %d is broken: want %q, got\n%s", broken, want, got.Text())
		}
	}
}

func TestWhatSignallingSaysOfACall(t *testing.T) {
	event := func(kind dissect.Event, octets ...byte) dissect.Record {
		return dissect.Record{Event: kind, Place: dissect.Place{Timeslot: 9}, Detail: &dissect.Detail{Raw: octets}}
	}
	rsl := func(message, timeslot byte, elements ...byte) dissect.Record {
		return event(dissect.LAPD, append([]byte{0, 3, 0, 0, 0x08, message, 0x01, 0x08 | timeslot}, elements...)...)
	}
	activation := func(timeslot, modes byte) dissect.Record {
		return rsl(0x21, timeslot, 0x03, 1, 0x06, 4, 0, 1, 0x08, 0x21, 0x36, 4, 0x20, modes, 0x0c, 0x40)
	}
	failure := func(cause byte) dissect.Record { return rsl(0x24, 0, 0x1a, 1, cause) }
	offer := func(modes byte) dissect.Record {
		return event(dissect.CodecList, 0x05, 0x86, 0x85, 0x02, 0x03, modes, 0xff, 0x0c)
	}
	const used, others = 0x90, 0x14 // 7.40 and 12.2; 5.90 and 7.40
	type events = []dissect.Record
	for name, c := range map[string]struct {
		events     events
		want, says string
	}{
		"within the set":     {events{activation(0, used)}, "", "nothing wrong"},
		"outside the set":    {events{activation(0, others)}, "warning mode_outside_acs", "used 12.2, but RSL"},
		"two activations":    {events{activation(0, others), activation(1, others)}, "", "nothing wrong"},
		"radio link failure": {events{activation(0, used), failure(1)}, "", "1 call, 1 ended by a Connection Failure."},
		"transcoder failure": {events{activation(0, used), failure(0x28)}, "error transcoder_failure", "TEI 1"},
		"offered":            {events{offer(used)}, "", "nothing wrong"},
		"not offered":        {events{offer(others)}, "warning mode_outside_acs", "but BICC"},
	} {
		if got := analyse(t, amr("amr_7.40", 7), amr("amr_12.2", 4), nil, c.events...); verdict(got) != c.want || !strings.Contains(got.Text(), c.says) {
			t.Errorf("%s: want %q and %q, got\n%s", name, c.want, c.says, got.Text())
		}
	}
}
