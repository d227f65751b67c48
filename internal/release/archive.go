package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"slices"
	"strings"
	"time"
)

// file is a member of an archive. The path of a folder ends in a slash.
type file struct {
	path       string
	content    []byte
	executable bool
}

func (f file) isFolder() bool { return strings.HasSuffix(f.path, "/") }

func (f file) mode() fs.FileMode {
	if f.executable || f.isFolder() {
		return 0o755
	}
	return 0o644
}

func (r *release) archive(t target, binary, licences []byte) (file, error) {
	name := program + "-" + r.version + "-" + t.name
	files := append([]file{
		{path: t.executable(), content: binary, executable: true},
		{path: "THIRD-PARTY-LICENCES.txt", content: licences},
		{path: "trau.lua", content: r.plugin},
	}, r.docs...)
	if t.system == "windows" {
		content, err := zipped(under(name+"/", files), r.time)
		return file{path: name + ".zip", content: content}, err
	}
	content, err := tarball(under(name+"/", append(files,
		file{path: program + ".1", content: r.manual},
		file{path: "completions/" + program + ".bash", content: r.completions.bash},
		file{path: "completions/_" + program, content: r.completions.zsh},
		file{path: "completions/" + program + ".fish", content: r.completions.fish},
	)), r.time)
	return file{path: name + ".tar.gz", content: content}, err
}

func under(folder string, files []file) []file {
	moved := slices.Clone(files)
	for i := range moved {
		moved[i].path = folder + moved[i].path
	}
	return moved
}

// withFolders sorts files and puts each folder before its contents, as dpkg needs.
func withFolders(files []file) []file {
	all := slices.Clone(files)
	for _, f := range files {
		for i, r := range f.path {
			if r == '/' {
				all = append(all, file{path: f.path[:i+1]})
			}
		}
	}
	slices.SortFunc(all, func(a, b file) int { return strings.Compare(a.path, b.path) })
	return slices.CompactFunc(all, func(a, b file) bool { return a.path == b.path })
}

func tarball(files []file, at time.Time) ([]byte, error) {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for _, f := range withFolders(files) {
		header := tar.Header{
			Typeflag: tar.TypeReg, Name: f.path, Size: int64(len(f.content)), Mode: int64(f.mode()),
			ModTime: at, Uname: "root", Gname: "root", Format: tar.FormatGNU, // dpkg reads no PAX headers
		}
		if f.isFolder() {
			header.Typeflag = tar.TypeDir
		}
		if err := w.WriteHeader(&header); err != nil {
			return nil, err
		}
		if _, err := w.Write(f.content); err != nil {
			return nil, err
		}
	}
	if err := w.Close(); err != nil {
		return nil, err
	}
	return gzipped(out.Bytes())
}

func gzipped(content []byte) ([]byte, error) {
	var out bytes.Buffer
	w, err := gzip.NewWriterLevel(&out, gzip.BestCompression)
	if err != nil {
		return nil, err
	}
	_, err = w.Write(content)
	err = errors.Join(err, w.Close())
	return out.Bytes(), err
}

func zipped(files []file, at time.Time) ([]byte, error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for _, f := range files {
		header := zip.FileHeader{Name: f.path, Method: zip.Deflate, Modified: at}
		header.SetMode(f.mode())
		member, err := w.CreateHeader(&header)
		if err != nil {
			return nil, err
		}
		if _, err := member.Write(f.content); err != nil {
			return nil, err
		}
	}
	err := w.Close()
	return out.Bytes(), err
}
