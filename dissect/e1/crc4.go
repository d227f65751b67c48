package e1

import "encoding/binary"

// The CRC-4 multiframe (G.704 §2.3.3).
const (
	multiframeFrames = 16
	blockFrames      = 8 // a sub-multiframe
	lastCheckFrame   = 6 // of a block: it carries C4
	mfasWord         = 0b001011
	mfasMask         = 0b111111
	lastMFASFrame    = 11

	// G.706 §4.2 asks for two signals. A third keeps Si bits that carry
	// something else from raising CRC errors.
	mfasToGain = 3
	mfasToLose = 3

	// G.706 §4.3.2: so many errors mean that the frame alignment is false.
	falseAlignmentErrors = 915
	falseAlignmentBlocks = 1000
)

// crc4 is a polynomial that leaves the same remainder by x^4+x+1 as the bits
// added so far. As x^15 leaves 1, a word weighs x^4 and a frame weighs x.
type crc4 uint64

// shifted multiplies by x^n; what overflows comes back in at x^4.
func (c crc4) shifted(n uint) crc4 { return c<<n ^ c>>(64-n)<<4 }

// add appends a frame. The Si bit of a FAS frame is a C bit and counts as 0.
func (c crc4) add(frame *[FrameOctets]byte, fas bool) crc4 {
	first := crc4(binary.BigEndian.Uint64(frame[:]))
	if fas {
		first &^= siBit << 56
	}
	return c.shifted(1) ^ first.shifted(12) ^
		crc4(binary.BigEndian.Uint64(frame[8:])).shifted(8) ^
		crc4(binary.BigEndian.Uint64(frame[16:])).shifted(4) ^
		crc4(binary.BigEndian.Uint64(frame[24:]))
}

// sum returns C1..C4, C1 on top.
func (c crc4) sum() byte {
	c = c.shifted(4)
	c = c&(1<<30-1) ^ c>>30&(1<<30-1) ^ c>>60
	c = c&(1<<15-1) ^ c>>15
	for range 4 { // x^4 leaves x+1, so each round lowers the degree by three
		c = c&15 ^ c>>4 ^ c>>4<<1
	}
	return byte(c)
}

// multiframe follows the CRC-4 multiframe through an unbroken run of frames.
// The zero value searches for it.
type multiframe struct {
	aligned bool
	number  uint8 // of the next frame
	signal  uint8 // the latest Si bits of NFAS frames
	streak  uint8 // signals found in a row; once aligned, missed in a row

	crc       crc4
	whole     bool // crc began at the start of a block
	checkable bool // want is the sum of a whole block
	want, got byte

	blocks, errors int
	mostlyWrong    bool // the last full count of blocks points to a false alignment
}

// alignedMultiframe returns a multiframe whose next frame has the given number.
func alignedMultiframe(number int) multiframe {
	return multiframe{aligned: true, number: uint8(number)}
}

// add takes the next frame and reports whether it completes a failed check.
func (m *multiframe) add(frame *[FrameOctets]byte, fas bool) (failed bool) {
	number, si := m.number, frame[0]>>7
	m.number = (number + 1) % multiframeFrames
	if fas {
		m.got = m.got<<1 | si
	} else if m.signal = m.signal<<1 | si; !m.aligned || number == lastMFASFrame {
		m.watchSignal(number == lastMFASFrame)
	}
	if !m.aligned {
		return false
	}
	switch number % blockFrames {
	case 0:
		m.want, m.checkable = m.crc.sum(), m.whole
		m.crc, m.whole = 0, true
	case lastCheckFrame:
		failed = m.checkable && m.check()
	}
	m.crc = m.crc.add(frame, fas)
	return failed
}

func (m *multiframe) watchSignal(due bool) {
	found := m.signal&mfasMask == mfasWord
	switch {
	case m.aligned && found:
		m.streak = 0
	case m.aligned:
		if m.streak++; m.streak == mfasToLose {
			*m = multiframe{}
		}
	case found && due:
		if m.streak++; m.streak == mfasToGain {
			*m = alignedMultiframe(lastMFASFrame + 1)
		}
	case found:
		m.number, m.streak = lastMFASFrame+1, 1
	case due:
		m.streak = 0
	}
}

func (m *multiframe) check() (failed bool) {
	if failed = m.got&15 != m.want; failed {
		m.errors++
	}
	if m.blocks++; m.blocks == falseAlignmentBlocks {
		m.mostlyWrong = m.errors >= falseAlignmentErrors
		m.blocks, m.errors = 0, 0
	}
	return failed
}
