package dissect

import (
	"cmp"
	"math/bits"
	"slices"
	"sort"
	"time"
)

// merger puts the records of many channels in order of time. Records of the
// same instant keep the order in which they were gathered.
type merger struct {
	records     []*Record
	taken       []taking
	keys, spare []uint64
}

type taking struct {
	from  *channel
	count int
}

// dueIn returns how many records lie before a time.
func dueIn(records []Record, before time.Duration) int {
	if n := len(records); n == 0 || records[n-1].Time < before {
		return n
	}
	return sort.Search(len(records), func(i int) bool { return records[i].Time >= before })
}

// due also makes those records final.
func (c *channel) due(before time.Duration) int {
	n := dueIn(c.queue, before)
	if n > len(c.queue)-c.held() {
		c.settle()
	}
	return n
}

func (c *channel) forget(count int) { c.queue = c.queue[:copy(c.queue, c.queue[count:])] }

// gather takes the records of a channel that lie before a time, and returns them.
func (m *merger) gather(c *channel, before time.Duration) []Record {
	due := c.queue[:c.due(before)]
	if len(due) > 0 {
		m.taken = append(m.taken, taking{c, len(due)})
		m.add(due)
	}
	return due
}

// add takes records that are in order, and stay where they are until they are drained.
func (m *merger) add(run []Record) {
	for i := range run {
		m.records = append(m.records, &run[i])
	}
}

// drain passes on what was gathered.
func (m *merger) drain(emit func(*Record)) {
	if len(m.records) > 1 && m.sortKeys() {
		index := uint64(1)<<bits.Len(uint(len(m.records))) - 1
		for _, key := range m.keys {
			emit(m.records[key&index])
		}
	} else {
		slices.SortStableFunc(m.records, func(a, b *Record) int { return cmp.Compare(a.Time, b.Time) })
		for _, r := range m.records {
			emit(r)
		}
	}
	for _, t := range m.taken {
		t.from.forget(t.count)
	}
	m.records, m.taken = m.records[:0], m.taken[:0]
}

// sortKeys radix-sorts keys that hold each record's time above its index. It
// reports false when the two do not fit into a word.
func (m *merger) sortKeys() bool {
	first, last := never, time.Duration(0)
	m.keys = m.keys[:0]
	for _, r := range m.records {
		m.keys, first, last = append(m.keys, uint64(r.Time)), min(first, r.Time), max(last, r.Time)
	}
	// Times are whole microseconds, so their last nine bits order nothing.
	const slackBits = 9
	indexBits, timeBits := bits.Len(uint(len(m.records))), bits.Len64(uint64(last-first)>>slackBits)
	if indexBits+timeBits > 64 {
		return false
	}
	for i, at := range m.keys {
		m.keys[i] = (at-uint64(first))>>slackBits<<indexBits | uint64(i)
	}
	m.spare = slices.Grow(m.spare[:0], len(m.keys))[:len(m.keys)]
	const digitBits = 7
	for shift := uint(indexBits); shift < uint(indexBits+timeBits); shift += digitBits {
		var starts [1 << digitBits]int32
		for _, key := range m.keys {
			starts[key>>(shift&63)%(1<<digitBits)]++
		}
		total := int32(0)
		for digit, count := range starts {
			starts[digit], total = total, total+count
		}
		for _, key := range m.keys {
			start := &starts[key>>(shift&63)%(1<<digitBits)]
			m.spare[*start] = key
			*start++
		}
		m.keys, m.spare = m.spare, m.keys
	}
	return true
}
