// Package buildinfo reads what the Go tool has recorded in a binary about its making.
package buildinfo

import (
	"cmp"
	"fmt"
	"runtime/debug"
	"strings"
	"time"
)

// Development is the version of a build that the Go tool has not stamped, as with "go run".
const Development = "(devel)"

// Build says what a binary was made from.
type Build struct {
	Version  string // a tag, or a pseudo-version of the commit; "+dirty" marks uncommitted changes
	Commit   string
	Time     time.Time // of the commit
	Go       string
	Platform string
}

// Own describes the running program.
func Own() Build {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return Build{Version: Development}
	}
	return Of(info)
}

// Of describes any program.
func Of(info *debug.BuildInfo) Build {
	setting := func(key string) string {
		for _, s := range info.Settings {
			if s.Key == key {
				return s.Value
			}
		}
		return ""
	}
	build := Build{
		Version:  cmp.Or(info.Main.Version, Development),
		Commit:   setting("vcs.revision"),
		Go:       info.GoVersion,
		Platform: setting("GOOS") + "/" + setting("GOARCH"),
	}
	if arm, _, _ := strings.Cut(setting("GOARM"), ","); arm != "" {
		build.Platform += "v" + arm
	}
	build.Time, _ = time.Parse(time.RFC3339, setting("vcs.time")) // zero without a commit
	return build
}

func (b Build) String() string {
	commit := "not recorded"
	if b.Commit != "" {
		commit = b.Commit + ", " + b.Time.Format(time.DateOnly)
	}
	return fmt.Sprintf("%s\ncommit:   %s\ngo:       %s\nplatform: %s", b.Version, commit, b.Go, b.Platform)
}
