package main

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

const mainPackage = "./cmd/" + program

// target is a platform to build for.
type target struct {
	name, system, processor string
	debian, multiarch       string // Debian's names for it
}

func targets() []target {
	return []target{
		{"linux-amd64", "linux", "amd64", "amd64", "x86_64-linux-gnu"},
		{"linux-arm64", "linux", "arm64", "arm64", "aarch64-linux-gnu"},
		{"linux-armv7", "linux", "arm", "armhf", "arm-linux-gnueabihf"},
		{name: "macos-amd64", system: "darwin", processor: "amd64"},
		{name: "macos-arm64", system: "darwin", processor: "arm64"},
		{name: "windows-amd64", system: "windows", processor: "amd64"},
	}
}

// chooseTargets takes no names for all.
func chooseTargets(names []string) ([]target, error) {
	var known []string
	for _, t := range targets() {
		known = append(known, t.name)
	}
	for _, name := range names {
		if !slices.Contains(known, name) {
			return nil, fmt.Errorf("no target %q; choose from %s", name, strings.Join(known, ", "))
		}
	}
	return slices.DeleteFunc(targets(), func(t target) bool { return len(names) > 0 && !slices.Contains(names, t.name) }), nil
}

func (t target) executable() string {
	if t.system == "windows" {
		return program + ".exe"
	}
	return program
}

// build returns the path of the binary.
func (t target) build(scratch string) (string, error) {
	path := filepath.Join(scratch, t.system+"-"+t.processor, t.executable())
	_, err := t.goTool("build", "-trimpath", "-ldflags=-s -w", "-o", path, mainPackage)
	return path, err
}

// goTool overrides the settings by which one machine's binary would differ from another's.
func (t target) goTool(args ...string) ([]byte, error) {
	command := exec.Command("go", args...)
	command.Env = append(os.Environ(), "GOOS="+t.system, "GOARCH="+t.processor, "CGO_ENABLED=0",
		"GOAMD64=v1", "GOARM64=v8.0", "GOARM=7", "GOFLAGS=-mod=readonly", "GOWORK=off", "GOEXPERIMENT=", "GOFIPS140=off")
	return output(command)
}

func output(command *exec.Cmd) ([]byte, error) {
	command.Stderr = os.Stderr
	out, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", command, err)
	}
	return out, nil
}
