package describe

import "github.com/trauscope/trauscope/dissect"

func summariseCodecList(r *dissect.Record) (string, Severity) {
	return eventTexts[r.Event].text, Normal
}
