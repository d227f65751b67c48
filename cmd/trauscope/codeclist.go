package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/pcapio"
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

// mostElementOctets is far more than anyone pastes, and keeps a recording of a line out of memory.
const mostElementOctets = 1 << 20

func printCodecsOfFile(ctx context.Context, c *console, printer *codecPrinter, name string) error {
	capture, err := pcapio.Open(ctx, pcapio.Options{Stdin: c.in, Notify: func(n pcapio.Notice) {
		// Notes are about carriers of TDM, which are not looked for here.
		if n.Warning {
			c.notice(n)
		}
	}}, name)
	if err != nil {
		return err
	}
	defer capture.Close()
	if name == "-" {
		name = "standard input"
	}
	var octets []byte
	found := false
	for printer.err == nil && len(octets) <= mostElementOctets {
		u, err := capture.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		switch {
		case u.Kind == pcapio.Row && u.Digits%2 == 1:
			return fmt.Errorf("%s: line %d has an odd number of digits; write each octet with two", name, u.TextLine)
		case u.Kind == pcapio.Row || u.Kind == pcapio.Unshaped:
			octets = append(octets, u.Data...)
		case u.Kind == pcapio.CodecElement || u.Kind == pcapio.Stored && dissect.Event(u.Annotation.Event) == dissect.CodecList:
			found = true
			list, err := codeclist.Decode(u.Data)
			origin := originOf(u)
			if printer.print(list, origin); err != nil {
				c.notice(pcapio.Notice{Warning: true, Text: fmt.Sprintf("%s: %s: the element %x is malformed at %v", name, origin, u.Data, err)})
			}
		}
	}
	switch {
	case len(octets) > mostElementOctets:
		return fmt.Errorf("%s: is too long for codec lists, and no pcap; for a recorded line, use trauscope export", name)
	case len(octets) > 0:
		if err := printer.printElements(octets); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	case !found && printer.err == nil:
		c.notice(pcapio.Notice{Text: name + ": has no codec list; they are looked for in BICC IAM and APM messages over M3UA and SCTP"})
	}
	return nil
}
