package lua

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/trauscope/trauscope/internal/testtool"
)

// The Debian package and "trauscope wireshark install" each bring a copy.
func TestSecondCopyStepsBack(t *testing.T) {
	tshark := exec.CommandContext(t.Context(), testtool.Require(t, "tshark"), plugin, plugin, "-n", "-r", "../samples/two-way.pcap", "-Y", "trau.crc")
	home := t.TempDir()
	tshark.Env = append(os.Environ(), "HOME="+home, "XDG_CONFIG_HOME="+home, "WIRESHARK_CONFIG_DIR="+home)
	if out, err := tshark.CombinedOutput(); err != nil || strings.Contains(string(out), "Lua") {
		t.Errorf("%v: %s", err, out)
	}
}
