package dissect

import (
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/pcapio"
)

// takeSignalling makes an event of a LAPD frame that the capture has already
// deframed and checked. No carrier tells the rate of its subchannel.
func (l *line) takeSignalling(u *pcapio.Unit) {
	timeslot := u.Timeslots[0]
	if !l.options.wants(timeslot) {
		return
	}
	fl, survey := l.timedList(), l.surveyOf(timeslot)
	survey.sampled, survey.signalling = true, true
	if _, ok := lapd.Parse(u.Data); !ok {
		if !fl.foreignHDLC {
			l.notify(true, "the HDLC frame at %.6f s of %s, timeslot %d, has no LAPD header; it and any like it are left out",
				u.Time.Seconds(), l.called(), timeslot)
		}
		fl.foreignHDLC = true
		return
	}
	lane := fl.lane(Place{Timeslot: timeslot})
	at := max(u.Time.Truncate(time.Microsecond), lane.last, l.decoder.floor())
	r := lane.event(LAPD, lane.count*frameOctets)
	r.Time, r.Detail = at, &Detail{Raw: slices.Clone(u.Data)}
	lane.count, lane.last, fl.newest = lane.count+1, at, max(fl.newest, at)
	if len(lane.queue)%batchFrames == 0 {
		l.decoder.releaseTimed(lane.queue)
	}
}
