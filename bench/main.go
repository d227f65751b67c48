// Bench measures trauscope beside libosmotrau and prints Markdown tables.
// It needs Linux, and runs from anywhere in the source tree:
//
//	go run ./bench                          speed, memory and accuracy
//	go run ./bench -speed -only idle -runs 3
//	go run ./bench -invented                a day of noise and a day of PCM
//
// It exits with 1 if a target is missed or a measurement fails.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"
)

type options struct {
	speed, memory, accuracy, invented bool

	minutes, seconds, runs, hours int
	only                          string
	binary                        string
}

func parseOptions() (options, error) {
	var o options
	flag.BoolVar(&o.speed, "speed", false, "measure speed; with no part chosen, all but -invented run")
	flag.BoolVar(&o.memory, "memory", false, "measure peak memory at one and ten times the length")
	flag.BoolVar(&o.accuracy, "accuracy", false, "count the frames found and invented on faulty lines")
	flag.BoolVar(&o.invented, "invented", false, "list what is invented in noise and PCM; takes minutes")
	flag.IntVar(&o.minutes, "minutes", 30, "length of the timed captures; a short one shows mostly the start-up")
	flag.IntVar(&o.seconds, "seconds", 120, "length of the other captures")
	flag.IntVar(&o.runs, "runs", 5, "timed runs of each command")
	flag.IntVar(&o.hours, "hours", 24, "length of the noise and of the PCM for -invented")
	flag.StringVar(&o.only, "only", "", "time only the rows whose name has this `text`")
	flag.StringVar(&o.binary, "binary", "", "measure this trauscope `file` instead of building one")
	flag.Parse()
	if !o.speed && !o.memory && !o.accuracy && !o.invented {
		o.speed, o.memory, o.accuracy = true, true, true
	}
	switch {
	case flag.NArg() > 0:
		return o, fmt.Errorf("unexpected argument %q; see -help", flag.Arg(0))
	case o.seconds < 2 || o.minutes < 1 || o.runs < 1 || o.hours < 1:
		return o, errors.New("-seconds must be at least 2, and -minutes, -runs and -hours at least 1")
	case len(chosenRows(o.only)) == 0:
		return o, fmt.Errorf("no row has %q in its name; try EFR, idle, PCM, AMR or export", o.only)
	}
	return o, nil
}

func main() {
	o, err := parseOptions()
	if err != nil {
		progress("%v", err)
		os.Exit(2)
	}
	if err := run(o); err != nil {
		progress("%v", err)
		os.Exit(1)
	}
}

func run(o options) error {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	folder, err := os.MkdirTemp("", "trauscope-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder)

	b := &bench{options: o, ctx: ctx, folder: folder}
	if err := b.prepare(); err != nil {
		return err
	}
	b.printMachine()
	for _, part := range []struct {
		chosen  bool
		measure func() error
	}{{o.speed, b.measureSpeed}, {o.memory, b.measureMemory}, {o.accuracy, b.measureAccuracy}, {o.invented, b.measureInvented}} {
		if !part.chosen {
			continue
		}
		if err := part.measure(); err != nil {
			return err
		}
	}
	if len(b.missed) > 0 {
		return fmt.Errorf("targets missed:\n  %s", strings.Join(b.missed, "\n  "))
	}
	return nil
}

func progress(format string, values ...any) {
	fmt.Fprintf(os.Stderr, "bench: "+format+"\n", values...)
}
