// Package activity tells talk, DTX pauses and bad radio frames apart, which takes the frames before.
package activity

import "github.com/trauscope/trauscope/dissect/trau"

// Kind is what a subchannel does during one frame.
type Kind uint8

// The kinds.
const (
	Other Kind = iota // data, O&M and configuration
	Speech
	Silence  // a DTX pause, or idle frames
	BadRadio // the air interface lost a frame while someone talked
)

// Tracker follows one direction of a call. The zero value is ready.
type Tracker struct{ paused bool }

// Next takes the next frame. During a pause nothing is sent on the air, so the
// base station marks the frames as bad though nothing is wrong (TS 46.031 §6.1).
func (t *Tracker) Next(f *trau.Frame) Kind {
	switch f.Class() {
	case trau.SpeechGood, trau.SpeechUnreliable, trau.SpeechDegraded, trau.Onset:
		t.paused = false
		return Speech
	case trau.SIDValid, trau.SIDInvalid, trau.SIDFirst, trau.SIDUpdate, trau.SIDBad:
		t.paused = true
		return Silence
	case trau.SpeechBad:
		if t.paused {
			return Silence
		}
		return BadRadio
	case trau.NoData:
		return Silence
	}
	switch f.Type() {
	case trau.TypeIdle:
		return Silence
	case trau.TypeFR, trau.TypeEFR, trau.TypeHR, trau.TypeAMR:
		return Speech // its direction, and with it its class, is unknown
	}
	return Other
}

// Miss notes a frame that was lost on the line. It may have begun a pause, so the bad frames after it are not blamed on the air.
func (t *Tracker) Miss() { t.paused = true }
