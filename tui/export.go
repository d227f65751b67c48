package tui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/export"
	"github.com/trauscope/trauscope/internal/outfile"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/internal/store"
)

// exportJob writes files in the background.
type exportJob struct {
	cancel   context.CancelFunc
	done     chan struct{}
	permille atomic.Int32
	// These are set when done is closed.
	outcome string
	err     error
}

func (u *ui) askExport() {
	if u.export != nil {
		u.say("An export is still running; c cancels it.")
		return
	}
	query, confirmed := store.Query{}, ""
	if f := &u.frames; u.page == f {
		query = f.scope.query(f.channel, f.filter)
	}
	u.ask("Export to", "the extension picks the format: "+strings.Trim(fmt.Sprint(export.Formats), "[]")+"; Esc cancels", "", func(name string) error {
		if name = inHome(strings.TrimSpace(name)); name == "" {
			return errors.New("type the name of a file")
		}
		if info, err := os.Stat(name); err == nil && !info.Mode().IsRegular() {
			return errors.New("that is no plain file; type another name")
		} else if err == nil && name != confirmed {
			confirmed = name
			return errors.New("that file exists; Enter again replaces it")
		}
		file, err := outfile.Create(name, u.loader.job.Names)
		if err == nil {
			u.startExport(func(ctx context.Context, job *exportJob) (string, error) {
				defer file.Abort()
				return job.write(ctx, u.store, query, name, file)
			})
		}
		return err
	})
}

// inHome does for ~/ what a shell would.
func inHome(name string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(name, "~/") {
		return filepath.Join(home, name[2:])
	}
	return name
}

func (u *ui) startExport(work func(context.Context, *exportJob) (string, error)) {
	ctx, cancel := context.WithCancel(context.Background())
	job := &exportJob{cancel: cancel, done: make(chan struct{})}
	go u.guard.run(func() {
		job.outcome, job.err = work(ctx, job)
		close(job.done)
	})
	u.export = job
}

// feed passes the records of a query to a sink, and counts them.
func (j *exportJob) feed(ctx context.Context, s *store.Store, query store.Query, sink pipeline.Sink) (records int, err error) {
	err = s.Each(ctx, query, func(r *dissect.Record) {
		records++
		sink.Write(r)
	}, func(done, total int) error {
		j.permille.Store(int32(1000 * int64(done) / int64(total)))
		return sink.Err()
	})
	return records, err
}

func (j *exportJob) write(ctx context.Context, s *store.Store, query store.Query, name string, file *outfile.File) (string, error) {
	writer, err := export.NewWriter(file, export.Options{Format: export.FormatOf(name)})
	if err != nil {
		return "", err
	}
	records, err := j.feed(ctx, s, query, writer)
	if err == nil {
		err = writer.Close()
	}
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("Wrote %s to %s", describe.Count(records, "record"), name), file.Commit()
}

func (j *exportJob) stop() {
	j.cancel()
	<-j.done
}

// collectExport tells the user of an export that has ended, and reports whether one has.
func (u *ui) collectExport() bool {
	if u.export == nil {
		return false
	}
	select {
	case <-u.export.done:
	default:
		return false
	}
	switch job := u.export; {
	case errors.Is(job.err, context.Canceled):
		u.say("The export was cancelled.")
	case job.err != nil:
		u.complain(job.err)
	default:
		u.say("%s", job.outcome)
	}
	u.export.cancel()
	u.export = nil
	return true
}
