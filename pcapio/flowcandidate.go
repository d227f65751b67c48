package pcapio

import (
	"bytes"
	"container/list"
	"time"
)

const (
	// candidateTrial is how long a flow is watched before it is judged. All wait
	// equally long, so lines are numbered by first appearance. Half a second tells
	// a T1 from 24 timeslots, which are 0.5% slower.
	candidateTrial = 500 * time.Millisecond
	// candidateLife is when the packets of an unproven flow are given up.
	candidateLife = time.Second

	maxCandidates       = 4 * maxLines
	maxCandidatePackets = 8192
	maxCandidateMemory  = 48 << 20 // of all together
	arrivalOverhead     = 64
)

// candidate is a flow that may carry TDM, with all its packets so far.
type candidate struct {
	key      flowKey
	held     []arrival
	earliest time.Duration
	memory   int
	judged   int // how many packets it had when last judged

	inOrder, lone *list.Element
}

type candidates struct {
	byKey   map[flowKey]*candidate
	inOrder list.List // by first appearance
	lone    list.List // those with one packet, which are the first to make room
	memory  int
}

func (a arrival) memory() int { return len(a.payload) + arrivalOverhead }

func candidateOf(e *list.Element) *candidate { return e.Value.(*candidate) }

func (cs *candidates) add(key flowKey, a arrival) *candidate {
	c := cs.byKey[key]
	if c == nil {
		c = &candidate{key: key, earliest: a.time}
		c.inOrder, c.lone = cs.inOrder.PushBack(c), cs.lone.PushBack(c)
		cs.byKey[key] = c
	} else {
		cs.lone.Remove(c.lone)
	}
	a.payload = bytes.Clone(a.payload)
	c.held = append(c.held, a)
	c.earliest = min(c.earliest, a.time)
	c.memory += a.memory()
	cs.memory += a.memory()
	return c
}

func (cs *candidates) remove(c *candidate) {
	delete(cs.byKey, c.key)
	cs.inOrder.Remove(c.inOrder)
	cs.lone.Remove(c.lone)
	cs.memory -= c.memory
}

func (c *carriers) hold(key flowKey, a arrival) error {
	cs := &c.candidates
	latest := cs.add(key, a)
	// These need no proof, and wait only to be numbered after those before them.
	certain := key.transport == overGSMTAP || key.transport == overLAPD
	if len(latest.held) == maxCandidatePackets || certain && cs.inOrder.Len() == 1 {
		return c.judge(latest, true)
	}
	for cs.inOrder.Len() > maxCandidates || cs.memory > maxCandidateMemory {
		oldest := cs.inOrder.Front()
		if cs.lone.Len() > maxCandidates/4 {
			oldest = cs.lone.Front()
		}
		if err := c.judge(candidateOf(oldest), true); err != nil {
			return err
		}
	}
	return nil
}

func (c *carriers) judgeDue(p patience) error {
	for e := c.candidates.inOrder.Front(); e != nil; {
		cand := candidateOf(e)
		e = e.Next()
		first := cand.held[0]
		lastChance := p.ended || (p.now-first.time).Abs() >= candidateLife
		if lastChance || len(cand.held) > cand.judged && p.over(first.time, first.tick, candidateTrial) {
			if err := c.judge(cand, lastChance); err != nil {
				return err
			}
		}
	}
	return nil
}

// judge makes a flow of each format that the candidate has proved, and replays its packets.
func (c *carriers) judge(cand *candidate, lastChance bool) error {
	for len(cand.held) > 0 {
		f, err := recognise(&c.flowOutput, cand.key, cand.held, lastChance)
		if err != nil {
			c.candidates.remove(cand)
			return err
		}
		if f == nil {
			break
		}
		c.flows[cand.key] = append(c.flows[cand.key], f)
		c.allFlows = append(c.allFlows, f)
		if err := c.candidates.replay(cand, f); err != nil {
			c.candidates.remove(cand)
			return err
		}
	}
	cand.judged = len(cand.held)
	if lastChance || len(cand.held) == 0 {
		c.candidates.remove(cand)
	}
	return nil
}

// replay leaves the candidate with the packets that f does not take: the sender may have changed its format.
func (cs *candidates) replay(c *candidate, f flow) error {
	var others []arrival
	for _, a := range c.held {
		mine, err := f.take(a)
		if err != nil {
			return err
		}
		if mine {
			c.memory -= a.memory()
			cs.memory -= a.memory()
		} else {
			others = append(others, a)
		}
	}
	if c.held = others; len(others) > 0 {
		c.earliest = max(c.earliest, others[0].time)
	}
	return nil
}
