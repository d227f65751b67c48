package main

import (
	"fmt"
	"slices"
	"strconv"
)

const (
	memoryLimit = 64.0 // MB
	// growthLimit leaves room for the garbage collector, whose timing moves the peak from run to run.
	growthLimit = 1.25
)

func (b *bench) measureMemory() error {
	short := b.seconds / 2
	var rows [][]string
	for _, w := range []work{reporting, exporting} {
		once, err := b.peakMegabytes(w, short)
		if err != nil {
			return err
		}
		tenfold, err := b.peakMegabytes(w, 10*short)
		if err != nil {
			return err
		}
		holds := max(once, tenfold) < memoryLimit && tenfold <= once*growthLimit
		rows = append(rows, []string{"`" + string(w) + "`", rounded(once), rounded(tenfold), b.verdict("memory of "+string(w), holds)})
	}
	printHeader("Memory", "124 EFR calls", fmt.Sprintf("%d s, MB", short), fmt.Sprintf("%d s, MB", 10*short), "Holds")
	for _, cells := range rows {
		printRow(cells...)
	}
	printNote("Peak resident memory, with all cores. The target is under %g MB, and at most %.0f%% more at ten times the length.",
		memoryLimit, 100*(growthLimit-1))
	return nil
}

func (b *bench) peakMegabytes(w work, seconds int) (float64, error) {
	path, err := b.generate(efrLine, seconds)
	if err != nil {
		return 0, err
	}
	text, err := b.output(slices.Concat([]string{b.peak}, b.trauscopeWords(w, path))...)
	if err != nil {
		return 0, err
	}
	kibibytes, err := strconv.Atoi(text)
	return float64(kibibytes) * 1024 / 1e6, err
}
