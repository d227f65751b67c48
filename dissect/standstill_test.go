package dissect_test

import (
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

func TestRecordsDoNotPileUpWhileTheClockStandsStill(t *testing.T) {
	const count = 3000
	octets, sent := render(t, scenario(t, 1, count*frameTime, "efr"), trau.Uplink)
	busy, stalled := &pcapio.Line{InLineOrder: true}, &pcapio.Line{Number: 1, InLineOrder: true}
	for name, nth := range map[string]func(int) pcapio.Unit{
		"frames": func(i int) pcapio.Unit {
			bits := sent[i].Frame.Bits().Octets()
			return pcapio.Unit{Kind: pcapio.Frame, Line: busy, Data: bits[:]}
		},
		"signalling": func(int) pcapio.Unit {
			return pcapio.Unit{Kind: pcapio.Signalling, Line: busy, Data: []byte{0, 3, 1, 2}}
		},
		"a stalled flow": func(i int) pcapio.Unit {
			u := pcapio.Unit{Kind: pcapio.Bundle, Line: busy, Data: octets[i*frameOctets:][:frameOctets]}
			if i == 0 {
				u.Line = stalled
			}
			return u
		},
	} {
		for _, creep := range []time.Duration{0, time.Microsecond} {
			var records []dissect.Record
			decoder := dissect.NewDecoder(dissect.Options{}, func(r *dissect.Record) { records = append(records, *r) })
			decoder.Feed(&pcapio.Unit{Kind: pcapio.Clock})
			for i := range count {
				u := nth(i)
				u.Time, u.Timeslots = time.Duration(i)*creep, []uint8{1}
				decoder.Feed(&u)
			}
			early := len(records)
			decoder.Close()
			if expectInOrder(t, records); len(records) < count-1 || len(records)-early > 600 {
				t.Errorf("%s, %v apart: %d of %d records waited for the end", name, creep, len(records)-early, len(records))
			}
		}
	}
}
