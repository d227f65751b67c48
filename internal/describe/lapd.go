package describe

import "github.com/trauscope/trauscope/dissect"

func summariseLAPD(r *dissect.Record) (string, Severity) { return eventTexts[r.Event].text, Normal }
