package extract

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"strings"

	"github.com/trauscope/trauscope/internal/amrfile"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/outfile"
)

const (
	sampleRate, sampleSize = 8000, 2
	audioPerFrame          = 160 * sampleSize
	wavHeaderSize          = 44

	howToGetSox = "install sox with its GSM and AMR formats (Debian and Ubuntu: apt install sox libsox-fmt-base)"
)

func (e *Extractor) findSox() {
	path, err := exec.LookPath("sox")
	if err != nil {
		e.notify(true, "no .wav is written, because sox was not found; "+howToGetSox)
		return
	}
	e.sox = path
}

// writeAudio waits for the end of the capture, so that sox never holds up a live one.
// When sox fails for one format, the other is still tried.
func (e *Extractor) writeAudio() (paths []string, first error) {
	halfRateFiles, failed := 0, map[string]bool{}
	for _, f := range e.files {
		if f.codec == halfRate {
			halfRateFiles++
		}
		if e.sox == "" || f.codec.soxType == "" || failed[f.codec.soxType] {
			continue
		}
		if err := e.decode(f); err != nil {
			first, failed[f.codec.soxType] = cmp.Or(first, err), true
			continue
		}
		paths = append(paths, f.stem+".wav")
	}
	if e.options.WAV && halfRateFiles > 0 {
		e.notify(false, "sox has no decoder for half rate speech, so there is no .wav for "+describe.Count(halfRateFiles, ".hex file"))
	}
	return paths, first
}

// decode gives sox pipes and no names, since it reads some names as options, playlists or commands.
func (e *Extractor) decode(f file) error {
	size := f.frames * audioPerFrame
	if size > math.MaxUint32-wavHeaderSize {
		return fmt.Errorf("%s: is too long for a WAV file, which holds 74 hours; convert it to another format with sox", f.path())
	}
	in, err := os.Open(f.path())
	if err != nil {
		return fmt.Errorf("cannot read back what was written: %w", err)
	}
	defer in.Close()
	out, err := outfile.Create(f.stem+".wav", e.options.Inputs)
	if err != nil {
		return err
	}
	defer out.Abort()
	if _, err := out.Write(wavHeader(uint32(size))); err != nil {
		return err
	}

	var complaints bytes.Buffer
	samples := &countingWriter{to: out}
	sox := exec.CommandContext(context.Background(), e.sox, "-V1", "-t", f.codec.soxType, "-", "-t", "raw", "-e", "signed", "-b", "16", "-L", "-")
	sox.Stdin, sox.Stdout, sox.Stderr = in, samples, &complaints
	if f.codec == adaptive {
		sox.Stdin = &concealer{from: bufio.NewReader(in), rest: len(amrfile.Magic)}
	}
	switch err := sox.Run(); {
	case samples.err != nil:
		return samples.err
	case err != nil:
		return fmt.Errorf("%s: sox could not decode it (%s); %s", f.path(), cmp.Or(strings.TrimSpace(complaints.String()), err.Error()), howToGetSox)
	case samples.count != size: // an interrupted sox reports success
		return fmt.Errorf("%s: sox gave %d samples instead of %d; extract it again", f.path(), samples.count/sampleSize, size/sampleSize)
	}
	return out.Commit()
}

func wavHeader(size uint32) []byte {
	const formatSize, linearMono, blockAndBits = 16, 1 | 1<<16, sampleSize | 8*sampleSize<<16
	le := binary.LittleEndian
	header := append(le.AppendUint32([]byte("RIFF"), wavHeaderSize-8+size), "WAVEfmt "...)
	for _, word := range []uint32{formatSize, linearMono, sampleRate, sampleRate * sampleSize, blockAndBits} {
		header = le.AppendUint32(header, word)
	}
	return le.AppendUint32(append(header, "data"...), size)
}

type countingWriter struct {
	to    io.Writer
	count int64
	err   error
}

func (w *countingWriter) Write(p []byte) (n int, _ error) {
	n, w.err = w.to.Write(p)
	w.count += int64(n)
	return n, w.err
}

// concealer turns the bad frames of an AMR file into NO_DATA. Sox ignores the quality bit, and would play their noise.
type concealer struct {
	from *bufio.Reader
	rest int // octets before the next frame
}

func (c *concealer) Read(p []byte) (int, error) {
	for i := range p {
		octet, err := c.from.ReadByte()
		if err != nil {
			return i, err
		}
		switch {
		case c.rest > 0:
			c.rest--
		case octet&amrfile.Good != 0:
			c.rest = amrfile.FrameSize(octet) - 1
		default:
			if _, err := c.from.Discard(amrfile.FrameSize(octet) - 1); err != nil {
				return i, err
			}
			octet = amrfile.NoData
		}
		p[i] = octet
	}
	return len(p), nil
}
