// Package wireshark installs trauscope into a user's Wireshark, and speaks its extcap protocol.
package wireshark

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
)

// Folders are where Wireshark looks for a user's own files.
type Folders struct {
	config  string
	lib     string // holds plugins and extcap
	windows bool
}

// FindFolders follows Wireshark's own search on a system that is named as in runtime.GOOS.
func FindFolders(system string, getenv func(string) string) (Folders, error) {
	chosen := getenv("WIRESHARK_CONFIG_DIR")
	if system == "windows" {
		if chosen == "" && getenv("APPDATA") == "" {
			return Folders{}, errors.New("APPDATA is not set, so Wireshark's folders are unknown; set it")
		}
		config := cmp.Or(chosen, filepath.Join(getenv("APPDATA"), "Wireshark"))
		return Folders{config: config, lib: config, windows: true}, nil
	}
	home := getenv("HOME")
	if !filepath.IsAbs(home) {
		return Folders{}, errors.New("HOME is not set to a full path, so Wireshark's folders are unknown; set it")
	}
	config := filepath.Join(cmp.Or(getenv("XDG_CONFIG_HOME"), filepath.Join(home, ".config")), "wireshark")
	// Making the new folder would hide all the settings of a user who still has the old one.
	if old := filepath.Join(home, ".wireshark"); !isFolder(config) && isFolder(old) {
		config = old
	}
	return Folders{config: cmp.Or(chosen, config), lib: filepath.Join(home, ".local", "lib", "wireshark")}, nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (f Folders) profile() string { return filepath.Join(f.config, "profiles", Profile) }

// receipt is the file that lists the checksums of what was installed.
func (f Folders) receipt() string { return filepath.Join(f.config, "trauscope.sha256") }
