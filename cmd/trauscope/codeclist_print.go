package main

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/safetext"
	"github.com/trauscope/trauscope/pcapio"
)

// codecPrinter writes each list as it comes, so that a capture may be long or live.
type codecPrinter struct {
	out           io.Writer
	asJSON        bool
	lists, codecs int
	err           error // the first; nothing is written after it
}

// listOrigin is where in a capture a list was found. An export keeps only the time and the line.
type listOrigin struct {
	Time     json.Number `json:"time,omitempty"`
	UTC      string      `json:"utc,omitempty"`
	File     string      `json:"file,omitempty"`
	LineName string      `json:"line_name,omitempty"`
	Packet   int64       `json:"packet,omitempty"`
	Message  string      `json:"message,omitempty"`
	CIC      *uint32     `json:"cic,omitempty"`
}

func originOf(u *pcapio.Unit) listOrigin {
	o := listOrigin{Time: json.Number(fields.AppendSeconds(nil, u.Time.Microseconds())), File: u.Line.File, LineName: u.Line.Name}
	o.UTC = fields.Lookup("utc").String(&dissect.Record{Line: u.Line, Time: u.Time})
	if m := u.BICC; m != nil {
		o.Packet, o.Message, o.CIC = m.Packet, m.Type, &m.CIC
	}
	return o
}

func (o listOrigin) String() string {
	if o.CIC == nil {
		return fmt.Sprintf("at %s s, %s", o.Time, o.LineName)
	}
	return fmt.Sprintf("%s of CIC %d at %s s, packet %d, %s", o.Message, *o.CIC, o.Time, o.Packet, o.LineName)
}

func (p *codecPrinter) write(text string) {
	if p.err == nil {
		_, p.err = io.WriteString(p.out, text)
	}
}

// printElements prints what can be read, and returns what is malformed.
func (p *codecPrinter) printElements(octets []byte) error {
	lists, err := codeclist.DecodeAll(octets)
	for _, list := range lists {
		p.print(list, listOrigin{})
	}
	if err != nil {
		return fmt.Errorf("malformed at %w", err)
	}
	return nil
}

func (p *codecPrinter) print(list codeclist.List, origin listOrigin) {
	if len(list.Codecs) == 0 {
		return
	}
	if p.lists++; !p.asJSON {
		if p.lists > 1 {
			p.write("\n")
		}
		p.write(codecTable(list, origin))
		return
	}
	for _, entry := range list.Codecs {
		object := codecObjectOf(entry)
		object.List, object.Single, object.listOrigin = p.lists-1, list.Single, origin
		var text strings.Builder
		encoder := json.NewEncoder(safetext.JSON(&text))
		encoder.SetEscapeHTML(false)
		if err := encoder.Encode(object); err != nil {
			p.err = err
		}
		lead := ",\n"
		if p.codecs++; p.codecs == 1 {
			lead = "{\"codecs\": [\n"
		}
		p.write(lead + strings.TrimSpace(text.String()))
	}
}

func (p *codecPrinter) close() error {
	if p.asJSON && p.codecs == 0 {
		p.write("{\"codecs\": []}\n")
	} else if p.asJSON {
		p.write("\n]}\n")
	}
	return p.err
}

type codecObject struct {
	Codec     string         `json:"codec"`
	OID       uint8          `json:"oid"`
	CoID      uint8          `json:"coid"`
	ACS       []string       `json:"acs,omitzero"`
	SCS       []string       `json:"scs,omitzero"`
	OM        *int           `json:"om,omitempty"`
	MACS      int            `json:"macs,omitempty"`
	Undecoded string         `json:"undecoded,omitempty"`
	Breaches  []breachObject `json:"breaches,omitempty"`
	List      int            `json:"list"`
	Single    bool           `json:"single,omitempty"`
	listOrigin
}

type breachObject struct {
	Rule      codeclist.Rule `json:"rule"`
	Message   string         `json:"message"`
	OnlyInGSM bool           `json:"only_in_gsm,omitempty"`
}

func codecObjectOf(e codeclist.Entry) codecObject {
	o := codecObject{
		Codec: e.Codec().String(), OID: e.OID, CoID: e.CoID,
		ACS: modeNames(e.ACS()), SCS: modeNames(e.SCS()), Undecoded: hex.EncodeToString(e.Undecoded()),
	}
	if om, sent := e.OM(); sent {
		o.OM = &om
	}
	o.MACS, _ = e.MACS()
	for _, breach := range e.Breaches() {
		o.Breaches = append(o.Breaches, breachObject(breach))
	}
	return o
}

// modeNames is nil for a set that was not sent, and empty for one without modes.
func modeNames(set codeclist.ModeSet, sent bool) []string {
	if !sent {
		return nil
	}
	names := []string{}
	for _, mode := range set.Modes() {
		names = append(names, mode.String())
	}
	return names
}

func codecTable(list codeclist.List, origin listOrigin) string {
	var table, breaches strings.Builder
	title := "Codec List"
	if list.Single {
		title = "Single Codec"
	}
	if origin.Time != "" {
		title += ": " + safetext.Terminal(origin.String())
	}
	fmt.Fprintln(&table, title)
	row := func(number, codec, modes, om, macs, remark string) {
		fmt.Fprintln(&table, strings.TrimRight(fmt.Sprintf("%3s  %-12s %-40s %2s %4s  %s", number, codec, modes, om, macs, remark), " "))
	}
	row("#", "codec", codeclist.ModeSet(0xFF).String(), "OM", "MACS", "")
	for i, e := range list.Codecs {
		row(strconv.Itoa(i+1), e.Codec().String(), modeMarks(e), numberIfSent(e.OM()), numberIfSent(e.MACS()), remarkOn(e))
		for _, b := range e.Breaches() {
			fmt.Fprintf(&breaches, "  breach in #%d, %s: %s [%s]\n", i+1, e.Codec(), b.Message, b.Rule)
		}
	}
	return table.String() + breaches.String()
}

func numberIfSent(n int, sent bool) string {
	if !sent {
		return ""
	}
	return strconv.Itoa(n)
}

// modeMarks has a column for each mode. Without an SCS the sender supports all that the codec has.
func modeMarks(e codeclist.Entry) string {
	acs, hasACS := e.ACS()
	scs, hasSCS := e.SCS()
	var marks strings.Builder
	for mode := trau.Mode475; hasACS && mode < trau.NoMode; mode++ {
		mark := " "
		switch {
		case acs.Has(mode):
			mark = "A"
		case scs.Has(mode):
			mark = "s"
		case hasSCS:
			mark = "."
		}
		fmt.Fprintf(&marks, " %s   ", mark)
	}
	return marks.String()
}

func remarkOn(e codeclist.Entry) string {
	var remarks []string
	switch codec := e.Codec(); codec {
	case codeclist.Unknown:
		remarks = append(remarks, fmt.Sprintf("OID %d, CoID %d", e.OID, e.CoID))
	case codeclist.FRAMR, codeclist.HRAMR, codeclist.UMTSAMR:
		if _, sent := e.ACS(); !sent {
			remarks = append(remarks, "no ACS: all modes")
		} else if _, sent := e.SCS(); !sent {
			remarks = append(remarks, "no SCS: all supported")
		}
	}
	if octets := e.Undecoded(); len(octets) > 0 {
		remarks = append(remarks, fmt.Sprintf("undecoded: % x", octets))
	}
	return strings.Join(remarks, "; ")
}
