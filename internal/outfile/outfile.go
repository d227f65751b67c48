// Package outfile writes a file that appears under its name whole or not at all.
package outfile

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync"
	"syscall"
)

// File is an output being written. It is not buffered.
type File struct {
	name   string // as the user gave it
	target string // what the temporary file becomes; empty when writing directly
	file   *os.File

	mutex  sync.Mutex // lets a signal handler call Abort
	failed error
	ended  bool
}

// Create starts the output called name, unless that is one of inputs, among
// which "-" is standard input. Devices and FIFOs are written directly.
func Create(name string, inputs []string) (*File, error) {
	if name == "" {
		return nil, errors.New("the output has no name; give a file name after -o")
	}
	existing, err := os.Stat(name)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return createTemporary(name, nil)
	case err != nil:
		return nil, Explain(name, err)
	case existing.IsDir():
		return nil, fmt.Errorf("%s: is a folder; name a file in it", name)
	case existing.Mode()&fs.ModeCharDevice == 0 && isInput(existing, inputs):
		return nil, fmt.Errorf("%s: is also an input and would be overwritten; choose another name", name)
	}
	// Opening also proves that a file to be replaced is not write-protected.
	file, err := os.OpenFile(name, os.O_WRONLY|appendIfStream(existing), 0)
	if err != nil {
		return nil, Explain(name, err)
	}
	if !existing.Mode().IsRegular() || isStandardStream(existing) {
		return &File{name: name, file: file}, nil
	}
	_ = file.Close()
	return createTemporary(name, existing)
}

func isInput(output fs.FileInfo, inputs []string) bool {
	for _, input := range inputs {
		info, err := os.Stat(input)
		if input == "-" {
			info, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(output, info) {
			return true
		}
	}
	return false
}

// isStandardStream is true for /dev/stdout when the shell points it at a file.
// Replacing that file would cut it off from the shell.
func isStandardStream(output fs.FileInfo) bool {
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(output, info) {
			return true
		}
	}
	return false
}

func appendIfStream(output fs.FileInfo) int {
	if output.Mode().IsRegular() && isStandardStream(output) {
		return os.O_APPEND
	}
	return 0
}

func createTemporary(name string, replaced fs.FileInfo) (*File, error) {
	target := followLinks(name)
	mode := fs.FileMode(0o666)
	if replaced != nil {
		mode = replaced.Mode().Perm()
	}
	folder, _ := filepath.Split(target)
	file, err := os.OpenFile(folder+".trauscope-"+rand.Text()[:10]+".part", os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return nil, Explain(name, err)
	}
	if replaced != nil {
		// This undoes the umask. File systems without modes refuse, harmlessly.
		_ = file.Chmod(mode)
	}
	return &File{name: name, target: target, file: file}, nil
}

// followLinks also follows a link to a file that does not exist yet. Paths are
// not cleaned, since ".." after a linked folder is not its lexical parent.
func followLinks(name string) string {
	const mostLinks = 255
	for range mostLinks {
		next, err := os.Readlink(name)
		if err != nil {
			break
		}
		if !filepath.IsAbs(next) {
			folder, _ := filepath.Split(name)
			next = folder + next
		}
		name = next
	}
	return name
}

// Write implements io.Writer. After an error, Commit fails too.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	if err != nil {
		err = Explain(f.name, err)
		f.mutex.Lock()
		defer f.mutex.Unlock()
		f.failed = err
	}
	return n, err
}

// Commit gives the file its name. If it fails, what had that name is unchanged.
func (f *File) Commit() error {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if f.ended {
		return f.failed
	}
	f.ended = true
	if f.failed == nil {
		if err := f.publish(); err != nil {
			f.failed = Explain(f.name, err)
		}
	}
	if f.failed != nil {
		f.discard()
	}
	return f.failed
}

func (f *File) publish() error {
	if f.target == "" {
		return f.file.Close()
	}
	if err := f.file.Sync(); err != nil && !errors.Is(err, errors.ErrUnsupported) {
		return err
	}
	if err := f.file.Close(); err != nil {
		return err
	}
	return os.Rename(f.file.Name(), f.target)
}

// Abort discards what was written. It does nothing after Commit, so it can be deferred.
func (f *File) Abort() {
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if !f.ended {
		f.ended, f.failed = true, fmt.Errorf("%s: writing was abandoned", f.name)
		f.discard()
	}
}

func (f *File) discard() {
	_ = f.file.Close()
	if f.target != "" {
		_ = os.Remove(f.file.Name())
	}
}

// Explain names the user's file rather than the temporary one, and adds the remedy.
func Explain(name string, err error) error {
	if inner := errors.Unwrap(err); inner != nil {
		err = inner
	}
	remedy := "check the name and the device, or write elsewhere"
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, syscall.ENOTDIR):
		remedy = "create its folder first, or choose one that exists"
	case errors.Is(err, fs.ErrPermission), errors.Is(err, syscall.EROFS):
		remedy = "choose a folder and a file that you may write to"
	case errors.Is(err, syscall.ENOSPC), errors.Is(err, syscall.EDQUOT):
		remedy = "free some space, or write to another disk"
	}
	return fmt.Errorf("%s: cannot be written (%w); %s", name, err, remedy)
}
