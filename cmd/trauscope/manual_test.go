package main

import (
	"runtime"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

func TestVersionTellsTheBuild(t *testing.T) {
	out := mustRun(t, "--version").out
	for _, want := range []string{"trauscope ", "commit:", runtime.Version(), runtime.GOOS + "/" + runtime.GOARCH} {
		if !strings.Contains(out, want) {
			t.Errorf("%q lacks %q", out, want)
		}
	}
}

func TestManualHasEveryCommandAndFlag(t *testing.T) {
	page := strings.ReplaceAll(mustRun(t, "manual").out, `\-`, "-")
	var check func(*cobra.Command)
	check = func(command *cobra.Command) {
		_, section, found := strings.Cut(page, `.SS "`+command.CommandPath()+`"`)
		section, _, _ = strings.Cut(section, "\n.S")
		switch {
		case command.HasSubCommands():
			for _, below := range command.Commands() {
				check(below)
			}
		case found == command.Hidden:
			t.Errorf("%s: hidden is %t, and so is being in the manual", command.CommandPath(), found)
		case found:
			command.Flags().VisitAll(func(flag *pflag.Flag) {
				if !flag.Hidden && !strings.Contains(section, `\fB--`+flag.Name+`\fR`) {
					t.Errorf("%s lacks --%s", command.CommandPath(), flag.Name)
				}
			})
		}
	}
	check(newRootCommand(&console{}))
}
