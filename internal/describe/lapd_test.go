package describe_test

import (
	"testing"

	"github.com/trauscope/trauscope/internal/describe"
	"github.com/trauscope/trauscope/internal/testrecord"
)

func TestSignallingInWords(t *testing.T) {
	const rsl = "\x02\x03\x00\x00\x08"
	for _, c := range []struct {
		raw, want string
		severity  describe.Severity
	}{
		{rsl + "\x21\x01\x1b\x06\x04\x01\x01\x09\x21\x36\x02\x20\x10", "TEI 1 Channel Activation: TCH/H(1) on TN 3, HR_AMR, modes 7.40, uplink DTX", describe.Normal},
		{rsl + "\x24\x01\x0a\x1a\x01\x28", "TEI 1 Connection Failure: TCH/F on TN 2, cause 40 (remote transcoder failure)", describe.Faulty},
		{rsl + "\x2b\x1a\x01\x1c", "TEI 1 Mode Modify Nack: cause 28 (other)", describe.Notable},
		{rsl + "\x2e\x01", "TEI 1 RF Channel Release: cut short", describe.Faulty},
		{rsl + "\x28", "TEI 1 RSL message 0x28", describe.Normal},
		{"\xfa\x7d\x7f", "TEI 62 OML: SABME frame", describe.Normal},
		{"", "a signalling frame", describe.Normal},
	} {
		r := testrecord.LAPD([]byte(c.raw)...)
		if got, severity := describe.Summary(r), describe.SeverityOf(r); got != c.want || severity != c.severity {
			t.Errorf("%x: %q (%d), want %q (%d)", c.raw, got, severity, c.want, c.severity)
		}
	}
}
