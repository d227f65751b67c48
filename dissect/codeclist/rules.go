package codeclist

import "fmt"

// Rule names something that a Single Codec must keep to.
type Rule string

// The rules. All but RuleLength are for AMR alone (TS 26.103 §5.4).
const (
	RuleLength       Rule = "length"          // no more configuration octets than the codec has
	RuleEmptyACS     Rule = "acs_empty"       // an ACS has a mode
	RuleGSMACS       Rule = "acs_over_four"   // in GSM an ACS has at most four modes
	RuleGSMMACS      Rule = "macs_over_four"  // and MACS allows no more
	RuleHalfRate     Rule = "half_rate_mode"  // HR AMR has only the lower six modes
	RuleACSWithinSCS Rule = "acs_outside_scs" // every active mode is supported
	RuleACSOverMACS  Rule = "acs_over_macs"   // an ACS has at most MACS modes
)

// Breach is a rule that a codec's element breaks.
type Breach struct {
	Rule    Rule
	Message string
	// OnlyInGSM is set when UMTS allows it. An element does not say which of the two it is for.
	OnlyInGSM bool
}

const (
	mostModesInGSM         = 4
	halfRateModes  ModeSet = 0x3F
)

// mostConfig is how many configuration octets a codec may have, where that is known.
func (e Entry) mostConfig() (int, bool) {
	switch codec := e.Codec(); {
	case e.isAMR():
		return amrConfigOctets, true
	case codec <= GSMEFR, codec >= G711ALaw && codec <= G7231A:
		return 0, true
	case codec >= G726 && codec <= G729B:
		return 1, true
	}
	return 0, false
}

// Breaches lists the rules that the element breaks.
func (e Entry) Breaches() []Breach {
	var breaches []Breach
	codec := e.Codec()
	check := func(broken bool, rule Rule, format string, args ...any) {
		if !broken {
			return
		}
		b := Breach{Rule: rule, Message: fmt.Sprintf(format, args...)}
		if b.OnlyInGSM = codec == FRAMR && (rule == RuleGSMACS || rule == RuleGSMMACS); b.OnlyInGSM {
			b.Message += " (UMTS allows 8)"
		}
		breaches = append(breaches, b)
	}
	most, limited := e.mostConfig()
	check(limited && len(e.Config) > most, RuleLength, "the length is %d, but at most %d is defined", leastCodecLength+len(e.Config), leastCodecLength+most)

	acs, hasACS := e.ACS()
	scs, hasSCS := e.SCS()
	macs, hasMACS := e.MACS()
	inGSM := codec == FRAMR || codec == HRAMR
	check(hasACS && acs == 0, RuleEmptyACS, "the ACS has no mode")
	check(inGSM && acs.Len() > mostModesInGSM, RuleGSMACS, "the ACS has %d modes, but GSM allows %d", acs.Len(), mostModesInGSM)
	check(inGSM && macs > mostModesInGSM, RuleGSMMACS, "MACS is %d, but GSM allows %d", macs, mostModesInGSM)
	check(codec == HRAMR && acs&^halfRateModes != 0, RuleHalfRate, "the ACS has %s, which half rate cannot carry", acs&^halfRateModes)
	check(codec == HRAMR && scs&^halfRateModes != 0, RuleHalfRate, "the SCS has %s, which half rate cannot carry", scs&^halfRateModes)
	check(hasSCS && acs&^scs != 0, RuleACSWithinSCS, "the ACS has %s, which the SCS lacks", acs&^scs)
	check(hasMACS && acs.Len() > macs, RuleACSOverMACS, "the ACS has %d modes, but MACS is %d", acs.Len(), macs)
	return breaches
}
