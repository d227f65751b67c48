package pipeline

import (
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/pcapio"
)

// TrackCalls returns a tracker that the run tells of every line, also of one without records.
func (j *Job) TrackCalls() *calls.Tracker {
	tracker := &calls.Tracker{Pairs: j.Pairs}
	j.onLine = func(line *pcapio.Line) { tracker.Line(line).Given = j.Decoding.DirectionOf(line) }
	return tracker
}
