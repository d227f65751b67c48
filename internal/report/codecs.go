package report

import (
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
)

// codecs follows the frame type. Its code has no CRC, so a change counts only when it lasts.
type codecs struct {
	codec   trau.Type
	changes []CodecFrom // the first is where it began

	candidate trau.Type
	run       int
	held      int // frames that confirmed the codec of their time

	differsSince time.Duration
	differs      bool
	mismatch     struct {
		from, length time.Duration
		own, other   trau.Type
	}
}

const (
	framesToChange = 3
	mostChanges    = 32
	openingLength  = 25 // frames
	// longestMismatch allows for a call that opens with a second of FR in one direction and then turns EFR.
	longestMismatch = 2 * time.Second
)

// isCodec is false for the types that come and go within a call.
func isCodec(t trau.Type) bool {
	return t != trau.TypeUnknown && t != trau.TypeIdle && t != trau.TypeOAM && t != trau.TypeConfig
}

// trustsType reports whether the frame's control bits may be read by its type.
func (l *leg) trustsType(r *dissect.Record) bool {
	t := r.Frame.Type()
	if t == trau.TypeDataSync {
		t = trau.TypeExtendedData
	}
	if t == l.codec && len(l.changes) > 0 && t != trau.TypeUnknown {
		if l.run, l.held = 0, l.held+1; l.Other != nil {
			l.compareCodecs(r.Time)
		}
		return true
	}
	if l.run++; t != l.candidate {
		l.candidate, l.run = t, 1
	}
	if t == trau.TypeUnknown && !r.Frame.Damaged() {
		l.doubt(reservedCode, r.Time, 1, "the frame type")
	}
	lasts := l.run >= framesToChange
	if len(l.changes) == 0 || lasts && t != l.codec && (isCodec(t) || !isCodec(l.codec)) {
		l.changeCodec(t, r.Time-time.Duration(l.run-1)*calls.FrameTime)
		return t != trau.TypeUnknown
	}
	return t == trau.TypeIdle || lasts && t != trau.TypeUnknown
}

func (l *leg) changeCodec(to trau.Type, at time.Duration) {
	if l.codec = to; l.held < framesToChange && l.Frames < openingLength {
		l.changes, at = nil, l.Start // what came first did not last
	}
	if len(l.changes) < mostChanges {
		l.changes = append(l.changes, CodecFrom{to.String(), Seconds(at)})
	}
}

func (l *leg) compareCodecs(at time.Duration) {
	other := l.other()
	differs := other.running && other.codec != l.codec && isCodec(other.codec) && isCodec(l.codec)
	if differs && !l.differs {
		l.differsSince = at
	}
	if l.differs = differs; differs && at-l.differsSince > l.mismatch.length {
		l.mismatch.from, l.mismatch.length, l.mismatch.own, l.mismatch.other = l.differsSince, at-l.differsSince, l.codec, other.codec
	}
}

// codecFindings are given for the downlink, which has to follow.
func (l *leg) codecFindings() []Finding {
	if m := l.mismatch; m.length > longestMismatch && l.Direction() == trau.Downlink {
		return []Finding{l.finding(CodecMismatch, Error, tally{1, m.from},
			"For %s the downlink was %s while the uplink was %s, so neither side could decode the other.", describe.Duration(m.length), m.own, m.other)}
	}
	return nil
}
