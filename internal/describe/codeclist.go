package describe

import (
	"fmt"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
)

func summariseCodecList(r *dissect.Record) (string, Severity) {
	if len(r.Raw()) == 0 {
		return eventTexts[r.Event].text, Normal
	}
	list, err := codeclist.Decode(r.Raw())
	var names, remarks []string
	severity := Normal
	for _, entry := range list.Codecs {
		name := entry.Codec().String()
		for _, breach := range entry.Breaches() {
			remarks, severity = append(remarks, name+": "+breach.Message), max(severity, Notable)
			if !breach.OnlyInGSM {
				severity = Faulty
			}
		}
		if acs, sent := entry.ACS(); sent {
			name += fmt.Sprintf(" (%s)", acs)
		}
		names = append(names, name)
	}
	if err != nil {
		remarks, severity = append(remarks, "malformed at "+err.Error()), Faulty
	}
	if names != nil {
		remarks = append([]string{strings.Join(names, ", ")}, remarks...)
	}
	return strings.Join(remarks, "; "), severity
}
