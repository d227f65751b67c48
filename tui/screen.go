package tui

import (
	"os"
	"sync/atomic"

	"github.com/gdamore/tcell/v2"
)

func newScreen() (tcell.Screen, error) {
	info, err := tcell.LookupTerminfo(os.Getenv("TERM"))
	if err != nil || info.PadChar == "" {
		return tcell.NewScreen()
	}
	// tcell would sleep for each delay that a VT100 asks for, which makes a screen take seconds.
	unpadded := *info
	unpadded.PadChar = ""
	return tcell.NewTerminfoScreenFromTtyTerminfo(nil, &unpadded)
}

// startedScreen keeps tview from starting a screen again, since it would ignore the error.
type startedScreen struct{ tcell.Screen }

func (startedScreen) Init() error { return nil }

// guard restores the terminal when the program dies outside the application's goroutine, which tview looks after.
type guard struct{ screen atomic.Pointer[tcell.Screen] }

// run does some work. A panic goes on, and its report appears on a usable terminal.
func (g *guard) run(work func()) {
	returned := false
	defer func() {
		if !returned {
			g.restore()
		}
	}()
	work()
	returned = true
}

// restore suspends the screen. Closing it would end the UI, and with it the program before the report is out.
func (g *guard) restore() {
	if screen := g.screen.Load(); screen != nil {
		_ = (*screen).Suspend() // there is nothing else to try
	}
}
