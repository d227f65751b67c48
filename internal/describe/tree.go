// Package describe puts records into words, for the text export and the terminal UI.
package describe

import (
	"fmt"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/fields"
)

// Severity ranks what is out of the ordinary.
type Severity uint8

// The severities.
const (
	Normal  Severity = iota
	Notable          // what a sender reports: a bad radio frame, a time alignment
	Faulty           // damage on the line, or a broken rule
)

// Node is one line of the field tree.
type Node struct {
	Key      string // "" for a group
	Label    string
	Value    string
	Meaning  string
	Where    string // such as "C6..C11"
	Bits     string // as sent, when there are few enough to show
	Clause   string
	Severity Severity
	// Positions are the node's bits in the frame, and Covered those that its check protects.
	Positions, Covered []int
	Children           []Node
}

// ParamsLabel heads the group of codec parameters.
const ParamsLabel = "Codec parameters"

// mostBitsShown keeps the column of bits narrow; longer fields show their value instead.
const mostBitsShown = 13

// Tree lists every field of a record: first what is known of it as a whole, then its bits in the tables' order.
func Tree(r *dissect.Record) []Node {
	var nodes, params []Node
	for _, f := range fields.All() {
		if f.OfFrame != nil && r.IsFrame() && !f.OfFrame.Derived() {
			continue
		}
		if value, present := f.Append(nil, r); present && f.Key != "kind" && f.Key != "line_name" {
			node := Node{Key: f.Key, Label: f.Label, Value: string(value)}
			explainWhole(&node, r)
			nodes = append(nodes, node)
		}
	}
	if !r.IsFrame() {
		return nodes
	}
	for _, item := range r.Frame.Items() {
		if node, present := itemNode(item, &r.Frame); present && item.Field.Scope == trau.InParams {
			params = append(params, node)
		} else if present {
			nodes = append(nodes, node)
		}
	}
	if len(params) > 0 {
		nodes = append(nodes, Node{Label: ParamsLabel, Children: params})
	}
	return nodes
}

func explainWhole(node *Node, r *dissect.Record) {
	switch node.Key {
	case "type":
		node.Meaning = r.Frame.Format().Title
	case "event":
		node.Meaning, node.Severity = Summary(r), SeverityOf(r)
	case "block_crc":
		if r.Frame.BlockCRC() == trau.Failed {
			node.Severity = Notable
		}
	case "shift":
		node.Severity = Notable
	case "crc", "parity":
		node.Severity = faultyIf(node.Value == trau.Failed.String())
	case "sync_errors", "crc_failed", "reserved":
		node.Severity = faultyIf(node.Value != "0")
	}
}

func faultyIf(condition bool) Severity {
	if condition {
		return Faulty
	}
	return Normal
}

func itemNode(item *trau.Item, f *trau.Frame) (Node, bool) {
	value, present := item.AppendText(nil, f)
	if !present {
		return Node{}, false
	}
	code := item.Code(f)
	node := Node{
		Key: item.Field.Key, Label: item.Field.Label, Value: string(value), Meaning: code.Meaning,
		Where: f.Format().Figure.Describe(item.Positions), Clause: item.Clause, Positions: item.Positions,
	}
	if width := len(item.Positions); width <= mostBitsShown && item.Field.Kind != trau.Binary {
		node.Bits = fmt.Sprintf("%0*b", width, item.Raw(f))
	}
	switch {
	case code.Note == trau.Reserved:
		node.Severity = Faulty
	case code.Note == trau.Fault:
		node.Severity = Notable
	case item.Check != nil:
		explainCheck(&node, item, f)
	case node.Key == "sync" && f.SyncErrors() > 0:
		node.Meaning, node.Severity = Count(f.SyncErrors(), "wrong bit"), Faulty
	case node.Key == "t" && f.Dropped() > 0:
		node.Meaning = Count(f.Dropped(), "bit") + " dropped by a time advance"
	}
	return node, true
}

func explainCheck(node *Node, item *trau.Item, f *trau.Frame) {
	node.Covered = item.Check.Covered
	received, computed, verdict := item.Raw(f), item.Computed(f), "correct"
	switch {
	case received == computed:
	case item.Check.Role == trau.OptionalCheck:
		verdict = "not in use"
	case item.Check.Role == trau.BlockCheck:
		verdict, node.Severity = "WRONG", Notable
	default:
		verdict, node.Severity = "WRONG", Faulty
	}
	width := len(item.Positions)
	node.Meaning = fmt.Sprintf("%s: received %0*b, computed %0*b", verdict, width, received, width, computed)
}

// Text is the node's value with its meaning.
func (n *Node) Text() string {
	switch {
	case n.Key == "":
		return n.Label
	case n.Meaning == "" || strings.HasPrefix(n.Meaning, n.Value+" kbit/s"):
		return n.Label + ": " + n.Value + strings.TrimPrefix(n.Meaning, n.Value)
	}
	return n.Label + ": " + n.Value + " (" + n.Meaning + ")"
}

// Count writes "1 frame" or "2 frames".
func Count[N int | int64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if strings.HasSuffix(noun, "s") {
		noun += "e"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
