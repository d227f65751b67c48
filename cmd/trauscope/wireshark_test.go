//go:build unix

package main

import (
	"bytes"
	"context"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/trauscope/trauscope/internal/testtool"
	"github.com/trauscope/trauscope/lua"
)

func TestWiresharkLuaPrintsTheDissector(t *testing.T) {
	if mustRun(t, "wireshark", "lua").out != lua.Dissector() {
		t.Error("the output is not the dissector")
	}
}

// installed builds the program, installs it into an empty home, and returns what runs a tool there.
func installed(t *testing.T) func(tool string, args ...string) outcome {
	t.Helper()
	testtool.Require(t, "tshark")
	program, home := filepath.Join(t.TempDir(), "trauscope"), filepath.Join(t.TempDir(), `it's a "home"`)
	if out, err := exec.CommandContext(t.Context(), testtool.Require(t, "go"), "build", "-buildvcs=false", "-o", program, ".").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, out)
	}
	inHome := func(tool string, args ...string) outcome {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute) // only against a hang
		defer cancel()
		var out, complaints bytes.Buffer
		command := exec.CommandContext(ctx, tool, args...)
		command.Env = []string{"HOME=" + home, "PATH=" + os.Getenv("PATH"), "TMPDIR=" + filepath.Dir(program)}
		command.Stdout, command.Stderr, command.WaitDelay = &out, &complaints, time.Second
		if err := command.Run(); err != nil && command.ProcessState.ExitCode() < 0 {
			t.Fatalf("%s %q: %v\n%s", tool, args, err, &complaints)
		}
		return outcome{command.ProcessState.ExitCode(), out.String(), complaints.String()}
	}
	if o := inHome(program, "wireshark", "install"); o.code != exitDone || !strings.Contains(o.out, "trau.lua") {
		t.Fatalf("%+v", o)
	}
	return inHome
}

func TestTsharkCapturesThroughTheBridge(t *testing.T) {
	inHome := installed(t)
	capture := func(args ...string) outcome {
		o := inHome("tshark", append([]string{"-n", "-C", "TRAU", "-i", "trauscope"}, args...)...)
		if strings.Contains(o.err, "dumpcap") && strings.Contains(o.err, "ermission denied") && os.Getenv("CI") != "true" {
			t.Skip("this user may not run dumpcap; join the group wireshark")
		}
		return o
	}
	const option = "extcap.trauscope."
	link, saved := troubledLink(t), filepath.Join(t.TempDir(), "saved.pcapng")
	timeslot := written(t, `a "raw" file's name.bin`, contentOf(t, sample("faults.bin")))

	o := capture("-w", saved, "-o", option+"file:"+link, "-o", option+"secondfile:"+timeslot, "-o", option+"dir:ul,dl,auto", "-f", "rate != 8")
	if o.code != 0 || strings.Contains(o.err, "trauscope:") || strings.Contains(o.err, "Lua") {
		t.Fatalf("%+v", o)
	}
	expectSameRecords(t, allKeys(t, saved), allKeys(t, "--dir", "ul,dl,auto", "-Y", "rate != 8", link, timeslot))

	t.Run("profile", func(t *testing.T) {
		o := inHome("tshark", "-C", "TRAU", "-r", saved, "-Y", `trau.mode == "4.75" && trau.line == 1 && trau.class == "speech_good" && trau.crc == "ok"`)
		if want := strings.Fields("1 1 dl TRAU amr ok"); len(o.out) < 80 || !slices.Equal(strings.Fields(o.out)[2:8], want) {
			t.Errorf("want the columns %v in %.200s", want, o.out)
		}
		o = inHome("tshark", "-C", "TRAU", "-r", saved, "--color", "-T", "fields", "-e", "frame.coloring_rule.name")
		for _, rule := range []string{"Loss or alarm", "Damaged", "Gap or shift", "Event", "Uplink"} {
			if !strings.Contains(o.out, rule+"\n") {
				t.Errorf("no packet has the colour %q", rule)
			}
		}
		if strings.Contains(o.err, "tshark:") {
			t.Errorf("the profile does not load: %s", o.err)
		}
		if o = inHome("tshark", "-G", "currentprefs", "-C", "TRAU"); !strings.Contains(o.out, "\nlapd.use_gsm_sapi_values: TRUE") {
			t.Error("LAPD is not read as Abis")
		}
	})
	t.Run("errors", func(t *testing.T) {
		for says, args := range map[string][]string{
			"no such file":   {"-o", option + "file:" + link + ".gone"},
			`"many"`:         {"-o", option + "file:" + link, "-o", option + "bundle:many"},
			"no TRAU frames": {"-o", option + "file:" + written(t, "idle.bin", make([]byte, 50000))},
		} {
			if o := capture(args...); !strings.Contains(o.err, says) {
				t.Errorf("want %s in %s", says, o.err)
			}
		}
	})
}

func TestTheBridgeEndsQuietlyWhenWiresharkStops(t *testing.T) {
	long := generated(t, "long.bin", "--seconds 30 --call efr,subslot=all")
	for _, how := range []string{"closes the pipe", "signals and stops reading", "signals before it opens the pipe"} {
		t.Run(how, func(t *testing.T) {
			fifo := filepath.Join(t.TempDir(), "fifo")
			if err := syscall.Mkfifo(fifo, 0o600); err != nil {
				t.Fatal(err)
			}
			ctx, signal := context.WithCancel(t.Context())
			defer signal()
			var said bytes.Buffer
			ended := make(chan int)
			go func() {
				args := []string{"--capture", "--extcap-interface", "trauscope", "--log-level", "info", "--fifo", fifo, "--file", long, "--follow"}
				ended <- run(ctx, args, &console{out: &said, err: &said})
			}()
			if how != "signals before it opens the pipe" {
				pipe, err := os.Open(fifo)
				if err != nil {
					t.Fatal(err)
				}
				defer pipe.Close()
				if _, err := io.ReadFull(pipe, make([]byte, 1000)); err != nil {
					t.Fatal(err)
				}
				if how == "closes the pipe" {
					signal = func() { _ = pipe.Close() }
				}
			}
			signal()
			if code := <-ended; code != exitDone || said.Len() > 0 {
				t.Errorf("exit %d: %s", code, &said)
			}
		})
	}
}

func TestTheBridgeChecksCaptureFilters(t *testing.T) {
	for text, want := range map[string]string{`crc == "bad"`: "", "kin": "did you mean kind?"} {
		if got := mustRun(t, "--extcap-interface", "trauscope", "--extcap-capture-filter", text).out; !strings.Contains(got, want) || (got == "") != (want == "") {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
