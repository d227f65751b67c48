// Package lua holds the Wireshark dissector for TRAU frames.
//
// The dissector is one self-contained file, trau.lua. Run go generate after a
// change to the decoder's tables or to the hand-written files in runtime/.
package lua

import _ "embed"

//go:generate go run ./internal/generate

//go:embed trau.lua
var dissector string

// Dissector returns the text of the plugin, which runs under Lua 5.2 to 5.4.
func Dissector() string { return dissector }
