package pcapio

import (
	"bytes"
	"context"
	"encoding/hex"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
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
	t.Chdir(t.TempDir())
	if err := errors.Join(os.WriteFile("empty", nil, 0o600), os.WriteFile("good", []byte{1, 2}, 0o600)); err != nil {
		t.Fatal(err)
	}
	broken := io.MultiReader(strings.NewReader("\x00"), iotest.ErrReader(errors.New("cable pulled")))
	got := read(t, Options{Stdin: broken}, "missing", "empty", ".", "-", "good")
	if !bytes.Equal(got.raw, []byte{0, 1, 2}) {
		t.Errorf("read %v", got.raw)
	}
	for _, want := range []string{"missing: ", "empty: is empty", ".: is a folder", "standard input: reading failed (cable pulled)"} {
		if got.err == nil || !strings.Contains(got.err.Error(), want) {
			t.Errorf("got %v, want %q", got.err, want)
		}
	}
}

func TestCancelInterruptsASilentPipe(t *testing.T) {
	reader, writer := io.Pipe()
	defer writer.Close()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	capture, err := Open(ctx, Options{Stdin: reader}, "-")
	if err != nil {
		t.Fatal(err)
	}
	defer capture.Close()
	go func() {
		_, _ = writer.Write([]byte{0})
		cancel()
	}()
	for err == nil {
		_, err = capture.Next()
	}
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
