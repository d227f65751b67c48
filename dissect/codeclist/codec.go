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
)

var codecNames = [...]string{
	"GSM_FR", "GSM_HR", "GSM_EFR", "FR_AMR", "HR_AMR", "UMTS_AMR", "UMTS_AMR_2", "TDMA_EFR", "PDC_EFR",
	"FR_AMR_WB", "UMTS_AMR_WB", "OHR_AMR", "OFR_AMR_WB", "OHR_AMR_WB", "UMTS_EVS", "unknown",
}

// String is empty after the last codec.
func (c Codec) String() string {
	if int(c) >= len(codecNames) {
		return ""
	}
	return codecNames[c]
}
