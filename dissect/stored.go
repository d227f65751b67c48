package dissect

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// storedList passes on the records of an earlier export. Nothing is searched for or inferred again.
type storedList struct {
	channel
	reached time.Duration
	refused int
}

// mostStoredWaiting bounds memory when the clock of a file stands still.
const mostStoredWaiting = 1 << 18

func (l *line) takeStored(u *pcapio.Unit) {
	s, d := &l.stored, l.decoder
	r := Record{
		Line: l.info, Time: u.Time.Truncate(time.Microsecond), Offset: u.Annotation.Offset, Shift: u.Annotation.Shift,
		Event: Event(u.Annotation.Event), Place: Place{Timeslot: u.Timeslots[0], Rate: trau.Rate(u.Annotation.Rate), Subslot: u.Subslot},
	}
	if r.Timeslot != WholeLine && !l.options.wants(r.Timeslot) {
		return
	}
	if err := r.restore(u); err != nil {
		if s.refused++; s.refused == 1 {
			l.notify(true, "the record at %.6f s of %s is left out: %v", r.Time.Seconds(), l.called(), err)
		}
		return
	}
	if r.IsFrame() {
		if given := l.options.DirectionOf(l.info); given != trau.UnknownDirection {
			r.Frame.SetDirection(given)
		}
		l.surveyOf(r.Timeslot).count(&r.Frame)
	} else if r.Timeslot != WholeLine {
		l.surveyOf(r.Timeslot).note(r.Event)
	}
	if n := len(s.queue); n > 0 && (r.Time < s.queue[n-1].Time || n%256 == 0 && d.storedWaiting() >= mostStoredWaiting) {
		for _, each := range d.lines {
			d.merger.gather(&each.stored.channel, never)
		}
		d.merger.drain(d.emit)
	}
	s.queue, s.reached = append(s.queue, r), r.Time+time.Microsecond
}

func (d *Decoder) storedWaiting() (records int) {
	for _, l := range d.lines {
		records += len(l.stored.queue)
	}
	return records
}

func (l *line) closeStored() {
	if l.stored.refused > 1 {
		l.notify(true, "%d records of %s are left out in all", l.stored.refused, l.called())
	}
}

var errContradicts = errors.New("its annotation does not fit it; export the capture again")

func (r *Record) restore(u *pcapio.Unit) error {
	fits := r.Shift == 0 && len(u.Data) == 0
	switch r.Event {
	case NoEvent:
		fits, r.Listed = restoreFrame(&r.Frame, u), u.Annotation.Listed
	case SyncAcquired, SyncLost, Released, GPRS:
		fits = fits && (r.Rate == trau.Rate8 || r.Rate == trau.Rate16)
	case LAPD, TFOMessage, CodecList:
		fits, r.Detail = r.Shift == 0 && len(u.Data) > 0, &Detail{Raw: slices.Clone(u.Data)}
	case Gap:
		fits, r.Detail = fits && r.Timeslot == WholeLine, &Detail{Length: u.Annotation.Length}
	case E1FrameFound, E1FrameLost, E1CRC4Error, E1AIS, E1RemoteAlarm:
		fits = fits && r.Timeslot == WholeLine
	default:
		return fmt.Errorf("event %d is not known; read the file with a newer trauscope", uint8(r.Event))
	}
	if !fits {
		return errContradicts
	}
	return nil
}

// restoreFrame reports false when the annotation says what the bits rule out.
func restoreFrame(f *trau.Frame, u *pcapio.Unit) bool {
	a, bits := &u.Annotation, trau.BitsOf(u.Data)
	if f.Decode(trau.Rate(a.Rate), &bits); a.TFO {
		*f = trau.DecodeTFO(trau.Rate(a.Rate), bits)
	}
	f.Prefer(trau.Family(a.Family))
	if mode := trau.Mode(a.Mode); mode != pcapio.NoMode && (mode >= trau.NoMode || f.Mode() != mode && !f.SetMode(mode)) {
		return false
	}
	f.SetDirection(statedDirection(a.Direction))
	f.Drop(int(a.Dropped))
	return f.Dropped() == int(a.Dropped) && *f.Bits() == bits
}
