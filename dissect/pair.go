package dissect

import "math"

// pair is two neighbouring bits of a timeslot. At any moment they carry one
// 16 kbit/s subchannel or two of 8 kbit/s, so a lane in sync blocks the lanes
// of the other rate.
//
// Every decision depends on the bits alone, never on how many have arrived: a
// lane that needs more of them starves, changes nothing and tries again later.
type pair struct {
	slot   *timeslot
	wide   lane
	narrow [2]lane

	split   int  // blocks of the wide plane that the narrow planes hold in their final form
	stale   bool // the narrow planes lag behind the wide one
	closed  bool // no more bits will follow in this stretch
	starved bool
}

func (p *pair) lanes() [3]*lane { return [3]*lane{&p.wide, &p.narrow[0], &p.narrow[1]} }

func (p *pair) rivalsOf(l *lane) []*lane {
	if l == &p.wide {
		return []*lane{&p.narrow[0], &p.narrow[1]}
	}
	return []*lane{&p.wide}
}

func (p *pair) blocked(l *lane) bool {
	if l == &p.wide {
		return p.narrow[0].state == inSync || p.narrow[1].state == inSync
	}
	return p.wide.state == inSync
}

func (p *pair) resume(base, offset int64) {
	p.split, p.closed = 0, false
	for _, l := range p.lanes() {
		l.resume(base, offset)
	}
}

func (p *pair) slide(forget, blocks int) {
	p.wide.forget(2 * forget)
	p.wide.resize(2 * blocks)
	for i := range p.narrow {
		if p.split > forget {
			p.narrow[i].forget(forget)
		} else {
			p.narrow[i].base += 64 * int64(forget)
		}
	}
	p.split, p.stale = max(p.split-forget, 0), true
}

func (p *pair) extend(offset int64) {
	p.wide.end, p.narrow[0].end, p.narrow[1].end = 2*offset, offset, offset
}

// splitNarrow fills the narrow planes. A pair that carries a 16 kbit/s call seldom needs them.
func (p *pair) splitNarrow() {
	if !p.stale {
		return
	}
	high, low := &p.narrow[0], &p.narrow[1]
	blocks := int(high.end-high.base+blockOctets-1) / blockOctets
	high.resize(blocks)
	low.resize(blocks)
	for i := p.split; i < blocks; i++ {
		high.words[i], low.words[i] = splitBits(p.wide.words[2*i], p.wide.words[2*i+1])
	}
	p.split, p.stale = int(high.end-high.base)/blockOctets, false
}

// run lets the lanes act until each needs more bits.
func (p *pair) run() {
	for {
		if p.wide.state == inSync && p.wide.follow() {
			return
		}
		p.splitNarrow()
		for i := range p.narrow {
			if p.narrow[i].state == inSync {
				p.narrow[i].follow()
			}
		}
		if !p.searchUntilFound() {
			return
		}
	}
}

// searchUntilFound gives turns to the searching lanes in the order of their
// places, so that the earliest frame decides the rate.
func (p *pair) searchUntilFound() bool {
	for {
		var first *lane
		earliest := int64(math.MaxInt64)
		for _, l := range p.lanes() {
			if p.blocked(l) {
				continue
			}
			if l.state != inSync {
				l.seek()
			}
			if at := l.nextTurn(); at < earliest {
				first, earliest = l, at
			}
		}
		if first == nil || first.state == inSync || !first.takeTurn() {
			return false
		}
		if first.state == inSync {
			return true
		}
	}
}

// settled is the offset before which no further record can appear.
func (p *pair) settled() int64 {
	offset := int64(math.MaxInt64)
	for _, l := range p.lanes() {
		if !p.blocked(l) {
			offset = min(offset, l.settled())
		}
	}
	return offset
}
