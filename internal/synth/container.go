package synth

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/trauscope/trauscope/dissect/trau"
)

// Container is the file format that a scenario is written in.
type Container string

// The containers that hold one timeslot of one direction.
const (
	RawTimeslot Container = "timeslot"
	HexDump     Container = "dump" // the timeslot's octets as hex text
	HexFrames   Container = "hex"  // one frame a line, as sent
)

// Containers lists them all.
var Containers = []Container{RawTimeslot, HexDump, HexFrames}

// Recording is how a scenario was captured.
type Recording struct {
	Container  Container
	Directions []trau.Direction
	// Reversed and Inverted store the bits as some recorders do.
	Reversed, Inverted bool
}

// Write records a scenario.
func (r Recording) Write(out io.Writer, s *Scenario) error {
	if err := r.Check(s); err != nil {
		return err
	}
	timeslots := s.Timeslots()
	if len(timeslots) == 0 {
		timeslots = []uint8{1}
	}
	line, err := NewLine(s, r.Directions[0], timeslots)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriterSize(out, 64<<10)
	switch r.Container {
	case HexFrames:
		line.OnSent = func(sent Sent) {
			octets := sent.Frame.Bits().Octets()
			fmt.Fprintf(buffered, "%x\n", r.store(octets[:sent.Frame.Rate().FrameOctets()]))
		}
		_, err = io.Copy(io.Discard, line)
	case HexDump:
		err = eachPiece(line, 32, func(piece []byte) error {
			_, err := fmt.Fprintf(buffered, "% x\n", r.store(piece))
			return err
		})
	default:
		err = eachPiece(line, blockLength, func(piece []byte) error {
			_, err := buffered.Write(r.store(piece))
			return err
		})
	}
	if err != nil {
		return err
	}
	return buffered.Flush()
}

// Check says why a scenario cannot be recorded in this way.
func (r Recording) Check(s *Scenario) error {
	switch {
	case len(r.Directions) != 1:
		return fmt.Errorf("%s holds one direction; write two files with the same seed, one with --dir ul and one with --dir dl", r.Container)
	case len(s.Timeslots()) > 1:
		return fmt.Errorf("%s holds one timeslot, but timeslots %v are in use; put everything into one", r.Container, s.Timeslots())
	case r.Container == HexFrames && (len(s.Slips)+len(s.Dropouts) > 0 || s.BitErrorRatio > 0):
		return errors.New("hex lists the frames as they were sent, so it cannot show the faults of a line; use dump")
	}
	return s.Validate()
}

// eachPiece cuts a stream into pieces of one size; the last may be shorter.
func eachPiece(from io.Reader, size int, take func([]byte) error) error {
	for piece := make([]byte, size); ; {
		n, err := io.ReadFull(from, piece)
		if n > 0 {
			if err := take(piece[:n]); err != nil {
				return err
			}
		}
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// store turns octets, in place, from line order into the recorder's.
func (r Recording) store(octets []byte) []byte {
	for i := 0; (r.Reversed || r.Inverted) && i < len(octets); i++ {
		if r.Reversed {
			octets[i] = bits.Reverse8(octets[i])
		}
		if r.Inverted {
			octets[i] ^= 0xff
		}
	}
	return octets
}
