// Package testtool lets tests use other programs as witnesses.
package testtool

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// Require returns the path of a program. Without it the test is skipped, or
// fails when CI=true, where a skip would go unnoticed.
func Require(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil && os.Getenv("CI") == "true" {
		t.Fatalf("%s is needed when CI=true; install it: %v", program, err)
	} else if err != nil {
		t.Skipf("%s is not installed", program)
	}
	return path
}

// Tshark runs tshark, out of reach of the user's preferences and plugins, and returns its output.
func Tshark(t testing.TB, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), Require(t, "tshark"), append([]string{"-n"}, args...)...)
	home := t.TempDir()
	command.Env = append(os.Environ(), "HOME="+home, "XDG_CONFIG_HOME="+home, "WIRESHARK_CONFIG_DIR="+home)
	var complaints bytes.Buffer
	command.Stderr = &complaints
	out, err := command.Output()
	if err != nil {
		t.Fatalf("tshark %q: %v\n%s", args, err, &complaints)
	}
	return string(out)
}

// TsharkFields returns a row for each packet of a capture, with a column for
// each field. A field that occurs more than once has its values joined by commas.
func TsharkFields(t testing.TB, capture string, fields []string, options ...string) [][]string {
	t.Helper()
	args := append([]string{"-r", capture, "-T", "fields"}, options...)
	for _, field := range fields {
		args = append(args, "-e", field)
	}
	var rows [][]string
	for line := range strings.Lines(Tshark(t, args...)) {
		rows = append(rows, strings.Split(strings.TrimRight(line, "\r\n"), "\t"))
	}
	return rows
}
