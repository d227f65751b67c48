package synth

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
)

// Timeslot 0 (G.704 §2.3), without its Si bit.
const (
	alignmentWord = 0x1b
	otherWord     = 0x5f // the Sa bits are unused
	remoteAlarm   = 0x20
	siBit         = 0x80

	// oddSiBits is Si of frames 1, 3, .. 15: the multiframe alignment signal and two E bits.
	oddSiBits     = 0b001011_11
	subMultiframe = 8 // frames
)

// timeslotsFrom lists the timeslots from first to 31.
func timeslotsFrom(first uint8) []uint8 {
	var timeslots []uint8
	for n := first; n < Timeslots; n++ {
		timeslots = append(timeslots, n)
	}
	return timeslots
}

// framer adds timeslot 0 to a line, and then the faults that a framer would notice.
type framer struct {
	*settings
	line      io.Reader
	bitErrors faults
	table     [256]byte
	frame     int64
	crc       byte // of the last sub-multiframe
	block     [subMultiframe * Timeslots]byte
	unread    []byte
}

func (r *recorder) wholeLine() lineSource {
	return lineSource{Timeslots, func(dir trau.Direction) (io.Reader, error) {
		// Bit errors strike after the sender has worked out its CRC-4.
		undamaged := *r.scenario
		undamaged.BitErrorRatio = 0
		line, err := NewLine(&undamaged, dir, timeslotsFrom(0))
		if err != nil {
			return nil, err
		}
		bitErrors := newFaults(r.scenario.random("E1 faults"+dir.String(), 0), r.scenario.BitErrorRatio, nil)
		return delayed(&framer{settings: &r.settings, line: line, bitErrors: bitErrors, table: crc4Table()}, r.bitOffset), nil
	}}
}

// crc4Table holds each octet times x^4, modulo x^4+x+1.
func crc4Table() (table [256]byte) {
	for octet := range table {
		rest := octet << 4
		for bit := 11; bit >= 4; bit-- {
			rest ^= rest >> bit * 0b10011 << (bit - 4)
		}
		table[octet] = byte(rest)
	}
	return table
}

func (f *framer) Read(p []byte) (int, error) {
	if len(f.unread) == 0 {
		n, err := io.ReadFull(f.line, f.block[:])
		if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
			return 0, err
		}
		f.unread = f.block[:n]
		f.addFraming(f.unread)
		f.addFaults(f.unread)
		f.frame += subMultiframe
	}
	n := copy(p, f.unread)
	f.unread = f.unread[n:]
	return n, nil
}

func (f *framer) addFraming(block []byte) {
	for i := range len(block) / Timeslots {
		frame, word := f.frame+int64(i), byte(alignmentWord)
		if frame%2 == 1 {
			word = otherWord | byte(oddSiBits)<<(frame%16/2)&siBit
			if within(f.alarms, frame) {
				word |= remoteAlarm
			}
		}
		if f.noCRC4 {
			word |= siBit
		}
		block[i*Timeslots] = word
	}
	if f.noCRC4 {
		return
	}
	// The check is taken while the C bits are zero, and sent in the next sub-multiframe (G.704 §2.3.3.5).
	var crc byte
	for _, octet := range block {
		crc = f.table[crc<<4^octet]
	}
	for bit := 0; 2*bit*Timeslots < len(block); bit++ {
		block[2*bit*Timeslots] |= f.crc << (4 + bit) & siBit
	}
	f.crc = crc
}

func (f *framer) addFaults(block []byte) {
	if slices.ContainsFunc(f.crcErrors, func(at time.Duration) bool { return octets(at)/subMultiframe == f.frame/subMultiframe }) {
		f.crc ^= 1
	}
	for i := 0; len(f.failures) > 0 && i < len(block); i++ {
		if within(f.failures, f.frame+int64(i/Timeslots)) {
			block[i] = 0xff
		}
	}
	f.bitErrors.apply(block, 0, 0xff)
}

func within(spans []Span, offset int64) bool {
	return slices.ContainsFunc(spans, func(s Span) bool { return s.holds(offset) })
}

// delayed puts so many ones before a stream, and fills its last octet with more.
func delayed(stream io.Reader, bitCount int) io.Reader {
	ones := func(n int) io.Reader { return bytes.NewReader(bytes.Repeat([]byte{0xff}, n)) }
	if bitCount%8 != 0 {
		stream = &shifter{from: io.MultiReader(stream, ones(1)), by: bitCount % 8, last: 0xff}
	}
	return io.MultiReader(ones(bitCount/8), stream)
}

type shifter struct {
	from io.Reader
	by   int
	last byte
}

func (s *shifter) Read(p []byte) (int, error) {
	n, err := s.from.Read(p)
	for i, octet := range p[:n] {
		p[i], s.last = s.last<<(8-s.by)|octet>>s.by, octet
	}
	return n, err
}
