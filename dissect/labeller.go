package dissect

import (
	"math"
	"slices"
	"sort"

	"github.com/trauscope/trauscope/dissect/trau"
)

// labeller tells, for one of a timeslot's two lowest bits, which 8 kbit/s frames
// belong to Tandem Free Operation: HR on the lowest and AMR on the next. Their
// bits do not say. They do when there is speech above them, or a TFO message.
type labeller struct {
	slot *timeslot
	out  *channel

	next     int64 // the offset from which the records are still to be labelled
	heardTo  int64 // frames before it have been searched for evidence
	evidence int64 // the offset of the last frame that had some, plus one
	inTFO    bool
	// fellBack is set when PCM has taken over, which the lane takes for a loss until the timeslot is idle.
	fellBack bool
}

const (
	labelAhead = 12 * frameOctets
	// labelBehind is how long a message vouches for the frames after it.
	labelBehind = 100 * frameOctets
	upperBits   = 0xfc
)

func (b *labeller) first() int {
	return sort.Search(len(b.out.queue), func(i int) bool { return b.out.queue[i].Offset >= b.next })
}

// settled is the offset of the first record that waits for its label.
func (b *labeller) settled() int64 {
	if i := b.first(); i < len(b.out.queue) {
		return b.out.queue[i].Offset
	}
	return math.MaxInt64
}

// label decides the records for which all is known, up to an offset, that matters.
func (b *labeller) label(known int64) {
	c := b.out
	for i := b.first(); i < len(c.queue) && c.queue[i].Offset < known-labelAhead; i++ {
		r := &c.queue[i]
		switch b.next = r.Offset + 1; {
		case r.IsFrame():
			b.labelFrame(c.queue[i:])
			continue
		case r.Event == SyncLost && b.inTFO:
			r.Event, b.fellBack = Released, true
		case r.Event == Released && b.fellBack:
			c.queue, i, b.fellBack = slices.Delete(c.queue, i, i+1), i-1, false
		default:
			b.fellBack = false
		}
		b.inTFO = false
	}
}

func (b *labeller) labelFrame(queue []Record) {
	f, offset := &queue[0].Frame, queue[0].Offset
	family := f.Format().Pattern.Family
	if (family == trau.AMR8Family) != (b.out.place.Subslot == 6) {
		return
	}
	alone := b.slot.taken(offset-labelAhead, offset+labelAhead)&upperBits == 0
	if b.inTFO = f.TFO() || alone && (b.inTFO || b.hasEvidence(queue)); !b.inTFO {
		return
	}
	twin := trau.DecodeTFO(trau.Rate8, *f.Bits())
	if twin.Type() == trau.TypeUnknown && !f.Damaged() {
		b.inTFO = false // a downlink or a data frame
		return
	}
	twin.Prefer(family)
	twin.SetMode(f.Mode())
	twin.Drop(f.Dropped())
	twin.SetDirection(b.out.direction)
	*f = twin
}

func (b *labeller) hasEvidence(queue []Record) bool {
	offset := queue[0].Offset
	for i := 0; i < len(queue) && queue[i].Offset+frameOctets <= offset+labelAhead && b.evidence <= offset; i++ {
		if r := &queue[i]; r.IsFrame() && r.Offset >= b.heardTo {
			if b.heardTo = r.Offset + 1; r.Frame.TFO() || soundsLikePCM(b.slot.backlog.from(r.Offset)[:frameOctets]) {
				b.evidence = r.Offset + 1
			}
		}
	}
	return b.evidence > offset || slices.ContainsFunc(b.slot.messageOffsets, func(at int64) bool {
		return at > offset-labelBehind && at < offset+labelAhead
	})
}
