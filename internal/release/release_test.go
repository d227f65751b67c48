package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

func smallRelease() *release {
	return &release{
		version: "1.2.0-rc.1", time: time.Date(2026, 3, 4, 5, 6, 7, 0, time.UTC), maintainer: noMaintainer,
		docs: []file{{path: "docs/install.md", content: []byte("odd")}}, plugin: []byte("-- plugin"),
	}
}

func TestDebianVersion(t *testing.T) {
	for version, want := range map[string]string{
		"1.2.0":      "1.2.0",
		"1.2.0-rc.1": "1.2.0~rc.1",
		"1.2.1-0.20260304050607-0123456789ab+dirty": "1.2.1~0.20260304050607.0123456789ab+dirty",
	} {
		if got := debianVersion(version); got != want {
			t.Errorf("%s: got %s, want %s", version, got, want)
		}
	}
}

func TestDpkgUnpacksThePackage(t *testing.T) {
	if _, err := exec.LookPath("dpkg-deb"); err != nil {
		t.Skip("needs dpkg-deb")
	}
	chosen, err := chooseTargets([]string{"linux-armv7"})
	if err != nil {
		t.Fatal(err)
	}
	deb, err := smallRelease().deb(chosen[0], []byte("binary"), []byte("terms"))
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	if err := publish(deb); err != nil {
		t.Fatal(err)
	}
	out, err := exec.Command("sh", "-ec", `deb=dist/trauscope_1.2.0~rc.1_armhf.deb
		dpkg-deb --field $deb Architecture
		dpkg-deb --raw-extract $deb root
		cd root
		md5sum --quiet --check DEBIAN/md5sums
		test -x usr/bin/trauscope
		cat usr/lib/arm-linux-gnueabihf/wireshark/plugins/trau.lua`).CombinedOutput()
	if err != nil || string(out) != "armhf\n-- plugin" {
		t.Errorf("%v: %s", err, out)
	}
}

func TestWindowsGetsAZipWithAnExe(t *testing.T) {
	archive, err := smallRelease().archive(target{name: "windows-amd64", system: "windows"}, []byte("binary"), nil)
	if err != nil {
		t.Fatal(err)
	}
	members, err := zip.NewReader(bytes.NewReader(archive.content), int64(len(archive.content)))
	if err != nil {
		t.Fatal(err)
	}
	if got, err := fs.ReadFile(members, "trauscope-1.2.0-rc.1-windows-amd64/trauscope.exe"); string(got) != "binary" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestLicencesAreOfWhatIsLinked(t *testing.T) {
	t.Chdir(filepath.Join("..", ".."))
	text, err := target{system: "linux", processor: "amd64"}.licences()
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]int{"Go's runtime": 2, "==== github.com/spf13/cobra ": 1, "zstd/internal/xxhash ": 1, "gzhttp ": 0, "mousetrap": 0} {
		if got := strings.Count(string(text), name); got != want {
			t.Errorf("%q is named %d times, want %d", name, got, want)
		}
	}
	if home, err := os.UserHomeDir(); err == nil && len(home) > 1 && bytes.Contains(text, []byte(home+"/")) {
		t.Error("the text names a folder of this machine")
	}
}
