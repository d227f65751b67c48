package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/internal/extract"
	"github.com/trauscope/trauscope/internal/safetext"
)

func newExtractCommand(c *console) *cobra.Command {
	var options extract.Options
	command := &cobra.Command{
		Use:   "extract CAPTURE...",
		Short: "Write each call's speech or data to files",
		Long: `Write each direction of each call to a file, and print the paths.

FR becomes .gsm, EFR and AMR .amr, HR one hex payload a line, and data V.110
frames. Lost and bad frames keep their 20 ms, so a call's files are in step.
With -Y, the calls that have a matching record are written whole.`,
		Example: `  trauscope extract -o calls capture.bin
  trauscope extract -o calls --wav uplink.bin downlink.bin
  trauscope extract -o calls -Y 'event == "sync_lost"' capture.pcap`,
		Args: needCapture,
	}
	capture := addCaptureFlags(command)
	capture.addPairFlag(command)
	command.Flags().StringVarP(&options.Folder, "output", "o", ".", "write into `DIR`, which is made if need be")
	command.Flags().BoolVar(&options.WAV, "wav", false, "also write audio, through sox")
	_ = command.MarkFlagDirname("output")

	command.RunE = func(command *cobra.Command, names []string) error {
		job, err := capture.job(c, names)
		if err != nil {
			return err
		}
		if options.Folder == "" || options.Folder == "-" {
			return errors.New("extract writes several files, so -o needs the name of a folder")
		}
		options.Inputs, options.Notify = names, c.notice
		options.Filter, job.Filter = job.Filter, nil
		extractor, err := extract.New(job.TrackCalls(), options)
		if err != nil {
			return failed(err)
		}
		result, readErr := job.Run(command.Context(), extractor)
		// A live capture ends normally at Ctrl-C. Half a call from a file must not replace a whole one.
		if errors.Is(readErr, context.Canceled) || readErr != nil && result.Records == 0 {
			return failed(errors.Join(readErr, c.printPaths(extractor.Abort())))
		}
		paths, writeErr := extractor.Close()
		return failed(errors.Join(readErr, writeErr, c.printPaths(paths)))
	}
	return command
}

// printPaths overlooks a closed pipe, which would otherwise hide a failure beside it.
func (c *console) printPaths(paths []string) error {
	c.clearProgress()
	for _, path := range paths {
		if isTerminal(c.out) {
			path = safetext.Terminal(path)
		}
		if _, err := fmt.Fprintln(standardOutput{c.out}, path); err != nil && !isClosedPipe(err) {
			return err
		}
	}
	return nil
}
