// Package synth makes captures of known content: calls, the faults of a line, and what else a timeslot can hold.
package synth

import (
	"errors"
	"fmt"
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Scenario is what happens on one E1 link. The same scenario always gives the same bits.
type Scenario struct {
	Seed   uint64
	Length time.Duration
	Calls  []Call
	Fills  []Fill
	Idle   byte // what unused bits hold

	BitErrorRatio float64
	Slips         []Slip
	Dropouts      []Span // noise on every timeslot with a call
}

// Span is a stretch of time.
type Span struct{ Start, Length time.Duration }

func (s Span) octets() (from, to int64) { return octets(s.Start), octets(s.Start + s.Length) }

func (s Span) holds(offset int64) bool {
	from, to := s.octets()
	return from <= offset && offset < to
}

func octets(d time.Duration) int64 { return int64(d / pcapio.OctetTime) }

// Slip repeats or deletes one octet of every timeslot.
type Slip struct {
	At     time.Duration
	Delete bool
}

// Call is the frames of one subchannel.
type Call struct {
	Codec             Codec
	Timeslot, Subslot uint8
	Span                             // a Length of 0 lasts to the end
	Only              trau.Direction // the other direction stays idle
	Modes             []trau.Mode    // AMR: the active set
	Request           *trau.Mode     // AMR: requested throughout, whatever the other direction does
	Fails             bool           // RSL reports a radio link failure just before the end
	DTX               bool
	TFO               bool    // the frames travel in the low bits of PCM speech
	BadRatio          float64 // of uplink radio frames
	// AlignEvery is the number of frames between time alignments; 0 for none.
	AlignEvery int
	// WideAlignment lets every downlink alignment be a long delay, not only the first.
	WideAlignment bool
	// IgnoredOrder is a time alignment in microseconds that the uplink keeps ordering in vain.
	IgnoredOrder  int
	ReportsErrors Span // the downlink has UFE set
	Negotiates    Span // AMR frames carry TFO parameter blocks
	BitErrorRatio float64
	Dropouts      []Span
	// Speech replaces the random codec bits, one payload for each frame. The call ends with it.
	// An empty payload of FR, EFR or HR is a bad frame, and in the downlink, which has none, a SID.
	Speech     [][]byte
	SpeechFile string // where Speech was read
}

// Codec is what a call carries.
type Codec string

// The codecs that have a life of their own; any other format's ID is a Codec too.
const (
	AMR      Codec = "amr"
	AMR8     Codec = "amr8"
	Extended Codec = "edata"
)

// Codecs lists them all.
var Codecs = []Codec{
	"fr", "efr", "hr", "hr8", AMR, AMR8, "data", "hr_data", "data8", Extended, "idle", "oam", "oam8", "config", "config8",
}

func (c Codec) format(mode trau.Mode) *trau.Format {
	if c.isAMR() {
		return trau.FormatByID(string(c) + "_" + mode.String())
	}
	return trau.FormatByID(string(c))
}

func (c Codec) isAMR() bool { return c == AMR || c == AMR8 }

// Rate is the rate of the codec's subchannel.
func (c Codec) Rate() trau.Rate { return c.format(trau.Mode475).Pattern.Rate }

// mask is the call's bits in its timeslot.
func (c *Call) mask() byte {
	if c.Codec.Rate() == trau.Rate8 {
		return 0x80 >> c.Subslot
	}
	return 0xc0 >> (2 * c.Subslot)
}

func (c *Call) end(s *Scenario) time.Duration {
	if c.Length == 0 {
		return s.Length
	}
	return c.Start + c.Length
}

// Validate says what is impossible about a scenario.
func (s *Scenario) Validate() error {
	for i := range s.Calls {
		c := &s.Calls[i]
		if err := c.validate(); err != nil {
			return fmt.Errorf("call %d: %w", i+1, err)
		}
		if slices.ContainsFunc(s.Fills, func(f Fill) bool { return f.Timeslot == c.Timeslot && f.mask()&c.mask() != 0 }) {
			return fmt.Errorf("call %d: timeslot %d is filled with something else; choose another, or a subslot beside lapd16 or lapd32", i+1, c.Timeslot)
		}
		if _, isSpeech := speechModes[c.Codec]; c.Fails && (!isSpeech || !slices.ContainsFunc(s.Fills, func(f Fill) bool { return f.Kind.hdlcBits() > 0 })) {
			return fmt.Errorf("call %d: only RSL tells of a failure, and only for speech; use a speech codec and add a link, like --fill 31=lapd", i+1)
		}
		for j := range i {
			other := &s.Calls[j]
			opposite := c.Only != other.Only && c.Only != trau.UnknownDirection && other.Only != trau.UnknownDirection
			if other.Timeslot == c.Timeslot && other.mask()&c.mask() != 0 && !opposite && other.Start < c.end(s) && c.Start < other.end(s) {
				return fmt.Errorf("calls %d and %d need the same bits at the same time; give one another timeslot, subslot or start", j+1, i+1)
			}
		}
	}
	return nil
}

func (c *Call) validate() error {
	if !slices.Contains(Codecs, c.Codec) {
		return fmt.Errorf("unknown codec %q; use one of %v", c.Codec, Codecs)
	}
	if c.mask() == 0 || c.Subslot > 7 {
		return fmt.Errorf("%s runs at %d kbit/s, where the subslots are 0..%d", c.Codec, c.Codec.Rate(), 64/c.Codec.Rate()-1)
	}
	if c.TFO && (c.Subslot != tandemCodecs[c.Codec].subslot || c.AlignEvery != 0 || c.IgnoredOrder != 0) {
		return errors.New("TFO has a fixed subslot and no time alignment; drop subslot, align and order")
	}
	if c.Timeslot < 1 || c.Timeslot > 31 {
		return fmt.Errorf("there is no timeslot %d for calls; use 1..31", c.Timeslot)
	}
	for _, mode := range c.Modes {
		if !c.Codec.isAMR() || c.Codec.format(mode) == nil {
			return fmt.Errorf("%s has no mode %s", c.Codec, mode)
		}
	}
	return nil
}

// Timeslots lists those that the scenario uses, in order.
func (s *Scenario) Timeslots() []uint8 {
	var timeslots []uint8
	for i := range s.Calls {
		timeslots = append(timeslots, s.Calls[i].Timeslot)
	}
	for _, f := range s.Fills {
		timeslots = append(timeslots, f.Timeslot)
	}
	slices.Sort(timeslots)
	return slices.Compact(timeslots)
}

// random returns a generator of its own for each purpose, so that adding a fault does not change the speech.
func (s *Scenario) random(purpose string, index int) *rand.Rand {
	name := fnv.New64a()
	fmt.Fprint(name, purpose, index)
	return rand.New(rand.NewPCG(s.Seed, name.Sum64()))
}
