package dissect

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// shaper finds out what the octets or text rows of a headerless file are, from
// a first stretch of them, and passes them on accordingly.
type shaper struct {
	line   *line
	origin time.Duration
	begun  bool

	rows     []pcapio.Unit
	rowsAre  rowShape
	probe    []byte
	sink     func([]byte) // set once the shape of the octets is known
	leftover []byte       // of a frame, when frames are laid end to end
}

type rowShape uint8

const (
	rowsUndecided rowShape = iota
	rowsAreFrames
	rowsAreOctets
)

const (
	probeRows   = 64
	probeOctets = probeRows * 40
)

func (s *shaper) begin(at time.Duration) {
	if !s.begun {
		s.begun, s.origin = true, at
	}
}

func (s *shaper) horizon() time.Duration {
	if s.begun && s.sink == nil && s.rowsAre != rowsAreFrames {
		return s.origin
	}
	return math.MaxInt64
}

func (s *shaper) row(u *pcapio.Unit) {
	s.begin(u.Time)
	switch s.rowsAre {
	case rowsAreFrames:
		s.line.list.row(u)
	case rowsAreOctets:
		if u.Digits%2 == 1 {
			s.line.warnOfRow(u.TextLine, fmt.Sprintf("%d hex digits, so one is missing and the octets after it are wrong; mend the line", u.Digits))
		}
		s.octets(u.Data, u.Time)
	default:
		kept := *u
		kept.Data = slices.Clone(u.Data)
		if s.rows = append(s.rows, kept); len(s.rows) == probeRows {
			s.decideRows()
		}
	}
}

func (s *shaper) decideRows() {
	var whole [][]byte
	sized := 0
	for i := range s.rows {
		if _, off := nearestRate(s.rows[i].Digits); off == 0 {
			whole = append(whole, s.rows[i].Data)
		} else if off <= 2 {
			sized++
		}
	}
	o, frames := s.line.bestOrientation(whole)
	shape := s.line.options.Shape
	// Rows of a timeslot dump can have a frame's length, but few of them look like one.
	looksSo := frames > 0 && 2*frames >= len(whole) && 2*(len(whole)+sized) >= len(s.rows) ||
		len(whole) == 0 && sized == len(s.rows) && opensWithZeros(s.rows[0].Data)
	s.rowsAre = rowsAreOctets
	if shape == DetectShape && looksSo || shape == FramesShape && len(whole) > 0 {
		s.rowsAre = rowsAreFrames
		s.line.newFrameList(s.origin, o)
	}
	for i := range s.rows {
		s.row(&s.rows[i])
	}
	s.rows = nil
}

func opensWithZeros(octets []byte) bool { return len(octets) > 0 && octets[0] == 0 }

func (s *shaper) octets(octets []byte, at time.Duration) {
	s.begin(at)
	if s.sink == nil {
		n := min(len(octets), probeOctets-len(s.probe))
		if s.probe, octets = append(s.probe, octets[:n]...), octets[n:]; len(s.probe) < probeOctets {
			return
		}
		s.decideOctets()
	}
	s.sink(octets)
}

func (s *shaper) decideOctets() {
	if rate, o, packed := s.packedFrames(); packed {
		s.line.newFrameList(s.origin, o)
		s.sink = func(octets []byte) { s.unpack(octets, rate) }
	} else {
		s.sink = s.line.newStream([]uint8{0}, s.origin, s.line.orientations).write
	}
	s.sink(s.probe)
	s.probe = nil
}

// packedFrames recognises aligned frames laid end to end.
func (s *shaper) packedFrames() (best trau.Rate, bestOrientation orientation, packed bool) {
	if shape := s.line.options.Shape; shape != DetectShape && shape != FramesShape {
		return 0, orientation{}, false
	}
	best, most := trau.Rate16, 0
	for _, rate := range []trau.Rate{trau.Rate16, trau.Rate8} {
		size := rate.FrameOctets()
		pieces := slices.Collect(slices.Chunk(s.probe[:min(len(s.probe), probeRows*40)/size*size], size))
		if o, frames := s.line.bestOrientation(pieces); frames*size > most {
			best, bestOrientation, most = rate, o, frames*size
			packed = 4*frames > 3*len(pieces)
		}
	}
	return best, bestOrientation, packed || s.line.options.Shape == FramesShape
}

func (s *shaper) unpack(octets []byte, rate trau.Rate) {
	for len(octets) > 0 {
		n := min(len(octets), rate.FrameOctets()-len(s.leftover))
		if s.leftover, octets = append(s.leftover, octets[:n]...), octets[n:]; len(s.leftover) == rate.FrameOctets() {
			s.line.list.next(rate, s.leftover)
			s.leftover = s.leftover[:0]
		}
	}
}

// decide settles the shape on what has come so far.
func (s *shaper) decide() {
	if len(s.rows) > 0 {
		s.decideRows()
	}
	if len(s.probe) > 0 {
		s.decideOctets()
	}
}

func (s *shaper) close() {
	s.decide()
	if len(s.leftover) > 0 {
		s.line.notify(true, "the capture ends %d octets into a frame, which is left out", len(s.leftover))
	}
}

// bestOrientation returns the orientation in which most pieces are frames, and how many are.
func (l *line) bestOrientation(pieces [][]byte) (best orientation, frames int) {
	var scratch []byte
	best, highest := l.orientations[0], 0
	for _, o := range l.orientations {
		score, count := 0, 0
		var heads []uint64
		for _, piece := range pieces {
			rate, _ := nearestRate(2 * len(piece))
			f := trau.Decode(rate, trau.BitsOf(o.restore(piece, &scratch)))
			// A test pattern can hold the few fixed bits of 7.40 or come close to any pattern, but it repeats.
			fresh := !slices.Contains(heads, f.Bits()[0])
			whole := f.SyncErrors() == 0 && (!isWeak(&f) || !f.Damaged() && fresh)
			if (whole || recognisable(&f, false) && fresh) && !repeatsWithin(&f) {
				score, count = score+merit(&f, true), count+1
			}
			heads = append(heads, f.Bits()[0])
		}
		if score > highest {
			best, highest, frames = o, score, count
		}
	}
	return best, frames
}

// nearestRate returns the rate whose frames have about this many hex digits, and by how many they differ.
func nearestRate(digits int) (rate trau.Rate, off int) {
	rate = trau.Rate16
	if digits < 60 {
		rate = trau.Rate8
	}
	off = digits - 2*rate.FrameOctets()
	return rate, max(off, -off)
}
