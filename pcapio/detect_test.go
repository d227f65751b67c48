package pcapio

import (
	"bytes"
	"compress/gzip"
	"encoding/hex"
	"errors"
	"io"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// packedSeeds returns a file in each compression that Go can write.
func packedSeeds(t testing.TB, plain []byte) (files [][]byte) {
	t.Helper()
	for _, open := range []func(io.Writer) (io.WriteCloser, error){
		func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
		func(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1)) },
		func(w io.Writer) (io.WriteCloser, error) { return xz.WriterConfig{DictCap: 4096}.NewWriter(w) },
	} {
		var file bytes.Buffer
		w, err := open(&file)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := w.Write(plain); err != nil || w.Close() != nil {
			t.Fatal("packing failed: ", err)
		}
		files = append(files, file.Bytes())
	}
	return files
}

func FuzzDetection(f *testing.F) {
	e1cap, _ := e1capRounds(e1capLayouts[0], 2, neverLate)
	for _, plain := range [][]byte{e1cap, mixedPcaps(1)[1], []byte(hex.Dump(e1cap[:48])), []byte("\xff\xfe0\x000\x00\n\x00"), []byte("PK\x03\x04")} {
		f.Add(plain)
		for _, packed := range packedSeeds(f, plain) {
			f.Add(packed)
		}
	}
	f.Add([]byte("\x42\x5a\x68\x31\x31\x41\x59\x26\x53\x59\xb4\x3f\xb9\x70\x00\x00\x03\x58\x00\x40\x10\x40\x00\x60\x40\x20\x00\x21\x93\xd0\x83\x00\x94\x1c\xc2\xde\x2e\xe4\x8a\x70\xa1\x21\x68\x7f\x72\xe0")) // bzip2
	f.Fuzz(func(t *testing.T, file []byte) {
		said := false
		capture, err := Open(t.Context(), Options{Stdin: bytes.NewReader(file), Notify: func(Notice) { said = true }}, "-")
		if err != nil {
			t.Fatal(err)
		}
		defer capture.Close()
		const enough = 200 // units, of a file that may unpack to any size
		for range enough {
			u, err := capture.Next()
			if err != nil {
				if !said && errors.Is(err, io.EOF) {
					t.Error("neither data nor a word about it")
				}
				return
			}
			if u.Kind != Clock && u.Kind != Tick {
				if said = true; u.Line == nil || u.Time < 0 {
					t.Fatalf("impossible unit %+v", u)
				}
			}
		}
	})
}
