package lua

import (
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/internal/synth"
	"github.com/trauscope/trauscope/internal/testtool"
)

// BenchmarkTshark runs "tshark -V" on 10,000 frames without and with the plugin in
// turn, and reports the medians of its user CPU time, start included:
//
//	go test ./lua -run '^$' -bench Tshark -benchtime 7x
func BenchmarkTshark(b *testing.B) {
	const frames = 10000
	for _, codec := range []string{"fr", "efr", "amr", "hr8"} {
		b.Run(codec, func(b *testing.B) {
			records := generated(b, synth.E1Cap, synth.Scenario{Seed: 1, Length: 101 * time.Second, Idle: 0x55}, codec)
			records = slices.DeleteFunc(records, func(r *dissect.Record) bool { return !r.IsFrame() })
			path := captureOf(b, records[:frames]).path
			var without, with []float64
			for b.Loop() {
				without, with = append(without, userSeconds(b, "-r", path)), append(with, userSeconds(b, "-r", path, plugin))
			}
			b.ReportMetric(0, "ns/op")
			b.ReportMetric(median(without), "s-without")
			b.ReportMetric(median(with), "s-with")
			b.ReportMetric(median(with)/median(without), "times")
		})
	}
}

func userSeconds(b *testing.B, args ...string) float64 {
	b.Helper()
	command, home := exec.CommandContext(b.Context(), testtool.Require(b, "tshark"), append([]string{"-n", "-V"}, args...)...), b.TempDir()
	command.Env = append(os.Environ(), "HOME="+home, "XDG_CONFIG_HOME="+home, "WIRESHARK_CONFIG_DIR="+home)
	if err := command.Run(); err != nil {
		b.Fatalf("%s: %v", command, err)
	}
	return command.ProcessState.UserTime().Seconds()
}

func median(values []float64) float64 {
	slices.Sort(values)
	return (values[len(values)/2] + values[(len(values)-1)/2]) / 2
}
