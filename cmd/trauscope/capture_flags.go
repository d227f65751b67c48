package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/filter"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/pcapio"
)

// captureFlags are the overrides that every command with a capture has.
type captureFlags struct {
	input              choice[inputKind]
	bitOrder, inverted choice[dissect.Choice]
	rate               choice[trau.Rate]
	directions         []string
	timeslots          []string
	bundleSize         int
	follow             bool
	filters, pairs     []string
}

type inputKind struct {
	format pcapio.Format
	shape  dissect.Shape
}

func addCaptureFlags(command *cobra.Command) *captureFlags {
	f := &captureFlags{
		input: newChoice([]option[inputKind]{
			{"auto", inputKind{}},
			{"timeslot", inputKind{pcapio.Octets, dissect.TimeslotShape}},
			{"e1", inputKind{pcapio.Octets, dissect.E1Shape}},
			{"frames", inputKind{pcapio.Octets, dissect.FramesShape}},
			{"hex", inputKind{format: pcapio.Hex}},
			{"raw", inputKind{format: pcapio.Raw}},
			{"pcap", inputKind{format: pcapio.Pcap}},
			{"e1cap", inputKind{format: pcapio.E1cap}},
			{"tracer", inputKind{format: pcapio.Tracer}},
			{"wav", inputKind{format: pcapio.WAV}},
		}),
		bitOrder: newChoice([]option[dissect.Choice]{{"auto", dissect.Detect}, {"msb", dissect.No}, {"lsb", dissect.Yes}}),
		inverted: newChoice([]option[dissect.Choice]{{"auto", dissect.Detect}, {"yes", dissect.Yes}, {"no", dissect.No}}),
		rate:     newChoice([]option[trau.Rate]{{"auto", 0}, {"8", trau.Rate8}, {"16", trau.Rate16}}),
	}
	f.input.add(command, "input", "what the capture is")
	f.bitOrder.add(command, "bit-order", "which bit of a stored octet came first")
	f.inverted.add(command, "invert", "whether the recorder inverted the bits")
	f.rate.add(command, "rate", "look only at subchannels of this rate")
	command.Flags().StringSliceVar(&f.directions, "dir", nil, "direction of each line, in order: `ul|dl[,...]`; one value stands for all")
	command.Flags().StringSliceVar(&f.timeslots, "timeslots", nil, "look only at these timeslots, such as `2,5-8`")
	command.Flags().IntVar(&f.bundleSize, "bundle", 0, "a CESoPSN bundle has `N` timeslots; inferred when left out")
	command.Flags().BoolVarP(&f.follow, "follow", "f", false, "keep reading a file that is still being written")
	command.Flags().StringArrayVarP(&f.filters, "filter", "Y", nil, "keep the records that match a Wireshark display `FILTER`, such as 'crc == \"bad\"'")
	return f
}

func needCapture(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return errors.New("no capture given; name a file, or - for standard input")
	}
	return nil
}

// job turns the flags into the work of reading the named captures.
func (f *captureFlags) job(c *console, names []string) (*pipeline.Job, error) {
	job := &pipeline.Job{
		Names: names,
		Input: pcapio.Options{Format: f.input.value().format, BundleSize: f.bundleSize, Follow: f.follow, Stdin: c.in},
		Decoding: dissect.Options{
			Shape: f.input.value().shape, Reversed: f.bitOrder.value(), Inverted: f.inverted.value(), Rate: f.rate.value(),
		},
		Notify: c.notice, Progress: c.progress(),
	}
	if f.bundleSize < 0 || f.bundleSize > pcapio.E1Timeslots {
		return nil, fmt.Errorf("--bundle is %d, but a bundle has 1 to 31 timeslots; 32 stands for a whole E1", f.bundleSize)
	}
	if i := slices.Index(names, "-"); i >= 0 && slices.Contains(names[i+1:], "-") {
		return nil, errors.New("standard input can be read only once; use a FIFO for the second stream")
	}
	for _, name := range f.directions {
		i := slices.Index([]string{"auto", "ul", "dl"}, strings.ToLower(strings.TrimSpace(name)))
		if i < 0 {
			return nil, fmt.Errorf("--dir has %q; use ul, dl or auto for each line", name)
		}
		job.Decoding.Directions = append(job.Decoding.Directions, trau.Direction(i))
	}
	if len(f.filters) > 1 {
		return nil, errors.New("-Y is given more than once; join the filters with && or ||")
	}
	var err error
	if job.Filter, err = filter.Compile(strings.Join(f.filters, "")); err != nil {
		return nil, err
	}
	if job.Pairs, err = parsePairs(f.pairs); err != nil {
		return nil, err
	}
	job.Decoding.Timeslots, err = parseTimeslots(f.timeslots)
	return job, err
}

func (c *console) notice(n pcapio.Notice) {
	if n.Warning {
		c.say("warning: " + n.Text)
	} else {
		c.say("note: " + n.Text)
	}
}

func parseTimeslots(ranges []string) ([]uint8, error) {
	var timeslots []uint8
	for _, text := range ranges {
		from, to, isRange := strings.Cut(strings.ReplaceAll(text, " ", ""), "-")
		if !isRange {
			to = from
		}
		first, firstErr := strconv.Atoi(from)
		last, lastErr := strconv.Atoi(to)
		if firstErr != nil || lastErr != nil || first < 0 || first > last || last >= dissect.WholeLine {
			return nil, fmt.Errorf("%q is not a timeslot or a range of them; write them like 2,5-8", text)
		}
		for n := first; n <= last; n++ {
			timeslots = append(timeslots, uint8(n))
		}
	}
	return timeslots, nil
}
