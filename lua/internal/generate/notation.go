package main

import (
	"fmt"
	"strings"

	"github.com/trauscope/trauscope/dissect/trau"
)

// quote writes a Lua string. Go's escapes differ from Lua's, and Lua 5.2 has none for Unicode.
func quote(text string) string {
	return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`).Replace(text) + `"`
}

// table is a Lua table on one line.
type table []string

func (t table) String() string { return "{ " + strings.Join(t, ", ") + " }" }

func (t *table) add(format string, args ...any) { *t = append(*t, fmt.Sprintf(format, args...)) }

func (t *table) flag(name string, set bool) {
	if set {
		t.add("%s = true", name)
	}
}

func (t *table) text(name, value string) {
	if value != "" {
		t.add("%s = %s", name, quote(value))
	}
}

// positions writes runs such as "17-21 40 35-33".
func positions(list []int) string {
	var runs []string
	for len(list) > 0 {
		step, n := 1, 1
		if len(list) > 1 && list[1] == list[0]-1 {
			step = -1
		}
		for n < len(list) && list[n] == list[0]+n*step {
			n++
		}
		if n == 1 {
			runs = append(runs, fmt.Sprint(list[0]))
		} else {
			runs = append(runs, fmt.Sprintf("%d-%d", list[0], list[n-1]))
		}
		list = list[n:]
	}
	return strings.Join(runs, " ")
}

// condition writes terms such as "17=00110 28=0". It is empty when it always holds.
func condition(c trau.Condition) string {
	var text strings.Builder
	if c.Negated {
		text.WriteString("not")
	}
	for position := range 64 * len(c.Mask) {
		if c.Mask.Bit(position) == 0 {
			continue
		}
		if position == 0 || c.Mask.Bit(position-1) == 0 {
			fmt.Fprintf(&text, " %d=", position)
		}
		fmt.Fprint(&text, c.Value.Bit(position))
	}
	return strings.TrimSpace(text.String())
}
