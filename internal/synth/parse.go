package synth

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
)

// callKey is one setting in the description of a call.
type callKey struct {
	name, example, doc string
	set                func(c *Call, value string) error
}

var callKeys = []callKey{
	{"timeslot", "2", "1..31 (default 1); a range like 1-8, or all, gives a call on each", func(c *Call, v string) error { return parseSmall(v, &c.Timeslot) }},
	{"subslot", "1", "0..3, or 0..7 at 8 kbit/s (default 0); also a range, or all", func(c *Call, v string) error { return parseSmall(v, &c.Subslot) }},
	{"start", "0.5", "seconds", func(c *Call, v string) (err error) { c.Start, err = ParseSeconds(v); return err }},
	{"length", "10", "seconds (default: to the end)", func(c *Call, v string) (err error) { c.Length, err = ParseSeconds(v); return err }},
	{"dir", "ul", "send only this direction", func(c *Call, v string) error {
		if c.Only = trau.Direction(max(slices.Index([]string{"", "ul", "dl"}, v), 0)); c.Only == trau.UnknownDirection {
			return errors.New("use ul or dl")
		}
		return nil
	}},
	{"modes", "4.75+12.2", "AMR: the modes to move among", func(c *Call, v string) (err error) { c.Modes, err = parseModes(v); return err }},
	{"cmr", "4.75", "AMR: request this mode, in vain", func(c *Call, v string) error {
		modes, err := parseModes(v)
		if err == nil {
			c.Request = &modes[0]
		}
		return err
	}},
	{"dtx", "", "talk and pause in turn", func(c *Call, _ string) error { c.DTX = true; return nil }},
	{"speech", "FILE", "carry this .gsm (fr), .amr (amr, amr8; efr if 12.2) or hex (hr, hr8), and end with it", (*Call).readSpeech},
	{"fail", "", "end with a Connection Failure; needs a lapd fill", func(c *Call, _ string) error { c.Fails = true; return nil }},
	{"tfo", "", "as Tandem Free Operation in PCM speech (fr efr amr hr8 amr8)", func(c *Call, _ string) error { return c.useTFO() }},
	{"bad", "0.1", "share of bad uplink radio frames", func(c *Call, v string) (err error) { c.BadRatio, err = ParseRatio(v); return err }},
	{"align", "25", "a time alignment every so many frames", func(c *Call, v string) (err error) {
		if c.AlignEvery, err = strconv.Atoi(v); err != nil || c.AlignEvery < 4 {
			return errors.New("give a number of frames, 4 or more")
		}
		return nil
	}},
	{"order", "500", "keep ordering this alignment, in microseconds, in vain", func(c *Call, v string) (err error) {
		if c.IgnoredOrder, err = strconv.Atoi(v); err != nil {
			return errors.New("give whole microseconds")
		}
		return nil
	}},
	{"ufe", "2+0.5", "the downlink reports errors from then, for so long", func(c *Call, v string) (err error) {
		c.ReportsErrors, err = ParseSpan(v)
		return err
	}},
	{"config", "2+0.5", "AMR: send Con_Req with parameter blocks from then, for so long", func(c *Call, v string) (err error) {
		if c.Negotiates, err = ParseSpan(v); err == nil && !c.Codec.isAMR() {
			return errors.New("only amr and amr8 have parameter blocks")
		}
		return err
	}},
	{"ber", "1e-3", "bit error ratio of this subchannel", func(c *Call, v string) (err error) { c.BitErrorRatio, err = ParseRatio(v); return err }},
	{"dropout", "2+0.5", "noise from then, for so long; may be repeated", func(c *Call, v string) error {
		span, err := ParseSpan(v)
		c.Dropouts = append(c.Dropouts, span)
		return err
	}},
}

// CallHelp explains what [ParseCalls] takes.
func CallHelp() string {
	var help strings.Builder
	fmt.Fprintf(&help, "A call is a codec and then settings, separated by commas.\nCodecs: %s\n", strings.Trim(fmt.Sprint(Codecs), "[]"))
	for _, key := range callKeys {
		fmt.Fprintf(&help, "  %-18s %s\n", strings.TrimSuffix(key.name+"="+key.example, "="), key.doc)
	}
	return help.String()
}

// ParseCall reads a description such as "efr,subslot=1,start=0.5,dtx".
func ParseCall(text string) (Call, error) {
	call := Call{Timeslot: 1}
	for i, term := range strings.Split(text, ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(term), "=")
		if i == 0 {
			call.Codec = Codec(strings.ToLower(name))
			continue
		}
		key := slices.IndexFunc(callKeys, func(k callKey) bool { return k.name == name })
		if key < 0 {
			return call, fmt.Errorf("call %q: unknown setting %q", text, name)
		}
		if err := callKeys[key].set(&call, value); err != nil {
			return call, fmt.Errorf("call %q: %s: %w", text, term, err)
		}
	}
	if err := call.validate(); err != nil {
		return call, fmt.Errorf("call %q: %w", text, err)
	}
	return call, nil
}

// ParseCalls is [ParseCall] for a description in which timeslot and subslot may be ranges, like "1-8" or "all".
func ParseCalls(text string) ([]Call, error) {
	terms := strings.Split(text, ",")
	for i, term := range terms {
		name, value, _ := strings.Cut(strings.TrimSpace(term), "=")
		if name != "timeslot" && name != "subslot" || value != "all" && !strings.Contains(value, "-") {
			continue
		}
		first, last, isRange := parseRange(value)
		switch {
		case !isRange && value != "all" || strings.Count(text, name+"=") > 1:
			return nil, fmt.Errorf("call %q: %s: give one rising range below 32, like 1-3, or all", text, term)
		case value == "all" && name == "timeslot":
			first, last = 1, Timeslots-1
		case value == "all":
			codec, err := ParseCall(terms[0])
			if err != nil {
				return nil, err
			}
			first, last = 0, uint8(64/codec.Codec.Rate()-1)
		}
		var calls []Call
		for n := first; n <= last; n++ {
			terms[i] = fmt.Sprintf("%s=%d", name, n)
			more, err := ParseCalls(strings.Join(terms, ","))
			if err != nil {
				return nil, err
			}
			calls = append(calls, more...)
		}
		return calls, nil
	}
	call, err := ParseCall(text)
	return []Call{call}, err
}

// parseRange reads "5" or "5-9".
func parseRange(text string) (first, last uint8, ok bool) {
	from, to, isRange := strings.Cut(text, "-")
	if !isRange {
		to = from
	}
	ok = parseSmall(from, &first) == nil && parseSmall(to, &last) == nil
	return first, last, ok && first <= last && last < Timeslots
}

// ParseFill reads "5=pcm" or "5-9=noise".
func ParseFill(text string) ([]Fill, error) {
	numbers, kind, _ := strings.Cut(text, "=")
	first, last, ok := parseRange(numbers)
	if !ok || first < 1 || !slices.Contains(FillKinds, FillKind(kind)) {
		return nil, fmt.Errorf("filling %q: write timeslots from 1 to 31 and one of %v, like 5=pcm or 5-9=noise", text, FillKinds)
	}
	var fills []Fill
	for n := first; n <= last; n++ {
		fills = append(fills, Fill{Timeslot: n, Kind: FillKind(kind)})
	}
	return fills, nil
}

func parseSmall(text string, into *uint8) error {
	n, err := strconv.ParseUint(text, 10, 8)
	if *into = uint8(n); err != nil {
		return errors.New("give a small whole number")
	}
	return nil
}

func parseModes(text string) ([]trau.Mode, error) {
	var modes []trau.Mode
	for name := range strings.SplitSeq(text, "+") {
		i := slices.IndexFunc(keyCMI.Names, func(n string) bool { return n == name || n == name+"0" })
		if i < 0 {
			return nil, fmt.Errorf("the modes are %s", strings.Join(keyCMI.Names, " "))
		}
		modes = append(modes, trau.Mode(i))
	}
	slices.Sort(modes)
	return modes, nil
}

// longest keeps every offset far from overflow.
const longest = 1000 * time.Hour

// ParseSeconds reads "2.5", or a duration such as "90m".
func ParseSeconds(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil {
		d, err = time.ParseDuration(text + "s")
	}
	if err != nil || d < 0 || d > longest {
		return 0, fmt.Errorf("%q is not a time; give seconds, like 2.5", text)
	}
	return d, nil
}

// ParseSpan reads "2+0.5": a start and a length in seconds.
func ParseSpan(text string) (Span, error) {
	from, length, _ := strings.Cut(text, "+")
	start, startErr := ParseSeconds(from)
	duration, lengthErr := ParseSeconds(length)
	if startErr != nil || lengthErr != nil {
		return Span{}, fmt.Errorf("%q is not a stretch of time; give its start and length in seconds, like 2+0.5", text)
	}
	return Span{start, duration}, nil
}

// ParseSlip reads "2.5", which repeats an octet, or "-2.5", which deletes one.
func ParseSlip(text string) (Slip, error) {
	seconds, deletes := strings.CutPrefix(text, "-")
	at, err := ParseSeconds(seconds)
	return Slip{at, deletes}, err
}

// ParseRatio reads a number from 0 to 1.
func ParseRatio(text string) (float64, error) {
	ratio, err := strconv.ParseFloat(text, 64)
	if err != nil || !(ratio >= 0 && ratio <= 1) {
		return 0, fmt.Errorf("%q is not a ratio; give a number from 0 to 1, like 1e-3", text)
	}
	return ratio, nil
}
