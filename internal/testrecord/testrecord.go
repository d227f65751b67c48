// Package testrecord makes records for the tests of what presents them.
package testrecord

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Event returns an event at 1.5 s on line 3, timeslot 2, subslot 1 of 16 kbit/s. A gap lasts 40 ms.
func Event(event dissect.Event) *dissect.Record {
	return &dissect.Record{
		Line: &pcapio.Line{Number: 3, Name: "abis.bin"}, Time: 1500 * time.Millisecond, Offset: 12000,
		Place: dissect.Place{Timeslot: 2, Rate: trau.Rate16, Subslot: 1},
		Event: event, Detail: &dissect.Detail{Length: 40 * time.Millisecond, Raw: messageOf(event)},
	}
}

func messageOf(event dissect.Event) []byte {
	switch event {
	case dissect.CodecList:
		return codecListOctets()
	default:
		return nil
	}
}

// Values gives fields of a frame their values, by key.
type Values map[string]int

// Frame returns a frame at the time and place of [Event], with the bits at some positions flipped.
func Frame(t testing.TB, format string, dir trau.Direction, values Values, flipped ...int) *dissect.Record {
	t.Helper()
	builder := trau.NewBuilder(trau.FormatByID(format), dir)
	for _, field := range trau.Fields() {
		if value, given := values[field.Key]; given {
			builder.Set(field, value)
		}
	}
	frame, err := builder.Frame()
	if err != nil {
		t.Fatal(err)
	}
	bits := *frame.Bits()
	for _, position := range flipped {
		bits.SetBit(position, bits.Bit(position)^1)
	}
	if flipped != nil {
		frame = trau.Decode(frame.Rate(), bits)
		frame.SetDirection(dir)
	}
	return recordOf(frame)
}

func recordOf(frame trau.Frame) *dissect.Record {
	r := Event(dissect.NoEvent)
	r.Frame, r.Rate, r.Detail = frame, frame.Rate(), nil
	return r
}

// All returns every event, and frames of every format with random bits in each direction.
func All(t testing.TB) (records []*dissect.Record) {
	t.Helper()
	for event := dissect.NoEvent + 1; event.String() != ""; event++ {
		onLine := Event(event)
		onLine.Place, onLine.Line.Epoch = dissect.Place{Timeslot: dissect.WholeLine}, time.Unix(1700000000, 0)
		records = append(records, Event(event), onLine)
	}
	records = append(records, lapdRecords()...)
	random := rand.New(rand.NewPCG(1, 2))
	for _, format := range trau.Formats() {
		for i := range 12 {
			frame := randomFrame(t, random, format)
			frame.SetDirection(trau.Direction(i % 3))
			r := recordOf(frame)
			r.Listed = i%4 == 1
			if i%4 == 0 && frame.Droppable() > 0 {
				r.Frame.Drop(frame.Droppable())
				r.Shift = -int16(frame.Droppable())
			}
			records = append(records, r)
		}
	}
	return records
}

func randomFrame(t testing.TB, random *rand.Rand, format *trau.Format) trau.Frame {
	t.Helper()
	rate := format.Pattern.Rate
	for range 10000 {
		var bits trau.Bits
		for position := range rate.FrameBits() {
			bits.SetBit(position, random.Uint64())
		}
		if n := len(format.Selectors); n > 0 {
			impose(&bits, format.Selectors[random.IntN(n)].When)
		}
		impose(&bits, format.Pattern.Sync)
		frame := trau.Decode(rate, bits)
		if format.Pattern.TFO {
			frame = trau.DecodeTFO(rate, bits)
		}
		if frame.Format() != format {
			frame.SetMode(format.Mode)
		}
		if frame.Format() == format {
			return frame
		}
	}
	t.Fatalf("no bits decode as %s", format.ID)
	return trau.Frame{}
}

func impose(bits *trau.Bits, c trau.Condition) {
	if c.Negated {
		return
	}
	for i := range bits {
		bits[i] = bits[i]&^c.Mask[i] | c.Value[i]
	}
}
