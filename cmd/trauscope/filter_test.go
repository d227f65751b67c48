package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestFilterKeepsTheMatchingRecords(t *testing.T) {
	var want strings.Builder
	for line := range strings.Lines(mustRun(t, "export", sample("faults.bin")).out) {
		if strings.Contains(line, `"crc":"bad"`) || strings.Contains(line, `"event":"sync_lost"`) {
			want.WriteString(line)
		}
	}
	o := mustRun(t, "export", "-Y", `crc == "bad" || trau.event in {"gap", "sync_lost"}`, sample("faults.bin"))
	if o.out == "" || o.out != want.String() || strings.Contains(o.err, "filter") {
		t.Errorf("got\n%s%s\nwant\n%s", o.out, o.err, &want)
	}
}

func TestFilterThatMatchesNothingSaysSo(t *testing.T) {
	o := mustRun(t, "export", "--filter", "time < 0", sample("faults.bin"))
	if o.out != "" || !strings.Contains(o.err, "note: the filter matched nothing in ") {
		t.Errorf("got %+v", o)
	}
}

func TestBadFilterIsPointedAt(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.csv")
	o := runWith(t, nil, "export", "-o", path, "-Y", "bfi && timslot == 2", sample("faults.bin"))
	want := `trauscope: filter: there is no field "timslot"; did you mean timeslot?
    bfi && timslot == 2
           ^~~~~~~
`
	if o.code != exitUsage || !strings.HasPrefix(o.err, want) {
		t.Errorf("exit %d:\n%s", o.code, o.err)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the output was created")
	}
}

func TestSecondFilterIsRefused(t *testing.T) {
	o := runWith(t, nil, "export", "-Y", "bfi", "-Y", "taf", sample("faults.bin"))
	if o.code != exitUsage || !strings.Contains(o.err, "join the filters") {
		t.Errorf("exit %d: %s", o.code, o.err)
	}
}
