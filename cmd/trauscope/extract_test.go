package main

import (
	"bytes"
	"context"
	"encoding/binary"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/internal/amrfile"
	"github.com/trauscope/trauscope/internal/testtool"
)

// extracted returns the paths printed, which must be all that the folder holds.
func extracted(t *testing.T, args ...string) []string {
	t.Helper()
	folder := t.TempDir()
	paths := strings.FieldsFunc(mustRun(t, append([]string{"extract", "-o", folder}, args...)...).out, func(r rune) bool { return r == '\n' })
	if entries, _ := os.ReadDir(folder); len(entries) != len(paths) {
		t.Fatalf("printed %v, but the folder has %v", paths, entries)
	}
	return paths
}

func outputOf(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), testtool.Require(t, program), args...).Output()
	if err != nil {
		t.Fatalf("%s %q: %v", program, args, err)
	}
	return out
}

// spoken returns a sentence as sox codes it.
func spoken(t *testing.T, name string, coding ...string) string {
	t.Helper()
	voice, coded := filepath.Join(t.TempDir(), "voice.wav"), filepath.Join(t.TempDir(), name)
	outputOf(t, "espeak-ng", "-w", voice, "Signaller, this is the driver. The line ahead is clear.")
	outputOf(t, "sox", slices.Concat([]string{"-R", voice, "-r", "8000", "-c", "1"}, coding, []string{coded, "pad", "0", "1"})...)
	return coded
}

func samplesOf(t *testing.T, source ...string) []byte {
	t.Helper()
	return outputOf(t, "sox", append(source, "-t", "raw", "-e", "signed", "-b", "16", "-L", "-")...)
}

func loudness(samples []byte) float64 {
	var sum float64
	for sample := range slices.Chunk(samples, 2) {
		level := float64(int16(binary.LittleEndian.Uint16(sample)))
		sum += level * level
	}
	return math.Sqrt(sum / float64(len(samples)/2))
}

// carried clears the bits that an AMR encoder leaves in SID_First. They mean nothing, and no TRAU frame has room for them.
func carried(file []byte) []byte {
	rest, isAMR := bytes.CutPrefix(file, []byte(amrfile.Magic))
	for ; isAMR && len(rest) > 0; rest = rest[amrfile.FrameSize(rest[0]):] {
		if amrfile.FrameSize(rest[0]) == 6 && rest[5]&0x10 == 0 {
			clear(rest[1:5])
			rest[5] &= 0x0f
		}
	}
	return file
}

func TestSpeechComesBackByteForByte(t *testing.T) {
	for _, c := range []struct{ call, format, mode string }{
		{"fr", "gsm", ""}, {"fr,tfo", "gsm", ""}, {"fr,align=40", "gsm", ""},
		{"amr", "amr-nb", "7"}, {"amr,tfo", "amr-nb", "4"}, {"amr8", "amr-nb", "0"}, {"amr8", "amr-nb", "3"},
	} {
		t.Run(strings.ReplaceAll(c.call, ",", " ")+" "+c.mode, func(t *testing.T) {
			coding := []string{"-t", c.format}
			if c.mode != "" {
				coding = append(coding, "-C", c.mode)
			}
			speech := spoken(t, "speech", coding...)
			paths := extracted(t, "--wav", generated(t, "call.pcap", "--call "+c.call+",start=0.2,speech="+speech))
			if len(paths) != 4 {
				t.Fatalf("got %v, want two directions and their audio", paths)
			}
			audio := samplesOf(t, "-t", c.format, speech)
			for i := range 2 {
				if !bytes.Equal(contentOf(t, paths[i]), carried(contentOf(t, speech))) {
					t.Errorf("%s differs from what was sent", paths[i])
				}
				if !bytes.Equal(samplesOf(t, paths[2+i]), audio) || loudness(audio) < 500 {
					t.Errorf("%s is not the speech that was sent", paths[2+i])
				}
			}
		})
	}
}

func TestEFRPlaysAsAMR(t *testing.T) {
	speech := spoken(t, "speech.amr", "-t", "amr-nb", "-C", "7")
	sent := samplesOf(t, "-t", "amr-nb", speech)
	for _, call := range []string{"efr", "efr,tfo"} {
		paths := extracted(t, "--wav", generated(t, "call.pcap", "--call "+call+",speech="+speech))
		const firstWord = 25 * 320 // octets of audio before any pause, whose comfort noise EFR cannot carry
		for _, path := range paths[2:] {
			if got := samplesOf(t, path); len(got) != len(sent) || !bytes.Equal(got[:firstWord], sent[:firstWord]) || math.Abs(loudness(got)/loudness(sent)-1) > 0.1 {
				t.Errorf("%s: %d octets at level %.0f, want %d at %.0f", path, len(got), loudness(got), len(sent), loudness(sent))
			}
		}
	}
}

func TestHalfRateComesBack(t *testing.T) {
	lines := strings.Repeat("0123456789abcdef0123456789ab\nfedcba9876543210fedcba987654\n\n", 200) // longer than the default capture
	for _, codec := range []string{"hr", "hr8", "hr8,tfo"} {
		capture := generated(t, "call.bin", "--call "+codec+",speech="+written(t, "hr.hex", []byte(lines)))
		if paths := extracted(t, capture); len(paths) != 1 || string(contentOf(t, paths[0])) != lines {
			t.Errorf("%s: %v is not what was sent", codec, paths)
		}
	}
}

func TestBadFramesAreNotHeard(t *testing.T) {
	testtool.Require(t, "sox")
	for _, codec := range []string{"fr", "efr", "amr"} {
		audio := samplesOf(t, extracted(t, "--wav", generated(t, "bad.bin", "--seconds 1 --call "+codec+",bad=1"))[1])
		if len(audio) != 50*320 || loudness(audio) > 100 {
			t.Errorf("%s: %d octets at level %.0f, want a second of silence", codec, len(audio), loudness(audio))
		}
	}
}

func TestExtractFilterChoosesWholeCalls(t *testing.T) {
	capture := generated(t, "two.pcap", "--seconds 2 --call fr --call fr,subslot=1,dropout=1+0.2")
	paths := extracted(t, "-Y", `event == "sync_lost" && line == 0`, capture)
	if len(paths) != 2 || !strings.Contains(paths[0], "-16k1-") || len(contentOf(t, paths[0])) != 100*33 || len(contentOf(t, paths[1])) != 100*33 {
		t.Errorf("got %v, want both directions of subslot 1, whole", paths)
	}
	folder := filepath.Join(t.TempDir(), "new")
	o := mustRun(t, "extract", "-o", folder, "-Y", "subslot == 3", capture)
	if _, err := os.Stat(folder); err == nil || !strings.Contains(o.err, "matched nothing in 2 calls") {
		t.Errorf("the folder is there (%v), or no reason was given: %s", err, o.err)
	}
}

func TestExtractNamesAreOnlyNames(t *testing.T) {
	testtool.Require(t, "sox")
	capture := generated(t, "call.bin", "--seconds 1 --call fr")
	t.Chdir(t.TempDir())
	for _, folder := range []string{"-n", "|calls", "a b*[c]"} {
		mustRun(t, "extract", "--wav", "--output="+folder, capture)
		if audio := contentOf(t, folder+"/ts00-16k0-0000.000s-line0-ul-fr.wav"); len(audio) != 44+50*320 {
			t.Errorf("%s: %d octets", folder, len(audio))
		}
	}
}

func TestExtractWithoutSox(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	o := mustRun(t, "extract", "--wav", "-o", t.TempDir(), generated(t, "call.bin", "--seconds 1 --call fr --call hr,subslot=1"))
	if strings.Count(o.out, "\n") != 2 || !strings.Contains(o.err, "install sox") || !strings.Contains(o.err, "no decoder for half rate") {
		t.Errorf("%+v", o)
	}
}

func TestExtractFailures(t *testing.T) {
	capture := generated(t, "ts00-16k0-0000.000s-line0-ul-fr.gsm", "--seconds 1 --call fr")
	before := contentOf(t, capture)
	for folder, want := range map[string]string{filepath.Dir(capture): "is also an input", capture: "is not a folder"} {
		if o := runWith(t, nil, "extract", "-o", folder, capture); o.code != exitFailed || o.out != "" || !strings.Contains(o.err, want) {
			t.Errorf("-o %s: %+v, want exit 1 and %q", folder, o, want)
		}
	}
	if !bytes.Equal(contentOf(t, capture), before) {
		t.Error("the input was changed")
	}
}

func TestInterruptFinishesALiveCall(t *testing.T) {
	capture, folder := contentOf(t, generated(t, "call.bin", "--seconds 200 --call fr")), t.TempDir()
	ctx, interrupt := context.WithCancel(t.Context())
	live, recorder := io.Pipe()
	defer recorder.Close()
	go func() {
		_, _ = recorder.Write(capture) // returns when all of it has been taken
		interrupt()
	}()
	var out, complaints bytes.Buffer
	if code := run(ctx, []string{"extract", "-o", folder, "-"}, &console{in: live, out: &out, err: &complaints}); code != exitDone {
		t.Fatalf("exit %d: %s", code, &complaints)
	}
	if size := len(contentOf(t, strings.TrimSpace(out.String()))); size == 0 || size%33 != 0 {
		t.Errorf("%d octets are no whole frames", size)
	}
}

func TestGenerateRefusesWrongSpeech(t *testing.T) {
	const magic = "#!AMR\n"
	mode475, mode122 := "\x04"+strings.Repeat("a", 12), "\x3c"+strings.Repeat("a", 31)
	for _, c := range []struct{ codec, content, want string }{
		{"fr", "", "no frames"}, {"fr", strings.Repeat("\xd0", 40), "byte 33"}, {"data", "", "carry speech"},
		{"amr", "RIFF", "no narrowband AMR"}, {"amr", magic + mode475 + "\x3c", "byte 19"}, {"amr", magic + mode475 + mode122, "frame 2 changes"},
		{"amr8", magic + mode122, "cannot carry"}, {"efr", magic + mode475, "EFR is mode 12.2"}, {"hr", "\nabcd\n", "line 2"},
	} {
		o := runWith(t, nil, "generate", "--call", c.codec+",speech="+written(t, "speech", []byte(c.content)))
		if o.code != exitUsage || !strings.Contains(o.err, c.want) {
			t.Errorf("%s %q: exit %d, %s; want %q", c.codec, c.content, o.code, o.err, c.want)
		}
	}
	speech := written(t, "speech", []byte(magic+mode475))
	if o := runWith(t, nil, "generate", "-o", speech, "--call", "amr,speech="+speech); !strings.Contains(o.err, "is also an input") {
		t.Errorf("the speech file was not protected: %s", o.err)
	}
}
