package main

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/synth"
)

type generateFlags struct {
	output, seconds, errorRatio   string
	seed                          uint64
	calls, fills, slips, dropouts []string
	container                     choice[synth.Container]
	directions                    choice[[]trau.Direction]
	idle                          choice[byte]
	bitOrder, inverted            choice[bool]
}

func newGenerateCommand(c *console) *cobra.Command {
	f := generateFlags{
		container: choiceOf(synth.Containers...),
		directions: newChoice([]option[[]trau.Direction]{
			{"ul", []trau.Direction{trau.Uplink}}, {"dl", []trau.Direction{trau.Downlink}},
			{"ul,dl", []trau.Direction{trau.Uplink, trau.Downlink}},
		}),
		idle:     newChoice([]option[byte]{{"01", 0x55}, {"ones", 0xff}, {"zeros", 0}}),
		bitOrder: newChoice([]option[bool]{{"msb", false}, {"lsb", true}}),
		inverted: newChoice([]option[bool]{{"no", false}, {"yes", true}}),
	}
	command := &cobra.Command{
		Use:   "generate",
		Short: "Write a synthetic capture, with chosen calls and faults",
		Long:  "Write a synthetic capture. The same flags always give the same bits.\n\n" + synth.CallHelp(),
		Example: `  trauscope generate -o clean.bin --call efr,dtx --call hr8,subslot=4,start=1
  trauscope generate -o sick.bin --dir dl --call amr,align=25 --ber 1e-3 --slip 2.5 --dropout 4+0.2`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return f.run(command.Context(), c) },
	}
	flags := command.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE` instead of standard output")
	flags.StringVar(&f.seconds, "seconds", "10", "length of the capture, in `SECONDS`")
	flags.Uint64Var(&f.seed, "seed", 1, "seed of everything random")
	flags.StringArrayVar(&f.calls, "call", nil, "add a `CALL`; may be repeated (default: one EFR call)")
	flags.StringArrayVar(&f.fills, "fill", nil, "fill timeslots with something else, like `5-9=pcm`; may be repeated")
	flags.StringVar(&f.errorRatio, "ber", "0", "bit error `RATIO` of the line")
	flags.StringSliceVar(&f.slips, "slip", nil, "the line repeats an octet at these `SECONDS`, or deletes one if they are negative")
	flags.StringSliceVar(&f.dropouts, "dropout", nil, "noise replaces every call at `START+LENGTH`, in seconds")
	f.container.add(command, "format", "the container")
	f.directions.add(command, "dir", "the directions to record")
	f.idle.add(command, "idle", "the idle pattern")
	f.bitOrder.add(command, "bit-order", "which bit of a stored octet comes first")
	f.inverted.add(command, "invert", "store the bits inverted")
	return command
}

// parseAll reads every value of a repeated flag.
func parseAll[T any](texts []string, parse func(string) (T, error), problems *[]error) []T {
	values := make([]T, len(texts))
	for i, text := range texts {
		var err error
		values[i], err = parse(text)
		*problems = append(*problems, err)
	}
	return values
}

func (f *generateFlags) scenario() (*synth.Scenario, error) {
	if len(f.calls)+len(f.fills) == 0 {
		f.calls = []string{"efr,dtx"}
	}
	var problems []error
	s := &synth.Scenario{
		Seed: f.seed, Idle: f.idle.value(),
		Length:        parseAll([]string{f.seconds}, synth.ParseSeconds, &problems)[0],
		BitErrorRatio: parseAll([]string{f.errorRatio}, synth.ParseRatio, &problems)[0],
		Calls:         parseAll(f.calls, synth.ParseCall, &problems),
		Slips:         parseAll(f.slips, synth.ParseSlip, &problems),
		Dropouts:      parseAll(f.dropouts, synth.ParseSpan, &problems),
	}
	for _, fills := range parseAll(f.fills, synth.ParseFill, &problems) {
		s.Fills = append(s.Fills, fills...)
	}
	return s, errors.Join(problems...)
}

func (f *generateFlags) run(ctx context.Context, c *console) error {
	scenario, err := f.scenario()
	if err != nil {
		return err
	}
	recording := synth.Recording{
		Container: f.container.value(), Directions: f.directions.value(), Reversed: f.bitOrder.value(), Inverted: f.inverted.value(),
	}
	if err := recording.Check(scenario); err != nil {
		return err
	}
	isText := recording.Container == synth.HexDump || recording.Container == synth.HexFrames
	if f.output == "" && !isText && isTerminal(c.out) {
		return errors.New("a capture is binary and would garble the terminal; name a file with -o")
	}
	out, err := c.openOutput(f.output, nil)
	if err != nil {
		return err
	}
	defer out.abort()
	watched := &watchedWriter{ctx: ctx, Writer: out}
	if err := recording.Write(watched, scenario); watched.err != nil {
		return failed(watched.err)
	} else if err != nil {
		return err // the calls ask for something that their frames cannot carry
	}
	return failed(out.commit())
}

// watchedWriter stops at Ctrl-C, and remembers that the failure was the writing.
type watchedWriter struct {
	io.Writer
	ctx context.Context
	err error
}

func (w *watchedWriter) Write(p []byte) (n int, _ error) {
	if w.err = w.ctx.Err(); w.err == nil {
		n, w.err = w.Writer.Write(p)
	}
	return n, w.err
}

func isTerminal(stream io.Writer) bool {
	file, isFile := stream.(*os.File)
	return isFile && term.IsTerminal(int(file.Fd()))
}
