package store

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync/atomic"
)

// spool is bytes that only grow: the first in memory, the rest in a scratch
// file. One goroutine appends, while any may read what is already there.
type spool struct {
	memory []byte
	file   atomic.Pointer[os.File]
	size   int64
}

func (s *spool) append(data []byte) error {
	if s.size < int64(len(s.memory)) {
		n := copy(s.memory[s.size:], data)
		s.size, data = s.size+int64(n), data[n:]
	}
	if len(data) == 0 {
		return nil
	}
	if s.file.Load() == nil {
		file, err := os.CreateTemp(scratchFolder(), "trauscope-*")
		if err != nil {
			return explain(err)
		}
		// Where an open file can lose its name, it vanishes however the program ends.
		_ = os.Remove(file.Name())
		s.file.Store(file)
	}
	n, err := s.file.Load().Write(data)
	s.size += int64(n)
	return explain(err)
}

func (s *spool) read(dst []byte, offset int64) error {
	if offset < int64(len(s.memory)) {
		n := copy(dst, s.memory[offset:])
		dst, offset = dst[n:], offset+int64(n)
	}
	if len(dst) == 0 {
		return nil
	}
	_, err := s.file.Load().ReadAt(dst, offset-int64(len(s.memory)))
	return explain(err)
}

func (s *spool) close() {
	if file := s.file.Load(); file != nil {
		_ = file.Close()
		_ = os.Remove(file.Name())
	}
}

// scratchFolder avoids /tmp unless the user chose it, because it is often held in memory.
func scratchFolder() string {
	const onDisk = "/var/tmp"
	if info, err := os.Stat(onDisk); os.Getenv("TMPDIR") == "" && err == nil && info.Mode().Perm()&0o002 != 0 {
		return onDisk
	}
	return os.TempDir()
}

func explain(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("the scratch file in %s failed (%w); free some space, or set TMPDIR to another folder", scratchFolder(), pathError.Err)
	}
	return err
}
