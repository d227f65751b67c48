// Package report says what is wrong with the calls of a capture. It holds their
// frames against the procedures of TS 48.061 clause 6 and TS 48.060.
// docs/findings.md states every threshold.
package report

import (
	"strconv"
	"time"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/internal/fields"
	"github.com/trauscope/trauscope/internal/strip"
)

// Report is what `report --json` prints.
type Report struct {
	Lines     []Line     `json:"lines"`
	Timeslots []Timeslot `json:"timeslots"`
	Channels  []Channel  `json:"channels"`
	Calls     []Call     `json:"calls"`
	Findings  []Finding  `json:"findings"`
	// Unpaired is set when there are too many lines to tell which belong together.
	Unpaired bool `json:"unpaired,omitempty"`
}

// Seconds is written as records write their time.
type Seconds time.Duration

// MarshalJSON implements json.Marshaler.
func (s Seconds) MarshalJSON() ([]byte, error) {
	return fields.AppendSeconds(nil, time.Duration(s).Microseconds()), nil
}

// Ratio is written with three digits.
type Ratio float64

// MarshalJSON implements json.Marshaler.
func (r Ratio) MarshalJSON() ([]byte, error) {
	return strconv.AppendFloat(nil, float64(r), 'g', 3, 64), nil
}

func ratio[N int | int64 | time.Duration](part, whole N) Ratio {
	return Ratio(float64(part) / float64(max(whole, 1)))
}

// Line is one direction of one link.
type Line struct {
	Line      int     `json:"line"`
	Name      string  `json:"name"`
	Direction string  `json:"dir,omitempty"`
	Start     Seconds `json:"start"`
	End       Seconds `json:"end"`
}

// Timeslot says what one holds.
type Timeslot struct {
	Line     int    `json:"line"`
	Timeslot uint8  `json:"timeslot"`
	Content  string `json:"content"`
}

// Subchannel is a dissect.Place that has a rate.
type Subchannel struct {
	Timeslot uint8     `json:"timeslot"`
	Rate     trau.Rate `json:"rate"`
	Subslot  uint8     `json:"subslot"`
}

// Place converts it back.
func (s Subchannel) Place() dissect.Place { return dissect.Place(s) }

// Counts are those of a subchannel, or of one direction of a call.
type Counts struct {
	Frames       int `json:"frames"`
	CRCErrors    int `json:"crc_errors"`
	ParityErrors int `json:"parity_errors"`
	SyncErrors   int `json:"sync_errors"`
	SyncLosses   int `json:"sync_losses"`
}

// Channel is one subchannel of one line, over all its calls.
type Channel struct {
	Line int `json:"line"`
	Subchannel
	Counts
}

// Call is the two directions of a subchannel from their first frame to their release.
type Call struct {
	Number int `json:"call"`
	Subchannel
	Start  Seconds  `json:"start"`
	End    Seconds  `json:"end"`
	Codecs []string `json:"codecs"`
	TFO    bool     `json:"tfo"`
	Ending Ending   `json:"ending"`

	Uplink   *Figures `json:"ul,omitempty"`
	Downlink *Figures `json:"dl,omitempty"`
	// Undirected has those whose direction is unknown.
	Undirected []*Figures `json:"undirected,omitempty"`
}

// Directions lists the figures, the uplink first.
func (c *Call) Directions() (all []*Figures) {
	for _, f := range append([]*Figures{c.Uplink, c.Downlink}, c.Undirected...) {
		if f != nil {
			all = append(all, f)
		}
	}
	return all
}

// Ending is how a call ended.
type Ending string

// The endings, from the best to the worst.
const (
	Released     Ending = "released"
	CaptureEnded Ending = "capture_ended"
	OutOfSync    Ending = "sync_lost"
	Failed       Ending = "connection_failure" // as RSL reported
)

// Figures are those of one direction of a call.
type Figures struct {
	Line      int            `json:"line"`
	Direction trau.Direction `json:"-"`
	Start     Seconds        `json:"start"`
	End       Seconds        `json:"end"`
	Counts
	Codecs []CodecFrom `json:"codecs"`
	Modes  []ModeTime  `json:"modes,omitempty"`

	SpeechShare   Ratio `json:"speech_share"`
	DTXShare      Ratio `json:"dtx_share"`
	BadFrameRatio Ratio `json:"bad_frame_ratio"`
	BitErrorRatio Ratio `json:"bit_error_ratio"`

	Orders        int `json:"ta_orders"`
	OrderedMicros int `json:"ta_ordered_us"`
	Shifts        int `json:"ta_shifts"`
	AppliedMicros int `json:"ta_applied_us"`

	TFOFrames int      `json:"tfo_frames"`
	Timeline  Timeline `json:"timeline"`
}

// CodecFrom is a codec and when it began.
type CodecFrom struct {
	Codec string  `json:"codec"`
	Time  Seconds `json:"time"`
}

// ModeTime is how long speech was sent in an AMR mode.
type ModeTime struct {
	Mode    string  `json:"mode"`
	Seconds Seconds `json:"seconds"`
}

// Timeline spans a call.
type Timeline [timelineColumns]strip.Look

// MarshalText implements encoding.TextMarshaler.
func (t Timeline) MarshalText() ([]byte, error) { return []byte(t.String()), nil }

func (t Timeline) String() string {
	shapes := make([]byte, len(t))
	for i, look := range t {
		shapes[i] = look.Shape()
	}
	return string(shapes)
}
