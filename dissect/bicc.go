package dissect

import (
	"slices"

	"github.com/trauscope/trauscope/pcapio"
)

// mostListsWaiting bounds memory when the clock of a file stands still.
const mostListsWaiting = 1 << 12

func (l *line) takeCodecElement(u *pcapio.Unit) {
	if d := l.decoder; len(l.events.queue) >= mostListsWaiting && l.events.queue[0].Time >= u.Time {
		d.merger.gather(&l.events, never)
		d.merger.drain(d.emit)
	}
	l.addEvent(CodecList, u.Time, 0).Detail = &Detail{Raw: slices.Clone(u.Data)}
}
