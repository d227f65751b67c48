package pcapio

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/iotest"
)

type reading struct {
	rows    []string // in hex, as many digits as the text had
	lines   []int
	raw     []byte
	notices []string
	err     error
}

func read(t testing.TB, options Options, names ...string) (got reading) {
	t.Helper()
	options.Notify = func(n Notice) { got.notices = append(got.notices, n.Text) }
	capture, err := Open(t.Context(), options, names...)
	if err != nil {
		t.Fatal(err)
	}
	defer capture.Close()
	for {
		unit, err := capture.Next()
		switch {
		case errors.Is(err, io.EOF):
			return got
		case err != nil:
			got.err = err
			return got
		case unit.Kind == Row:
			got.rows = append(got.rows, hex.EncodeToString(unit.Data)[:unit.Digits])
			got.lines = append(got.lines, unit.TextLine)
		default:
			got.raw = append(got.raw, unit.Data...)
		}
	}
}

// readContent also checks that the size of the reads changes nothing.
func readContent(t testing.TB, content string) reading {
	t.Helper()
	got := read(t, Options{Stdin: strings.NewReader(content)}, "-")
	slow := read(t, Options{Stdin: iotest.OneByteReader(strings.NewReader(content))}, "-")
	if !slices.Equal(got.rows, slow.rows) || !bytes.Equal(got.raw, slow.raw) || !slices.Equal(got.notices, slow.notices) {
		t.Error("reading one octet at a time gives another result")
	}
	return got
}

func noise(alphabet string, n int) string {
	random, out := rand.New(rand.NewPCG(1, 2)), make([]byte, n)
	for i := range out {
		out[i] = byte(random.Uint32())
		if alphabet != "" {
			out[i] = alphabet[random.IntN(len(alphabet))]
		}
	}
	return string(out)
}

func TestTimeslotsAreNotTakenForText(t *testing.T) {
	for _, content := range []string{
		noise("U", 5000), noise("T", 160), noise("~", 5000), noise("E", 5000), noise("EUeu", 5000),
		noise("\x00", 5000), noise("\xff", 5000), "\xff\xfe" + noise("\xfc\xfd\xfe\xff", 5000),
		noise("\xa0\xa1\xa2\xa3", 5000), noise(" !\"#", 5000),
		noise("TUVWPQ\xd4\xd5\xd6\xd7", 5000), noise("U", 4050) + noise("", 5000), noise("", 5000),
	} {
		if got := readContent(t, content); got.err != nil || string(got.raw) != content {
			t.Errorf("%q...: %d raw octets, %v", content[:12], len(got.raw), got.err)
		}
	}
}

func TestRefusedContentCanBeForced(t *testing.T) {
	for content, want := range map[string]string{
		"%PDF-1.7\n":                     "a PDF document",
		"\x89PNG\r\n\x1a\n":              "a PNG image",
		"\xff\xd8\xff\xe0\x00\x10JFIF":   "a JPEG image",
		"PK\x03\x04":                     "a ZIP archive",
		"\x7fELF\x02":                    "an ELF program",
		"Dear all,\nsee you at 12:30.\n": "no lines of hex",
	} {
		if err := readContent(t, content).err; err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "--input raw") {
			t.Errorf("%q: got %v, want %q", content, err, want)
		}
		if got := read(t, Options{Format: Raw, Stdin: strings.NewReader(content)}, "-"); string(got.raw) != content {
			t.Errorf("%q forced: %+v", content, got)
		}
	}
}

func TestFailuresComeAfterEverythingReadable(t *testing.T) {
	writeFiles(t, map[string][]byte{"empty": nil, "good": {1, 2}})
	broken := io.MultiReader(strings.NewReader("\x00"), iotest.ErrReader(errors.New("cable pulled")))
	got := read(t, Options{Stdin: broken}, "missing", "empty", ".", "-", "good")
	if slices.Sort(got.raw); !bytes.Equal(got.raw, []byte{0, 1, 2}) {
		t.Errorf("read %v", got.raw)
	}
	for _, want := range []string{"missing: ", "empty: is empty", ".: is a folder", "standard input: reading failed (cable pulled)"} {
		if got.err == nil || !strings.Contains(got.err.Error(), want) {
			t.Errorf("got %v, want %q", got.err, want)
		}
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	for want, c := range map[string]struct {
		format Format
		names  []string
	}{
		"unknown input format": {"mp3", []string{"file"}},
		"no capture given":     {},
		"only once":            {Auto, []string{"-", "file", "-"}},
	} {
		if _, err := Open(t.Context(), Options{Format: c.format}, c.names...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCutHexKeepsItsWholeLines(t *testing.T) {
	frame := strings.Repeat("0123456789abcdef", 5)
	text := strings.Repeat(frame+"\n", 3)
	for cut := len(frame); cut <= len(text); cut++ {
		got := read(t, Options{Stdin: io.MultiReader(strings.NewReader(text[:cut]), iotest.ErrReader(io.ErrUnexpectedEOF))}, "-")
		want := slices.Repeat([]string{frame}, (cut+1)/(len(frame)+1))
		if got.err != nil || !slices.Equal(got.rows, want) || len(got.notices) != 1 || !strings.Contains(got.notices[0], "cut short after line") {
			t.Fatalf("cut at %d: %+v", cut, got)
		}
	}
}

func TestCutCompressedFilesWarn(t *testing.T) {
	e1cap, _ := e1capRounds(e1capLayouts[0], 500, neverLate)
	tracer, _ := tracerRecording{chunks: 500}.build()
	for name, plain := range map[string][]byte{
		"raw": []byte(noise("", 99999)), "hex": []byte(hex.Dump([]byte(noise("", 99999)))), "e1cap": e1cap, "tracer": tracer,
		"one line of hex": []byte(hex.EncodeToString([]byte(noise("", 99999)))),
		"WAV":             wavFile(wavFormat(wavALaw, 1, 8000, 8), wavChunk("data", []byte(noise("", 99999)))),
	} {
		packed := string(packWith(t, "gzip", plain))
		whole, got := read(t, Options{Stdin: strings.NewReader(packed)}, "-"), read(t, Options{Stdin: strings.NewReader(packed[:len(packed)*3/4])}, "-")
		all, kept := string(whole.raw)+strings.Join(whole.rows, ""), string(got.raw)+strings.Join(got.rows, "")
		if got.err != nil || len(got.notices) != 1 || !strings.Contains(got.notices[0], "cut short") || len(kept) <= len(all)/2 || !strings.HasPrefix(all, kept) {
			t.Errorf("%s: error %v, notices %q, kept %d of %d", name, got.err, got.notices, len(kept), len(all))
		}
	}
}

func TestCancellingAnUnfinishedFileFails(t *testing.T) {
	writeFiles(t, map[string][]byte{"long": make([]byte, 4*maxRawUnit)})
	s := startCapture(t, Options{}, "long")
	s.until(func() bool { return len(s.octets()) > 0 })
	s.cancel()
	if s.finish(); !errors.Is(s.err, context.Canceled) || s.count(End) != 1 {
		t.Errorf("error %v after %d End units", s.err, s.count(End))
	}
}

func TestProgressCountsEachStoredByteOnce(t *testing.T) {
	e1cap, _ := e1capRounds(e1capLayouts[0], 2000, neverLate)
	packed := packWith(t, "gzip", e1cap)
	writeFiles(t, map[string][]byte{"packed": packed, "plain": e1cap})
	s, size := startCapture(t, Options{}, "packed", "missing", "plain"), int64(len(packed)+len(e1cap))
	if done, total := s.capture.Progress(); done != 0 || total != size {
		t.Errorf("begins at %d of %d, want 0 of %d", done, total, size)
	}
	var watcher sync.WaitGroup
	watcher.Go(func() {
		if done, total := s.capture.Progress(); done > total {
			t.Errorf("passes %d of %d", done, total)
		}
	})
	s.finish()
	watcher.Wait()
	if done, total := s.capture.Progress(); done != size || total != size {
		t.Errorf("ends at %d of %d, want %d", done, total, size)
	}

	s = startCapture(t, Options{Stdin: strings.NewReader("\x00\x01")}, "plain", "-")
	s.finish()
	if done, total := s.capture.Progress(); done != int64(len(e1cap))+2 || total != 0 {
		t.Errorf("with a pipe, ends at %d of %d", done, total)
	}
}
