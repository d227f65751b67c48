package trau_test

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/dissect/trau"
)

// The reference builds frames one bit at a time and shares no table with the
// package, because a round trip cannot catch a mistake that both ways share.

// bitString holds one '0' or '1' for each bit, in the order sent.
type bitString []byte

func (b bitString) pick(positions []int) string {
	picked := make([]byte, len(positions))
	for i, p := range positions {
		picked[i] = b[p]
	}
	return string(picked)
}

func (b bitString) put(positions []int, digits string) {
	for i, p := range positions {
		b[p] = digits[i]
	}
}

func (b bitString) flipped(position int) bitString {
	b = slices.Clone(b)
	b[position] ^= 1
	return b
}

// octetsOf pads the last octet with zeros.
func octetsOf(digits string) []byte {
	octets := make([]byte, (len(digits)+7)/8)
	for i, digit := range []byte(digits) {
		octets[i/8] |= digit & 1 << (7 - i%8)
	}
	return octets
}

func (b bitString) decode(dir trau.Direction) *trau.Frame {
	f := trau.Decode(trau.Rate(len(b)/20), trau.BitsOf(octetsOf(string(b))))
	f.SetDirection(dir)
	return &f
}

// The synchronisation patterns of TS 48.061 §6.8, an octet a word.
var (
	sync16       = "00000000 00000000 " + strings.Repeat("1xxxxxxx xxxxxxxx ", 19)
	syncExtended = "00000000 00000000 1xxxxxxx " + strings.Repeat("xxxxxxxx ", 37)
	sync8        = "00000000 1xxxxxxx 01xxxxxx " + strings.Repeat("1xxxxxxx ", 17)
	syncAMRLow   = "00000000 1xxxxxxx 1xxxxxxx 01xxxxxx " + strings.Repeat("1xxxxxxx ", 16)
	syncAMR670   = "00000000 1xxxxxxx 1xxxxxxx 1xxxxxxx 1xxxxxxx 0xxxxxxx " + strings.Repeat("1xxxxxxx xxxxxxxx ", 7)
	syncAMR740   = "001xxxxx 0xxxxxxx 1xxxxxxx 0xxxxxxx " + strings.Repeat("xxxxxxxx ", 16)
)

// layout is a pattern, and the groups of bits that take turns to fill its free places.
type layout struct {
	pattern string
	groups  map[string][]int
}

type turn struct {
	group string
	count int
}

func newLayout(pattern string, turns ...turn) layout {
	l := layout{strings.ReplaceAll(pattern, " ", ""), map[string][]int{}}
	position := 0
	for _, turn := range turns {
		for range turn.count {
			position += strings.IndexByte(l.pattern[position:], 'x')
			l.groups[turn.group] = append(l.groups[turn.group], position)
			position++
		}
	}
	return l
}

// spans picks members by pairs of first and last number, counted from 1.
func spans(members []int, bounds ...int) []int {
	var picked []int
	for pair := range slices.Chunk(bounds, 2) {
		picked = append(picked, members[pair[0]-1:pair[1]]...)
	}
	return picked
}

func (l layout) c(bounds ...int) []int  { return spans(l.groups["C"], bounds...) }
func (l layout) d(bounds ...int) []int  { return spans(l.groups["D"], bounds...) }
func (l layout) xc(bounds ...int) []int { return spans(l.groups["XC"], bounds...) }

// data16 has four blocks of nine octets, each octet a one and seven bits.
func data16(blocksInUse ...int) layout {
	l := newLayout(sync16, turn{"C", 15})
	for _, block := range blocksInUse {
		for n := range 63 {
			l.groups["D"] = append(l.groups["D"], 33+72*block+8*(n/7)+n%7)
		}
	}
	return l
}

var (
	speech16 = newLayout(sync16, turn{"C", 15}, turn{"D", 260}, turn{"C", 6}, turn{"T", 4})
	amr16    = newLayout(sync16, turn{"C", 25}, turn{"D", 256}, turn{"T", 4})
	hr16     = newLayout(sync16,
		turn{"C", 15}, turn{"UFI", 1}, turn{"D", 44}, turn{"CRC", 3}, turn{"D", 68}, turn{"ones", 144}, turn{"C", 6}, turn{"T", 4})
	oam16    = newLayout(sync16, turn{"C", 15}, turn{"D", 264}, turn{"S", 6})
	config16 = newLayout(sync16, turn{"C", 5}, turn{"D", 276}, turn{"T", 4})
	extended = newLayout(syncExtended, turn{"C", 13}, turn{"M", 2}, turn{"D", 288})

	hr8     = newLayout(sync8, turn{"C", 5}, turn{"XC", 6}, turn{"D", 44}, turn{"CRC", 3}, turn{"D", 68}, turn{"C", 4}, turn{"T", 2})
	data8   = newLayout(sync8, turn{"C", 5}, turn{"D", 126})
	oam8    = newLayout(sync8, turn{"C", 5}, turn{"XC", 6}, turn{"D", 120})
	config8 = newLayout(sync8, turn{"C", 5}, turn{"D", 125}, turn{"T", 2})
	amrLow  = newLayout(syncAMRLow, turn{"D", 7}, turn{"C", 5}, turn{"D", 119}, turn{"T", 1})
	amr670  = newLayout(syncAMR670, turn{"D", 7}, turn{"C", 3}, turn{"D", 130})
	amr740  = newLayout(syncAMR740, turn{"D", 12}, turn{"C", 3}, turn{"D", 139})
)

type check struct{ at, over []int }

// crc3 divides by x^3 + x + 1 and inverts the remainder (TS 48.061 §5.1.4.1.1).
func crc3(digits string) string {
	dividend := []byte(digits + "000")
	for i := range len(digits) {
		if dividend[i] == '1' {
			dividend[i] ^= 1
			dividend[i+2] ^= 1
			dividend[i+3] ^= 1
		}
	}
	remainder := dividend[len(digits):]
	return string([]byte{remainder[0] ^ 1, remainder[1] ^ 1, remainder[2] ^ 1})
}

func oddParity(digits string) string { return string('1' - byte(strings.Count(digits, "1")%2)) }

// setting gives some bits a value.
type setting struct {
	at     []int
	digits string
}

// reference is one kind of frame as the specification describes it.
type reference struct {
	id string
	layout
	identity []setting // the bits that make a frame this kind
	codec    []int     // s1, s2, ...
	widths   []int     // of the codec parameters
	crcs     []check
	parities []check
}

// frame draws every free bit at random, then applies the settings and computes the checks.
func (r *reference) frame(random *rand.Rand, settings ...setting) bitString {
	b := bitString(r.pattern)
	for p := range b {
		if b[p] == 'x' {
			b[p] = '0' + byte(random.IntN(2))
		}
	}
	for _, s := range slices.Concat(r.identity, settings) {
		b.put(s.at, s.digits)
	}
	for _, c := range r.crcs {
		b.put(c.at, crc3(b.pick(c.over)))
	}
	for _, c := range r.parities {
		b.put(c.at, oddParity(b.pick(c.over)))
	}
	return b
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(48060, 48061)) }

func referenceFor(t testing.TB, id string) *reference {
	t.Helper()
	for _, r := range references {
		if r.id == id {
			return r
		}
	}
	t.Fatalf("no reference for the format %s", id)
	return nil
}

// text is a field as records write it, or "-" when the frame does not have it.
func text(t testing.TB, f *trau.Frame, key string) string {
	t.Helper()
	field := trau.FieldByKey(key)
	if field == nil {
		t.Fatalf("no field has the key %s", key)
	}
	if value, present := f.AppendText(nil, field); present {
		return string(value)
	}
	return "-"
}

// expect checks a list such as "bfi=1 sp=-".
func expect(t *testing.T, f *trau.Frame, fields string) {
	t.Helper()
	for field := range strings.FieldsSeq(fields) {
		key, want, _ := strings.Cut(field, "=")
		if got := text(t, f, key); got != want {
			t.Errorf("%s %s frame %s: %s = %s, want %s", f.Direction(), f.Format().ID, text(t, f, "raw"), key, got, want)
		}
	}
}
