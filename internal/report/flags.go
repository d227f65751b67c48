package report

import (
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/describe"
)

var (
	keyMicros, keyTAC, keyPAB = trau.FieldByKey("ta_us"), trau.FieldByKey("tac"), trau.FieldByKey("pab")
	keyTAF, keyCMR            = trau.FieldByKey("taf"), trau.FieldByKey("cmr")
	keyBFI, keySID, keySP     = trau.FieldByKey("bfi"), trau.FieldByKey("sid"), trau.FieldByKey("sp")
)

// flags is what the control bits of the current frame say.
type flags struct {
	of controlBits

	micros            int
	hasMicros         bool
	taf, hasTAF       bool
	isSID, classified bool // the flags call it a SID; they can be held against the codeword
	reportsErrors     bool
	reserved          *trau.Item
}

// controlBits are all that the flags of an FR or EFR frame depend on. They seldom change, which saves reading them.
type controlBits struct {
	format *trau.Format
	bits   uint32
	dir    trau.Direction
}

func (c *flags) read(f *trau.Frame) {
	const c1To15, c16To21 = 0x7fff, 0x3f0
	now, fullRate := controlBits{}, f.Type() == trau.TypeFR || f.Type() == trau.TypeEFR
	if fullRate {
		now = controlBits{f.Format(), uint32(f.Bits()[0]>>32&c1To15<<16 | f.Bits()[4]&c16To21), f.Direction()}
		if now == c.of {
			return
		}
	}
	*c = flags{of: now, reportsErrors: describe.ReportsErrors(f), reserved: f.Reserved()}
	c.micros, c.hasMicros = f.Number(keyMicros)
	if f.Rate() == trau.Rate8 && f.Direction() == trau.UnknownDirection && c.hasMicros {
		// AMR at 8 kbit/s never shows its direction, but one bit is UFE in the one and DFE in the other.
		either := *f
		either.SetDirection(trau.Downlink)
		c.reportsErrors = f.Type() == trau.TypeAMR && describe.ReportsErrors(&either)
	}
	if !fullRate && f.Type() != trau.TypeIdle {
		return
	}
	taf, hasTAF := f.Number(keyTAF)
	c.taf, c.hasTAF = taf == 1, hasTAF
	// Under BFI the D bits are stale, and may be anything.
	if bfi, isUplink := f.Number(keyBFI); isUplink {
		c.isSID, c.classified = f.Code(keySID).Value != 0, bfi == 0
	} else if sp, isDownlink := f.Number(keySP); isDownlink {
		c.isSID, c.classified = sp == 0, true
	}
}
