package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// goPackage is a part of what "go list -json" prints.
type goPackage struct {
	ImportPath, Dir string
	Module          *struct {
		Path, Version, Dir string
		Main               bool
	}
}

// licences returns the terms of all the code of others that is in a target's binary.
func (t target) licences() ([]byte, error) {
	listing, err := t.goTool("list", "-deps", "-json=ImportPath,Dir,Module", mainPackage)
	if err != nil {
		return nil, err
	}
	var packages []goPackage
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var p goPackage
		if err := decoder.Decode(&p); err != nil {
			return nil, err
		}
		packages = append(packages, p)
	}
	return collectLicences(packages)
}

// Some packagers of Go move its licence out of GOROOT. This module of the Go project has the same text.
const licensedAsGo = "golang.org/x/sys"

func collectLicences(packages []goPackage) ([]byte, error) {
	var sections []string
	for _, p := range packages {
		if p.Module == nil || p.Module.Main {
			continue
		}
		found := false
		// Code that a module has borrowed keeps its own terms in its own folder.
		for dir, name := p.Dir, p.ImportPath; len(dir) >= len(p.Module.Dir); dir, name = filepath.Dir(dir), path.Dir(name) {
			terms, err := termsIn(dir)
			if err != nil {
				return nil, err
			}
			title := name + " " + p.Module.Version
			if name == licensedAsGo {
				title = "Go's runtime and standard library, and " + title
			}
			for _, f := range terms {
				found = true
				sections = append(sections, fmt.Sprintf("\n==== %s: %s ====\n\n%s\n", title, f.path, bytes.TrimRight(f.content, "\n")))
			}
		}
		if !found {
			return nil, fmt.Errorf("%s has no licence file in %s; find its terms before you ship it", p.ImportPath, p.Module.Dir)
		}
	}
	slices.Sort(sections)
	return []byte("The program contains the following works of others, under these terms.\n" + strings.Join(slices.Compact(sections), "")), nil
}

func termsIn(dir string) ([]file, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var terms []file
	for _, entry := range entries {
		stem, extension, _ := strings.Cut(strings.ToUpper(entry.Name()), ".")
		if entry.IsDir() || extension == "GO" || !slices.Contains([]string{"LICENSE", "LICENCE", "COPYING", "NOTICE", "PATENTS"}, stem) {
			continue
		}
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		}
		terms = append(terms, file{path: entry.Name(), content: content})
	}
	return terms, nil
}
