package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"unicode"
)

var damages = flag.Int("damages", 12, "damage each capture in this many ways")

type container struct {
	name    string
	content []byte
}

// everyContainer holds a call of the given length in each container and compression.
func everyContainer(t testing.TB, seconds string) (files []container) {
	t.Helper()
	for _, c := range [][2]string{
		{"c", "timeslot --fill 3=lapd16"}, {"c", "dump"}, {"c", "hex"}, {"c", "wav"}, {"c", "e1"}, {"c", "e1cap"}, {"c", "tracer"},
		{"c.pcap", "satop --with over=mpls"}, {"c.pcapng", "cesopsn --with rtp"}, {"c.pcap", "tdmoe"}, {"c.pcap", "octoi"},
		{"c.pcapng", "rtp"}, {"c.pcap", "gsmtap-raw"}, {"c.pcap", "gsmtap-frames"}, {"c.pcap", "bicc"},
		{"c.gz", "timeslot"}, {"c.zst", "timeslot"}, {"c.xz", "timeslot"},
	} {
		path := generated(t, c[0], "--dir ul --call amr,timeslot=3,subslot=1 --seconds "+seconds+" --format "+c[1])
		files = append(files, container{c[1] + " in " + c[0], contentOf(t, path)})
	}
	annotated := runWith(t, files[0].content, "export", "--format", "pcapng", "-")
	return append(files, container{"annotated pcapng", []byte(annotated.out)})
}

// framesBefore names the frames by place and bits. The type and direction may rest on later frames.
func framesBefore(t *testing.T, jsonLines string, seconds float64) (frames []string) {
	t.Helper()
	for line := range strings.Lines(jsonLines) { // a damaged time in an annotated pcapng is kept, out of order
		r := recordsOf(t, line)[0]
		if r.Kind == "frame" && r.Time < seconds {
			frames = append(frames, fmt.Sprint(r.Line, r.Timeslot, r.Rate, r.Subslot, r.Offset, r.Raw))
		}
	}
	return frames
}

func TestDamageCostsNothingThatCameBefore(t *testing.T) {
	files := everyContainer(t, "1.2")
	for _, name := range []string{"calls.bin", "faults.bin", "frames.hex", "two-way.pcap"} {
		files = append(files, container{name, contentOf(t, sample(name))})
	}
	for _, file := range files {
		t.Run(file.name, func(t *testing.T) {
			export := func(content []byte) outcome {
				return runWith(t, content, "export", "-e", "kind", "-e", "time", "-e", "line", "-e", "timeslot", "-e", "rate", "-e", "subslot", "-e", "offset", "-e", "raw", "-")
			}
			whole, size := export(file.content).out, len(file.content)
			records := recordsOf(t, whole)
			source := rand.NewChaCha8([32]byte{})
			for random, n := rand.New(source), 0; n < *damages; n++ {
				at := random.IntN(size)
				damaged := slices.Clone(file.content)
				switch stretch := damaged[at:min(size, at+1<<random.IntN(10))]; n % 4 {
				case 0:
					damaged = damaged[:at]
				case 1:
					_, _ = source.Read(stretch)
				case 2:
					clear(stretch)
				case 3:
					damaged = slices.Delete(damaged, at, at+len(stretch))
				}
				got := export(damaged)
				expectOrderlyEnd(t, got)
				// A frame needs those after it for its proof, and zstd and xz give a block whole or not at all.
				const proof = 0.3
				safe := records[len(records)-1].Time*float64(at)/float64(size) - proof
				if strings.HasSuffix(file.name, ".zst") || strings.HasSuffix(file.name, ".xz") {
					safe = 0
				}
				kept := framesBefore(t, got.out, safe)
				for _, frame := range framesBefore(t, whole, safe) {
					if !slices.Contains(kept, frame) {
						t.Errorf("damage %d at byte %d of %d lost the frame %s; %s", n, at, size, frame, got.err)
						break
					}
				}
			}
		})
	}
}

func expectOrderlyEnd(t *testing.T, o outcome) {
	t.Helper()
	if o.code != exitDone && (o.code != exitFailed || o.err == "") {
		t.Fatalf("exit %d with %q", o.code, o.err)
	}
	text := o.out + o.err
	if i := strings.IndexFunc(text, func(r rune) bool { return unicode.IsControl(r) && r != '\n' && r != '\t' }); i >= 0 {
		t.Fatalf("a control character in %q", text[max(i-80, 0):i+1])
	}
}

func TestTheNameOfAFileStaysText(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a name cannot hold controls")
	}
	calls, lists := contentOf(t, sample("faults.bin")), contentOf(t, generated(t, "c.pcap", "--format bicc"))
	t.Chdir(t.TempDir())
	for _, name := range []string{"=1+\x1b[2J\a", "@\u009b2J", "-\x7f"} {
		for _, command := range []string{
			"report", "report --json", "export -e line_name", "export -e line_name --format text", "export -e line_name --format csv",
			"codec-list", "codec-list --json",
		} {
			content := calls
			if strings.HasPrefix(command, "codec-list") {
				content = lists
			}
			if err := os.WriteFile(name, content, 0o644); err != nil {
				t.Fatal(err)
			}
			got := mustRun(t, append(strings.Fields(command), "--", name)...)
			if expectOrderlyEnd(t, got); strings.HasSuffix(command, "csv") && !strings.HasPrefix(got.out, "line_name\n'") {
				t.Errorf("a formula in %.40q", got.out)
			}
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, syscall.ENOSPC }

func TestAFullDiskFailsEveryCommand(t *testing.T) {
	for _, args := range [][]string{
		{"--help"}, {"--version"}, {"completion", "bash"}, {"fields"}, {"demo"}, {"generate"}, {"wireshark", "lua"},
		{"export", sample("calls.bin")}, {"report", sample("calls.bin")}, {"extract", "-o", t.TempDir(), sample("calls.bin")},
	} {
		var said strings.Builder
		if code := run(t.Context(), args, &console{out: fullDisk{}, err: &said}); code != exitFailed || !strings.Contains(said.String(), "free some space") {
			t.Errorf("%v: exit %d with %q", args, code, &said)
		}
	}
}

func FuzzCommands(f *testing.F) {
	for _, file := range everyContainer(f, "0.16") {
		f.Add(file.content)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		if len(file) > 1<<16 || strings.Contains(string(file), "*\n") || strings.Contains(string(file), "*\r") {
			t.Skip("is, or may expand to, more than a test should hold")
		}
		expectOrderlyEnd(t, runWith(t, file, "report", "-"))
		expectOrderlyEnd(t, runWith(t, file, "export", "--format", "text", "-V", "-"))
		expectOrderlyEnd(t, runWith(t, file, "extract", "-o", filepath.Join(t.TempDir(), "calls"), "-"))
		if o := runWith(t, file, "report", "--json", "-"); o.out != "" && !json.Valid([]byte(o.out)) {
			t.Errorf("the report is no JSON: %s", o.out)
		}
	})
}
