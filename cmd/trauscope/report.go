package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/internal/report"
	"github.com/trauscope/trauscope/internal/safetext"
)

// analysisFlags are those of every command that makes findings.
type analysisFlags struct{ codecs, tsync string }

func addAnalysisFlags(command *cobra.Command, capture *captureFlags) *analysisFlags {
	f := &analysisFlags{}
	capture.addPairFlag(command)
	command.Flags().StringVar(&f.codecs, "codec-list", "", "the negotiated codecs, as `HEX`, to hold the AMR modes against")
	command.Flags().StringVar(&f.tsync, "tsync", "1s", "the `TIME` after which a loss of sync drops a call")
	return f
}

func (f *analysisFlags) options() (options report.Options, err error) {
	if options.Tsync, err = time.ParseDuration(f.tsync); err != nil {
		seconds, _ := strconv.ParseFloat(f.tsync, 64)
		options.Tsync = time.Duration(min(seconds, 1e6) * float64(time.Second))
	}
	if options.Tsync <= 0 {
		return options, fmt.Errorf("--tsync is %q; give a time above zero, like 2, 1.5s or 500ms", f.tsync)
	}
	if f.codecs != "" {
		if options.Codecs, err = codeclist.Parse(f.codecs); err != nil {
			return options, fmt.Errorf("--codec-list: %w", err)
		}
	}
	return options, nil
}

// errFindings ends a report that has what --fail-on names.
var errFindings = errors.New("there are findings")

const neverFail = report.Error + 1

type reportOutput struct {
	name   string
	asJSON bool
	failOn report.Severity
}

func newReportCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "report CAPTURE...",
		Short: "Say what is wrong with the calls of a capture",
		Long: "Say what is wrong with the calls of a capture.\n\n" +
			"With -Y, everything is analysed, and the calls with a matching record are reported.",
		Example: `  trauscope report capture.pcap
  trauscope report --dir ul,dl uplink.bin downlink.bin
  trauscope report --json --fail-on warning capture.pcap`,
		Args: needCapture,
	}
	capture := addCaptureFlags(command)
	analysis := addAnalysisFlags(command, capture)
	var output reportOutput
	failOn := newChoice([]option[report.Severity]{{"never", neverFail}, {"warning", report.Warning}, {"error", report.Error}})
	failOn.add(command, "fail-on", "exit with 3 when there is such a finding")
	command.Flags().BoolVar(&output.asJSON, "json", false, "print one JSON object")
	command.Flags().StringVarP(&output.name, "output", "o", "", "write to `FILE` instead of standard output")
	command.RunE = func(command *cobra.Command, names []string) error {
		job, err := capture.job(c, names)
		if err != nil {
			return err
		}
		options, err := analysis.options()
		if err != nil {
			return err
		}
		output.failOn, output.asJSON = failOn.value(), output.asJSON || strings.EqualFold(filepath.Ext(output.name), ".json")
		return c.report(command.Context(), job, options, output)
	}
	return command
}

func (c *console) report(ctx context.Context, job *pipeline.Job, options report.Options, output reportOutput) error {
	out, err := c.openOutput(output.name, job.Names)
	if err != nil {
		return err
	}
	defer out.abort()
	options.Filter, job.Filter = job.Filter, nil
	analysis := report.New(job.TrackCalls(), options)
	result, readErr := job.Run(ctx, analysis)
	if errors.Is(readErr, context.Canceled) || readErr != nil && len(result.Lines) == 0 {
		return failed(readErr)
	}
	summary := analysis.Report(result)
	if summary.Unpaired {
		c.say("note: there are more than two lines, so some calls are not paired; name the two directions of each link, like --pair 0:1,2:3")
	}
	if output.asJSON {
		encoder := json.NewEncoder(safetext.JSON(out))
		encoder.SetEscapeHTML(false)
		encoder.SetIndent("", "  ")
		err = encoder.Encode(summary)
	} else {
		_, err = io.WriteString(out, summary.Text())
	}
	if err == nil {
		err = out.commit()
	}
	if isClosedPipe(err) {
		err = nil // the verdict still counts
	}
	if err = errors.Join(readErr, err); err == nil && slices.ContainsFunc(summary.Findings, func(f report.Finding) bool { return f.Severity >= output.failOn }) {
		return errFindings
	}
	return failed(err)
}
