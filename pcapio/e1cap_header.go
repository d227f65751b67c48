package pcapio

import (
	"bytes"
	"encoding/binary"
)

const (
	e1capRaw      = 0
	e1capHDLC     = 1
	e1capLastMode = 3

	e1capUsualPayload = 160
	e1capMaxPayload   = 8192
	// e1capNearSeconds is how far apart stamps may be when they have to prove a header.
	e1capNearSeconds = 24 * 60 * 60
)

// e1capLayout is how one build of osmo-e1-recorder lays out its record header.
type e1capLayout struct {
	size      int
	stampSize int
	host      binary.ByteOrder
}

// The likeliest comes first and wins a tie.
var e1capLayouts = [...]e1capLayout{
	{24, 8, binary.LittleEndian},
	{32, 16, binary.LittleEndian},
	{16, 8, binary.LittleEndian},
	{24, 8, binary.BigEndian},
	{32, 16, binary.BigEndian},
	{16, 8, binary.BigEndian},
}

type e1capHeader struct {
	stamp                hostStamp
	length               int
	line, timeslot, mode uint8
}

// parse reads a header of l.size octets and says whether it is plausible.
func (l e1capLayout) parse(octets []byte) (e1capHeader, bool) {
	stamp := hostStamp{int64(l.host.Uint32(octets)), int64(l.host.Uint32(octets[4:]))}
	if l.stampSize == 16 {
		stamp = hostStamp{int64(l.host.Uint64(octets)), int64(l.host.Uint64(octets[8:]))}
	}
	rest := octets[l.stampSize:]
	length, flags := binary.BigEndian.Uint32(rest), rest[7]
	h := e1capHeader{stamp: stamp, length: int(length), line: rest[4], timeslot: rest[5], mode: rest[6]}
	return h, stamp.valid() && length <= e1capMaxPayload &&
		h.timeslot >= 1 && h.timeslot < E1Timeslots && h.mode <= e1capLastMode && flags == 0
}

// e1capFit is how well the start of a file agrees with a layout.
type e1capFit struct {
	layout  e1capLayout
	first   e1capHeader
	headers int  // plausible ones in a row
	broken  bool // an implausible one follows them
	// continues is set when a cut header follows that starts like the first.
	continues bool
	// periodic is set when the first header recurs and time stands still or goes round, as in a test pattern.
	periodic bool
}

func (l e1capLayout) fit(head []byte) e1capFit {
	fit := e1capFit{layout: l}
	rest := head
	var recurs, moves, returns bool
	for len(rest) >= l.size {
		h, ok := l.parse(rest)
		if fit.headers == 0 {
			fit.first = h
		}
		if !ok || !h.stamp.within(e1capNearSeconds, fit.first.stamp) {
			fit.broken = true
			break
		}
		if fit.headers > 0 && h == fit.first {
			recurs, returns = true, moves
		}
		moves = moves || h.stamp != fit.first.stamp
		fit.headers++
		rest = rest[min(l.size+h.length, len(rest)):]
	}
	fit.periodic = recurs && !moves || returns
	fit.continues = fit.headers > 0 && len(rest) >= 4 && bytes.Equal(rest[:4], head[:4])
	return fit
}

func bestE1capFit(head []byte) e1capFit {
	best := e1capLayouts[0].fit(head)
	for _, layout := range e1capLayouts[1:] {
		fit := layout.fit(head)
		if fit.headers > best.headers || fit.headers == best.headers && fit.continues && !best.continues {
			best = fit
		}
	}
	return best
}

// isE1cap goes by several records, since the format has no magic number.
func isE1cap(head []byte) bool {
	fit := bestE1capFit(head)
	usual := fit.first.mode == e1capRaw && fit.first.length == e1capUsualPayload
	switch {
	case fit.headers == 0 || fit.first.length == 0:
		return false
	case usual:
		return fit.headers >= 2 || !fit.broken
	case fit.periodic:
		return false
	default:
		return fit.headers >= 4 || fit.headers >= 2 && !fit.broken
	}
}
