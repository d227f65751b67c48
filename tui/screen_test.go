package tui

import (
	"testing"

	"github.com/gdamore/tcell/v2"
)

type watchedScreen struct {
	tcell.Screen
	restored bool
}

func (s *watchedScreen) Suspend() error {
	s.restored = true
	return nil
}

func TestAPanicInTheBackgroundRestoresTheTerminalAndGoesOn(t *testing.T) {
	var g guard
	screen := &watchedScreen{}
	g.screen.Store(new(tcell.Screen(screen)))
	if g.run(func() {}); screen.restored {
		t.Fatal("work that returned took the screen away")
	}
	defer func() {
		if cause := recover(); cause != "broken" || !screen.restored {
			t.Errorf("the panic was %v, and restored is %v", cause, screen.restored)
		}
	}()
	g.run(func() { panic("broken") })
}
