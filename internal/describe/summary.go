package describe

import (
	"fmt"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
)

var (
	taMicros  = trau.FieldByKey("ta_us")
	taf       = trau.FieldByKey("taf")
	cmr       = trau.FieldByKey("cmr")
	ufe, dfe  = trau.FieldByKey("ufe"), trau.FieldByKey("dfe")
	crcFailed = trau.FieldByKey("crc_failed")
)

// Place writes "ts2 16k/1": timeslot, rate and subslot, as far as they apply.
func Place(p dissect.Place) string {
	switch {
	case p.Timeslot == dissect.WholeLine:
		return "line"
	case p.Rate == 0:
		return fmt.Sprintf("ts%d", p.Timeslot)
	}
	return fmt.Sprintf("ts%d %dk/%d", p.Timeslot, p.Rate, p.Subslot)
}

// Codec is the frame's type, with the mode of AMR speech.
func Codec(f *trau.Frame) string {
	return strings.TrimSpace(f.Type().String() + " " + f.Mode().String())
}

// ReportsErrors reports whether the frame says, by UFE or DFE, that the other direction arrives damaged.
func ReportsErrors(f *trau.Frame) bool {
	return f.Code(ufe).Note == trau.Fault || f.Code(dfe).Note == trau.Fault
}

// SeverityOf ranks a whole record.
func SeverityOf(r *dissect.Record) Severity {
	if !r.IsFrame() {
		_, severity := summariseEvent(r)
		return severity
	}
	f := &r.Frame
	switch class := f.Class(); {
	case f.Damaged() || f.Reserved() != nil || f.Type() == trau.TypeUnknown || ReportsErrors(f):
		return Faulty
	case r.Shift != 0 || class == trau.SpeechBad || class == trau.SIDBad || f.BlockCRC() == trau.Failed:
		return Notable
	}
	return Normal
}

var eventTexts = [...]struct {
	text     string
	severity Severity
}{
	dissect.SyncAcquired:  {"frames begin", Normal},
	dissect.SyncLost:      {"three frames in a row had framing errors", Faulty},
	dissect.Released:      {"the call has ended", Normal},
	dissect.Gap:           {"the capture misses data", Notable},
	dissect.E1FrameFound:  {"the line is in frame alignment", Normal},
	dissect.E1FrameLost:   {"the line lost its frame alignment", Faulty},
	dissect.E1CRC4Error:   {"a millisecond of the line failed its CRC-4", Faulty},
	dissect.E1AIS:         {"alarm indication: the line carries all ones", Faulty},
	dissect.E1RemoteAlarm: {"remote alarm: the far end receives no good signal", Faulty},
	dissect.LAPD:          {"a signalling frame", Normal},
	dissect.TFOMessage:    {"an in-band message", Normal},
	dissect.GPRS:          {"Ericsson GPRS frames begin", Normal},
	dissect.CodecList:     {"a codec list", Normal},
}

func summariseEvent(r *dissect.Record) (string, Severity) {
	switch {
	case r.Detail == nil:
	case r.Event == dissect.Gap:
		return "the capture misses " + Duration(r.Detail.Length), Notable
	case r.Event == dissect.LAPD:
		return summariseLAPD(r)
	case r.Event == dissect.TFOMessage:
		return summariseTFO(r)
	case r.Event == dissect.CodecList:
		return summariseCodecList(r)
	}
	return eventTexts[r.Event].text, eventTexts[r.Event].severity
}

// Summary says in a few words what is worth knowing of a record, beyond its type and class.
func Summary(r *dissect.Record) string {
	if !r.IsFrame() {
		text, _ := summariseEvent(r)
		return text
	}
	var remarks []string
	remark := func(applies bool, format string, args ...any) {
		if applies {
			remarks = append(remarks, fmt.Sprintf(format, args...))
		}
	}
	f := &r.Frame
	failed, anyFailed := f.AppendText(nil, crcFailed)
	remark(anyFailed, "CRC %s failed", failed)
	remark(f.Parity() == trau.Failed, "bad parity")
	remark(f.SyncErrors() > 0, "%s", Count(f.SyncErrors(), "sync error"))
	if item := f.Reserved(); item != nil {
		remark(true, "reserved code in %s", f.Format().Figure.Describe(item.Positions))
	}
	remark(f.Code(ufe).Note == trau.Fault, "UFE: uplink errors")
	remark(f.Code(dfe).Note == trau.Fault, "DFE: downlink errors")
	remark(r.Shift != 0, "shift %+d bits", r.Shift)
	remark(f.Code(taMicros).Value != 0, "align %+d us", f.Code(taMicros).Value)
	remark(f.Code(taf).Value == 1, "TAF")
	if request := f.Code(cmr); request.Note == trau.Ordinary {
		remark(true, "requests %s", trau.Mode(request.Value))
	}
	remark(f.BlockCRC() == trau.Failed, "parameter block CRC failed")
	remark(f.TFO(), "TFO")
	remark(f.Format().ModeUnknown, "mode unknown")
	return strings.Join(remarks, ", ")
}
