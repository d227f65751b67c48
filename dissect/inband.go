package dissect

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/trauscope/trauscope/dissect/lapd"
	"github.com/trauscope/trauscope/dissect/tfo"
	"github.com/trauscope/trauscope/dissect/trau"
)

// inband finds the messages in the bits that no call takes. It follows behind
// the lanes, so that it knows which those are.
type inband struct {
	backlog backlog
	done    int64 // the offset up to which the finders have read
	hdlc    lapd.Finder
	tandem  tfo.Finder
	flagged bool // HDLC flags have been seen

	messages       channel
	messageOffsets []int64 // of recent TFO messages
	labellers      [2]labeller
}

// backlog is a timeslot's recent octets.
type backlog struct {
	octets []byte
	start  int64
}

func (b *backlog) from(offset int64) []byte { return b.octets[offset-b.start:] }

// add also forgets the octets before an offset.
func (b *backlog) add(octets []byte, needed int64) {
	needed = max(needed, b.start)
	b.octets, b.start = append(b.octets[:copy(b.octets, b.from(needed))], octets...), needed
}

// span is the offsets of a stretch in sync. It is open until the lane leaves sync.
type span struct{ from, to int64 }

// taken masks the bits that carry a call at some time between two offsets.
func (t *timeslot) taken(from, to int64) (mask byte) {
	for i := range t.pairs {
		for _, l := range t.pairs[i].lanes() {
			for _, s := range l.spans {
				if s.from < to && s.to > from {
					mask |= l.mask
				}
			}
		}
	}
	return mask
}

// steadyUntil returns the first offset after from, in whole frame periods, at which taken may change.
func (t *timeslot) steadyUntil(from int64) int64 {
	until := int64(math.MaxInt64)
	for i := range t.pairs {
		for _, l := range t.pairs[i].lanes() {
			l.spans = slices.DeleteFunc(l.spans, func(s span) bool { return s.to < from-labelBehind })
			for _, s := range l.spans {
				for _, edge := range [...]int64{s.from, s.to} {
					if edge > from {
						until = min(until, edge)
					}
				}
			}
		}
	}
	return until
}

// findMessages reads up to an offset before which the lanes have decided everything.
func (t *timeslot) findMessages(limit int64) {
	for t.done < limit {
		to, taken := min(t.steadyUntil(t.done), limit), t.taken(t.done, t.done+1)
		octets := t.backlog.from(t.done)[:to-t.done]
		t.hdlc.Write(t.done, octets, taken, t.addLAPD)
		if taken&upperBits == 0 {
			t.tandem.Write(t.done, octets, t.addTFO)
		} else {
			t.tandem.Flush(t.addTFO)
		}
		t.done = to
	}
	t.flagged = t.flagged || t.hdlc.Flagged()
	t.messageOffsets = slices.DeleteFunc(t.messageOffsets, func(at int64) bool { return at < t.settled()-labelBehind })
}

func (t *timeslot) label(known int64) {
	for i := range t.labellers {
		t.labellers[i].label(known)
	}
}

func (t *timeslot) addLAPD(found lapd.Found) {
	place := t.messages.place
	if found.Rate < 64 {
		place.Rate, place.Subslot = trau.Rate(found.Rate), found.Subslot
	}
	t.addMessage(LAPD, found.Offset, place, found.Raw)
}

func (t *timeslot) addTFO(offset int64, raw []byte) {
	t.messageOffsets = append(t.messageOffsets, offset)
	t.addMessage(TFOMessage, offset, t.messages.place, raw)
}

// addMessage sorts one in, since a short message can be found before a longer one that began earlier.
func (t *timeslot) addMessage(event Event, offset int64, place Place, raw []byte) {
	c := &t.messages
	r := *c.event(event, offset)
	r.Place, r.Detail = place, &Detail{Raw: raw}
	earlier := c.queue[:len(c.queue)-1]
	c.queue = slices.Insert(earlier, sort.Search(len(earlier), func(i int) bool {
		other := &earlier[i]
		return cmp.Or(cmp.Compare(other.Offset, offset), cmp.Compare(other.Rate, r.Rate), cmp.Compare(other.Subslot, r.Subslot)) > 0
	}), r)
	if c.judging {
		i := sort.Search(len(c.evidence), func(i int) bool { return c.evidence[i].offset > offset })
		c.evidence = slices.Insert(c.evidence, i, evidence{offset, decisiveLead / 2, true})
	}
}
