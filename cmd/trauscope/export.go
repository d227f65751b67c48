package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/pipeline"
)

func newExportCommand(c *console) *cobra.Command {
	var (
		options export.Options
		name    string
		keys    []string
		format  = choiceOf(append([]export.Format{"auto"}, export.Formats...)...)
	)
	command := &cobra.Command{
		Use:   "export CAPTURE...",
		Short: "Write one record for each frame and event",
		Example: `  trauscope export capture.bin
  trauscope export --format text -V capture.bin
  trauscope export -e time -e class -e bfi -o frames.csv capture.bin
  trauscope export -o frames.pcapng capture.bin`,
		Args: needCapture,
	}
	capture := addCaptureFlags(command)
	format.add(command, "format", "output format; auto goes by the extension of -o, else jsonl")
	command.Flags().StringVarP(&name, "output", "o", "", "write to `FILE` instead of standard output")
	command.Flags().StringSliceVarP(&keys, "field", "e", nil, "write only this `FIELD`; may be repeated")
	command.Flags().BoolVar(&options.Params, "params", false, "add the codec parameters and the payload")
	command.Flags().BoolVarP(&options.Verbose, "verbose", "V", false, "text: show the whole field tree")
	_ = command.RegisterFlagCompletionFunc("field", cobra.FixedCompletions(fields.Keys(), cobra.ShellCompDirectiveNoFileComp))

	command.RunE = func(command *cobra.Command, names []string) error {
		job, err := capture.job(c, names)
		if err != nil {
			return err
		}
		if err := completeOptions(&options, format.value(), name, keys); err != nil {
			return err
		}
		if options.Format == export.Pcapng && (name == "" || name == "-") && isTerminal(c.out) {
			return errors.New("pcapng is binary and would garble the terminal; add -o FILE.pcapng, or pipe it to wireshark -k -i -")
		}
		out, err := c.openOutput(name, names)
		if err != nil {
			return err
		}
		defer out.abort()
		if out.file == nil && isTerminal(c.out) {
			job.Progress = nil // the records show it
		}
		return runExport(command.Context(), job, out, options)
	}
	return command
}

func completeOptions(options *export.Options, format export.Format, name string, keys []string) error {
	if options.Format = format; format == "auto" {
		if options.Format = export.FormatOf(name); options.Verbose && name == "" {
			options.Format = export.Text
		}
	}
	if options.Verbose && options.Format != export.Text {
		return fmt.Errorf("-V shows the field tree as text, not as %s; add --format text, or use --params", options.Format)
	}
	for _, key := range keys {
		if key == "params" || key == "trau.params" {
			options.Params = true
			continue
		}
		field, err := fields.Find(key)
		if err != nil {
			return err
		}
		options.Add(field)
	}
	if len(keys) > 0 && !options.Format.HasFields() {
		return fmt.Errorf("%s holds whole frames, so -e does not apply; choose csv, text or jsonl", options.Format)
	}
	return nil
}

func runExport(ctx context.Context, job *pipeline.Job, out *output, options export.Options) error {
	writer, err := export.NewWriter(out, options)
	if err != nil {
		return err
	}
	result, readErr := job.Run(ctx, writer)
	if errors.Is(readErr, context.Canceled) {
		return errors.Join(readErr, writer.Close())
	}
	if readErr != nil && result.Records == 0 {
		return failed(readErr) // leave an earlier file of that name alone
	}
	if err := writer.Close(); err != nil {
		return failed(err)
	}
	return failed(errors.Join(readErr, out.commit()))
}
