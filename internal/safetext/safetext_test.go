package safetext

import "testing"

func TestTerminal(t *testing.T) {
	for in, want := range map[string]string{
		"":                   "",
		`C:\Köln\回線.bin`:     `C:\Köln\回線.bin`,
		"a\x1b[2Jb":          `a\x1b[2Jb`,
		"a\r\n\tb\x00\x7f":   `a\r\n\tb\x00\x7f`,
		"K\xf6ln\ufffd":      `K\xf6ln` + "\ufffd",
		"\u009b\u202e\u2028": `\u009b\u202e\u2028`,
	} {
		if got := Terminal(in); got != want {
			t.Errorf("Terminal(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestCell(t *testing.T) {
	for in, want := range map[string]string{
		"": "", "a=b": "a=b", "-250": "-250", "-0.5": "-0.5",
		"=1+1": "'=1+1", "+1": "'+1", "-1+1": "'-1+1", "@A1": "'@A1", " =1": "' =1", "＝1": "'＝1",
		"\t=1": `\t=1`, "a\r=1": `a\r=1`,
	} {
		if got := Cell(in); got != want {
			t.Errorf("Cell(%q) = %q, want %q", in, got, want)
		}
	}
}
