package tui

import (
	"cmp"
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/calls"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/extract"
	"github.com/trauscope/trauscope/internal/report"
	"github.com/trauscope/trauscope/internal/store"
	"github.com/trauscope/trauscope/pcapio"
)

func (u *ui) askExtract(call *report.Call) {
	switch {
	case call == nil:
		u.say("Select a call first.")
		return
	case u.export != nil:
		u.say("An export is still running; c cancels it.")
		return
	}
	u.ask(fmt.Sprintf("Extract call %d into", call.Number), "a folder; with sox installed there is WAV too; Esc cancels", ".", func(folder string) error {
		tracker, query := u.isolate(call)
		_, noSox := exec.LookPath("sox")
		remark := ""
		extractor, err := extract.New(tracker, extract.Options{
			Folder: inHome(cmp.Or(strings.TrimSpace(folder), ".")), WAV: noSox == nil, Inputs: u.loader.job.Names,
			Notify: func(n pcapio.Notice) { remark = cmp.Or(remark, "; "+n.Text) },
		})
		if err != nil {
			return err
		}
		u.startExport(func(ctx context.Context, job *exportJob) (string, error) {
			_, err := job.feed(ctx, u.store, query, extractor)
			if err != nil {
				extractor.Abort()
				return "", err
			}
			files, err := extractor.Close()
			return fmt.Sprintf("Wrote %s into %s%s", describe.Count(len(files), "file"), folder, remark), err
		})
		return nil
	})
}

// isolate returns the query for a call's records, and a tracker that pairs them as the report did.
func (u *ui) isolate(call *report.Call) (*calls.Tracker, store.Query) {
	tracker := &calls.Tracker{}
	var lines []*pcapio.Line
	for _, f := range call.Directions() {
		line := u.loading.Lines[slices.IndexFunc(u.loading.Lines, func(l *pcapio.Line) bool { return l.Number == f.Line })]
		tracker.Line(line).Given, lines = f.Direction, append(lines, line)
	}
	if len(lines) == 2 {
		tracker.Pairs = [][2]int{{lines[0].Number, lines[1].Number}}
	}
	return tracker, store.Query{
		Place: func(line *pcapio.Line, p dissect.Place) bool {
			return p == call.Place() && slices.Contains(lines, line)
		},
		Record: func(r *dissect.Record) bool {
			return r.Time >= time.Duration(call.Start) && r.Time < time.Duration(call.End)
		},
	}
}
