package main

import (
	"regexp"
	"strings"
	"testing"
)

func TestTheRemedyForABrokenWAVHeaderWorks(t *testing.T) {
	octets := contentOf(t, generated(t, "call.bin", "--seconds 1"))
	for _, chunks := range []string{"", "fmt \x02\x00\x00\x00\x06\x00"} {
		path := written(t, "broken.wav", append([]byte("RIFF\x00\x00\x00\x00WAVE"+chunks+"data\x00\x00\x00\x00"), octets...))
		refusal := runWith(t, nil, "export", path)
		remedy := regexp.MustCompile(`--input \w+`).FindString(refusal.err)
		if refusal.code != exitFailed || remedy == "" {
			t.Fatalf("exit %d: %s", refusal.code, refusal.err)
		}
		got := mustRun(t, append(strings.Fields("export "+remedy), path)...)
		if frames := strings.Count(got.out, `"kind":"frame"`); frames != 50 {
			t.Errorf("%s gives %d frames, want 50", remedy, frames)
		}
	}
}
