package main

import (
	"bytes"
	"context"
	_ "embed"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

var (
	//go:embed c/peer.c
	peerSource string
	//go:embed c/peak.c
	peakSource string
)

const (
	octetsPerSecond = 8000
	framesPerSecond = 50
)

// bench is one run, with its programs and captures in a temporary folder.
type bench struct {
	options
	ctx    context.Context
	folder string
	cpus   []string // those that this process may use
	missed []string

	trauscope, peer, peak string
}

func (b *bench) needsPeer() bool { return b.speed || b.accuracy }

func (b *bench) prepare() (err error) {
	if b.cpus, err = allowedCPUs(); err != nil {
		return err
	}
	if b.needsPeer() {
		flags, err := b.output("pkg-config", "--cflags", "--libs", "libosmotrau", "libosmogsm", "libosmocore")
		if err != nil {
			return fmt.Errorf("the peer cannot be built; on Debian, run\n"+
				"  apt install gcc pkg-config libosmo-abis-dev libosmocore-dev\n%w", err)
		}
		if b.peer, err = b.compile("peer", peerSource, strings.Fields(flags)); err != nil {
			return err
		}
	}
	if b.memory {
		if b.peak, err = b.compile("peak", peakSource, nil); err != nil {
			return err
		}
	}
	if b.trauscope = b.binary; b.binary != "" {
		b.trauscope, err = filepath.Abs(b.binary)
		return err
	}
	progress("building trauscope")
	b.trauscope = filepath.Join(b.folder, "trauscope")
	return b.execute(nil, "env", "CGO_ENABLED=0", "go", "build", "-o", b.trauscope, "github.com/trauscope/trauscope/cmd/trauscope")
}

func (b *bench) compile(name, source string, flags []string) (string, error) {
	program := filepath.Join(b.folder, name)
	if err := os.WriteFile(program+".c", []byte(source), 0o600); err != nil {
		return "", err
	}
	return program, b.execute(nil, slices.Concat([]string{"cc", "-O2", "-o", program, program + ".c"}, flags)...)
}

// command is a process whose standard error is kept for when it fails.
type command struct {
	*exec.Cmd
	messages bytes.Buffer
}

func (b *bench) command(words ...string) *command {
	c := &command{Cmd: exec.CommandContext(b.ctx, words[0], words[1:]...)}
	c.Stderr = &c.messages
	return c
}

func (c *command) explain(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w\n%s", strings.Join(c.Args, " "), err, bytes.TrimSpace(c.messages.Bytes()))
}

// execute runs a command. A nil out is the null device.
func (b *bench) execute(out io.Writer, words ...string) error {
	c := b.command(words...)
	c.Stdout = out
	return c.explain(c.Run())
}

func (b *bench) output(words ...string) (string, error) {
	var out strings.Builder
	err := b.execute(&out, words...)
	return strings.TrimSpace(out.String()), err
}

// pinned confines a command to so many processors. It takes the last ones, since the first serves most interrupts.
func (b *bench) pinned(cores int, words ...string) []string {
	return onProcessors(b.cpus[len(b.cpus)-cores:], words)
}

func onProcessors(cpus, words []string) []string {
	return slices.Concat([]string{"taskset", "-c", strings.Join(cpus, ","), "env", "GOMAXPROCS=" + strconv.Itoa(len(cpus))}, words)
}
