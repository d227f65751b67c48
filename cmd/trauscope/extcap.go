package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/filter"
	"github.com/trauscope/trauscope/internal/safetext"
	"github.com/trauscope/trauscope/internal/wireshark"
	"github.com/trauscope/trauscope/pcapio"
)

// bridge is one call by Wireshark, in its extcap protocol.
type bridge struct {
	*console
	capture                                *captureFlags
	interfaces, linkTypes, config, started bool
	fifo, file, secondFile, filter         string
	badOption                              error
}

func newExtcapCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:    "extcap",
		Short:  "The capture bridge, which Wireshark runs",
		Hidden: true,
		// Wireshark would wait for ever if a bad value ended the bridge before it had opened the pipe.
		DisableFlagParsing: true,
	}
	b, flags := &bridge{console: c, capture: addCaptureFlags(command)}, command.Flags()
	flags.BoolVar(&b.interfaces, "extcap-interfaces", false, "list the interfaces")
	flags.BoolVar(&b.linkTypes, "extcap-dlts", false, "list the link types")
	flags.BoolVar(&b.config, "extcap-config", false, "list the options")
	flags.BoolVar(&b.started, "capture", false, "write the records to --fifo")
	flags.StringVar(&b.filter, "extcap-capture-filter", "", "as -Y; without --capture, only check it")
	flags.StringVar(&b.fifo, "fifo", "", "the pipe that Wireshark reads")
	flags.StringVar(&b.file, "file", "", "a file, FIFO or device that trauscope reads")
	flags.StringVar(&b.secondFile, "second-file", "", "read beside the first, such as the other direction")
	command.RunE = func(command *cobra.Command, args []string) error {
		flags.ParseErrorsAllowlist.UnknownFlags = true // each release of Wireshark adds some, such as --log-level
		if err := flags.ParseAll(args, func(flag *pflag.Flag, value string) error {
			b.badOption = errors.Join(b.badOption, flags.Set(flag.Name, value))
			return nil
		}); err != nil {
			return err
		}
		if !b.started {
			_, err := io.WriteString(standardOutput{c.out}, b.answer(command))
			return failed(err)
		}
		if err := b.run(command.Context()); command.Context().Err() == nil {
			return failed(err)
		}
		return nil // Wireshark has stopped the capture
	}
	return command
}

func (b *bridge) answer(command *cobra.Command) string {
	switch {
	case b.interfaces:
		return wireshark.Interfaces
	case b.linkTypes:
		return wireshark.LinkTypes
	case b.config:
		return wireshark.Config(b.options(command))
	}
	// Wireshark is checking a capture filter, and takes silence for consent.
	if _, err := filter.Compile(b.filter); err != nil {
		problem, _, _ := strings.Cut(err.Error(), "\n")
		return safetext.Terminal(problem) + "\n"
	}
	return ""
}

func (b *bridge) options(command *cobra.Command) []wireshark.Option {
	options := []wireshark.Option{
		{Flag: "file", Label: "Capture", Control: wireshark.FileControl, Required: true},
		{Flag: "second-file", Label: "Second capture", Control: wireshark.FileControl},
		{Flag: "follow", Label: "Follow a growing file", Control: wireshark.SwitchControl},
		{Flag: "dir", Label: "Directions, such as ul,dl", Control: wireshark.TextControl},
		{Flag: "timeslots", Label: "Timeslots", Control: wireshark.TextControl},
		{Flag: "rate", Label: "Rate in kbit/s", Control: wireshark.ListControl, Choices: b.capture.rate.names()},
		{Flag: "input", Label: "Kind of capture", Control: wireshark.ListControl, Choices: b.capture.input.names()},
		{Flag: "bit-order", Label: "Bit order", Control: wireshark.ListControl, Choices: b.capture.bitOrder.names()},
		{Flag: "invert", Label: "Inverted bits", Control: wireshark.ListControl, Choices: b.capture.inverted.names()},
		{Flag: "bundle", Label: "Timeslots in a CESoPSN bundle", Control: wireshark.TextControl},
	}
	for i := range options {
		options[i].Help = strings.ReplaceAll(command.Flag(options[i].Flag).Usage, "`", "")
	}
	return options
}

// mostNotices keeps standard error within a pipe's buffer, which Wireshark may read only at the end.
const mostNotices = 20

func (b *bridge) run(ctx context.Context) error {
	// Wireshark waits for the pipe and its header, whatever goes wrong after that.
	pipe, err := wireshark.OpenPipe(ctx, b.fifo)
	if err != nil {
		return err
	}
	defer pipe.Close()
	writer, err := export.NewWriter(pipe, export.Options{Format: export.Pcapng})
	if err != nil {
		return err
	}
	if err := writer.Flush(); err != nil {
		return err
	}
	if b.badOption != nil {
		return b.badOption
	}
	if b.file == "" {
		return fmt.Errorf("no capture given; choose one in the interface's options, or give tshark -o extcap.%s.file:CAPTURE", wireshark.Interface)
	}
	if b.filter != "" {
		b.capture.filters = append(b.capture.filters, b.filter)
	}
	job, err := b.capture.job(b.console, slices.DeleteFunc([]string{b.file, b.secondFile}, func(name string) bool { return name == "" }))
	if err != nil {
		return err
	}
	// Wireshark shows all of standard error as a failure, so notes are given only to explain an empty list.
	var notes []pcapio.Notice
	warnings := 0
	job.Progress, job.Notify = nil, func(n pcapio.Notice) {
		if !n.Warning {
			notes = append(notes[max(len(notes)+1-mostNotices, 0):], n)
		} else if warnings++; warnings <= mostNotices {
			b.notice(n)
		}
	}
	result, readErr := job.Run(ctx, writer)
	if err := writer.Close(); err != nil {
		return err
	}
	hasFrames := slices.ContainsFunc(result.Timeslots, func(t dissect.TimeslotSummary) bool { return t.Frames > 0 })
	if ctx.Err() == nil && (!hasFrames || result.Matched == 0) {
		for _, n := range notes {
			b.notice(n)
		}
	}
	return errors.Join(readErr, pipe.Close())
}
