package main

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
)

func TestGolden(t *testing.T) {
	for name, args := range map[string][]string{
		"frames.jsonl": {"export", "--params", sample("frames.hex")},
		"frames.csv":   {"export", "--format", "csv", "-e", "time,class,mode", "-e", "trau.cmr", sample("frames.hex")},
		"faults.txt":   {"export", "--format", "text", sample("faults.bin")},
		"tree.txt":     {"export", "-V", generated(t, "one.hex", "--format hex --seconds 0.02 --call hr8")},
	} {
		expectGolden(t, filepath.Join("testdata", name+".golden"), mustRun(t, args...).out)
	}
}

func TestSamplesAndFieldReferenceAreCurrent(t *testing.T) {
	const directive = "//go:generate go run ../cmd/trauscope generate -o "
	checked := 0
	for line := range strings.Lines(string(contentOf(t, sample("samples.go")))) {
		if rest, found := strings.CutPrefix(line, directive); found {
			name, flags, _ := strings.Cut(rest, " ")
			if checked++; !bytes.Equal(contentOf(t, generated(t, name, flags)), contentOf(t, sample(name))) {
				t.Errorf("samples/%s is stale; run go generate ./...", name)
			}
		}
	}
	if checked == 0 {
		t.Error("found no samples")
	}
	if string(contentOf(t, "../../docs/fields.md")) != mustRun(t, "fields", "--markdown").out {
		t.Error("docs/fields.md is stale; run go generate ./...")
	}
}

func TestEveryWayToStoreATimeslotGivesTheSameRecords(t *testing.T) {
	const calls = "--seconds 2 --call fr,subslot=1,start=0.1 --call amr8,subslot=6,dtx "
	raw := generated(t, "plain.bin", calls)
	want := mustRun(t, "export", raw).out
	if len(recordsOf(t, want)) != 197 {
		t.Fatalf("%d records, want 195 frames and 2 events", len(recordsOf(t, want)))
	}
	for flags, note := range map[string]string{
		"--format dump": "--dir", "--bit-order lsb": "reversed", "--invert yes": "inverted", "--format dump --bit-order lsb --invert yes": "lsb",
	} {
		if got := mustRun(t, "export", generated(t, "stored", calls+flags)); got.out != want || !strings.Contains(got.err, note) {
			t.Errorf("%s: other records, or no %q in %q", flags, note, got.err)
		}
	}
	if got := runWith(t, contentOf(t, raw), "export", "-"); got.out != want {
		t.Error("standard input gives other records")
	}
}

func TestHexExportReadsBackAsTheSameFrames(t *testing.T) {
	want := mustRun(t, "export", sample("frames.hex")).out
	if got := runWith(t, []byte(mustRun(t, "export", "--format", "hex", sample("frames.hex")).out), "export", "-"); got.out != want {
		t.Error("the records differ")
	}
}

func TestAFrameWithADigitMissingIsNamedAndTheRestKept(t *testing.T) {
	lines := strings.SplitAfter(string(contentOf(t, sample("frames.hex"))), "\n")
	lines[3] = lines[3][1:]
	got := mustRun(t, "export", written(t, "typed.txt", []byte("My capture\n"+strings.Join(lines, ""))))
	records := recordsOf(t, got.out)
	if !strings.Contains(got.err, "typed.txt: line 5: 79 hex digits") || len(records) != 10 || records[9].Offset != 9*160 {
		t.Errorf("%d records, the last at %d, and %q", len(records), records[len(records)-1].Offset, got.err)
	}
}

func TestMistakesGetAnExitCodeAndASentence(t *testing.T) {
	calls := sample("calls.bin")
	for _, c := range []struct {
		code int
		say  string
		args []string
	}{
		{exitFailed, "missing.bin: no such file", []string{"export", "missing.bin"}},
		{exitFailed, "is empty", []string{"export", written(t, "empty", nil)}},
		{exitFailed, "PDF", []string{"export", written(t, "a.pdf", []byte("%PDF-1.7\n"))}},
		{exitFailed, `\x1b`, []string{"export", "\x1b[2J"}},
		{exitFailed, "folder", []string{"export", "-o", filepath.Join(t.TempDir(), "no", "x.json"), calls}},
		{exitDone, "an idle pattern", []string{"export", written(t, "idle", bytes.Repeat([]byte{0x55}, 9000))}},
		{exitDone, "PCM audio", []string{"export", generated(t, "pcm", "--fill 1=pcm")}},
		{exitUsage, "no capture given", []string{"export"}},
		{exitUsage, "did you mean bfi?", []string{"export", "-e", "bif", calls}},
		{exitUsage, "use ul, dl", []string{"export", "--dir", "up", calls}},
		{exitUsage, "2,5-8", []string{"export", "--timeslots", "8-5", calls}},
		{exitUsage, "use one of auto, 8, 16", []string{"export", "--rate", "9", calls}},
		{exitUsage, "same bits", []string{"generate", "--call", "efr", "--call", "hr8,subslot=1"}},
		{exitUsage, "has no mode 12.2", []string{"generate", "--call", "amr8,modes=12.2"}},
	} {
		if got := runWith(t, nil, c.args...); got.code != c.code || !strings.Contains(got.err, c.say) || got.out != "" {
			t.Errorf("%q: exit %d, %q; want exit %d and %q", c.args, got.code, got.err, c.code, c.say)
		}
	}
}

func TestOutputNeverReplacesAnInputOrLeavesHalfAFile(t *testing.T) {
	capture := contentOf(t, sample("calls.bin"))
	input := written(t, "in.bin", capture)
	if got := runWith(t, nil, "export", "-o", input, input); got.code == exitDone || !bytes.Equal(contentOf(t, input), capture) {
		t.Errorf("exit %d, or the input changed", got.code)
	}
	earlier := written(t, "out.json", []byte("earlier"))
	runWith(t, nil, "export", "-o", earlier, "missing.bin")
	if files, _ := os.ReadDir(filepath.Dir(earlier)); string(contentOf(t, earlier)) != "earlier" || len(files) != 1 {
		t.Error("a failed run touched the folder")
	}
	got := runWith(t, nil, "export", "-o", earlier, input, "missing.bin")
	if content := contentOf(t, earlier); got.code != exitFailed || !bytes.HasSuffix(content, []byte("}\n]\n")) {
		t.Errorf("exit %d; want 1, after everything readable was written", got.code)
	}
}

type failingWriter struct{ err error }

func (w failingWriter) Write([]byte) (int, error) { return 0, w.err }

func TestAClosedPipeIsQuietAndAFullDiskIsNot(t *testing.T) {
	for errno, want := range map[syscall.Errno]int{syscall.EPIPE: exitDone, syscall.ENOSPC: exitFailed} {
		var said bytes.Buffer
		code := run(t.Context(), []string{"export", "--dir", "ul", sample("calls.bin")}, &console{out: failingWriter{errno}, err: &said})
		if code != want || (said.Len() == 0) != (want == exitDone) {
			t.Errorf("%v: exit %d and %q", errno, code, said.String())
		}
	}
}

func TestDirectionFlagIsByLine(t *testing.T) {
	capture := generated(t, "amr8.bin", "--seconds 0.2 --call amr8")
	for _, r := range slices.DeleteFunc(recordsOf(t, mustRun(t, "export", "--dir", "dl,ul", capture, capture).out), isEvent) {
		if r.Dir != []string{"dl", "ul"}[r.Line] {
			t.Fatalf("line %d is %q", r.Line, r.Dir)
		}
	}
}

func isEvent(r record) bool { return r.Kind == "event" }
