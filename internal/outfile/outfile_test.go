//go:build unix

package outfile

import (
	"errors"
	"io"
	"os"
	"strings"
	"syscall"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func start(t *testing.T, name string) *File {
	t.Helper()
	f, err := Create(name, nil)
	must(t, err)
	_, err = io.WriteString(f, "new")
	must(t, err)
	return f
}

func expect(t *testing.T, name, content string, mode os.FileMode) {
	t.Helper()
	got, err := os.ReadFile(name)
	must(t, err)
	info, err := os.Stat(name)
	must(t, err)
	if string(got) != content || info.Mode() != mode {
		t.Errorf("%s holds %q with mode %v, want %q with %v", name, got, info.Mode(), content, mode)
	}
}

func TestReplacesOnlyOnCommit(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("out", []byte("old"), 0o600))
	must(t, os.Chmod("out", 0o666))
	must(t, os.Symlink("out", "link"))
	start(t, "link").Abort()
	f := start(t, "link")
	expect(t, "out", "old", 0o666)
	must(t, f.Commit())
	f.Abort()
	expect(t, "out", "new", 0o666)
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("left behind: %v", entries)
	}
}

func TestNewFileBehindLinkHonoursUmask(t *testing.T) {
	t.Chdir(t.TempDir())
	defer syscall.Umask(syscall.Umask(0o027))
	must(t, os.Symlink("out", "link"))
	must(t, start(t, "link").Commit())
	expect(t, "out", "new", 0o640)
}

func TestRefusals(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("in", nil, 0o600))
	must(t, os.Symlink("in", "soft"))
	must(t, os.Link("in", "hard"))
	stdin, err := os.Open("in")
	must(t, err)
	defer stdin.Close()
	defer func(original *os.File) { os.Stdin = original }(os.Stdin)
	os.Stdin = stdin
	for _, c := range []struct{ name, input, want string }{
		{"in", "./in", "also an input"},
		{"soft", "in", "also an input"},
		{"hard", "in", "also an input"},
		{"in", "-", "also an input"},
		{".", "in", "is a folder"},
		{"missing/out", "in", "create its folder"},
	} {
		if _, err := Create(c.name, []string{c.input}); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("Create(%q, %q) = %v, want %q", c.name, c.input, err, c.want)
		}
	}
}

func TestFIFOIsWrittenDirectly(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("fifo", 0o600))
	reader, err := os.OpenFile("fifo", os.O_RDONLY|syscall.O_NONBLOCK, 0)
	must(t, err)
	defer reader.Close()
	must(t, start(t, "fifo").Commit())
	if got, err := io.ReadAll(reader); string(got) != "new" {
		t.Errorf("read %q, %v", got, err)
	}
}

func TestFullDisk(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip(err)
	}
	f, err := Create("/dev/full", nil)
	must(t, err)
	defer f.Abort()
	if f.target != "" {
		t.Fatal("a device would be replaced")
	}
	if _, err = io.WriteString(f, "x"); !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), "free some space") {
		t.Errorf("Write: %v", err)
	}
	if f.Commit() == nil {
		t.Error("Commit succeeded after a failed write")
	}
}
