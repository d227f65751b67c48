// Trauscope analyses the GSM TRAU frames in E1 captures.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/schollz/progressbar/v3"
	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/internal/buildinfo"
	"github.com/trauscope/trauscope/internal/safetext"
	"github.com/trauscope/trauscope/internal/wireshark"
)

// The exit codes.
const (
	exitDone        = 0
	exitFailed      = 1 // an input or output failed
	exitUsage       = 2
	exitFindings    = 3 // report --fail-on
	exitInterrupted = 130
)

// console is the three standard streams, which tests replace.
type console struct {
	in       io.Reader
	out, err io.Writer
	bar      *progressbar.ProgressBar // on err, once work has taken long
}

func main() {
	// A closed pipe then shows as an error of the write, and ends the command quietly.
	signal.Ignore(syscall.SIGPIPE)
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	// A second Ctrl-C ends the program at once.
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], &console{in: os.Stdin, out: os.Stdout, err: os.Stderr}))
}

// failure marks an error that is not the user's typing.
type failure struct{ error }

func (f failure) Unwrap() error { return f.error }

// failed wraps an error of input or output; every other error is bad usage.
func failed(err error) error {
	if err == nil {
		return nil
	}
	return failure{err}
}

func run(ctx context.Context, args []string, c *console) int {
	root := newRootCommand(c)
	if wireshark.IsExtcapCall(args) {
		args = append([]string{"wireshark", "extcap"}, args...)
	}
	root.SetArgs(args)
	help := &helpOutput{out: standardOutput{c.out}}
	root.SetOut(help)
	command, err := root.ExecuteContextC(ctx)
	if help.err != nil {
		err = failed(help.err)
	}
	switch {
	case err == nil || isClosedPipe(err):
		return exitDone
	case errors.Is(err, errFindings):
		return exitFindings
	case errors.Is(err, context.Canceled):
		c.say("interrupted")
		return exitInterrupted
	}
	c.sayError(err)
	if _, isFailure := errors.AsType[failure](err); isFailure {
		return exitFailed
	}
	fmt.Fprintf(c.err, "Try '%s --help'.\n", command.CommandPath())
	return exitUsage
}

func isClosedPipe(err error) bool {
	// Windows says ERROR_BROKEN_PIPE or ERROR_NO_DATA.
	return errors.Is(err, syscall.EPIPE) || os.PathSeparator == '\\' && (errors.Is(err, syscall.Errno(109)) || errors.Is(err, syscall.Errno(232)))
}

// say writes one line to standard error. File names in it stay text.
func (c *console) say(text string) {
	c.clearProgress()
	fmt.Fprintln(c.err, "trauscope:", safetext.Terminal(text))
}

// multiline marks an error whose line breaks are its own, not those of outside text.
type multiline interface{ Lines() []string }

func (c *console) sayError(err error) {
	if f, isFailure := err.(failure); isFailure { //nolint:errorlint // only the outermost layer is peeled
		err = f.error
	}
	if joined, isJoined := err.(interface{ Unwrap() []error }); isJoined {
		for _, each := range joined.Unwrap() {
			c.sayError(each)
		}
		return
	}
	var lines multiline
	if !errors.As(err, &lines) {
		c.say(strings.TrimSpace(err.Error()))
		return
	}
	c.say(lines.Lines()[0])
	for _, line := range lines.Lines()[1:] {
		fmt.Fprintln(c.err, "    "+safetext.Terminal(line))
	}
}

func newRootCommand(c *console) *cobra.Command {
	root := &cobra.Command{
		Use:           "trauscope [view] CAPTURE...",
		Long:          "Analyse the GSM TRAU frames in E1 captures.\n\nCAPTURE is a file, a FIFO, a device or - for standard input. Everything about it\nis detected; flags only override. Without a capture at hand, try 'trauscope demo'.",
		Args:          capturesOrTypo,
		Short:         "Analyse the GSM TRAU frames in E1 captures",
		Version:       buildinfo.Own().String(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	// Declared here, so that cobra does not also take -v.
	root.Flags().Bool("version", false, "print the version, commit, Go version and platform")
	root.SetIn(c.in)
	root.SetErr(c.err)
	makeViewer(root, c)
	root.AddCommand(newViewCommand(c), newDemoCommand(c), newReportCommand(c), newExportCommand(c), newExtractCommand(c), newCodecListCommand(c), newGenerateCommand(c), newFieldsCommand(c), newWiresharkCommand(c), newManualCommand(c))
	return root
}
