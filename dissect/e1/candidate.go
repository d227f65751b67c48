package e1

const (
	wordsToLose = 3 // bad in a row (G.706 §4.1.1)

	confirmPairs = 16 // good pairs that make a sighting a candidate
	surveyPairs  = 64 // pairs over which a candidate is graded
	rivalPairs   = 8  // how much later than a candidate its rivals may start

	// lookAheadBits covers the survey of the last rival.
	lookAheadBits = (rivalPairs + surveyPairs + 1) * pairBits
)

// grade says how much a candidate looks like timeslot 0 beyond having the FAS.
type grade uint8

const (
	gradeBare       grade = iota
	gradeSteady           // Si is 1, and A and Sa hardly change
	gradeMultiframe       // Si carries the multiframe alignment signal
	gradeChecked          // and most CRC-4 blocks are right
)

// candidate is a possible frame alignment and the evidence for it.
type candidate struct {
	at          int64 // the start of a FAS frame
	orientation Orientation
	pairs       int // up to the last good one before a loss
	good        int // pairs with both words right
	grade       grade
	number      int  // of the first frame in the multiframe, if there is one
	spareUnused bool // the Sa bits start as ones
}

func (c candidate) confirmed() bool { return c.good >= confirmPairs && 3*c.good >= 2*c.pairs }

// survey gathers the evidence for a FAS frame at position at.
func (w *window) survey(at int64, o Orientation) candidate {
	c := candidate{at: at, orientation: o}
	var (
		badFAS, badNFAS, unsteady int
		signal, previous          byte
		signals                   [multiframeFrames / 2]int // by the pair in which they end
	)
	for i := range min(surveyPairs, w.framesFrom(at)/2) {
		start := at + int64(i)*pairBits
		fas, nfas := w.ts0(start, o), w.ts0(start+frameBits, o)
		badFAS, badNFAS = extend(badFAS, !fits(fas, true)), extend(badNFAS, !fits(nfas, false))
		if max(badFAS, badNFAS) == wordsToLose {
			break
		}
		if i == 0 {
			c.spareUnused, previous = nfas&saBits == saBits, nfas
		}
		if signal = signal<<1 | nfas>>7; signal&mfasMask == mfasWord && i >= lastMFASFrame/2 {
			signals[i%len(signals)]++
		}
		if badFAS+badNFAS > 0 {
			continue
		}
		c.good, c.pairs = c.good+1, i+1
		if nfas != previous || fas&nfas&siBit == 0 {
			unsteady++
		}
		previous = nfas
	}
	if !c.confirmed() {
		return c
	}
	if 4*unsteady <= c.good {
		c.grade = gradeSteady
	}
	for pair, n := range signals {
		if n >= 2 && 2*n > c.pairs/len(signals) {
			c.grade = gradeMultiframe
			c.number = (lastMFASFrame - 1 - 2*pair + multiframeFrames) % multiframeFrames
		}
	}
	if c.grade == gradeMultiframe && w.passesCRC(c) {
		c.grade = gradeChecked
	}
	return c
}

// extend returns the length of a run after one more observation.
func extend(run int, continues bool) int {
	if continues {
		return run + 1
	}
	return 0
}

func (w *window) passesCRC(c candidate) bool {
	var scratch [FrameOctets]byte
	m := alignedMultiframe(c.number)
	for i := range 2 * c.pairs {
		frame := w.frames(c.at+int64(i)*frameBits, 1, c.orientation, scratch[:])
		m.add((*[FrameOctets]byte)(frame), i%2 == 0)
	}
	return 2*m.errors < m.blocks
}

// noPhase stands for the previous alignment when there was none.
const noPhase = -1

// rank orders candidates: each criterion outweighs all that follow it.
func (c candidate) rank(previousPhase int64) int {
	phase := c.at % frameBits
	rank := int(c.grade)
	for _, met := range [...]bool{phase == previousPhase, phase == 0, c.spareUnused, phase%8 == 0} {
		if rank *= 2; met {
			rank++
		}
	}
	return rank
}

// elect returns the best of c and its rivals, and the earliest among equals.
func (w *window) elect(c candidate, allowed []Orientation, previousPhase int64) candidate {
	best := c
	for at, o := range w.sightings(c.at, c.at+rivalPairs*pairBits, allowed) {
		if o == best.orientation && (at-best.at)%frameBits == 0 {
			continue
		}
		if rival := w.survey(at, o); rival.confirmed() && rival.rank(previousPhase) > best.rank(previousPhase) {
			best = rival
		}
	}
	return best
}
