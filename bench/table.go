package main

import (
	"fmt"
	"strconv"
	"strings"
)

// absent fills a cell to which no figure applies.
const absent = "–"

func printHeader(title string, columns ...string) {
	fmt.Printf("\n### %s\n\n", title)
	printRow(columns...)
	fmt.Println(strings.Repeat("|---", len(columns)) + "|")
}

func printRow(cells ...string) { fmt.Println("| " + strings.Join(cells, " | ") + " |") }

func printNote(format string, values ...any) { fmt.Printf("\n"+format+"\n", values...) }

// verdict words a target's outcome and remembers a miss.
func (b *bench) verdict(target string, holds bool) string {
	if holds {
		return "yes"
	}
	b.missed = append(b.missed, target)
	return "**no**"
}

// grouped writes a count with commas.
func grouped(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", grouped(n/1000), n%1000)
}

// rounded keeps at least three digits.
func rounded(x float64) string {
	if x >= 99.95 {
		return grouped(int(x + 0.5))
	}
	return fmt.Sprintf("%#.3g", x)
}
