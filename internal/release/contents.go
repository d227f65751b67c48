package main

import (
	stamped "debug/buildinfo"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"runtime"
	"strings"

	"github.com/trauscope/trauscope/internal/buildinfo"
)

// prepare builds the program for this machine, and has it write the files that describe it.
func prepare(scratch string) (*release, error) {
	path, err := target{system: runtime.GOOS, processor: runtime.GOARCH}.build(scratch)
	if err != nil {
		return nil, err
	}
	info, err := stamped.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r, build := &release{}, buildinfo.Of(info)
	r.version, r.time = stamp(build)
	if build.Commit == "" {
		log.Print("warning: Go has recorded no commit; for a version, build in a git clone")
	} else if strings.HasSuffix(r.version, "+dirty") {
		log.Print("warning: the clone has uncommitted changes")
	}
	for _, printed := range []struct {
		args string
		into *[]byte
	}{
		{"manual", &r.manual},
		{"wireshark lua", &r.plugin},
		{"completion bash", &r.completions.bash},
		{"completion zsh", &r.completions.zsh},
		{"completion fish", &r.completions.fish},
	} {
		if *printed.into, err = output(exec.Command(path, strings.Fields(printed.args)...)); err != nil {
			return nil, err
		}
	}
	r.docs, err = readDocs(os.DirFS("."))
	return r, err
}

// readDocs keeps the paths, so that the links between the pages hold.
func readDocs(clone fs.FS) ([]file, error) {
	var docs []file
	for _, pattern := range []string{"README.md", "docs/*.md", "docs/*.png"} {
		paths, err := fs.Glob(clone, pattern)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			content, err := fs.ReadFile(clone, path)
			if err != nil {
				return nil, err
			}
			docs = append(docs, file{path: path, content: content})
		}
	}
	return docs, nil
}
