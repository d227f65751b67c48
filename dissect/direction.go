package dissect

import "github.com/trauscope/trauscope/dissect/trau"

// directionFinder infers a subchannel's direction from its control bits. They
// have no CRC, so it takes a run of frames to set a direction and a longer one
// to overturn it.
type directionFinder struct {
	known trau.Direction
	// byFrame trusts each frame's own sign: a list of frames may mix directions.
	byFrame bool

	sign        trau.Direction // of the current run
	run         int
	held        int // frames of the run that wait for its outcome
	seen        int
	sinceDamage int // 0 while there has been none
}

const (
	runToSet      = 4
	runToOverturn = 12
	// While the frames confirm the direction, only one in so many is asked.
	recheckEvery = 8
	// calmFrames without a detected error make it safe to trust a protected bit in a single frame.
	calmFrames = 500
)

// find sets the direction of the last record in the queue, now or when its run ends.
func (d *directionFinder) find(queue []Record) {
	f := &queue[len(queue)-1].Frame
	if d.seen++; d.sign == d.known && d.known != trau.UnknownDirection && !d.byFrame && d.seen%recheckEvery != 0 {
		f.SetDirection(d.known)
		return
	}
	sign, certain := f.DirectionSign()
	if f.Damaged() {
		d.sinceDamage = 1
	} else if d.sinceDamage > 0 {
		d.sinceDamage++
	}
	if sign != d.sign {
		d.sign, d.run, d.held = sign, 0, 0
	}
	d.run++
	switch {
	case sign == trau.UnknownDirection || sign == d.known:
	case d.byFrame || d.run >= runToOverturn:
		d.known = sign
	case d.known == trau.UnknownDirection:
		d.held++
		if d.run >= runToSet || certain && (d.sinceDamage == 0 || d.sinceDamage > calmFrames) {
			d.adopt(queue)
		}
	}
	f.SetDirection(d.known)
}

func (d *directionFinder) adopt(queue []Record) {
	d.known = d.sign
	for i := len(queue) - d.held; i < len(queue); i++ {
		queue[i].Frame.SetDirection(d.known)
	}
	d.held = 0
}

// settle ends a run early. It counts if it is all that there was.
func (d *directionFinder) settle(queue []Record) {
	if d.held > 0 && d.held == d.seen {
		d.adopt(queue)
	}
	d.held = 0
}
