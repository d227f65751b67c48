package trau

import (
	"math/bits"
	"slices"
)

// Pattern is a synchronisation pattern and the formats that use it.
type Pattern struct {
	ID      string
	Rate    Rate
	Sync    Condition
	Length  int // fixed bits
	Formats []*Format
	// Family groups the patterns between which one call switches.
	Family Family
	// TFO marks a pattern of Tandem Free Operation. If Embed has bits and they
	// hold, a message replaces the sync bits under the mask Embedded.
	TFO      bool
	Embed    Condition
	Embedded Bits

	byTypeCode [32]candidates // at 16 kbit/s, what each C1..C5 allows
}

type candidates struct {
	formats []*Format
	// sure is set when the type code alone selects the first format.
	sure *Selector
}

// Family is a set of patterns between which one call switches from frame to frame.
type Family uint8

// The families.
const (
	PlainFamily    Family = iota // the 35-bit and 28-bit patterns of TS 48.061 §6.8.1.1 and §6.8.2.1.1
	ExtendedFamily               // E-TRAU
	AMR8Family                   // the three patterns of TS 48.061 §6.8.2.1.2
)

func newPattern(id string, family Family, fixed string, specs ...formatSpec) *Pattern {
	figure := specs[0].figure
	p := &Pattern{ID: id, Rate: figure.Rate, Sync: figure.sync, Family: family}
	also := figure.groups.condition(fixed)
	for i := range p.Sync.Mask {
		p.Sync.Mask[i] |= also.Mask[i]
		p.Sync.Value[i] |= also.Value[i]
		p.Length += bits.OnesCount64(p.Sync.Mask[i])
	}
	for _, spec := range specs {
		if spec.figure.sync != figure.sync {
			panic("trau: " + spec.id + " does not have the pattern " + id)
		}
		format := spec.compile()
		format.Pattern = p
		p.Formats = append(p.Formats, format)
	}
	for code := range p.byTypeCode {
		p.byTypeCode[code] = p.candidatesFor(code)
	}
	return p
}

// typeCodeShift brings positions 17..21, C1..C5 at 16 kbit/s, to the bottom of the first word.
const typeCodeShift = 63 - 21

func (p *Pattern) candidatesFor(typeCode int) (c candidates) {
	for _, format := range p.Formats {
		i := slices.IndexFunc(format.Selectors, func(s Selector) bool {
			return (uint64(typeCode)^s.When.Value[0]>>typeCodeShift)&(s.When.Mask[0]>>typeCodeShift)&31 == 0
		})
		if i < 0 {
			continue
		}
		if mask := format.Selectors[i].When.Mask; len(c.formats) == 0 && mask == (Bits{mask[0] & (31 << typeCodeShift)}) {
			c.sure = &format.Selectors[i]
		}
		c.formats = append(c.formats, format)
	}
	return c
}

// formatOf always finds one, as every pattern ends with a format that takes anything.
func (p *Pattern) formatOf(b *Bits) (*Format, Direction) {
	c := &p.byTypeCode[b[0]>>typeCodeShift&31]
	if c.sure != nil {
		return c.formats[0], c.sure.Direction
	}
	for _, format := range c.formats {
		for i := range format.Selectors {
			if format.Selectors[i].When.holds(b) {
				return format, format.Selectors[i].Direction
			}
		}
	}
	panic("trau: no format takes a frame with the pattern " + p.ID)
}

func (p *Pattern) embeds(b *Bits) bool { return p.TFO && p.Embed.Mask != Bits{} && p.Embed.holds(b) }

// wrong marks the sync bits that are not as they should be.
func (p *Pattern) wrong(b *Bits) (wrong Bits) {
	embeds := p.embeds(b)
	for i := range wrong {
		if wrong[i] = (b[i] ^ p.Sync.Value[i]) & p.Sync.Mask[i]; embeds {
			wrong[i] &^= p.Embedded[i]
		}
	}
	return wrong
}

func (p *Pattern) syncErrors(b *Bits) (count int) {
	for _, word := range p.wrong(b) {
		count += bits.OnesCount64(word)
	}
	return count
}

// anything is the selector that always holds.
const anything = " "

var (
	// E-TRAU has so few fixed bits that its type code counts among them.
	patternExtended = newPattern("extended", ExtendedFamily, "C1-5=11111", extendedData)
	pattern16       = newPattern("16", PlainFamily, "", formats16()...)
	pattern8        = newPattern("8", PlainFamily, "", formats8...)
	patternAMRLow   = newPattern("amr_low", AMR8Family, "", amrLowFormats()...)
	patternAMR670   = newPattern("amr_6.70", AMR8Family, "", amr670)
	patternAMR740   = newPattern("amr_7.40", AMR8Family, "", amr740)

	patterns16 = []*Pattern{patternExtended, pattern16}
	patterns8  = []*Pattern{pattern8, patternAMRLow, patternAMR670, patternAMR740}

	tfoPatterns16 = []*Pattern{tfoPattern("16", PlainFamily, tfoFormats16()...)}
	tfoPatterns8  = []*Pattern{
		tfoPattern("8", PlainFamily, tfoFormats8()...), besideHalfRate("amr_low", amrLowFormats()...),
		besideHalfRate("amr_6.70", amr670), besideHalfRate("amr_7.40", amr740),
	}

	allFormats = func() (all []*Format) {
		for _, p := range slices.Concat(patterns16, patterns8, tfoPatterns16, tfoPatterns8) {
			all = append(all, p.Formats...)
		}
		for i, format := range all {
			format.index = i
		}
		return all
	}()
)

// Patterns lists the patterns of a rate, in the order in which they are tried.
func Patterns(rate Rate) []*Pattern {
	if rate == Rate8 {
		return patterns8
	}
	return patterns16
}

// Formats lists every format.
func Formats() []*Format { return allFormats }

// FormatByID returns the format with an ID, or nil.
func FormatByID(id string) *Format {
	for _, format := range allFormats {
		if format.ID == id {
			return format
		}
	}
	return nil
}
