package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/tui"
)

func newViewCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "view CAPTURE...",
		Short: "Browse a capture in the terminal (the default); elsewhere, print its report",
		Args:  needCapture,
	}
	makeViewer(command, c)
	return command
}

// makeViewer gives a command the flags and the work of view.
func makeViewer(command *cobra.Command, c *console) {
	flags := addViewFlags(command)
	command.RunE = func(command *cobra.Command, names []string) error {
		if len(names) == 0 {
			return command.Help()
		}
		job, err := flags.capture.job(c, names)
		if err != nil {
			return err
		}
		return flags.view(command.Context(), c, job)
	}
}

type viewFlags struct {
	capture  *captureFlags
	analysis *analysisFlags
	ascii    bool
}

func addViewFlags(command *cobra.Command) *viewFlags {
	f := &viewFlags{capture: addCaptureFlags(command)}
	f.analysis = addAnalysisFlags(command, f.capture)
	command.Flags().BoolVar(&f.ascii, "ascii", false, "draw without Unicode")
	return f
}

func (f *viewFlags) view(ctx context.Context, c *console, job *pipeline.Job) error {
	options, err := f.analysis.options()
	if err != nil {
		return err
	}
	if !isTerminal(c.out) {
		return c.report(ctx, job, options, reportOutput{failOn: neverFail})
	}
	return failed(tui.Run(ctx, job, tui.Options{ASCII: f.ascii, NoColor: os.Getenv("NO_COLOR") != "", Analysis: options}))
}

// capturesOrTypo keeps a mistyped command from being taken for a file.
func capturesOrTypo(root *cobra.Command, args []string) error {
	if len(args) == 0 || args[0] == "-" {
		return nil
	}
	var names []string
	for _, command := range root.Commands() {
		names = append(names, command.Name())
	}
	if _, err := os.Stat(args[0]); err != nil && !strings.ContainsAny(args[0], `./\`) {
		if nearest := fields.Nearest(args[0], names); nearest != "" {
			return fmt.Errorf("%q is neither a file nor a command; did you mean %s?", args[0], nearest)
		}
	}
	return nil
}
