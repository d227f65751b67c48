package wireshark

import (
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

type user struct {
	t    *testing.T
	home string
	env  map[string]string
}

func newUser(t *testing.T) *user {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("the paths are those of Unix")
	}
	home := filepath.Join(t.TempDir(), `it's a "home" $HOME`)
	return &user{t, home, map[string]string{"HOME": home, "APPDATA": filepath.Join(home, "AppData")}}
}

// do runs Install or Uninstall, and returns the outcome by path within the home.
func (u *user) do(system, version string, action func(*Installation) error) map[string]Outcome {
	u.t.Helper()
	folders, err := FindFolders(system, func(name string) string { return u.env[name] })
	if err != nil {
		u.t.Fatal(err)
	}
	outcomes := map[string]Outcome{}
	if err := action(&Installation{
		Folders: folders, Dissector: []byte("-- " + version), Program: []byte("#!/bin/sh\nprintf '[%s]' " + version + ` "$@"`),
		Report: func(o Outcome, path string) { outcomes[strings.TrimPrefix(path, u.home+"/")] = o },
	}); err != nil {
		u.t.Fatal(err)
	}
	return outcomes
}

func (u *user) write(path, content string) {
	u.t.Helper()
	if err := (file{filepath.Join(u.home, path), []byte(content), 0o644}).write(); err != nil {
		u.t.Fatal(err)
	}
}

func (u *user) files() map[string]string {
	u.t.Helper()
	files := map[string]string{}
	if err := filepath.WalkDir(u.home, func(path string, entry os.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(path)
		files[strings.TrimPrefix(path, u.home+"/")] = string(content)
		return err
	}); err != nil {
		u.t.Fatal(err)
	}
	return files
}

const (
	pluginPath  = ".local/lib/wireshark/plugins/trau.lua"
	coloursPath = ".config/wireshark/profiles/TRAU/colorfilters"
	columnsPath = ".config/wireshark/profiles/TRAU/preferences"
)

func TestEachSystemGetsItsFolders(t *testing.T) {
	for _, c := range []struct{ system, variable, existing, want string }{
		{"linux", "", "", pluginPath + " " + coloursPath + " .config/wireshark/extcap/trauscope .local/lib/wireshark/extcap/trauscope"},
		{"darwin", "", ".wireshark/recent", pluginPath + " .wireshark/profiles/TRAU/preferences .wireshark/extcap/trauscope"},
		{"linux", "XDG_CONFIG_HOME", "", "chosen/wireshark/profiles/TRAU/preferences"},
		{"linux", "WIRESHARK_CONFIG_DIR", ".wireshark/recent", pluginPath + " chosen/profiles/TRAU/preferences"},
		{"windows", "", "", "AppData/Wireshark/plugins/trau.lua AppData/Wireshark/extcap/trauscope.exe AppData/Wireshark/profiles/TRAU/preferences"},
	} {
		u, own := newUser(t), map[string]string{}
		if u.env[c.variable] = filepath.Join(u.home, "chosen"); c.existing != "" {
			u.write(c.existing, "mine")
			own[c.existing] = "mine"
		}
		outcomes := u.do(c.system, "1", (*Installation).Install)
		for path := range strings.FieldsSeq(c.want) {
			if outcomes[path] != Written {
				t.Errorf("%+v: %s is not among %v", c, path, outcomes)
			}
		}
		if files := u.files(); len(files) != len(outcomes)+len(own) {
			t.Errorf("%+v: said %v, but there are %d files", c, outcomes, len(files))
		}
		if u.do(c.system, "2", (*Installation).Uninstall); !maps.Equal(u.files(), own) {
			t.Errorf("%+v: left %v", c, u.files())
		}
	}
}

func TestOnlyUntouchedFilesAreReplacedOrRemoved(t *testing.T) {
	u := newUser(t)
	u.write(columnsPath, "there before")
	u.do("linux", "1", (*Installation).Install)
	u.write(coloursPath, "edited")
	for _, want := range []Outcome{Written, Unchanged} {
		if got := u.do("linux", "2", (*Installation).Install); got[pluginPath] != want || got[coloursPath] != Kept || got[columnsPath] != Kept {
			t.Errorf("want the plugin %q and the profile kept: %v", want, got)
		}
	}
	u.do("linux", "3", (*Installation).Uninstall)
	if want := map[string]string{columnsPath: "there before", coloursPath: "edited"}; !maps.Equal(u.files(), want) {
		t.Errorf("left %v, want %v", u.files(), want)
	}
}

func TestTheScriptPassesOddTextOn(t *testing.T) {
	u := newUser(t)
	u.do("linux", "1", (*Installation).Install)
	out, err := exec.CommandContext(t.Context(), filepath.Join(u.home, ".config/wireshark/extcap/trauscope"), `a "b" $c`, "").Output()
	if want := `[1][a "b" $c][]`; string(out) != want || err != nil {
		t.Errorf("got %s (%v), want %s", out, err, want)
	}
}
