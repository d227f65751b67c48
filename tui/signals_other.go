//go:build !unix

package tui

func (u *ui) suspend() { u.say("This system cannot suspend a program.") }

func (*ui) restoreOnQuitSignal() (stop func()) { return func() {} }
