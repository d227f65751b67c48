package main

import (
	"io"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/internal/buildinfo"
	"github.com/trauscope/trauscope/internal/manpage"
)

func newManualCommand(c *console) *cobra.Command {
	return &cobra.Command{
		Use:     "manual",
		Short:   "Print the manual page, for man",
		Example: "  trauscope manual | man -l -",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			build := buildinfo.Own()
			page := manpage.Page{Root: command.Root(), Version: build.Version, Date: build.Time, Closing: closingSections()}
			_, err := io.WriteString(standardOutput{c.out}, page.Roff())
			return failed(err)
		},
	}
}

func closingSections() []manpage.Section {
	return []manpage.Section{
		{Heading: "EXIT STATUS", Terms: []manpage.Term{
			{Name: strconv.Itoa(exitDone), Text: "Done, also for a capture that holds no TRAU frames or ends in mid-record."},
			{Name: strconv.Itoa(exitFailed), Text: "An input or output failed, after everything readable was written."},
			{Name: strconv.Itoa(exitUsage), Text: "Bad usage."},
			{Name: strconv.Itoa(exitFindings), Text: "The report has a finding as severe as --fail-on names."},
			{Name: strconv.Itoa(exitInterrupted), Text: "Interrupted."},
		}},
		{Heading: "SEE ALSO", Terms: []manpage.Term{
			{Name: "/usr/share/doc/trauscope/README.md", Text: "The guide to captures, the terminal UI, fields, filters and findings. In an archive it lies beside the program."},
			{Name: "wireshark-filter(4)", Text: "The language of -Y."},
			{Name: "3GPP TS 48.060, TS 48.061", Text: "The frames."},
		}},
	}
}
