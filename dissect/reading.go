package dissect

import (
	"math"
	"slices"
)

// reading is a stream decoded in one orientation.
type reading struct {
	orientation
	channelSetting
	slots    []*timeslot
	channels []*channel
	// score is the merit of all frames, and orderScore that of those that depend on the bit order.
	score, orderScore int
}

func (r *reading) settled() int64 {
	offset := int64(math.MaxInt64)
	for _, slot := range r.slots {
		offset = min(offset, slot.settled())
	}
	return offset
}

// tally adds the evidence before an offset to the score.
func (r *reading) tally(before int64) {
	for _, c := range r.channels {
		n := 0
		for ; n < len(c.evidence) && c.evidence[n].offset < before; n++ {
			if r.score += c.evidence[n].merit; c.evidence[n].showsOrder {
				r.orderScore += c.evidence[n].merit
			}
		}
		c.evidence = slices.Delete(c.evidence, 0, n)
	}
}

// leadOver is by how much a reading explains the bits better than another.
func (r *reading) leadOver(other *reading) int {
	if r.inverted == other.inverted {
		return r.orderScore - other.orderScore
	}
	return r.score - other.score
}

// contest chooses among the readings of a stream. It is judged at fixed
// offsets, so that the outcome does not depend on how the octets arrive.
type contest struct {
	readings []*reading // the leader first
	judged   int64      // the offset of the last round
	released int64      // the leader's records before this offset may be printed
	// patienceEnds is where a tie stops holding the records back; 0 until there is a first frame.
	patienceEnds int64
}

const (
	roundOctets = 5 * frameOctets
	// decisiveLead is worth six good frames.
	decisiveLead = 24
	// tiePatience is a minute. 8 kbit/s and E-TRAU frames read equally well in
	// either bit order, on mirrored subslots, so only another call can tell.
	tiePatience = 60 * 50 * frameOctets
)

func (c *contest) leader() *reading { return c.readings[0] }

func (c *contest) decided() bool { return len(c.readings) == 1 }

// settled holds the rounds that are due, and returns the offset before which the leader's records are final.
func (c *contest) settled(reached int64) int64 {
	for _, r := range c.readings {
		reached = min(reached, r.settled())
	}
	for !c.decided() && c.judged+roundOctets <= reached {
		c.judge(c.judged + roundOctets)
	}
	if c.decided() {
		return c.leader().settled()
	}
	return c.released
}

func (c *contest) judge(offset int64) {
	c.judged = offset
	for _, r := range c.readings {
		r.tally(offset)
	}
	for i, r := range c.readings {
		if r.leadOver(c.leader()) > 0 {
			copy(c.readings[1:], c.readings[:i])
			c.readings[0] = r
		}
	}
	leader := c.leader()
	c.readings = slices.DeleteFunc(c.readings, func(r *reading) bool { return leader.leadOver(r) >= decisiveLead })
	c.leader().judging = !c.decided()
	if leader.score > 0 && c.patienceEnds == 0 {
		c.patienceEnds = offset + tiePatience
	}
	if offset >= c.patienceEnds {
		c.released = offset
	}
}

// concede makes an orientation the winner, because it has won elsewhere on the line.
func (c *contest) concede(winner orientation) {
	if i := slices.IndexFunc(c.readings, func(r *reading) bool { return r.orientation == winner }); i >= 0 {
		c.readings = c.readings[i : i+1]
		c.leader().judging = false
	}
}
