package wireshark

import (
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// Profile is the name of the configuration profile.
const Profile = "TRAU"

var (
	//go:embed profile/preferences
	preferences []byte
	//go:embed profile/colorfilters
	colorFilters []byte
)

// Outcome is what became of a file.
type Outcome string

// The outcomes.
const (
	Written   Outcome = "wrote"
	Unchanged Outcome = "up to date"
	Removed   Outcome = "removed"
	Kept      Outcome = "kept" // it is the user's own, or was edited
)

// Installation is what goes into Wireshark's folders.
type Installation struct {
	Folders   Folders
	Dissector []byte
	// Program is trauscope itself. A copy outlives "go run", stays in step with the
	// dissector, and spares Windows a batch file, whose shell would read the arguments.
	Program []byte
	Report  func(outcome Outcome, path string)
}

type file struct {
	path    string
	content []byte
	mode    fs.FileMode
}

func (in *Installation) files() []file {
	f := in.Folders
	files := []file{
		{filepath.Join(f.lib, "plugins", "trau.lua"), in.Dissector, 0o644},
		{filepath.Join(f.profile(), "preferences"), preferences, 0o644},
		{filepath.Join(f.profile(), "colorfilters"), colorFilters, 0o644},
	}
	bridge := filepath.Join(f.lib, "extcap", Interface)
	if f.windows {
		return append(files, file{bridge + ".exe", in.Program, 0o755})
	}
	files = append(files, file{bridge, in.Program, 0o755})
	if f.config == f.lib {
		return files
	}
	script := "#!/bin/sh\n# Wireshark before 4.2 looks for trauscope here.\nexec '" + strings.ReplaceAll(bridge, "'", `'\''`) + "' \"$@\"\n"
	return append(files, file{filepath.Join(f.config, "extcap", Interface), []byte(script), 0o755})
}

// Install writes every file that is missing or is as an earlier Install left it.
func (in *Installation) Install() error {
	earlier, err := in.readReceipt()
	if err != nil {
		return err
	}
	var receipt strings.Builder
	var failures []error
	for _, f := range in.files() {
		found, err := f.inspect(earlier)
		switch {
		case err != nil:
		case found == foreign:
			in.Report(Kept, f.path)
		case found == current:
			in.Report(Unchanged, f.path)
		default:
			if err = f.write(); err == nil {
				in.Report(Written, f.path)
			}
		}
		// A file that could not be replaced is still ours the next time.
		if content, readErr := os.ReadFile(f.path); readErr == nil && found != foreign {
			receipt.WriteString(f.entry(content))
		}
		failures = append(failures, explain(f.path, err))
	}
	if list := (file{in.Folders.receipt(), []byte(receipt.String()), 0o644}); receipt.String() != earlier {
		if err = list.write(); err == nil {
			in.Report(Written, list.path)
		}
		failures = append(failures, explain(list.path, err))
	}
	return errors.Join(failures...)
}

// Uninstall removes the files that are as Install left them.
func (in *Installation) Uninstall() error {
	earlier, err := in.readReceipt()
	if err != nil {
		return err
	}
	var failures []error
	for _, f := range in.files() {
		switch found, err := f.inspect(earlier); {
		case err != nil:
			failures = append(failures, explain(f.path, err))
		case found == foreign:
			in.Report(Kept, f.path)
		case found != missing:
			failures = append(failures, in.remove(f.path))
		}
	}
	if info, err := os.Lstat(in.Folders.profile()); err == nil && info.IsDir() {
		_ = os.Remove(in.Folders.profile()) // it stays if Wireshark or the user has put files there
	}
	if err := errors.Join(failures...); err != nil || earlier == "" {
		return err
	}
	return in.remove(in.Folders.receipt())
}

func (in *Installation) remove(path string) error {
	err := os.Remove(path)
	if err == nil {
		in.Report(Removed, path)
	}
	return explain(path, err)
}

func (in *Installation) readReceipt() (string, error) {
	content, err := os.ReadFile(in.Folders.receipt())
	if errors.Is(err, fs.ErrNotExist) {
		return "", nil
	}
	return string(content), explain(in.Folders.receipt(), err)
}

type state uint8

const (
	foreign state = iota
	missing
	current
	outdated
)

// entry is a line of the receipt. It has no folder, so that a home may move.
func (f file) entry(content []byte) string {
	return fmt.Sprintf("%x  %s\n", sha256.Sum256(content), filepath.Base(f.path))
}

func (f file) inspect(receipt string) (state, error) {
	info, err := os.Lstat(f.path)
	if errors.Is(err, fs.ErrNotExist) {
		return missing, nil
	} else if err != nil || !info.Mode().IsRegular() {
		return foreign, err
	}
	content, err := os.ReadFile(f.path)
	switch entry := f.entry(content); {
	case err != nil:
		return foreign, err
	case entry == f.entry(f.content):
		return current, nil
	case strings.Contains(receipt, entry):
		return outdated, nil
	}
	return foreign, nil
}

// write replaces the file in one step, so that Wireshark never loads half of it.
func (f file) write() error {
	if err := os.MkdirAll(filepath.Dir(f.path), 0o755); err != nil {
		return err
	}
	draft, err := os.CreateTemp(filepath.Dir(f.path), ".trauscope-*")
	if err != nil {
		return err
	}
	defer os.Remove(draft.Name()) // it is gone after the rename
	_, err = draft.Write(f.content)
	if err = errors.Join(err, draft.Close(), os.Chmod(draft.Name(), f.mode)); err != nil {
		return err
	}
	return os.Rename(draft.Name(), f.path)
}

func explain(path string, err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("%s: %w; close Wireshark, check that you may write to the folder, and try again", path, err)
}
