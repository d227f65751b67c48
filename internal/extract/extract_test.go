package extract

import (
	"bytes"
	"cmp"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/amrfile"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/testrecord"
	"github.com/trauscope/trauscope/pcapio"
)

const ms = time.Millisecond

// built returns a frame whose D bits repeat an octet.
func built(t *testing.T, format string, dir trau.Direction, octet byte, values testrecord.Values) trau.Frame {
	t.Helper()
	b := trau.NewBuilder(trau.FormatByID(format), dir)
	key := "d"
	if trau.FormatByID(format).Payload != nil {
		key = "codec_bits"
	}
	b.SetBits(trau.FieldByKey(key), bytes.Repeat([]byte{octet}, 40))
	for key, value := range values {
		b.Set(trau.FieldByKey(key), value)
	}
	frame, err := b.Frame()
	if err != nil {
		t.Fatal(err)
	}
	return frame
}

// script has a letter for each 20 ms of a line: f FR, e EFR, b bad FR, d damaged FR, s the SID of EFR, i idle, . nothing.
func script(t *testing.T, number int, start time.Duration, letters string) (records []dissect.Record) {
	t.Helper()
	dir, line := trau.Uplink+trau.Direction(number), &pcapio.Line{Number: number}
	fr := built(t, "fr", dir, 0x5a, nil)
	bits := *fr.Bits()
	bits.SetBit(32, 0)
	frames := map[rune]trau.Frame{
		'f': fr, 'e': built(t, "efr", dir, 0x5a, nil), 'd': trau.Decode(trau.Rate16, bits), 'i': built(t, "idle", dir, 0xff, nil),
		'b': built(t, "fr", trau.Uplink, 0x5a, testrecord.Values{"bfi": 1}),
		's': built(t, "efr", dir, 0xff, testrecord.Values{"class": int(trau.SIDValid)}),
	}
	for i, letter := range letters {
		if frame, sent := frames[letter]; sent {
			records = append(records, dissect.Record{
				Line: line, Time: start + time.Duration(i)*calls.FrameTime, Frame: frame, Place: dissect.Place{Timeslot: 2, Rate: trau.Rate16, Subslot: 1},
			})
		}
	}
	return records
}

// run returns the files by name, and the notices.
func run(t *testing.T, records ...[]dissect.Record) (files map[string]string, said string) {
	t.Helper()
	e, err := New(&calls.Tracker{Pairs: [][2]int{{0, 1}}}, Options{Folder: t.TempDir(), Notify: func(n pcapio.Notice) { said += n.Text }})
	if err != nil {
		t.Fatal(err)
	}
	all := slices.Concat(records...)
	slices.SortStableFunc(all, func(a, b dissect.Record) int { return cmp.Compare(a.Time, b.Time) })
	for i := range all {
		e.Write(&all[i])
	}
	paths, err := e.Close()
	if err != nil {
		t.Fatal(err)
	}
	files = map[string]string{}
	for _, path := range paths {
		content, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[filepath.Base(path)] = string(content)
	}
	return files, said
}

// outline has x for each frame of speech, and . for each filler.
func outline(content string) string {
	var letters strings.Builder
	content, isAMR := strings.CutPrefix(content, amrfile.Magic)
	for content != "" {
		size, letter := len(silentFR), "x"
		if isAMR {
			size = amrfile.FrameSize(content[0])
		}
		if content[:size] == silentFR || content[:size] == "\x7c" {
			letter = "."
		}
		letters.WriteString(letter)
		content = content[size:]
	}
	return letters.String()
}

func TestEveryFrameKeepsItsPlace(t *testing.T) {
	type files = map[string]string
	for name, c := range map[string]struct {
		up, down string
		want     files
	}{
		"late downlink":     {"ffffff", "..ffff", files{"0-ul-fr.gsm": "xxxxxx", "1-dl-fr.gsm": "..xxxx"}},
		"unusable frames":   {"fff.fbfdfif...fi", "", files{"0-ul-fr.gsm": "xxx.x.x.x.x...x."}},
		"SID":               {"eeesse", "eeesse", files{"0-ul-efr.amr": "xxx..x", "1-dl-efr.amr": "xxx..x"}},
		"change of codec":   {"fffeeee", "", files{"0-ul-fr.gsm": "xxx", "0-ul-efr.amr": "...xxxx"}},
		"and back":          {"fffeeefff", "", files{"0-ul-fr.gsm": "xxx...xxx", "0-ul-efr.amr": "...xxx"}},
		"flipped type code": {"efffeffeefe", "", files{"0-ul-fr.gsm": ".xxx.xx..x."}},
		"stray among idle":  {"iiifiii", "", files{}},
		"two frames":        {"ff", "", files{"0-fr.gsm": "xx"}},
	} {
		contents, _ := run(t, script(t, 0, 1500*ms, c.up), script(t, 1, 1507*ms, c.down))
		got := files{}
		for name, content := range contents {
			got[strings.TrimPrefix(name, "ts02-16k1-0001.500s-line")] = outline(content)
		}
		if !maps.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", name, got, c.want)
		}
	}
}

const uplinkFR = "ts02-16k1-0000.000s-line0-ul-fr.gsm"

func TestTimeAlignmentIsNoLoss(t *testing.T) {
	for shift, want := range map[time.Duration]string{19625 * time.Microsecond: "xxxxxx", -250 * time.Microsecond: "xxxxxx", 19750 * time.Microsecond: "xxx.xxx"} {
		if files, _ := run(t, script(t, 0, 0, "fff"), script(t, 0, 60*ms+shift, "fff")); outline(files[uplinkFR]) != want {
			t.Errorf("%v: got %s, want %s", shift, outline(files[uplinkFR]), want)
		}
	}
}

func TestLongPauseIsCutInBothDirections(t *testing.T) {
	const year = 365 * 24 * time.Hour
	files, said := run(t, script(t, 0, 0, "fff"), script(t, 1, 0, "fff"), script(t, 0, year, "fff"), script(t, 1, year, "..f"))
	pause := strings.Repeat(".", int(longestPause/calls.FrameTime)-1)
	if outline(files[uplinkFR]) != "xxx"+pause+"xxx" || outline(files["ts02-16k1-0000.000s-line1-dl-fr.gsm"]) != "xxx"+pause+"..x" {
		t.Errorf("the directions are out of step, or the pause is not %v", longestPause)
	}
	if !strings.Contains(said, "cut to 5 minutes") {
		t.Errorf("said %q", said)
	}
}

func TestData(t *testing.T) {
	// Each block begins 63 bits after the one before, so D bits of 0x80 put a one in every eighth place.
	block := func(n int) string {
		rows := []byte{0, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80}
		for bit := range 63 {
			if (63*n+bit)%8 == 0 {
				rows[1+bit/7] |= 0x40 >> (bit % 7)
			}
		}
		return string(rows)
	}
	for _, c := range []struct {
		format             string
		values             testrecord.Values
		name, frame, empty string
	}{
		{"data", testrecord.Values{"data_rate": 16}, "data16.v110", block(0) + block(1) + block(2) + block(3), strings.Repeat("\xff", 40)},
		{"data", nil, "data8.v110", block(0) + block(2), strings.Repeat("\xff", 20)},
		{"hr_data", nil, "data8.v110", block(0) + block(1), strings.Repeat("\xff", 20)},
		{"data8", nil, "data8.v110", block(0) + block(1), strings.Repeat("\xff", 20)},
		{"edata", nil, "edata.hex", "e0" + strings.Repeat("20", 35) + "00\n", "\n"},
	} {
		records := script(t, 0, 0, "fff.f")
		for i := range records {
			records[i].Frame = built(t, c.format, trau.Uplink, 0x80, c.values)
		}
		files, _ := run(t, records)
		if got, want := files["ts02-16k1-0000.000s-line0-ul-"+c.name], strings.Repeat(c.frame, 3)+c.empty+c.frame; got != want {
			t.Errorf("%s: got %q, want %q", c.format, files, want)
		}
	}
}

func TestCallsShareTheSpool(t *testing.T) {
	var records []dissect.Record
	want := map[string]string{}
	for n := range 12 { // each overlaps the next two, and reuses the blocks of earlier ones
		frame, call := built(t, "fr", trau.Uplink, byte(0x51+n), nil), script(t, 0, time.Duration(n)*5*time.Second, strings.Repeat("f", 601))
		for i := range call {
			call[i].Timeslot, call[i].Frame = uint8(n), frame
		}
		call[600].Event = dissect.Released
		records = append(records, call...)
		want[fmt.Sprintf("ts%02d-16k1-%04d.000s-line0-ul-fr.gsm", n, 5*n)] = strings.Repeat(string(frame.AppendPayload(nil)), 600)
	}
	if files, _ := run(t, records); !maps.Equal(files, want) {
		t.Errorf("%v do not hold their own frames", slices.Sorted(maps.Keys(files)))
	}
}

func TestFailedSpoolLeavesNoFile(t *testing.T) {
	folder := t.TempDir()
	e, err := New(&calls.Tracker{}, Options{Folder: folder})
	if err != nil {
		t.Fatal(err)
	}
	_ = e.spool.file.Close()
	for _, r := range script(t, 0, 0, strings.Repeat("f", 300)) {
		e.Write(&r)
	}
	stopped := e.Err() != nil
	paths, err := e.Close()
	if entries, _ := os.ReadDir(folder); !stopped || err == nil || len(paths)+len(entries) > 0 {
		t.Errorf("stopped %v, error %v, files %v", stopped, err, entries)
	}
}
