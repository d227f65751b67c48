package main

import (
	"fmt"
	"os"
	"runtime"

	"github.com/spf13/cobra"

	"github.com/trauscope/trauscope/internal/safetext"
	"github.com/trauscope/trauscope/internal/wireshark"
	"github.com/trauscope/trauscope/lua"
)

func newWiresharkCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "wireshark",
		Short: "Print the Wireshark dissector, or install it with the capture bridge",
		Args:  cobra.NoArgs,
		RunE:  func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	command.AddCommand(newInstallCommand(c), newExtcapCommand(c), &cobra.Command{
		Use:     "lua",
		Short:   "Print the dissector",
		Example: "  trauscope wireshark lua > trau.lua\n  tshark -X lua_script:trau.lua -r frames.pcapng",
		Args:    cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			_, err := standardOutput{c.out}.Write([]byte(lua.Dissector()))
			return failed(err)
		},
	})
	return command
}

func newInstallCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "install",
		Short: "Put the dissector, a profile and the capture bridge into your Wireshark folders",
		Long: `Put the dissector, a profile and the capture bridge into your Wireshark folders.

Run it again after an upgrade. A file that you have changed is never replaced or removed.`,
		Args: cobra.NoArgs,
	}
	uninstall := command.Flags().Bool("uninstall", false, "remove them instead")
	command.RunE = func(*cobra.Command, []string) error { return failed(c.install(*uninstall)) }
	return command
}

func (c *console) install(undo bool) error {
	folders, err := wireshark.FindFolders(runtime.GOOS, os.Getenv)
	if err != nil {
		return err
	}
	program, err := ownProgram()
	if err != nil {
		return fmt.Errorf("trauscope cannot read its own program, which is the capture bridge: %w", err)
	}
	counts := map[wireshark.Outcome]int{}
	installation := wireshark.Installation{
		Folders: folders, Dissector: []byte(lua.Dissector()), Program: program,
		Report: func(outcome wireshark.Outcome, path string) {
			counts[outcome]++
			fmt.Fprintf(c.out, "%-10s %s\n", outcome, safetext.Terminal(path))
		},
	}
	if undo {
		err = installation.Uninstall()
	} else {
		err = installation.Install()
	}
	switch kept := counts[wireshark.Kept] > 0; {
	case kept && undo:
		c.say("note: a file that was kept is your own or has been changed; delete it yourself if you want it gone")
	case kept:
		c.say("note: a file that was kept is your own or has been changed; to replace it, move it away and install again")
	case undo && len(counts) == 0 && err == nil:
		c.say("note: nothing was installed")
	}
	if !undo && err == nil {
		fmt.Fprintf(c.out, "\nStart Wireshark with: wireshark -C %s\nOpen a pcapng export, or capture from the interface %q.\n", wireshark.Profile, wireshark.Interface)
	}
	return err
}

func ownProgram() ([]byte, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}
