package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
)

// addPairFlag is for the commands that know of calls.
func (f *captureFlags) addPairFlag(command *cobra.Command) {
	command.Flags().StringSliceVar(&f.pairs, "pair", nil, "the lines that are the two directions of a link, such as `0:1,2:3`")
}

func parsePairs(texts []string) ([][2]int, error) {
	var pairs [][2]int
	var used []int
	for _, text := range texts {
		first, second, _ := strings.Cut(strings.ReplaceAll(text, " ", ""), ":")
		var pair [2]int
		for i, number := range []string{first, second} {
			line, err := strconv.Atoi(number)
			if err != nil || line < 0 {
				return nil, fmt.Errorf("--pair has %q; give two line numbers, like 0:1", text)
			}
			if slices.Contains(used, line) {
				return nil, fmt.Errorf("--pair names line %d twice; a line has one other direction", line)
			}
			pair[i], used = line, append(used, line)
		}
		pairs = append(pairs, pair)
	}
	return pairs, nil
}
