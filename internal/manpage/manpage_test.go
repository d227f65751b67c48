package manpage

import "testing"

func TestHelpTextCannotBecomeARequest(t *testing.T) {
	for text, want := range map[string]string{
		".pcap or .wav":  `\&.pcap or .wav`,
		`'crc == "bad"'`: `\(aqcrc == \(dqbad\(dq\(aq`,
		`--dir \x05 §5`:  `\-\-dir \ex05 \[u00A7]5`,
	} {
		if got := escape(text); got != want {
			t.Errorf("%s: got %s, want %s", text, got, want)
		}
	}
}
