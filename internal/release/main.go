// Release builds the archives and Debian packages into dist/. It needs only Go:
//
//	go run ./internal/release [-maintainer 'NAME <ADDRESS>'] [TARGET...]
//
// The same commit and Go version give the same bytes.
package main

import (
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/trauscope/trauscope/internal/buildinfo"
)

const (
	program = "trauscope"
	folder  = "dist"
	// A package must have a maintainer. This address can reach nobody (RFC 2606).
	noMaintainer = "trauscope project <nobody@trauscope.invalid>"
)

// release is what all targets share.
type release struct {
	version     string
	time        time.Time // of every file
	maintainer  string
	docs        []file
	manual      []byte
	plugin      []byte
	completions struct{ bash, zsh, fish []byte }
}

func main() {
	log.SetFlags(0)
	log.SetPrefix("release: ")
	maintainer := flag.String("maintainer", noMaintainer, "the Debian packages' `NAME <ADDRESS>`")
	flag.Parse()
	if err := run(*maintainer, flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(maintainer string, names []string) error {
	chosen, err := chooseTargets(names)
	if err != nil {
		return err
	}
	if strings.ContainsAny(maintainer, "\r\n") || !strings.Contains(maintainer, " <") || !strings.HasSuffix(maintainer, ">") {
		return fmt.Errorf("-maintainer %q: write it as NAME <ADDRESS>", maintainer)
	}
	if _, err := os.Stat(mainPackage); err != nil {
		return errors.New("run this in the top folder of a clone: go run ./internal/release")
	}
	scratch, err := os.MkdirTemp("", "trauscope-release-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	r, err := prepare(scratch)
	if err != nil {
		return err
	}
	r.maintainer = maintainer
	var sums []byte
	for _, t := range chosen {
		packages, err := r.pack(t, scratch)
		if err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
		for _, p := range packages {
			if err := publish(p); err != nil {
				return err
			}
			sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(p.content), p.path)
		}
	}
	return publish(file{path: "SHA256SUMS", content: sums})
}

// pack builds a target and returns its archive and, for Linux, its Debian package.
func (r *release) pack(t target, scratch string) ([]file, error) {
	path, err := t.build(scratch)
	if err != nil {
		return nil, err
	}
	binary, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	licences, err := t.licences()
	if err != nil {
		return nil, err
	}
	archive, err := r.archive(t, binary, licences)
	if err != nil || t.debian == "" {
		return []file{archive}, err
	}
	deb, err := r.deb(t, binary, licences)
	return []file{archive, deb}, err
}

func publish(f file) error {
	if err := os.MkdirAll(folder, 0o755); err != nil {
		return err
	}
	path := filepath.Join(folder, f.path)
	if err := os.WriteFile(path, f.content, 0o644); err != nil {
		return err
	}
	fmt.Println(path)
	return nil
}

// stamp names a release after the build of its program.
func stamp(build buildinfo.Build) (version string, at time.Time) {
	if build.Version == buildinfo.Development || build.Time.IsZero() {
		return "0.0.0-devel", time.Date(1980, 1, 1, 0, 0, 0, 0, time.UTC) // the earliest in a zip file
	}
	return strings.TrimPrefix(build.Version, "v"), build.Time.UTC()
}
