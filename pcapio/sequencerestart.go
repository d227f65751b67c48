package pcapio

import "bytes"

// maxStrays is how many packets outside the sequence are enough to judge them.
const maxStrays = 64

// strays are packets whose counter does not fit their flow. Either the sender
// has restarted, or they are damaged or foreign.
type strays struct {
	held   []segment
	rivals int // packets that did fit since the first of them
}

// continuedBy lets a restarted sequence run on through the numbers that the old one would have used.
func (st *strays) continuedBy(s segment, c counting) bool {
	if len(st.held) < 2 || st.rivals > 0 {
		return false
	}
	last := st.held[len(st.held)-1]
	return s.sender == last.sender && c.distance(last.counter, s.counter) == last.steps
}

func (q *sequencer) holdStray(s segment) error {
	if len(q.strays.held) == 0 {
		q.strays.rivals = 0
	}
	s.data = bytes.Clone(s.data)
	q.strays.held = append(q.strays.held, s)
	if len(q.strays.held) == maxStrays {
		return q.judgeStrays()
	}
	return nil
}

// judgeStrays follows a restart when the strays are a sequence and the old one has stopped.
func (q *sequencer) judgeStrays() error {
	st := q.strays
	q.strays = strays{}
	run := longestRun(st.held, q.counting)
	restarted := len(run) >= 2 && 2*st.rivals <= len(run) && adjacentPairs(run) > 0
	if out, line := q.timeline.out, q.timeline.line; (!restarted || len(run) < len(st.held)) &&
		out.firstTime(remark{topic: aboutStrays, line: line}) {
		out.src.warn("near packet %d (%s): packets whose numbers do not fit the flow are left out; "+
			"check whether two senders share it", st.held[0].packet, line.Name)
	}
	if !restarted {
		return nil
	}
	if err := q.drain(len(q.held)); err != nil {
		return err
	}
	// The numbers say nothing about the pause, so the clock must.
	pause := q.stepsIn(run[0].time-q.newest.time) - q.newest.steps
	if err := q.timeline.miss(max(0, pause) * q.stepOctets); err != nil {
		return err
	}
	q.begin(run)
	for _, s := range run {
		if err := q.place(s); err != nil {
			return err
		}
	}
	return nil
}
