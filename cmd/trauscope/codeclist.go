package main

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/dissect/codeclist"
)

func newCodecListCommand(c *console) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use:   "codec-list HEX|CAPTURE...",
		Short: "Decode and check TS 26.103 codec lists",
		Long: `Decode Codec List and Single Codec elements (TS 26.103), and name each breach of the rules.

Give them as hex, in a text file, or in a pcap with BICC over M3UA and SCTP; - is standard input.
In the table, A is a mode of the active codec set and s one that is only supported.`,
		Example: `  trauscope codec-list 05 86 80 02 03 95 ff 0c
  trauscope codec-list --json nc-interface.pcap`,
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON, for scripts")
	command.RunE = func(command *cobra.Command, args []string) error {
		if strings.TrimSpace(strings.Join(args, "")) == "" {
			return errors.New("no codec list given; type its hex, or name a file, or - for standard input")
		}
		printer := &codecPrinter{out: standardOutput{c.out}, asJSON: asJSON}
		var problems []error
		if slices.ContainsFunc(args, namesFile) {
			for _, name := range args {
				problems = append(problems, printCodecsOfFile(command.Context(), c, printer, name))
			}
		} else if octets, err := codeclist.ParseHex(strings.Join(args, " ")); err != nil {
			return fmt.Errorf("%w, or name a file that exists", err)
		} else {
			problems = append(problems, printer.printElements(octets))
		}
		return failed(errors.Join(append(problems, printer.close())...))
	}
	return command
}

// namesFile also holds for a path that does not exist, so that the error speaks of a file.
func namesFile(arg string) bool {
	_, err := os.Stat(arg)
	return err == nil || arg == "-" || strings.ContainsAny(arg, "./")
}
