package main

import (
	"cmp"
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/synth"
)

type generateFlags struct {
	output, seconds, errorRatio   string
	seed                          uint64
	calls, fills, slips, dropouts []string
	settings                      []string
	container                     choice[synth.Container]
	directions                    choice[[]trau.Direction]
	idle                          choice[byte]
	bitOrder, inverted            choice[bool]
}

// containerByName leaves the choice to the name of the output.
const containerByName synth.Container = "auto"

func newGenerateCommand(c *console) *cobra.Command {
	f := generateFlags{
		container: choiceOf(append([]synth.Container{containerByName}, synth.Containers...)...),
		directions: newChoice([]option[[]trau.Direction]{
			{"auto", nil}, {"ul", []trau.Direction{trau.Uplink}}, {"dl", []trau.Direction{trau.Downlink}},
			{"ul,dl", []trau.Direction{trau.Uplink, trau.Downlink}},
		}),
		idle:     newChoice([]option[byte]{{"01", 0x55}, {"ones", 0xff}, {"zeros", 0}}),
		bitOrder: newChoice([]option[bool]{{"msb", false}, {"lsb", true}}),
		inverted: newChoice([]option[bool]{{"no", false}, {"yes", true}}),
	}
	command := &cobra.Command{
		Use:   "generate",
		Short: "Write a synthetic capture, with chosen calls and faults",
		Long: `Write a synthetic capture. The same flags always give the same bits.

The name of the output picks the format unless --format does: .e1, .e1cap, .wav,
.pcap or .pcapng (cesopsn), else timeslot. A further .gz, .zst or .xz compresses it.

` + synth.CallHelp() + "\n" + synth.SettingsHelp(),
		Example: `  trauscope generate -o clean.bin --call efr,dtx --call hr8,subslot=4,start=1
  trauscope generate -o sick.bin --dir dl --call amr,align=25 --ber 1e-3 --slip 2.5 --dropout 4+0.2
  trauscope generate -o full.e1.zst --seconds 60 --call efr,timeslot=all,subslot=all
  trauscope generate -o alarms.e1 --with offset=3,ais=2+0.5,crc-error=4 --call fr --fill 5=fas
  trauscope generate -o abis.e1cap --fill 1=lapd16 --call amr,subslot=1,start=1,length=5,fail
  trauscope generate -o lossy.pcapng --format satop --with over=mpls,link=vlan,loss=0.001`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return f.run(command.Context(), c) },
	}
	flags := command.Flags()
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE` instead of standard output")
	flags.StringVar(&f.seconds, "seconds", "", "length of the capture, in `SECONDS` (default: 10, or as long as a speech file needs)")
	flags.Uint64Var(&f.seed, "seed", 1, "seed of everything random")
	flags.StringArrayVar(&f.calls, "call", nil, "add a `CALL`; may be repeated (default: one EFR call)")
	flags.StringArrayVar(&f.fills, "fill", nil, "fill timeslots with pcm, noise, v110, gprs, tfo (requests in PCM), fas (a false alignment word), or lapd, lapd32 or lapd16 (RSL for the calls), like `5-9=pcm`; may be repeated")
	flags.StringSliceVar(&f.settings, "with", nil, "`SETTINGS` of the format, as listed above")
	flags.StringVar(&f.errorRatio, "ber", "0", "bit error `RATIO` of the line")
	flags.StringSliceVar(&f.slips, "slip", nil, "the line repeats an octet at these `SECONDS`, or deletes one if they are negative")
	flags.StringSliceVar(&f.dropouts, "dropout", nil, "noise replaces every call at `START+LENGTH`, in seconds")
	f.container.add(command, "format", "the container")
	f.directions.add(command, "dir", "the directions to record (auto: both where they fit, else ul)")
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
		Length:        parseAll([]string{cmp.Or(f.seconds, "10")}, synth.ParseSeconds, &problems)[0],
		BitErrorRatio: parseAll([]string{f.errorRatio}, synth.ParseRatio, &problems)[0],
		Calls:         slices.Concat(parseAll(f.calls, synth.ParseCalls, &problems)...),
		Slips:         parseAll(f.slips, synth.ParseSlip, &problems),
		Dropouts:      parseAll(f.dropouts, synth.ParseSpan, &problems),
	}
	for _, call := range s.Calls {
		if f.seconds == "" && call.Speech != nil && call.Length == 0 {
			// The second more shows the release.
			s.Length = max(s.Length, call.Start+time.Duration(len(call.Speech))*calls.FrameTime+time.Second)
		}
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
		Directions: f.directions.value(), Reversed: f.bitOrder.value(), Inverted: f.inverted.value(), Settings: f.settings,
	}
	if f.container.value() != containerByName {
		recording.Container = f.container.value()
	}
	if err := recording.FitName(f.output); err != nil {
		return err
	}
	if err := recording.Check(scenario); err != nil {
		return err
	}
	isText := recording.Container == synth.HexDump || recording.Container == synth.HexFrames
	if f.output == "" && !isText && isTerminal(c.out) {
		return errors.New("a capture is binary and would garble the terminal; name a file with -o")
	}
	var inputs []string
	for _, call := range scenario.Calls {
		inputs = append(inputs, call.SpeechFile)
	}
	out, err := c.openOutput(f.output, inputs)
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
