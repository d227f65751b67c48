package extract

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"syscall"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/outfile"
)

const blockSize = 8 << 10

// spool keeps the calls in progress, in blocks of one temporary file, so that
// a call costs a block of memory and no file descriptor.
type spool struct {
	folder     string
	madeFolder bool
	file       *os.File
	blocks     uint32
	free       []uint32
	err        error
}

// newSpool uses the output folder, since the system's temporary one may be memory.
func newSpool(folder string) (*spool, error) {
	_, err := os.Stat(folder)
	s := &spool{folder: folder, madeFolder: errors.Is(err, fs.ErrNotExist)}
	if err = os.MkdirAll(folder, 0o777); errors.Is(err, syscall.ENOTDIR) {
		return nil, fmt.Errorf("%s: is not a folder; name one for the files to go into", folder)
	}
	if err == nil {
		s.file, err = os.CreateTemp(folder, ".trauscope-*.part")
	}
	if err != nil {
		return nil, outfile.Explain(folder, err)
	}
	// Without a name, it is gone however the program ends. Windows refuses until close.
	_ = os.Remove(s.file.Name())
	return s, nil
}

func (s *spool) close() {
	_ = s.file.Close()
	_ = os.Remove(s.file.Name())
	if s.madeFolder {
		_ = os.Remove(s.folder) // only if it is still empty
	}
}

func (s *spool) store(content []byte) (block uint32) {
	if last := len(s.free) - 1; last >= 0 {
		block, s.free = s.free[last], s.free[:last]
	} else {
		block = s.blocks
		s.blocks++
	}
	if _, err := s.file.WriteAt(content, int64(block)*blockSize); err != nil && s.err == nil {
		s.err = outfile.Explain(s.folder, err)
	}
	return block
}

// track is the content of one file.
type track struct {
	codec  *codec
	frames int64
	spool  *spool
	blocks []uint32
	tail   []byte // follows the blocks
}

func newTrack(codec *codec, spool *spool) *track {
	return &track{codec: codec, spool: spool, tail: []byte(codec.header)}
}

func (t *track) put(f *trau.Frame, slot int64) {
	t.padTo(slot)
	if f.Damaged() || !t.codec.usable(f) {
		t.padTo(slot + 1)
		return
	}
	t.tail = t.codec.write(t.tail, f)
	t.advance()
}

func (t *track) padTo(slot int64) {
	for t.frames < slot {
		t.tail = append(t.tail, t.codec.filler...)
		t.advance()
	}
}

func (t *track) advance() {
	if t.frames++; len(t.tail) >= blockSize {
		t.blocks = append(t.blocks, t.spool.store(t.tail[:blockSize]))
		t.tail = append(t.tail[:0], t.tail[blockSize:]...)
	}
}

func (t *track) copyTo(out io.Writer) error {
	content := make([]byte, blockSize)
	for _, block := range t.blocks {
		if _, err := t.spool.file.ReadAt(content, int64(block)*blockSize); err != nil {
			return outfile.Explain(t.spool.folder, err)
		}
		if _, err := out.Write(content); err != nil {
			return err
		}
	}
	_, err := out.Write(t.tail)
	return err
}

func (t *track) release() { t.spool.free = append(t.spool.free, t.blocks...) }
