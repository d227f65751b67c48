package main

import (
	"testing"

	"github.com/trauscope/trauscope/lua"
)

func TestTheCommittedDissectorIsCurrent(t *testing.T) {
	text, err := assemble("../../runtime")
	if err != nil {
		t.Fatal(err)
	}
	if text != lua.Dissector() {
		t.Error("lua/trau.lua is stale; run: go generate ./lua")
	}
}
