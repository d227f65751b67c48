// Package tui is trauscope's terminal UI. It is a part of the command, not a library.
package tui

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/gdamore/tcell/v2"
	"github.com/rivo/tview"

	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/internal/report"
	"github.com/trauscope/trauscope/internal/store"
)

// Options control the UI.
type Options struct {
	ASCII    bool // draw nothing else, whatever the terminal claims
	NoColor  bool
	Analysis report.Options
}

// ui is all the state on the screen. Only the application's goroutine touches it.
type ui struct {
	*tview.Box
	app     *tview.Application
	options Options
	theme   *theme
	store   *store.Store
	loader  *loader
	guard   guard
	loading loadState // as of this drawing

	overview  overview
	frames    frames
	diagnosis diagnosis
	page      page
	sheet     *sheet  // covers the page
	prompt    *prompt // takes the keys
	export    *exportJob

	message  message
	hint     string // about what is under the cursor
	targets  []target
	channels []store.Channel // as of this drawing
	drawn    progressMark
}

// page is one screen.
type page interface {
	title() string
	draw(canvas)
	bindings() []binding
}

type message struct {
	text  string
	fault bool
}

const (
	// patience spares the user a flash of the screen when a file cannot be read at all.
	patience     = 150 * time.Millisecond
	redrawPeriod = 100 * time.Millisecond
)

// Run shows a capture until the user quits or ctx ends. The job's filter is the
// first display filter. Its warnings are passed on when the terminal is restored.
func Run(ctx context.Context, job *pipeline.Job, options Options) error {
	return run(ctx, newUI(job, options), newScreen)
}

func newUI(job *pipeline.Job, options Options) *ui {
	u := &ui{Box: tview.NewBox(), app: tview.NewApplication(), options: options, store: store.New()}
	u.store.Supervise = u.guard.run
	u.loader = newLoader(job, u.store, options.Analysis)
	u.overview.init(u)
	u.diagnosis.ui = u
	u.frames.init(u, job.Filter)
	if u.page = &u.overview; job.Filter != nil {
		u.frames.open(everything, store.Channel{}, 0)
	}
	return u
}

func run(ctx context.Context, u *ui, openScreen func() (tcell.Screen, error)) error {
	defer u.close()
	u.loader.start(ctx, u.guard.run)
	select {
	case <-u.loader.done:
		if err := u.loader.state().err; err != nil && u.store.Len() == 0 {
			return err
		}
	case <-time.After(patience):
	}
	screen, err := openScreen()
	if err == nil {
		err = screen.Init()
	}
	if err != nil {
		return fmt.Errorf("the terminal cannot be used (%w); set TERM, or use the report or export command", err)
	}
	u.guard.screen.Store(&screen)
	defer u.restoreOnQuitSignal()()
	u.theme = newTheme(screen, u.options)
	u.app.SetScreen(startedScreen{screen}).SetRoot(u, true).EnableMouse(true).EnablePaste(true)
	running, stop := context.WithCancel(context.Background())
	defer stop()
	go u.keepFresh(ctx, running)
	if err := u.app.Run(); err != nil {
		return fmt.Errorf("the terminal failed: %w", err)
	}
	if err := u.loader.state().err; !errors.Is(err, context.Canceled) {
		return errors.Join(err, ctx.Err())
	}
	return ctx.Err()
}

func (u *ui) close() {
	if u.export != nil {
		u.export.stop()
	}
	u.frames.stopSelecting()
	u.loader.finish()
	u.store.Close()
}

// progressMark changes whenever work in the background has something new to show.
type progressMark struct{ loaded, records, scanned, exported int }

func (u *ui) mark() progressMark {
	mark := progressMark{loaded: u.loader.state().version, records: u.store.Len()}
	if u.frames.selection != nil {
		_, mark.scanned, _ = u.frames.selection.Progress()
	}
	if u.export != nil {
		mark.exported = 1 + int(u.export.permille.Load())
	}
	return mark
}

// keepFresh redraws while the background works, and ends the UI with ctx.
func (u *ui) keepFresh(ctx, running context.Context) {
	ticker := time.NewTicker(redrawPeriod)
	defer ticker.Stop()
	for running.Err() == nil {
		<-ticker.C
		u.app.QueueUpdate(func() {
			if ctx.Err() != nil {
				u.app.Stop()
			} else if u.collectExport() || u.mark() != u.drawn {
				u.app.ForceDraw()
			}
		})
	}
}

func (u *ui) say(format string, args ...any) { u.message = message{text: fmt.Sprintf(format, args...)} }

func (u *ui) complain(err error) {
	if err != nil {
		u.message = message{text: err.Error(), fault: true}
	}
}

// cancel stops the latest work in the background.
func (u *ui) cancel() {
	switch {
	case u.export != nil:
		u.export.stop()
	case u.page == &u.frames && u.frames.searching():
		u.frames.cancelSearch()
	case !u.loading.ended:
		u.loader.stop()
	}
}

func (u *ui) busy() bool {
	return u.export != nil || !u.loading.ended || u.page == &u.frames && u.frames.searching()
}
