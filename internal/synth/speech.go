package synth

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/amrfile"
)

const largestSpeechFile = 64 << 20 // eleven hours of FR

// readSpeech takes the files that extract writes.
func (c *Call) readSpeech(name string) error {
	split := map[Codec]func([]byte) ([][]byte, error){
		"fr": splitGSM, "efr": splitAsEFR, AMR: c.splitAMR, AMR8: c.splitAMR, "hr": splitHalfRate, "hr8": splitHalfRate,
	}[c.Codec]
	if split == nil {
		return errors.New("only fr, efr, hr, hr8, amr and amr8 carry speech")
	}
	file, err := os.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, largestSpeechFile+1))
	if err != nil {
		return err
	}
	if len(content) > largestSpeechFile {
		return fmt.Errorf("the file has more than %d MiB; use a shorter one", largestSpeechFile>>20)
	}
	c.SpeechFile = name
	if c.Speech, err = split(content); err == nil && len(c.Speech) == 0 {
		return errors.New("the file holds no frames")
	}
	return err
}

func splitGSM(content []byte) ([][]byte, error) {
	const size, signature = 33, 0xd // RFC 3551 §4.5.8
	frames := slices.Collect(slices.Chunk(content, size))
	for i, frame := range frames {
		if len(frame) < size || frame[0]>>4 != signature {
			return nil, fmt.Errorf("byte %d does not begin a whole full rate frame; make the file with sox IN -r 8000 -c 1 OUT.gsm", i*size)
		}
	}
	return frames, nil
}

const howToMakeAMR = "make the file with sox IN -r 8000 -c 1 -C 7 -t amr-nb OUT.amr"

func splitStorage(content []byte) (frames [][]byte, _ error) {
	rest, isAMR := bytes.CutPrefix(content, []byte(amrfile.Magic))
	if !isAMR {
		return nil, errors.New("this is no narrowband AMR file; " + howToMakeAMR)
	}
	for len(rest) > 0 {
		size := amrfile.FrameSize(rest[0])
		if size == 0 || size > len(rest) {
			return nil, fmt.Errorf("byte %d does not begin a whole AMR frame; %s", len(content)-len(rest), howToMakeAMR)
		}
		frames, rest = append(frames, rest[:size]), rest[size:]
	}
	return frames, nil
}

func isAMRSpeech(class trau.Class) bool { return class == trau.SpeechGood || class == trau.SpeechBad }

func (c *Call) splitAMR(content []byte) ([][]byte, error) {
	frames, err := splitStorage(content)
	var indicated trau.Mode
	for i := range frames {
		mode, class := storedAMR(frames, i)
		if c.Codec.format(mode) == nil {
			return nil, fmt.Errorf("frame %d is in mode %s, which %s cannot carry; use amr, or a lower mode", i+1, mode, c.Codec)
		}
		// A frame in the request phase has no indication of its own (TS 48.060 §5.5.1.2.1).
		if i%2 == 1 && isAMRSpeech(class) && mode != indicated {
			return nil, fmt.Errorf("frame %d changes the mode, which a call can do only in frames 1, 3, 5 and so on; use a file in one mode", i+1)
		}
		indicated = mode
	}
	return frames, err
}

// splitAsEFR has nil for all but good speech, since the comfort noise of AMR is not that of EFR.
func splitAsEFR(content []byte) ([][]byte, error) {
	frames, err := splitStorage(content)
	payloads, amr := make([][]byte, len(frames)), AMR.format(trau.Mode122)
	for i := range frames {
		mode, class := storedAMR(frames, i)
		if class != trau.SpeechGood {
			continue
		}
		if mode != trau.Mode122 {
			return nil, fmt.Errorf("frame %d is in mode %s, but EFR is mode 12.2; %s", i+1, mode, howToMakeAMR)
		}
		frame, err := trau.NewBuilder(amr, trau.Uplink).SetPayload(frames[i]).Frame()
		if err != nil {
			return nil, err
		}
		// The payload is the digit C and then the 61 digits of the codec bits (RFC 3551 §4.5.9).
		digits, _ := frame.AppendText([]byte("c"), keyCodecBits)
		if payloads[i], err = hex.AppendDecode(nil, digits[:62]); err != nil {
			return nil, err
		}
	}
	return payloads, err
}

func splitHalfRate(content []byte) (frames [][]byte, _ error) {
	const size = 14
	for line := range bytes.Lines(content) {
		frame, err := hex.AppendDecode(nil, bytes.TrimSpace(line))
		if err != nil || len(frame) != size && len(frame) != 0 {
			return nil, fmt.Errorf("line %d is no half rate frame; write %d hex digits, or nothing for a missing frame", len(frames)+1, 2*size)
		}
		frames = append(frames, frame)
	}
	return frames, nil
}
