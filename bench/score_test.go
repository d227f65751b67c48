package main

import (
	"bytes"
	"testing"
)

func TestScoreFrames(t *testing.T) {
	frame := func(subslot int, offset int64, octet byte, length int) placedFrame {
		return placedFrame{place{subslot, offset}, bytes.Repeat([]byte{octet}, length)}
	}
	sent := frame(1, 160, 0, 40)
	for _, c := range []struct {
		name     string
		reported []placedFrame
		want     score
	}{
		{"as sent", []placedFrame{sent}, score{found: 1}},
		{"near, with bit errors", []placedFrame{frame(1, 160-nearOctets, 1, 40)}, score{found: 1}},
		{"other bits", []placedFrame{frame(1, 160, 3, 40)}, score{garbled: 1}},
		{"too far", []placedFrame{frame(1, 161+nearOctets, 0, 40)}, score{invented: 1}},
		{"other subslot", []placedFrame{frame(2, 160, 0, 40)}, score{invented: 1}},
		{"other rate", []placedFrame{frame(1, 160, 0, 20)}, score{invented: 1}},
		{"twice", []placedFrame{sent, sent}, score{found: 1, invented: 1}},
	} {
		if got := scoreFrames([]placedFrame{sent}, c.reported); got != c.want {
			t.Errorf("%s: got %+v, want %+v", c.name, got, c.want)
		}
	}
}
