// Package manpage writes a tree of commands as one manual page, so that it cannot disagree with --help.
package manpage

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// Page is a manual page of section 1.
type Page struct {
	Root    *cobra.Command
	Version string
	Date    time.Time
	Closing []Section // after the commands
}

// Section is a list of terms under a heading.
type Section struct {
	Heading string
	Terms   []Term
}

// Term is a name and its explanation.
type Term struct{ Name, Text string }

// Roff returns the page in the notation of man(7).
func (p Page) Roff() string {
	var w writer
	name, commands := p.Root.Name(), below(p.Root)
	date := ""
	if !p.Date.IsZero() {
		date = p.Date.Format(time.DateOnly)
	}
	fmt.Fprintf(&w, ".TH %s 1 \"%s\" \"%s\" \"User Commands\"\n.nr HY 0\n.nh\n.ad l\n", strings.ToUpper(name), date, escape(name+" "+p.Version))
	fmt.Fprintf(&w, ".SH NAME\n%s \\- %s\n.SH SYNOPSIS\n.nf\n", name, escape(p.Root.Short))
	for _, command := range append([]*cobra.Command{p.Root}, commands...) {
		w.usage(command)
	}
	w.WriteString(".fi\n.SH DESCRIPTION\n")
	w.text(p.Root.Long)
	w.WriteString(".SH OPTIONS\n")
	p.Root.InitDefaultHelpFlag()
	p.Root.InitDefaultVersionFlag()
	p.Root.Flags().VisitAll(w.flag)
	w.WriteString(".SH COMMANDS\n")
	for _, command := range commands {
		w.command(command)
	}
	for _, section := range p.Closing {
		fmt.Fprintf(&w, ".SH \"%s\"\n", section.Heading)
		for _, term := range section.Terms {
			fmt.Fprintf(&w, ".TP\n\\fB%s\\fR\n%s\n", escape(term.Name), escape(term.Text))
		}
	}
	return w.String()
}

// below lists the visible commands that do the work, not those that only group others.
func below(parent *cobra.Command) (commands []*cobra.Command) {
	for _, command := range parent.Commands() {
		switch {
		case !command.IsAvailableCommand():
		case command.HasAvailableSubCommands() && command.Name() != "completion": // cobra has a long text for each shell
			commands = append(commands, below(command)...)
		default:
			commands = append(commands, command)
		}
	}
	return commands
}

type writer struct{ strings.Builder }

func (w *writer) usage(command *cobra.Command) {
	path := command.CommandPath()
	arguments := strings.TrimPrefix(command.UseLine(), path)
	if command.HasParent() && command.HasSubCommands() {
		var names []string
		for _, choice := range command.Commands() {
			names = append(names, choice.Name())
		}
		arguments = " " + strings.Join(names, "|")
	}
	fmt.Fprintf(w, "\\fB%s\\fR%s\n", escape(path), escape(arguments))
}

func (w *writer) command(command *cobra.Command) {
	fmt.Fprintf(w, ".SS \"%s\"\n", escape(command.CommandPath()))
	if command.Long == "" {
		w.text(command.Short + ".")
	} else {
		w.text(command.Long)
	}
	var shared []string
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		switch general := command.Root().Flags().Lookup(flag.Name); {
		case flag.Hidden || flag.Name == "help":
		case general != nil && general.Usage == flag.Usage && general.DefValue == flag.DefValue:
			shared = append(shared, `\fB`+escape("--"+flag.Name)+`\fR`)
		default:
			w.flag(flag)
		}
	})
	if len(shared) > 0 {
		fmt.Fprintf(w, ".PP\nAs under OPTIONS: %s.\n", strings.Join(shared, ", "))
	}
	if command.Example != "" {
		w.text("Examples:\n" + command.Example)
	}
}

func (w *writer) flag(flag *pflag.Flag) {
	if flag.Hidden {
		return
	}
	w.WriteString(".TP\n")
	if flag.Shorthand != "" {
		fmt.Fprintf(w, `\fB\-%s\fR, `, flag.Shorthand)
	}
	fmt.Fprintf(w, `\fB%s\fR`, escape("--"+flag.Name))
	value, usage := pflag.UnquoteUsage(flag)
	if value != "" {
		fmt.Fprintf(w, ` \fI%s\fR`, escape(value))
	}
	if !slices.Contains([]string{"", "0", "false", "[]"}, flag.DefValue) {
		usage += " (default " + flag.DefValue + ")"
	}
	fmt.Fprintf(w, "\n%s\n", escape(usage))
}

// text fills the prose of a help text. Its indented lines are tables or commands, and keep their shape.
func (w *writer) text(help string) {
	for paragraph := range strings.SplitSeq(strings.TrimRight(help, "\n"), "\n\n") {
		w.WriteString(".PP\n")
		lines := strings.Split(paragraph, "\n")
		verbatim := slices.ContainsFunc(lines, func(line string) bool { return strings.HasPrefix(line, " ") || strings.HasPrefix(line, "\t") })
		if verbatim {
			w.WriteString(".EX\n")
		}
		for _, line := range lines {
			w.WriteString(escape(line) + "\n")
		}
		if verbatim {
			w.WriteString(".EE\n")
		}
	}
}

// escape keeps a line text, and its signs the ASCII that a shell expects.
func escape(line string) string {
	if strings.HasPrefix(line, ".") {
		return `\&.` + escape(line[1:])
	}
	var out strings.Builder
	for _, r := range line {
		switch i := strings.IndexRune("\\-'`\"^~", r); {
		case i >= 0:
			out.WriteString([]string{`\e`, `\-`, `\(aq`, `\(ga`, `\(dq`, `\(ha`, `\(ti`}[i])
		case r > '~':
			fmt.Fprintf(&out, `\[u%04X]`, r)
		default:
			out.WriteRune(r)
		}
	}
	return out.String()
}
