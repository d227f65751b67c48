package tui

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode"

	"github.com/gdamore/tcell/v2"

	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/pipeline"
	"github.com/trauscope/trauscope/internal/synth"
)

const loaded = "records, 3.98s Ln"

func TestTheWorstSubchannelIsThreeKeysAway(t *testing.T) {
	term := open(t, sickLine(t), setup{})
	term.see(loaded, "0 ts2 16k/0 ul efr 200 0 0 sync", "0 ts3 16k/2 ul fr 175 0 1 sync", "XXX", "by timeslot and subslot", "q quit")
	term.typeIn("wn\n")
	term.see("Line 0 ts3 16k/2", "Event: sync_lost (three frames in a row")
	term.typeIn("n")
	term.see("No further fault.")
	term.typeIn("\x1b++")
	term.see("Overview, worst first", "+40 ms", "|2s")
}

func TestACRCLightsTheBitsThatItCovers(t *testing.T) {
	term := open(t, sickLine(t), setup{})
	term.see(loaded)
	term.resize(170, 45)
	term.typeIn("/crc_failed == 2 && sync_errors == 0 && line == 0\n")
	term.see("CRC 2 failed", "D96..D98 CRC 2:", "(WRONG: received", "C1=1 C2=1 C3=0")
	covered := term.textWhere(func(s tcell.Style) bool { return s == term.ui.theme.covered })
	if !strings.Contains(covered, "D43=") || strings.Contains(covered, "D2=") {
		t.Errorf("CRC 2 covers the first subframe's lag, and no LSF:\n%s", covered)
	}
	term.point("C12=", tcell.ButtonNone)
	term.see("Octet 3, bit 5: C12 = 0; Bad frame")
	term.point("T1=", tcell.Button1)
	term.see("Octet 39, bit 5: T1 = 1; T bits: 1111", "[Bits]")
	term.typeIn("hk")
	term.see("Octet 38, bit 4: D258")
}

func TestAWrongSyncBitIsMarkedWithoutColour(t *testing.T) {
	term := open(t, sickLine(t), setup{Options: Options{NoColor: true}, charset: "US-ASCII"})
	term.see(loaded, "###", "XXX")
	term.typeIn("/sync_errors == 1\n")
	term.see("1 wrong bit")
	if text := term.text(); !strings.Contains(text, "!0") && !strings.Contains(text, "!1") ||
		strings.ContainsFunc(text, func(r rune) bool { return r > unicode.MaxASCII }) {
		t.Errorf("no marked bit, or not ASCII:\n%s", text)
	}
	if coloured := term.textWhere(func(s tcell.Style) bool {
		fg, bg, _ := s.Decompose()
		return fg != tcell.ColorDefault || bg != tcell.ColorDefault
	}); strings.TrimSpace(coloured) != "" {
		t.Errorf("in colour:\n%s", coloured)
	}
}

func TestFiltersCompleteAndPointAtMistakes(t *testing.T) {
	term := open(t, sickLine(t), setup{})
	term.see(loaded)
	term.typeIn("/timesl\t== 3 && evnt\n")
	term.see("Filter: timeslot == 3 && evnt ^^^^", "event")
	term.press(tcell.KeyBackspace2, tcell.KeyBackspace2)
	term.typeIn("ent == \"sync_l\t\n")
	term.see("Record 1 of 2 where timeslot == 3 && event == \"sync_lost\"")
}

func TestScopesAndGoingToATime(t *testing.T) {
	term := open(t, sickLine(t), setup{})
	term.see(loaded)
	term.typeIn("\n")
	term.see("Line 0 ts2 16k/0", "of 202")
	term.typeIn("t0:03\n")
	term.see("Record 153 of 202", "3.000 0 ts2")
	term.typeIn("a")
	term.see("ts2 16k/0 of every line", "of 404", "3.000 1 ts2")
	term.typeIn("aG")
	term.see("Everything", "3.980 1 ts6")
	term.typeIn("tsoon\n")
	term.see("write a time like")
}

func TestExportWritesWhatIsShownAndAsksBeforeReplacing(t *testing.T) {
	t.Chdir(t.TempDir())
	term := open(t, sickLine(t), setup{})
	term.see(loaded)
	term.typeIn("/event == \"sync_lost\"\nelost.csv\n")
	term.see("Wrote 2 records to lost.csv")
	if content, err := os.ReadFile("lost.csv"); err != nil || strings.Count(string(content), ",sync_lost,") != 2 {
		t.Errorf("%v: %s", err, content)
	}
	term.typeIn("elost.csv\n")
	term.see("that file exists")
	term.typeIn("\x1beno/such.csv\n")
	term.see("! no/such.csv")
}

func TestALiveCaptureScrollsAndPauses(t *testing.T) {
	capture := captureOf(t, synth.RawTimeslot, "efr")
	reader, writer := io.Pipe()
	defer writer.Close()
	send := func() { go writer.Write(capture.Next(8000)) } //nolint:errcheck // the screen shows the outcome
	send()
	term := open(t, reader, setup{})
	term.see("51 records", "live")
	term.typeIn("\n")
	term.see("Record 51 of 51", "Space pause")
	send()
	term.see("Record 101 of 101")
	term.typeIn(" ")
	term.see("live, paused")
	send()
	term.see("Record 101 of 151")
	term.typeIn(" ")
	term.see("Record 151 of 151")
	term.typeIn("q")
	if err := <-term.ended; err != nil {
		t.Error(err)
	}
}

func TestOutsideTextStaysText(t *testing.T) {
	term := open(t, bytes.NewReader(bytes.Repeat([]byte{0x55}, 9000)), setup{name: "[red]a\x1b[2Jb"})
	term.see("This capture has no TRAU frames.", `[red]a\x1b[2Jb: no TRAU frames; it holds an idle pattern`)
	term.cancel()
	if err := <-term.ended; !errors.Is(err, context.Canceled) {
		t.Errorf("a signal ends the UI with %v", err)
	}
}

func TestAMissingFileIsAnErrorWithoutAScreen(t *testing.T) {
	u := newUI(&pipeline.Job{Names: []string{filepath.Join(t.TempDir(), "absent")}}, Options{})
	err := run(t.Context(), u, func() (tcell.Screen, error) { <-u.loader.done; return nil, u.loader.state().err })
	if !errors.Is(err, os.ErrNotExist) {
		t.Error(err)
	}
}

func TestRandomKeysAndSizesBreakNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	for seed, capture := range []io.Reader{sickLine(t), bytes.NewReader(make([]byte, 100)), captureOf(t, synth.HexFrames, "amr8")} {
		term, random := open(t, capture, setup{}), rand.New(rand.NewPCG(uint64(seed), 4))
		const keys = "\n\n\t\t\x1bjjkkhlHLgGnNwsarrz+-0 ?ic/t5"
		for range 400 {
			switch n := random.IntN(len(keys) + 6); {
			case n < len(keys):
				term.typeIn(keys[n : n+1])
			case n == len(keys):
				term.resize(1+random.IntN(180), 1+random.IntN(50))
			default:
				button := []tcell.ButtonMask{tcell.Button1, tcell.ButtonNone, tcell.WheelDown}[n%3]
				term.ui.app.QueueUpdate(func() {
					if width, height := term.screen.Size(); height > 1 { // the last row has the key that quits
						go term.ui.app.QueueEvent(tcell.NewEventMouse(n*n%width, n*7%(height-1), button, tcell.ModNone))
					}
				})
			}
		}
		term.resize(80, 24)
		term.typeIn("\x1b\x1b\x1b")
		term.see("Overview")
	}
}

func TestTimesAreReadAsTheyAreWritten(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"12,5": 12500 * time.Millisecond, "3:20": 200 * time.Second, "1h 2m": 62 * time.Minute, "+5": 15 * time.Second, "-1:00": 0,
		describe.ClockTime(3723500 * time.Millisecond): 3723500 * time.Millisecond, describe.ClockTime(time.Second): time.Second,
	} {
		if got, err := parseTime(text, 10*time.Second); got != want || err != nil {
			t.Errorf("%q is %v (%v), want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "+", "1:2:3:4", "1e99"} {
		if _, err := parseTime(text, 0); err == nil {
			t.Errorf("%q is taken for a time", text)
		}
	}
}

func TestAFindingLeadsToItsFrameAndItsCallIsExtracted(t *testing.T) {
	t.Chdir(t.TempDir())
	term := open(t, sickLine(t), setup{})
	term.see(loaded)
	term.typeIn("r")
	term.see("warning sync_loss line 0 ts3 16k/2 ul at 2.04s", "Call 2: ts3 16k/2, fr")
	term.point("sync_loss", tcell.Button1)
	term.see("Frame synchronisation was lost once, for 500 ms")
	term.typeIn("\n")
	term.see("Line 0 ts3 16k/2", "Event: sync_lost")
	term.typeIn("\x1bx\n")
	term.see("Report", "files into .")
	files, _ := filepath.Glob("*.gsm")
	for _, file := range files {
		if info, err := os.Stat(file); err != nil || info.Size() != 200*33 {
			t.Errorf("%s is not 200 frames long: %v", file, err)
		}
	}
	if len(files) != 2 {
		t.Errorf("got %v, want both directions", files)
	}
}
