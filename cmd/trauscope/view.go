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
		Short: "Browse a capture in the terminal (the default command)",
		Args:  needCapture,
	}
	makeViewer(command, c)
	return command
}

// makeViewer gives a command the flags and the work of view.
func makeViewer(command *cobra.Command, c *console) {
	capture, look := addCaptureFlags(command), addLookFlags(command)
	command.RunE = func(command *cobra.Command, names []string) error {
		if len(names) == 0 {
			return command.Help()
		}
		job, err := capture.job(c, names)
		if err != nil {
			return err
		}
		return c.view(command.Context(), job, *look)
	}
}

func addLookFlags(command *cobra.Command) *tui.Options {
	look := &tui.Options{NoColor: os.Getenv("NO_COLOR") != ""}
	command.Flags().BoolVar(&look.ASCII, "ascii", false, "draw without Unicode")
	return look
}

func (c *console) view(ctx context.Context, job *pipeline.Job, look tui.Options) error {
	if !isTerminal(c.out) {
		return failed(tui.Print(ctx, job, standardOutput{c.out}))
	}
	return failed(tui.Run(ctx, job, look))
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
