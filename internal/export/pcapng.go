package export

import (
	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/pcapio"
)

// pcapngEncoder writes one GSMTAP packet a record, as docs/pcapng.md describes.
type pcapngEncoder struct {
	bare
	packets pcapio.Encoder
	// The unit points to these, so as local variables they would be allocated.
	timeslot [1]uint8
	octets   [40]byte
}

var storedDirections = [...]pcapio.Direction{trau.Uplink: pcapio.Uplink, trau.Downlink: pcapio.Downlink}

func (e *pcapngEncoder) begin(dst []byte) []byte { return e.packets.AppendHeader(dst) }

func (e *pcapngEncoder) record(dst []byte, r *dissect.Record) []byte {
	e.timeslot[0] = r.Timeslot
	unit := pcapio.Unit{
		Kind: pcapio.Stored, Line: r.Line, Time: r.Time, Timeslots: e.timeslot[:], Subslot: r.Subslot,
		Annotation: pcapio.Annotation{Offset: r.Offset, Shift: r.Shift, Event: uint8(r.Event), Rate: uint8(r.Rate), Mode: pcapio.NoMode},
	}
	a, f := &unit.Annotation, &r.Frame
	if !r.IsFrame() {
		if r.Detail != nil {
			a.Length, a.LAPD, unit.Data = r.Detail.Length, r.Event == dissect.LAPD, r.Detail.Raw
		}
		return e.packets.AppendUnit(dst, &unit, r.Event.String()+": "+describe.Summary(r))
	}
	a.Direction, a.Family, a.Dropped = storedDirections[f.Direction()], uint8(f.Format().Pattern.Family), uint8(f.Dropped())
	if a.TFO, a.Listed = f.TFO(), r.Listed; f.Mode() != trau.NoMode {
		a.Mode = uint8(f.Mode())
	}
	e.octets = f.Bits().Octets()
	unit.Data = e.octets[:f.Rate().FrameOctets()]
	return e.packets.AppendUnit(dst, &unit, "")
}
