package buildinfo

import (
	"runtime/debug"
	"testing"
)

func TestDescription(t *testing.T) {
	for recorded, want := range map[string]string{
		"mod\tm\tv1.2.0+dirty\t\nbuild\tGOOS=linux\nbuild\tGOARCH=arm\nbuild\tGOARM=7\nbuild\tvcs.revision=0123abc\nbuild\tvcs.time=2026-03-04T05:06:07Z\n": "v1.2.0+dirty\ncommit:   0123abc, 2026-03-04\ngo:       go1.26.0\nplatform: linux/armv7",
		"build\tGOOS=darwin\nbuild\tGOARCH=arm64\n": "(devel)\ncommit:   not recorded\ngo:       go1.26.0\nplatform: darwin/arm64",
	} {
		info, err := debug.ParseBuildInfo(recorded)
		if err != nil {
			t.Fatal(err)
		}
		info.GoVersion = "go1.26.0"
		if got := Of(info).String(); got != want {
			t.Errorf("got\n%s\nwant\n%s", got, want)
		}
	}
}
