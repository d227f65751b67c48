package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
)

// procValue returns what follows "key:" in a file of /proc, or nothing.
func procValue(file, key string) string {
	text, _ := os.ReadFile(file)
	for line := range strings.Lines(string(text)) {
		if name, value, _ := strings.Cut(line, ":"); strings.TrimSpace(name) == key {
			return strings.TrimSpace(value)
		}
	}
	return ""
}

func allowedCPUs() (cpus []string, err error) {
	for span := range strings.SplitSeq(procValue("/proc/self/status", "Cpus_allowed_list"), ",") {
		var first, last int
		if n, _ := fmt.Sscanf(span, "%d-%d", &first, &last); n == 0 {
			return nil, errors.New("/proc/self/status does not list the processors; the benchmark needs Linux")
		}
		for cpu := first; cpu <= max(first, last); cpu++ {
			cpus = append(cpus, strconv.Itoa(cpu))
		}
	}
	return cpus, nil
}

func (b *bench) printMachine() {
	ask := func(words ...string) string {
		text, err := b.output(words...)
		if err != nil {
			return "unknown"
		}
		line, _, _ := strings.Cut(text, "\n")
		return line
	}
	version := b.binary
	if version == "" {
		version = ask("git", "describe", "--always", "--dirty") + ", built with " + runtime.Version()
	}
	load, _ := os.ReadFile("/proc/loadavg")
	lastMinute, _, _ := strings.Cut(string(load), " ")

	printHeader("Machine", "Part", "What was used")
	printRow("Processor", fmt.Sprintf("%s, %d usable", cmp.Or(procValue("/proc/cpuinfo", "model name"), "unknown"), len(b.cpus)))
	printRow("System", ask("uname", "-srm"))
	printRow("Load at the start", lastMinute)
	printRow("trauscope", version)
	if b.needsPeer() {
		printRow("Peer", fmt.Sprintf("libosmotrau %s and libosmocore %s; driver built by %s with -O2",
			ask("pkg-config", "--modversion", "libosmotrau"), ask("pkg-config", "--modversion", "libosmocore"), ask("cc", "--version")))
	}
}
