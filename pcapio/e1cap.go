package pcapio

import (
	"errors"
	"fmt"
	"time"
)

// e1capRound is the longest that the recorder takes to visit each timeslot of a line once.
const e1capRound = 100 * time.Millisecond

type e1capLine struct {
	line      *Line
	timeslots [E1Timeslots]e1capTimeslot
	// The latest raw record and the latest gap keep the timeslots in step with one another.
	last struct {
		timeslot uint8
		host, at time.Duration
	}
	gap struct{ host, length time.Duration }
	// skew is how far the host's clock has moved away from the counted time.
	skew time.Duration
}

type e1capTimeslot struct {
	countedStream
	number  [1]uint8
	damages int // of the file, at this timeslot's last record
}

type e1capReader struct {
	recordQueue
	lines     [256]*e1capLine
	damages   int
	modeNoted [e1capLastMode + 1]bool
	// sinceRaw is how many HDLC records have come since the last raw one.
	sinceRaw int
}

// readE1cap reads a file of osmo-e1-recorder.
func readE1cap(src *source, push sink) error {
	in := newRecordInput(src)
	// Only the place of the second header shows how long the first is.
	head := in.peek(1)
	fit := bestE1capFit(head)
	for fit.headers < 2 && in.err == nil && len(head) < 2*e1capMaxPayload {
		head = in.peek(len(head) + 1)
		fit = bestE1capFit(head)
	}
	if fit.headers == 0 && len(head) >= e1capLayouts[1].size {
		return errors.New("byte 0: no osmo-e1-recorder record begins here; leave out --input to have the format detected")
	}
	r := &e1capReader{recordQueue: recordQueue{src: src, push: push}}
	r.place, src.onTick = r.placeRecord, r.tick
	midRecord, err := r.readRecords(in, fit)
	if err := errors.Join(err, r.flush()); err != nil {
		return err
	}
	return in.finish(midRecord)
}

func (r *e1capReader) readRecords(in *recordInput, fit e1capFit) (midRecord bool, err error) {
	layout, latest := fit.layout, fit.first.stamp
	for {
		octets := in.peek(layout.size)
		if len(octets) < layout.size {
			return len(octets) > 0, nil
		}
		h, ok := layout.parse(octets)
		if !ok {
			r.damages++
			in.resynchronise(layout.size, func(octets []byte) bool {
				h, ok := layout.parse(octets)
				return ok && h.length > 0 && h.stamp.within(e1capNearSeconds, latest)
			})
			continue
		}
		latest = h.stamp
		payload := in.peek(layout.size + h.length)[layout.size:]
		if len(payload) < h.length {
			// Part of an HDLC frame is no frame, and a lone header leaves the layout in doubt.
			if h.mode == e1capRaw && fit.headers > 1 {
				err = r.take(h, payload, in.offset)
			}
			return true, err
		}
		if err := r.take(h, payload[:h.length], in.offset); err != nil {
			return false, err
		}
		in.skip(layout.size + h.length)
	}
}

func (r *e1capReader) take(h e1capHeader, payload []byte, offset int64) error {
	host := r.hostTime(h.stamp)
	if h.mode > e1capHDLC {
		if !r.modeNoted[h.mode] {
			r.modeNoted[h.mode] = true
			r.src.note("byte %d: records of mode %d are not read; record the timeslot in raw mode", offset, h.mode)
		}
		return nil
	}
	if len(payload) == 0 {
		return nil
	}
	if r.lines[h.line] == nil {
		line, err := r.newLine(fmt.Sprintf("recorder line %d", h.line))
		if err != nil {
			return err
		}
		r.lines[h.line] = &e1capLine{line: line}
	}
	record := heldRecord{offset: offset, host: host, data: payload, line: h.line, timeslot: h.timeslot}
	slot := &r.lines[h.line].timeslots[h.timeslot]
	slot.number[0] = h.timeslot
	if h.mode == e1capRaw {
		record.stream, record.length = &slot.countedStream, time.Duration(len(payload))*OctetTime
		record.afterDamage, slot.damages = slot.damages != r.damages, r.damages
	}
	return r.add(record)
}

func (r *e1capReader) placeRecord(held []heldRecord, final bool) (bool, error) {
	record := &held[0]
	line := r.lines[record.line]
	if record.stream == nil {
		return true, r.placeSignalling(line, record)
	}
	slot := &line.timeslots[record.timeslot]
	if !slot.begun {
		at := max(line.startOf(record), r.promised)
		if err := checkHostJump(r.promised, at); err != nil {
			return false, err
		}
		slot.begin(at, record)
	}
	tolerance := slot.tolerance()
	if record.afterDamage {
		tolerance = min(tolerance, record.length/2)
	}
	delay, known := lastingDelay(held, tolerance, final)
	if !known {
		return false, nil
	}
	unit := Unit{Line: line.line, Timeslots: slot.number[:]}
	if delay > 0 {
		if err := checkHostJump(slot.next, slot.next+delay); err != nil {
			return false, err
		}
		lost := line.agreeOnGap(record, delay)
		gap := unit
		gap.Kind, gap.Time, gap.Missing = Gap, slot.next, int64(lost/OctetTime)
		if err := r.emit(gap); err != nil {
			return false, err
		}
		slot.next += lost
	}
	unit.Kind, unit.Time, unit.Data = Bundle, slot.next, record.data
	slot.count(record)
	line.last.timeslot, line.last.host, line.last.at = record.timeslot, record.host, unit.Time
	line.skew, r.sinceRaw = slot.usual+record.length, 0
	if err := r.emit(unit); err != nil {
		return false, err
	}
	return true, r.reach(unit.Time)
}

func (r *e1capReader) placeSignalling(line *e1capLine, record *heldRecord) error {
	at := max(record.host-line.skew, r.promised)
	if err := checkHostJump(r.promised, at); err != nil {
		return err
	}
	number := line.timeslots[record.timeslot].number[:]
	if err := r.emit(Unit{Kind: Signalling, Line: line.line, Time: at, Data: record.data, Timeslots: number}); err != nil {
		return err
	}
	// While raw records flow they keep the time, as one bad stamp cannot mislead them.
	if r.sinceRaw++; line.last.timeslot != 0 && r.sinceRaw < E1Timeslots {
		return nil
	}
	return r.reach(at)
}

// startOf is when a timeslot begins: a whole number of records after the line's latest record.
func (l *e1capLine) startOf(record *heldRecord) time.Duration {
	if l.last.timeslot == 0 {
		return record.host.Round(OctetTime)
	}
	since := record.host - l.last.host
	if record.timeslot > l.last.timeslot && since < e1capRound {
		return l.last.at
	}
	return l.last.at + since.Round(record.length)
}

// agreeOnGap takes the jitter out of a delay. Timeslots that resume together
// have lost the same stretch, give or take whole records.
func (l *e1capLine) agreeOnGap(record *heldRecord, delay time.Duration) time.Duration {
	if l.gap.length > 0 && (record.host-l.gap.host).Abs() < e1capRound {
		if agreed := l.gap.length + (delay - l.gap.length).Round(record.length); agreed > 0 {
			return agreed
		}
	}
	lost := delay.Round(record.length)
	if (lost - delay).Abs() > record.length/4 {
		lost = delay.Round(OctetTime)
	}
	l.gap.host, l.gap.length = record.host, max(lost, OctetTime)
	return l.gap.length
}
