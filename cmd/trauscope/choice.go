package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// choice is a flag that takes one of a few names. The first is the default.
type choice[T any] struct {
	options []option[T]
	chosen  int
}

type option[T any] struct {
	name  string
	value T
}

func newChoice[T any](options []option[T]) choice[T] { return choice[T]{options: options} }

// choiceOf is a choice among values that are their own names.
func choiceOf[T ~string](values ...T) choice[T] {
	var c choice[T]
	for _, value := range values {
		c.options = append(c.options, option[T]{string(value), value})
	}
	return c
}

func (c *choice[T]) value() T { return c.options[c.chosen].value }

func (c *choice[T]) names() []string {
	names := make([]string, len(c.options))
	for i, o := range c.options {
		names[i] = o.name
	}
	return names
}

func (c *choice[T]) add(command *cobra.Command, name, usage string) {
	command.Flags().Var(c, name, usage+": "+strings.Join(c.names(), ", "))
	// It fails only for a flag that is missing or already has a completion.
	_ = command.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.names(), cobra.ShellCompDirectiveNoFileComp))
}

func (c *choice[T]) String() string { return c.options[c.chosen].name }
func (c *choice[T]) Type() string   { return "name" }

func (c *choice[T]) Set(name string) error {
	i := slices.Index(c.names(), strings.ToLower(name))
	if i < 0 {
		return fmt.Errorf("use one of %s", strings.Join(c.names(), ", "))
	}
	c.chosen = i
	return nil
}
