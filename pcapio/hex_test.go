package pcapio

import (
	"encoding/hex"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const frame = "0000e800e32ef2a6807ab2bfe4e2aaf4c70da59b8373f6abe726e2dcf80085656361666531326162"

func spelled(prefix, separator string, width int) string {
	var groups []string
	for group := range slices.Chunk([]byte(frame), width) {
		groups = append(groups, prefix+string(group))
	}
	return strings.Join(groups, separator)
}

func TestSpellingsOfAFrame(t *testing.T) {
	spaced, array := spelled("", " ", 2), spelled("0x", ", ", 2)
	for _, line := range []string{
		frame, strings.ToUpper(frame), "0x" + frame, `"` + frame + `",`, spaced, array,
		spelled("", ":", 2), spelled("", "-", 2), spelled("", "\t", 2), spelled("", ";", 2),
		spelled("", "\u00a0", 2), spelled("", "\xa0", 2), spelled("", " ", 4), spelled("", " ", 8),
		`b'` + spelled(`\x`, "", 2) + `'`, strings.ReplaceAll(array, "0x0", "0x"),
		"uint8_t f[40] = { " + array + " }; /* 12 */",
		"uint8_t f[] = {\n" + array[:72] + "\n" + array[72:228] + " // 1\n" + array[228:] + "\n};",
		frame + " # 12", spaced + " ; 12", spaced + " bad frame", spaced + " (2 errors)", frame + " bad",
		"12: " + frame, "0: " + spaced, "frame 3: " + spaced, "UL " + spaced, "1. " + spaced, "12,0.02," + frame,
		"2024-01-02 12:30:45.123 " + spaced,
		"Dead bad cafe\n2024-01-02\nID efr.bin frame 0x8e11\nK\xf6ln 2024\ndead beef cafe babe\n20240102\n" + frame,
		"0000   " + spaced[:47] + "\n0010   " + spaced[48:95] + "\n0020   " + spaced[96:] + "      cafe12ab",
		"\t0x0000:  " + spelled("", " ", 4)[:39] + "\n\t0x0010:  " + spelled("", " ", 4)[40:],
	} {
		for _, end := range []string{"\n", "\r\n", "\r"} {
			got := readContent(t, strings.ReplaceAll(line+"\n"+line, "\n", end))
			if got.err != nil || !slices.Equal(got.rows, []string{frame, frame}) {
				t.Errorf("%q: %+v", line, got)
				break
			}
		}
	}
}

func TestEncodings(t *testing.T) {
	for _, text := range []string{"\ufeffKöln\r\n" + frame + "\r\n", frame} {
		contents := []string{text}
		for _, wide := range wideEncodings {
			content, err := wide.NewEncoder().String(text)
			if err != nil {
				t.Fatal(err)
			}
			contents = append(contents, content)
		}
		for _, content := range contents {
			if got := readContent(t, content); !slices.Equal(got.rows, []string{frame}) {
				t.Errorf("%q: %+v", content[:16], got)
			}
		}
	}
}

func TestFaultyLinesAreNamed(t *testing.T) {
	spaced := spelled("", " ", 2)
	got := readContent(t, strings.Join([]string{
		"Title", "# comment", "", frame[:79], "00O" + frame[3:], spaced[:118] + "g", "0 0" + spaced[5:], "RESET", frame,
	}, "\r\n"))
	if !slices.Equal(got.rows, []string{frame[:79], frame}) || !slices.Equal(got.lines, []int{4, 9}) {
		t.Errorf("rows %v on lines %v", got.rows, got.lines)
	}
	want := []string{"line 5, column 3: 'O'", "line 6, column 119: 'g'", "line 7, column 1: a hex digit is missing", "skipped 2 lines"}
	if !slices.EqualFunc(got.notices, want, strings.Contains) {
		t.Errorf("notices %q, want %q", got.notices, want)
	}
}

func TestEndlessLine(t *testing.T) {
	for _, part := range []string{frame, spelled("0x", ",", 2) + ","} {
		got := read(t, Options{Stdin: strings.NewReader(" " + strings.Repeat(part, 1000))}, "-")
		if len(got.rows) < 2 || strings.Join(got.rows, "") != strings.Repeat(frame, 1000) {
			t.Errorf("%q...: %d rows, %v, %v", part[:10], len(got.rows), got.notices, got.err)
		}
	}
}

func dump(t *testing.T, command, content string) string {
	t.Helper()
	words := strings.Fields(command)
	if _, err := exec.LookPath(words[0]); err != nil {
		t.Skip(err)
	}
	tool := exec.Command(words[0], words[1:]...)
	tool.Stdin = strings.NewReader(content)
	out, err := tool.Output()
	if err != nil {
		t.Skipf("this system's %s lacks the option: %v", words[0], err)
	}
	return string(out)
}

func TestDumpTools(t *testing.T) {
	timeslot := noise("", 9000) + noise("\x00", 700) + noise("cafe12 #", 500) + noise("U", 300) + "abc"
	for _, command := range []string{
		"xxd", "xxd -g1", "xxd -g4 -u", "xxd -g0", "xxd -c8", "xxd -c7 -g3", "xxd -c40", "xxd -a", "xxd -p", "xxd -p -c1", "xxd -i",
		"hexdump -C", "od -Ax -tx1", "od -Ax -tx1z", "od -tx1", "od -Ad -tx1", "od -An -v -tx1",
	} {
		t.Run(command, func(t *testing.T) {
			got := readContent(t, dump(t, command, timeslot))
			if all := strings.Join(got.rows, ""); all != hex.EncodeToString([]byte(timeslot)) || got.notices != nil {
				t.Errorf("%d of %d octets, %q, %v", len(all)/2, len(timeslot), got.notices, got.err)
			}
		})
	}
}

func TestEachBlockOfADumpIsARow(t *testing.T) {
	octets := appendOctets(nil, frame)
	if got := readContent(t, hex.Dump(octets)+hex.Dump(octets)); !slices.Equal(got.rows, []string{frame, frame}) {
		t.Errorf("%+v", got)
	}
	lines := strings.SplitAfter(hex.Dump(octets), "\n")
	if got := readContent(t, lines[0]+lines[2]); len(got.notices) != 1 || !strings.Contains(got.notices[0], "missing lines") {
		t.Errorf("with a line missing: %+v", got)
	}
}

func TestDumpsOfWordsAreRefused(t *testing.T) {
	for _, command := range []string{"hexdump", "od -x", "od -Ax -x", "od", "od -tx4", "xxd -e", "xxd -b"} {
		t.Run(command, func(t *testing.T) {
			got := readContent(t, dump(t, command, string(appendOctets(nil, frame))))
			if got.rows != nil || got.err == nil || !strings.Contains(got.err.Error(), "hexdump -C") {
				t.Errorf("%+v", got)
			}
		})
	}
}

func FuzzHex(f *testing.F) {
	f.Add(hex.Dump(appendOctets(nil, frame)))
	f.Add("f[] = { /* a */ " + spelled("0x", ",", 2) + "};\n1: " + frame + " (x)")
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "*\n") || strings.Contains(text, "*\r") {
			t.Skip("may expand to more than a test should hold")
		}
		if got := read(t, Options{Format: Hex, Stdin: strings.NewReader(text)}, "-"); got.rows == nil && got.err == nil {
			t.Error("neither data nor an error")
		}
	})
}

func TestAStarWithoutOffsetsIsAWarning(t *testing.T) {
	row := strings.Repeat(" 55", 16) + "\n"
	got := readContent(t, row+"*\n"+strings.Repeat(row, 5))
	if len(got.notices) != 1 || !strings.Contains(got.notices[0], "line 2: a * stands for repeated lines") || len(got.rows) != 6 {
		t.Errorf("%d rows and %q", len(got.rows), got.notices)
	}
}
