package dissect

import (
	"time"

	"github.com/trauscope/trauscope/pcapio"
)

// Records wait for the capture's clock. Where that stands still or creeps, as
// in a file made by text2pcap, the amount of data ends the wait and bounds memory.
const (
	// No subchannel carries crowd frames or messages within crowdTime.
	crowd     = 512
	crowdTime = 250 * time.Millisecond
	// stallTime is well beyond parkAfter and clockLag, so a clock that runs acts first.
	stallTime    = 15 * time.Second
	stallBatches = int(stallTime / (batchOctets * pcapio.OctetTime))
)

// releaseTimed is release for a channel whose records have the times of their packets.
func (d *Decoder) releaseTimed(queue []Record) {
	if n := len(queue); n >= crowd && queue[n-1].Time-queue[n-crowd].Time < crowdTime {
		limit := queue[n-1].Time + time.Microsecond
		for _, l := range d.lines {
			if !l.quiet() && !l.ended {
				limit = min(limit, l.unclockedHorizon())
			}
		}
		d.releaseBefore(limit)
	}
	d.release()
}

// release follows a full batch. It stops waiting for the streams that have had no data for many of them.
func (s *stream) release() {
	d := s.line.decoder
	if d.release(); d.released != s.passedOn {
		s.passedOn, s.heldBack = d.released, 0
		return
	}
	if s.heldBack++; s.heldBack < stallBatches || d.clock == never {
		return
	}
	s.heldBack = 0
	for _, l := range d.lines {
		for _, other := range l.streams {
			if !other.parked && other.horizon != never && s.timeOf(s.end())-other.timeOf(other.end()) > stallTime-time.Second {
				l.park(other)
			}
		}
	}
}
