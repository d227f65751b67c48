// Package codeclist reads and writes the codec elements of BICC (ITU-T Q.765.5, 3GPP TS 26.103).
package codeclist

// Codec names a codec. Those up to UMTSEVS have the value of their ETSI codec identifier (CoID).
type Codec uint8

// The codecs.
const (
	GSMFR Codec = iota
	GSMHR
	GSMEFR
	FRAMR
	HRAMR
	UMTSAMR
	UMTSAMR2
	TDMAEFR
	PDCEFR
	FRAMRWB
	UMTSAMRWB
	OHRAMR
	OFRAMRWB
	OHRAMRWB
	UMTSEVS
	Unknown
	// Those from G711ALaw to G729B are in the order of their ITU-T codec types, 1 to 12.
	G711ALaw
	G711MuLaw
	G711ALaw56
	G711MuLaw56
	G722
	G7231
	G7231A
	G726
	G727
	G728
	G729
	G729B
	CSData // stands for a data call
)

var codecNames = [...]string{
	"GSM_FR", "GSM_HR", "GSM_EFR", "FR_AMR", "HR_AMR", "UMTS_AMR", "UMTS_AMR_2", "TDMA_EFR", "PDC_EFR",
	"FR_AMR_WB", "UMTS_AMR_WB", "OHR_AMR", "OFR_AMR_WB", "OHR_AMR_WB", "UMTS_EVS", "unknown",
	"G711_ALAW", "G711_ULAW", "G711_ALAW_56", "G711_ULAW_56", "G722", "G723_1", "G723_1_A",
	"G726", "G727", "G728", "G729", "G729_B", "CSDATA",
}

// String is empty after the last codec.
func (c Codec) String() string {
	if int(c) >= len(codecNames) {
		return ""
	}
	return codecNames[c]
}
