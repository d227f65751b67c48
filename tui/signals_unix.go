//go:build unix

package tui

import (
	"os"
	"os/signal"
	"syscall"
	"time"
)

// suspend does what the terminal would for Ctrl-Z, were it not in raw mode.
func (u *ui) suspend() {
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	u.app.Suspend(func() {
		u.complain(syscall.Kill(0, syscall.SIGTSTP))
		select {
		case <-continued:
		case <-time.After(patience): // without a shell's job control, nothing stops
		}
	})
}

// restoreOnQuitSignal lets SIGQUIT print its stacks on a usable terminal, until stop is called.
func (u *ui) restoreOnQuitSignal() (stop func()) {
	quit := make(chan os.Signal, 1)
	signal.Notify(quit, syscall.SIGQUIT)
	go func() {
		if _, received := <-quit; received {
			signal.Stop(quit)
			u.guard.restore()
			_ = syscall.Kill(os.Getpid(), syscall.SIGQUIT) // a process may always signal itself
		}
	}()
	return func() {
		signal.Stop(quit)
		close(quit)
	}
}
