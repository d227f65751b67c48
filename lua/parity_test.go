package lua

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/testtool"
)

const plugin = "-Xlua_script:trau.lua"

// wiresharksOwn stands for a column that the dissector leaves alone, which another test compares.
const wiresharksOwn = "(Wireshark's own)"

// row is a packet's values by column, without those that are empty.
type row map[string]string

func columns() []string {
	names := []string{"_ws.lua.error", "_ws.col.Protocol", "_ws.col.Info"}
	for name := range strings.FieldsSeq("crc parity block_crc sync reserved unknown_type reported sync_lost faulty notable no_sync malformed newer") {
		names = append(names, "trau.expert."+name)
	}
	for _, key := range fields.Keys() {
		names = append(names, "trau."+key)
	}
	return names
}

// rowsOf writes the cells of "tshark -T fields" as the JSON export would.
func rowsOf(table [][]string) []row {
	rows := make([]row, len(table))
	for n := range rows {
		rows[n] = row{}
	}
	for i, name := range columns() {
		f := fields.Lookup(name)
		for n, cells := range table {
			cell := cells[i]
			switch {
			case cell == "":
				continue
			case strings.HasPrefix(name, "trau.expert."):
				cell = "true"
			case f == nil:
			case f.Kind == fields.Name:
				cell = f.Names[must(strconv.Atoi(cell))]
			case f.Kind == fields.Seconds:
				cell = fmt.Sprintf("%.6f", must(strconv.ParseFloat(cell, 64)))
			case f.Kind == fields.Hex:
				cell = strings.ReplaceAll(cell, ":", "")
			}
			rows[n][name] = cell
		}
	}
	return rows
}

func (r row) addJSON(prefix string, object []byte) {
	var members map[string]json.RawMessage
	must(0, json.Unmarshal(object, &members))
	for key, value := range members {
		if value[0] == '{' {
			r.addJSON(prefix+key+".", value)
		} else if text := strings.Trim(string(value), `"[]`); text != "" {
			r[prefix+key] = text
		}
	}
}

func (r row) addExperts(record *dissect.Record, lost bool) {
	f, severity := &record.Frame, describe.SeverityOf(record)
	experts := map[string]bool{"sync_lost": true}
	if record.IsFrame() {
		experts = map[string]bool{
			"crc": f.CRC() == trau.Failed, "parity": f.Parity() == trau.Failed, "sync": f.SyncErrors() > 0, "reserved": f.Reserved() != nil,
			"unknown_type": f.Type() == trau.TypeUnknown, "reported": describe.ReportsErrors(f), "sync_lost": lost, "block_crc": f.BlockCRC() == trau.Failed,
		}
	} else if record.Event != dissect.SyncLost {
		experts = map[string]bool{"faulty": severity == describe.Faulty, "notable": severity == describe.Notable}
	}
	for name, applies := range experts {
		if applies {
			r["trau.expert."+name] = "true"
		}
	}
}

func info(r *dissect.Record) string {
	what := r.Event.String()
	if f := &r.Frame; r.IsFrame() {
		what = strings.TrimSpace(fmt.Sprintf("%s %s %s", f.Direction(), describe.Codec(f), f.Class()))
	}
	return strings.TrimSuffix(describe.Place(r.Place)+" "+what+": "+describe.Summary(r), ": ")
}

func (e expected) row(t *testing.T) row {
	want := row{"_ws.col.Protocol": "TRAU"}
	if e.record == nil {
		want["trau.expert.no_sync"] = "true"
		want["_ws.col.Info"] = "no TRAU synchronisation pattern; check that the frame starts at its first bit"
		if e.lost {
			want["trau.expert.sync_lost"] = "true"
		}
		return want
	}
	want["_ws.col.Info"] = info(e.record)
	want.addJSON("trau.", exported(t, export.Options{Format: export.JSONLines, Fields: fields.All()}, []*dissect.Record{e.record}))
	want.addExperts(e.record, e.lost)
	if e.record.Event == dissect.LAPD && len(e.record.Raw()) > 0 {
		want["_ws.col.Protocol"], want["_ws.col.Info"] = wiresharksOwn, wiresharksOwn
	}
	if e.plain { // trauscope numbers and names its lines by all that it reads
		delete(want, "trau.line")
		delete(want, "trau.line_name")
	}
	return want
}

func compareRows(t *testing.T, got, want []row) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d packets, want %d", len(got), len(want))
	}
	names := columns()
	for n := 0; n < len(want) && !t.Failed(); n++ {
		for _, name := range names {
			if got[n][name] != want[n][name] && want[n][name] != wiresharksOwn {
				t.Errorf("packet %d: %s is %q, want %q", n+1, name, got[n][name], want[n][name])
			}
		}
	}
}

// lines is the terminal's tree without its indentation.
func (e expected) lines() (nodes []describe.Node) {
	if e.record == nil {
		return nil
	}
	for _, node := range describe.Tree(e.record) {
		if !e.plain || node.Key != "line" {
			nodes = append(append(nodes, node), node.Children...)
		}
	}
	return nodes
}

func label(n describe.Node) string {
	if f := fields.Lookup(n.Key); n.Where == "" || f.Scope == trau.InParams && f.Kind == fields.Integer {
		return n.Text()
	}
	return n.Text() + " [" + strings.TrimSuffix(n.Where+" = "+n.Bits, " = ") + "]"
}

func compareLabels(t *testing.T, number int, got []string, want []describe.Node) {
	t.Helper()
	const longest = 200 // Wireshark cuts a label somewhat after this
	for i := range min(len(got), len(want)) {
		if text := label(want[i]); got[i] != text && (len(text) < longest || !strings.Contains(got[i], text[:longest])) {
			t.Fatalf("packet %d: line %d of the tree is %q, want %q", number, i+1, got[i], text)
		}
	}
	if len(got) != len(want) {
		t.Fatalf("packet %d: the tree has %d lines, want %d", number, len(got), len(want))
	}
}

func TestParityWithTheExport(t *testing.T) {
	for name, build := range map[string]func(testing.TB) capture{"annotated": annotatedCapture, "plain": plainCapture, "signalling": signallingCapture} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := build(t)
			var want []row
			for _, packet := range c.packets {
				want = append(want, packet.row(t))
			}
			t.Run("tshark", func(t *testing.T) {
				compareRows(t, rowsOf(testtool.TsharkFields(t, c.path, columns(), plugin)), want)
			})
			t.Run("tshark -2", func(t *testing.T) {
				compareRows(t, rowsOf(testtool.TsharkFields(t, c.path, columns(), plugin, "-2")), want)
			})
			for _, interpreter := range []string{"lua5.2", "lua5.4"} {
				t.Run(interpreter, func(t *testing.T) {
					table := underMock(t, interpreter, c.datagrams)
					compareRows(t, rowsOf(table), want)
					for n, cells := range table {
						compareLabels(t, n+1, cells[len(columns()):], c.packets[n].lines())
					}
				})
			}
		})
	}
}

// underMock returns each packet's columns, followed by the lines of its tree.
func underMock(t *testing.T, interpreter string, datagrams []datagram) (table [][]string) {
	t.Helper()
	var list []byte
	for _, d := range datagrams {
		list = fmt.Appendf(list, "%s %s %x\n", fields.AppendSeconds(nil, d.time.Microseconds()),
			fields.AppendSeconds(nil, (d.time-datagrams[0].time).Microseconds()), d.payload[:len(d.payload)-d.snapped])
	}
	args := append([]string{"testdata/mock.lua", "trau.lua", writeFile(t, "packets", list)}, columns()...)
	out, err := exec.CommandContext(t.Context(), testtool.Require(t, interpreter), args...).CombinedOutput()
	if err != nil {
		t.Fatalf("%s: %v\n%s", interpreter, err, out)
	}
	for line := range strings.Lines(string(out)) {
		table = append(table, strings.Split(strings.TrimSuffix(line, "\n"), "\t"))
	}
	return table
}

// element is a protocol or a field in tshark's PDML.
type element struct {
	Name     string    `xml:"name,attr"`
	Label    string    `xml:"showname,attr"`
	Text     string    `xml:"show,attr"`
	Hidden   string    `xml:"hide,attr"`
	At       int       `xml:"pos,attr"`
	Size     int       `xml:"size,attr"`
	Children []element `xml:",any"`
}

func (e element) visible() (all []element) {
	for _, child := range e.Children {
		if child.Name == "" || child.Name == "_ws.lua.text" {
			child.Label = describe.ParamsLabel
		}
		if child.Hidden == "" && child.Name != "_ws.expert" {
			all = append(append(all, child), child.visible()...)
		}
	}
	return all
}

func TestTheTreeIsTheTerminalsAndMarksTheOctets(t *testing.T) {
	t.Parallel()
	const every = 5 // packets of one format come in twelves
	c := annotatedCapture(t)
	var pdml element
	must(0, xml.Unmarshal([]byte(testtool.Tshark(t, plugin, "-r", c.path, "-Tpdml", "-Jtrau", "-Y", fmt.Sprintf("frame.number %% %d == 1", every))), &pdml))
	if want := (len(c.packets) + every - 1) / every; len(pdml.Children) != want {
		t.Fatalf("%d packets, want %d", len(pdml.Children), want)
	}
	for i, packet := range pdml.Children {
		proto, number := packet.Children[len(packet.Children)-1], i*every+1
		got, want := proto.visible(), c.packets[number-1].lines()
		var labels []string
		for _, line := range got {
			labels = append(labels, line.Label)
		}
		compareLabels(t, number, labels, want)
		for j, node := range want {
			if node.Positions == nil {
				continue
			}
			first, last := slices.Min(node.Positions)/8, slices.Max(node.Positions)/8
			if at := got[j].At - proto.At; at != first || got[j].Size != last-first+1 {
				t.Fatalf("packet %d: %s marks %d octets from %d, want %d to %d", number, node.Key, got[j].Size, at, first, last)
			}
		}
	}
}
