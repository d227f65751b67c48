package fields

import (
	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
)

type record = dissect.Record

func hasTimeslot(r *record) bool { return r.Timeslot != dissect.WholeLine }

// envelope is the fields that say when and where, and what kind of record it is.
var envelope = []*Field{
	{
		Key: "kind", Label: "Kind", Doc: "Whether the record is a frame or an event", Kind: Name, Names: []string{"frame", "event"},
		number: func(r *record) (int64, bool) { return int64(min(r.Event, 1)), true },
	},
	{
		Key: "time", Label: "Time", Doc: "Seconds from the start of the capture", Kind: Seconds,
		number: func(r *record) (int64, bool) { return r.Time.Microseconds(), true },
	},
	{Key: "utc", Label: "Time of day", Doc: "RFC 3339 time, where the capture has clocks", Kind: Text, text: appendUTC},
	{
		Key: "line", Label: "Line", Doc: "One direction of one link: from 0, by file and then by first appearance",
		number: func(r *record) (int64, bool) { return int64(r.Line.Number), true },
	},
	{
		Key: "line_name", Label: "Line name", Doc: "The file or the flow; exported on request", Kind: Text, Scope: trau.InTree,
		text: func(dst []byte, r *record) ([]byte, bool) { return append(dst, r.Line.Name...), true },
	},
	{
		Key: "timeslot", Label: "Timeslot", Doc: "The E1 number; 1..N in a bundle; 0 for one unnamed timeslot",
		number: func(r *record) (int64, bool) { return int64(r.Timeslot), hasTimeslot(r) },
	},
	{
		Key: "rate", Label: "Rate", Doc: "Of the subchannel, in kbit/s: 8 or 16, and for signalling also 32",
		number: func(r *record) (int64, bool) { return int64(r.Rate), r.Rate != 0 },
	},
	{
		Key: "subslot", Label: "Subslot", Doc: "0..3 at 16 kbit/s or 0..7 at 8 kbit/s, from the most significant bit (I.460)",
		number: func(r *record) (int64, bool) { return int64(r.Subslot), r.Rate != 0 },
	},
	{
		Key: "offset", Label: "Offset", Doc: "Index, in its timeslot, of the octet with the first bit; in a list, 160 times the index",
		number: func(r *record) (int64, bool) { return r.Offset, r.Event != dissect.CodecList },
	},
	{
		Key: "shift", Label: "Shift", Doc: "Bits by which the frame came late (+) or early (-); left out when 0",
		number: func(r *record) (int64, bool) { return int64(r.Shift), r.Shift != 0 },
	},
	{
		Key: "event", Label: "Event", Doc: "What happened", Kind: Name, Names: namesOf(dissect.NoEvent + 1),
		number: func(r *record) (int64, bool) { return int64(r.Event), !r.IsFrame() },
	},
	{
		Key: "length", Label: "Length", Doc: "Seconds that a gap lasts", Kind: Seconds,
		number: func(r *record) (int64, bool) {
			if r.Event != dissect.Gap || r.Detail == nil {
				return 0, false
			}
			return r.Detail.Length.Microseconds(), true
		},
	},
}

// appendUTC has a fixed width, so that the text sorts as the time does.
func appendUTC(dst []byte, r *record) ([]byte, bool) {
	if r.Line.Epoch.IsZero() {
		return dst, false
	}
	t, _ := r.UTC()
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	micros := t.Nanosecond() / 1000
	two := func(n int) { dst = append(dst, byte('0'+uint(n)/10%10), byte('0'+uint(n)%10)) }
	two(year / 100)
	two(year)
	for i, part := range [...]int{int(month), day, hour, minute, second, micros / 10000} {
		dst = append(dst, "--T::."[i])
		two(part)
	}
	two(micros / 100)
	two(micros)
	return append(dst, 'Z'), true
}
