package tui

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/internal/report"
	"github.com/trauscope/trauscope/internal/store"
	"github.com/trauscope/trauscope/pcapio"
)

// loader runs the job into the store.
type loader struct {
	*store.Store
	analysis   *report.Analysis
	nextReport time.Time
	job        pipeline.Job
	notify     func(pcapio.Notice) // the user's, for when the screen is gone
	stop       context.CancelFunc
	done       chan struct{}

	mutex   sync.Mutex
	current loadState
}

type loadState struct {
	pipeline.Result
	report      *report.Report
	version     int
	read, total int64
	live, ended bool
	notices     []pcapio.Notice
	err         error
}

const mostNotices = 2000

func newLoader(job *pipeline.Job, s *store.Store, options report.Options) *loader {
	l := &loader{Store: s, job: *job, notify: job.Notify, done: make(chan struct{})}
	l.job.Filter, l.analysis, l.current.report = nil, report.New(l.job.TrackCalls(), options), &report.Report{}
	l.job.Progress = func(read, total int64) { l.update(func(s *loadState) { s.read, s.total = read, total }) }
	l.job.Survey = l.survey
	l.job.Notify = func(n pcapio.Notice) {
		l.update(func(s *loadState) { s.notices = append(s.notices, n)[:min(len(s.notices)+1, mostNotices)] })
	}
	return l
}

func (l *loader) start(ctx context.Context, supervise func(func())) {
	ctx, l.stop = context.WithCancel(ctx)
	go supervise(func() {
		result, err := l.job.Run(ctx, l)
		err = errors.Join(l.Store.Flush(), err)
		summary := l.analysis.Report(result)
		l.update(func(s *loadState) { s.Result, s.report, s.err, s.ended = result, summary, err, true })
		close(l.done)
	})
}

// Write is for the job.
func (l *loader) Write(r *dissect.Record) {
	l.Store.Write(r)
	l.analysis.Write(r)
}

// survey also renews the report, but spends little of the time on that.
func (l *loader) survey(result pipeline.Result) {
	summary := l.state().report
	if began := time.Now(); began.After(l.nextReport) {
		summary = l.analysis.Report(result)
		l.nextReport = began.Add(max(20*time.Since(began), 3*redrawPeriod))
	}
	l.update(func(s *loadState) { s.Result, s.report = result, summary })
}

// Flush is called only while a capture keeps its reader waiting, which makes it live.
func (l *loader) Flush() error {
	l.update(func(s *loadState) { s.live = true })
	return l.Store.Flush()
}

func (l *loader) update(change func(*loadState)) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	change(&l.current)
	l.current.version++
}

func (l *loader) state() loadState {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	return l.current
}

func (l *loader) finish() {
	l.stop()
	<-l.done
	for _, n := range l.state().notices {
		if n.Warning && l.notify != nil {
			l.notify(n)
		}
	}
}

// news is what the user most needs to hear about the reading.
func (s *loadState) news() message {
	if s.err != nil && !errors.Is(s.err, context.Canceled) {
		return message{s.err.Error(), true}
	}
	if i := slices.IndexFunc(s.notices, func(n pcapio.Notice) bool { return n.Warning }); i >= 0 {
		return message{s.notices[i].Text, true}
	}
	return message{}
}
