package tui

import (
	"bytes"
	"context"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/gdamore/tcell/v2"

	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/pcapio"
)

// captureOf records four seconds of calls.
func captureOf(t *testing.T, container synth.Container, calls ...string) *bytes.Buffer {
	t.Helper()
	scenario := &synth.Scenario{Seed: 1, Length: 4 * time.Second, Idle: 0x55}
	for _, text := range calls {
		parsed, err := synth.ParseCalls(text)
		if err != nil {
			t.Fatal(err)
		}
		scenario.Calls = append(scenario.Calls, parsed...)
	}
	var capture bytes.Buffer
	if err := (synth.Recording{Container: container}).Write(&capture, scenario); err != nil {
		t.Fatal(err)
	}
	return &capture
}

func sickLine(t *testing.T) io.Reader {
	t.Helper()
	return captureOf(t, synth.Tracer, "efr,timeslot=2,dtx", "fr,timeslot=3,subslot=2,dropout=2+0.5", "efr,timeslot=6,subslot=3,ber=1e-3")
}

// terminal runs the real UI on a simulated screen.
type terminal struct {
	*testing.T
	ui     *ui
	screen tcell.SimulationScreen
	cancel context.CancelFunc
	ended  chan error
}

type setup struct {
	Options
	name, charset string
}

func open(t *testing.T, capture io.Reader, s setup) *terminal {
	t.Helper()
	job := &pipeline.Job{Names: []string{"-"}, Input: pcapio.Options{Stdin: capture, StdinName: s.name}}
	ctx, cancel := context.WithCancel(t.Context())
	term := &terminal{T: t, ui: newUI(job, s.Options), screen: tcell.NewSimulationScreen(s.charset), cancel: cancel, ended: make(chan error, 1)}
	go func() {
		term.ended <- run(ctx, term.ui, func() (tcell.Screen, error) { return term.screen, nil })
		close(term.ended)
	}()
	t.Cleanup(func() { cancel(); <-term.ended }) //nolint:errcheck // the tests that care have taken it
	term.resize(80, 24)
	return term
}

func (t *terminal) resize(width, height int) {
	t.ui.app.QueueUpdate(func() { t.screen.SetSize(width, height) })
	t.ui.app.QueueEvent(tcell.NewEventResize(width, height))
}

// cells returns a copy of the screen.
func (t *terminal) cells() (rows [][]tcell.SimCell) {
	t.ui.app.QueueUpdate(func() {
		cells, width, height := t.screen.GetContents()
		for y := range height {
			rows = append(rows, nil)
			for _, cell := range cells[y*width:][:width] {
				rows[y] = append(rows[y], tcell.SimCell{Runes: append([]rune(nil), cell.Runes...), Style: cell.Style})
			}
		}
	})
	return rows
}

// textWhere returns the screen, with blanks for the cells whose style is not wanted.
func (t *terminal) textWhere(wanted func(tcell.Style) bool) string {
	var text strings.Builder
	for _, row := range t.cells() {
		for _, cell := range row {
			if wanted(cell.Style) {
				text.WriteString(string(cell.Runes))
			} else {
				text.WriteByte(' ')
			}
		}
		text.WriteByte('\n')
	}
	return text.String()
}

func (t *terminal) text() string { return t.textWhere(func(tcell.Style) bool { return true }) }

// see waits until the screen shows all the texts; runs of spaces count as one. The limit only ends a test that hangs.
func (t *terminal) see(texts ...string) {
	t.Helper()
	for deadline := time.Now().Add(20 * time.Second); len(texts) > 0; {
		screen := t.text()
		for len(texts) > 0 && strings.Contains(strings.Join(strings.Fields(screen), " "), texts[0]) {
			texts = texts[1:]
		}
		if len(texts) > 0 && time.Now().After(deadline) {
			t.Fatalf("no %q on the screen:\n%s", texts[0], screen)
		}
		time.Sleep(2 * time.Millisecond)
	}
}

func (t *terminal) press(keys ...tcell.Key) {
	for _, key := range keys {
		t.ui.app.QueueEvent(tcell.NewEventKey(key, 0, tcell.ModNone))
	}
}

// typeIn presses the keys of a text, in which \n is Enter, \t is Tab and \x1b is Esc.
func (t *terminal) typeIn(text string) {
	for _, r := range text {
		if key, special := map[rune]tcell.Key{'\n': tcell.KeyEnter, '\t': tcell.KeyTab, 0x1b: tcell.KeyEscape}[r]; special {
			t.press(key)
		} else {
			t.ui.app.QueueEvent(tcell.NewEventKey(tcell.KeyRune, r, tcell.ModNone))
		}
	}
}

// point moves the mouse to a text, and clicks a button there.
func (t *terminal) point(text string, button tcell.ButtonMask) {
	t.Helper()
	for y, row := range strings.Split(t.text(), "\n") {
		if before, _, found := strings.Cut(row, text); found {
			x := len([]rune(before))
			t.ui.app.QueueEvent(tcell.NewEventMouse(x, y, button, tcell.ModNone))
			t.ui.app.QueueEvent(tcell.NewEventMouse(x, y, tcell.ButtonNone, tcell.ModNone))
			return
		}
	}
	t.Fatalf("no %q to point at:\n%s", text, t.text())
}
