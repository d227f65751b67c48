package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// capture is the uplink of one E1.
type capture struct {
	file    string
	flags   string // of trauscope generate
	calls   int
	damaged bool // so that a decoder may miss some frames

	// pattern is what the peer is told to look for; it is empty if the peer cannot read the capture.
	pattern string
	// converts is set if osmo_trau2rtp knows the codec.
	converts bool
}

const allEFR = "--call efr,timeslot=all,subslot=all"

var (
	efrLine   = capture{file: "efr.e1", flags: allEFR, calls: 124, pattern: "16", converts: true}
	efrSAToP  = capture{file: "efr.pcap", flags: allEFR + " --format satop", calls: 124}
	noisyLine = capture{file: "noisy.e1", flags: allEFR + " --ber 1e-3", calls: 124, pattern: "16", damaged: true}
	idleLine  = capture{file: "idle.e1", flags: "--call efr,dir=dl", pattern: "16"} // the only call goes the other way
	pcmLine   = capture{file: "pcm.e1", flags: "--fill 1-31=pcm", pattern: "16"}
	// The peer follows one sync pattern at a time, and these three modes share theirs.
	lowAMRLine = capture{file: "amr-low.e1", flags: "--call amr8,timeslot=all,subslot=all,modes=4.75+5.15+5.90", calls: 248, pattern: "amr8"}
	anyAMRLine = capture{file: "amr.e1", flags: "--call amr8,timeslot=all,subslot=all,modes=4.75+5.90+6.70+7.40", calls: 248}
)

// generate writes a capture unless an earlier part did, and returns its path.
func (b *bench) generate(c capture, seconds int) (string, error) {
	name := fmt.Sprintf("%ds-%s", seconds, c.file)
	path := filepath.Join(b.folder, name)
	if _, err := os.Stat(path); err == nil {
		return path, nil
	}
	progress("generating %s", name)
	words := []string{b.trauscope, "generate", "-o", path, "--dir", "ul", "--seconds", strconv.Itoa(seconds)}
	return path, b.execute(nil, slices.Concat(words, strings.Fields(c.flags))...)
}

// checkFrames refuses a timing that was won by skipping work.
func (c capture) checkFrames(who string, found, seconds int) error {
	sent := c.calls * seconds * framesPerSecond
	least := sent
	if c.damaged {
		least = sent * 95 / 100
	}
	// What is invented is the matter of other parts.
	if found < least {
		return fmt.Errorf("%s only %d of the %d frames in %s, so its time would mean nothing", who, found, sent, c.file)
	}
	return nil
}
