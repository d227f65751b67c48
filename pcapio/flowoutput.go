package pcapio

import (
	"fmt"
	"time"
)

// flowOutput is what all flows of a file push their units and notices through.
type flowOutput struct {
	src      *source
	push     sink
	unit     Unit // reused, so that pushing allocates nothing
	numbers  [E1Timeslots]uint8
	promised time.Duration // by the last Clock
	ignored  int           // flows that were recognised but are no line
	said     map[remark]bool
	saidOf   [remarkTopics]int
}

// remark is a notice that is given once.
type remark struct {
	topic remarkTopic
	line  *Line
	key   flowKey
}

type remarkTopic uint8

const (
	aboutSnapLength remarkTopic = iota
	aboutStrays
	aboutMalformed
	aboutRate
	remarkTopics
)

// maxRemarks is how many notices of one topic are given, however many flows a file has.
const maxRemarks = 20

// firstTime reports whether r is yet to be said.
func (o *flowOutput) firstTime(r remark) bool {
	if o.said[r] || o.saidOf[r.topic] > maxRemarks {
		return false
	}
	if o.saidOf[r.topic]++; o.saidOf[r.topic] > maxRemarks {
		o.src.warn("more than %d flows have the same fault, and the others are not named", maxRemarks)
		return false
	}
	o.said[r] = true
	return true
}

func (o *flowOutput) warnSnapped(flowName string, a arrival) {
	if o.firstTime(remark{topic: aboutSnapLength}) {
		o.src.warn("packet %d (%s): the snap length cut off its last %d octets, and such packets count as lost; "+
			"capture whole packets, for example with tcpdump -s 0", a.packet, flowName, a.snapped)
	}
}

func (o *flowOutput) newLine(name string, direction Direction) (*Line, error) {
	line, err := o.src.newLine(name, direction)
	if err != nil {
		return nil, err
	}
	line.InLineOrder = true
	return line, nil
}

// timeslots returns count numbers from first on, without allocating.
func (o *flowOutput) timeslots(first, count int) []uint8 {
	for n := first; n < first+count; n++ {
		o.numbers[n] = uint8(n)
	}
	return o.numbers[first : first+count : first+count]
}

func (o *flowOutput) send(u Unit) error {
	o.unit = u
	return o.push(&o.unit)
}

// message pushes a Frame, Signalling or CodecElement unit, keeping the last Clock's promise.
func (o *flowOutput) message(u Unit) error {
	u.Time = max(u.Time, o.promised)
	return o.send(u)
}

func (o *flowOutput) promise(horizon time.Duration) error {
	if horizon <= o.promised {
		return nil
	}
	o.promised = horizon
	return o.send(Unit{Kind: Clock, Time: horizon})
}

// flowTimeline counts the octets of one whole line or bundle, the missing ones included.
type flowTimeline struct {
	out       *flowOutput
	line      *Line
	timeslots []uint8 // nil for a whole line
	start     time.Duration
	counted   int64 // octets pushed, as data or as a Gap
	missing   int64 // octets of the Gap that is still open
	alarm     bool
}

func (o *flowOutput) newTimeline(line *Line, timeslots []uint8, start time.Duration) flowTimeline {
	return flowTimeline{out: o, line: line, timeslots: timeslots, start: max(start, o.promised)}
}

// width is how many octets pass in one OctetTime.
func (t *flowTimeline) width() int64 {
	if t.timeslots == nil {
		return E1Timeslots
	}
	return int64(len(t.timeslots))
}

func (t *flowTimeline) now() time.Duration {
	return t.start + time.Duration(t.counted/t.width())*OctetTime
}

// miss lengthens the open Gap. Limiting the sum too keeps a clock that swings to and fro from overflowing it.
func (t *flowTimeline) miss(octets int64) error {
	limit := int64(MaxGap/OctetTime) * t.width()
	if t.missing+octets > limit || t.counted > 100*limit {
		return fmt.Errorf("%s: the clock jumps by more than %d days; split the capture there, for example with editcap -i",
			t.line.Name, MaxGap/(24*time.Hour))
	}
	begins := t.counted == 0 && t.missing == 0 && octets > 0
	t.missing += octets
	if begins {
		// The Gap comes only at its end, when a Clock may have promised that nothing begins so early.
		return t.out.send(t.unit(nil))
	}
	return nil
}

func (t *flowTimeline) closeGap() error {
	if t.missing == 0 {
		return nil
	}
	gap := Unit{Kind: Gap, Line: t.line, Time: t.now(), Timeslots: t.timeslots, Missing: t.missing}
	t.counted += t.missing
	t.missing = 0
	return t.out.send(gap)
}

func (t *flowTimeline) unit(octets []byte) Unit {
	if t.timeslots == nil {
		return Unit{Kind: WholeLine, Line: t.line, Time: t.now(), Data: octets}
	}
	return Unit{Kind: Bundle, Line: t.line, Time: t.now(), Data: octets, Timeslots: t.timeslots}
}

func (t *flowTimeline) write(octets []byte, alarm bool) error {
	if err := t.closeGap(); err != nil {
		return err
	}
	unit := t.unit(octets)
	t.counted += int64(len(octets))
	raised := alarm && !t.alarm
	t.alarm = alarm
	if err := t.out.send(unit); err != nil || !raised {
		return err
	}
	return t.out.send(Unit{Kind: RemoteAlarm, Line: t.line, Time: unit.Time})
}
