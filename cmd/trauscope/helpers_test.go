package main

import (
	"bytes"
	"encoding/json"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the golden files")

type outcome struct {
	code     int
	out, err string
}

func runWith(t testing.TB, stdin []byte, args ...string) outcome {
	t.Helper()
	var out, err bytes.Buffer
	code := run(t.Context(), args, &console{in: bytes.NewReader(stdin), out: &out, err: &err})
	return outcome{code, out.String(), err.String()}
}

// mustRun runs a command that has to succeed.
func mustRun(t testing.TB, args ...string) outcome {
	t.Helper()
	o := runWith(t, nil, args...)
	if o.code != exitDone {
		t.Fatalf("%v: exit %d: %s", args, o.code, o.err)
	}
	return o
}

func sample(name string) string { return filepath.Join("..", "..", "samples", name) }

// generated writes a capture from flags that are separated by spaces.
func generated(t testing.TB, name, flags string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	mustRun(t, append([]string{"generate", "-o", path}, strings.Fields(flags)...)...)
	return path
}

func written(t *testing.T, name string, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, content, 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func contentOf(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return content
}

// record is the keys that the tests look at.
type record struct {
	Kind, Event, Type, Dir, Raw, CRC, UTC string
	Time, Length                          float64
	Line, Timeslot, Rate, Subslot         int
	Offset                                int64
}

func recordsOf(t *testing.T, jsonLines string) []record {
	t.Helper()
	var records []record
	for line := range strings.Lines(jsonLines) {
		var r record
		if err := json.Unmarshal([]byte(line), &r); err != nil {
			t.Fatalf("%v in %s", err, line)
		}
		if len(records) > 0 && r.Time < records[len(records)-1].Time {
			t.Fatalf("out of order: %s", line)
		}
		records = append(records, r)
	}
	return records
}

// expectGolden compares with a file; -update rewrites it.
func expectGolden(t *testing.T, path, got string) {
	t.Helper()
	if *update {
		if err := os.WriteFile(path, []byte(got), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	want, lines := strings.Split(string(contentOf(t, path)), "\n"), strings.Split(got, "\n")
	for i := range max(len(want), len(lines)) {
		if i >= len(want) || i >= len(lines) || want[i] != lines[i] {
			t.Fatalf("%s differs at line %d; if intended, rerun with -update\n-%s\n+%s",
				path, i+1, strings.Join(want[min(i, len(want)):min(i+1, len(want))], ""), strings.Join(lines[min(i, len(lines)):min(i+1, len(lines))], ""))
		}
	}
}
