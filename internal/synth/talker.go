package synth

import (
	"encoding/binary"
	"math/rand/v2"
	"slices"

	"github.com/trauscope/trauscope/dissect/trau"
)

var (
	keyClass               = trau.FieldByKey("class")
	keyTAF, keyDTXd        = trau.FieldByKey("taf"), trau.FieldByKey("dtxd")
	keyUFE, keyMicros      = trau.FieldByKey("ufe"), trau.FieldByKey("ta_us")
	keyRIF, keyCMI, keyCMR = trau.FieldByKey("rif"), trau.FieldByKey("cmi"), trau.FieldByKey("cmr")
	keyD, keyCodecBits     = trau.FieldByKey("d"), trau.FieldByKey("codec_bits")
	keyConfigProt          = trau.FieldByKey("config_prot")
	keyDataRate            = trau.FieldByKey("data_rate")
)

// talker composes the frames of one direction of a call.
type talker struct {
	call     *Call
	dir      trau.Direction
	random   *rand.Rand
	blanks   map[*trau.Format]*trau.Builder
	messages [][]byte // embedded in the first frames

	modes    []trau.Mode
	mode     int // index into modes
	pause    int // frames since the talker fell silent; -1 while talking
	spurtEnd int // the frame at which talking and silence change over
}

func (c *Call) activeModes() []trau.Mode {
	switch {
	case c.Modes != nil:
		return c.Modes
	case c.Codec == AMR8:
		return []trau.Mode{trau.Mode475, trau.Mode590, trau.Mode670, trau.Mode740}
	}
	return []trau.Mode{trau.Mode475, trau.Mode590, trau.Mode740, trau.Mode122}
}

func newTalker(call *Call, dir trau.Direction, random *rand.Rand) *talker {
	t := &talker{call: call, dir: dir, random: random, blanks: map[*trau.Format]*trau.Builder{}, modes: call.activeModes(), pause: -1}
	if t.messages = call.openingMessages(random); call.TFO {
		t.dir = trau.Uplink // TFO frames are uplink frames either way
	}
	t.spurtEnd = 40 + random.IntN(60)
	return t
}

// cue is what the frame must say besides its speech.
type cue struct {
	index        int
	micros       int // time alignment
	reportErrors bool
	negotiate    bool
}

// conReq is the Config_Prot of a request (TS 28.062 annex C).
const conReq = 1

// syncFrames open a 14.5 kbit/s call.
const syncFrames = 10

func (t *talker) frame(c cue) (trau.Frame, error) {
	t.pace(c.index)
	var b *trau.Builder
	switch format := t.call.Codec.format(trau.Mode475); {
	case t.call.Codec.isAMR():
		b = t.amr(c)
	case format.Payload != nil:
		b = t.speech(format, c.index)
	case format.Type == trau.TypeIdle:
		b = t.begin(format)
	case t.call.Codec == Extended && c.index < syncFrames:
		b = t.begin(trau.FormatByID("data_sync"))
	case format.Type == trau.TypeData:
		b = t.begin(format).Set(keyDataRate, 16).SetBits(keyD, t.noise())
	default:
		b = t.begin(format).SetBits(keyD, t.noise())
	}
	if b.Has(keyMicros) && !t.call.TFO {
		b.Set(keyMicros, c.micros)
	}
	if t.call.DTX && b.Has(keyDTXd) {
		b.Set(keyDTXd, 1)
	}
	if c.reportErrors && b.Has(keyUFE) {
		b.Set(keyUFE, btoi(t.call.Codec == Extended))
	}
	if c.negotiate && b.Has(keyConfigProt) {
		b.Set(keyConfigProt, conReq)
	}
	if t.call.TFO {
		return t.inTandem(b, c.index)
	}
	return b.Frame()
}

func btoi(b bool) int {
	if b {
		return 1
	}
	return 0
}

func (t *talker) begin(format *trau.Format) *trau.Builder {
	if t.call.TFO {
		format = trau.FormatByID("tfo_" + format.ID)
	}
	if t.blanks[format] == nil {
		t.blanks[format] = trau.NewBuilder(format, t.dir)
	}
	b := *t.blanks[format]
	return &b
}

func (t *talker) noise() []byte {
	octets := make([]byte, 0, 40)
	for range 5 {
		octets = binary.BigEndian.AppendUint64(octets, t.random.Uint64())
	}
	return octets
}

// pace alternates talk spurts and pauses of about a second.
func (t *talker) pace(index int) {
	if t.pause >= 0 {
		t.pause++
	}
	if t.call.DTX && t.call.Speech == nil && index == t.spurtEnd {
		t.spurtEnd += 30 + t.random.IntN(60)
		t.pause = btoi(t.pause < 0) - 1
	}
}

func (t *talker) radioFails() bool {
	return t.dir == trau.Uplink && t.call.BadRatio > 0 && t.random.Float64() < t.call.BadRatio
}

func (t *talker) lacksSpeech(index int) bool {
	return t.call.Speech != nil && len(t.call.Speech[index]) == 0
}

func (t *talker) withSpeech(b *trau.Builder, index int) *trau.Builder {
	if t.call.Speech != nil && !t.lacksSpeech(index) {
		return b.SetPayload(t.call.Speech[index])
	}
	return b.SetBits(keyCodecBits, t.noise())
}

// speech is FR, EFR or HR. In a pause the uplink has a SID at first and at each TAF, and bad frames between.
func (t *talker) speech(format *trau.Format, index int) *trau.Builder {
	b := t.withSpeech(t.begin(format), index)
	period := 24
	if format.Type == trau.TypeHR {
		period = 12
	}
	taf, class := index%period == period-1, trau.SpeechGood
	switch {
	case t.pause >= 0 && (t.dir == trau.Downlink || t.pause == 0 || taf), t.lacksSpeech(index) && t.dir == trau.Downlink:
		class = trau.SIDValid
		b.SetSIDWord()
	case t.pause >= 0 || t.lacksSpeech(index) || t.radioFails():
		class = trau.SpeechBad
	}
	b.Set(keyClass, int(class))
	// At 8 kbit/s only bad frames have room for TAF.
	if t.dir == trau.Uplink && (format.Pattern.Rate == trau.Rate16 || class == trau.SpeechBad) {
		b.Set(keyTAF, btoi(taf))
	}
	return b
}

// amr walks through the active set, one step at most in each indication phase.
func (t *talker) amr(c cue) *trau.Builder {
	phase := c.index % 2
	if phase == 0 && c.index > 0 && t.random.IntN(6) == 0 {
		t.mode = min(max(t.mode+2*t.random.IntN(2)-1, 0), len(t.modes)-1)
	}
	mode, request, class := t.modes[t.mode], slices.Max(t.modes), t.amrClass(c)
	if t.call.Request != nil {
		request = *t.call.Request
	}
	if t.call.Speech != nil {
		mode, class = storedAMR(t.call.Speech, c.index)
		if class == trau.SpeechGood && t.radioFails() {
			class = trau.SpeechBad
		}
		request = max(request, mode)
	}
	var b *trau.Builder
	switch class {
	case trau.SIDUpdate, trau.SIDBad:
		b = t.withSpeech(t.begin(trau.FormatByID(string(t.call.Codec)+"_sid")), c.index)
	case trau.SIDFirst, trau.NoData:
		b = t.begin(trau.FormatByID(string(t.call.Codec) + "_no_speech"))
	default:
		format := t.call.Codec.format(mode)
		if format == nil {
			format = t.call.Codec.format(trau.Mode475) // the payload will not fit, and say so
		}
		if b = t.withSpeech(t.begin(format), c.index).Set(keyRIF, phase).Set(keyClass, int(class)); phase == 1 {
			b.Set(keyCMR, int(request))
		}
		return b
	}
	return b.Set(keyRIF, phase).Set(keyClass, int(class)).Set(keyCMI, int(mode)).Set(keyCMR, int(request))
}

func (t *talker) amrClass(c cue) trau.Class {
	switch {
	case t.pause == 0:
		return trau.SIDFirst
	case t.pause%8 == 3:
		return trau.SIDUpdate
	// At 8 kbit/s only No_Speech frames have room for these (TS 48.061 §6.6.1.2, §6.9.2.1).
	case t.pause > 0 || t.call.Codec == AMR8 && (c.micros != 0 || c.reportErrors):
		return trau.NoData
	case t.radioFails():
		return trau.SpeechBad
	}
	return trau.SpeechGood
}

// storedAMR reads an RFC 4867 storage frame. One without speech announces the mode of the next that has some.
func storedAMR(payloads [][]byte, index int) (trau.Mode, trau.Class) {
	const sid, updateBit = 8, 0x10
	frameType := func(i int) byte { return payloads[i][0] >> 3 & 15 }
	payload, good := payloads[index], payloads[index][0]&4 != 0
	switch kind := frameType(index); {
	case kind < sid && good:
		return trau.Mode(kind), trau.SpeechGood
	case kind < sid:
		return trau.Mode(kind), trau.SpeechBad
	case kind == sid:
		trailer := payload[len(payload)-1]
		mode := trau.Mode(trailer>>3&1 | trailer>>1&2 | trailer<<1&4)
		if trailer&updateBit == 0 {
			return mode, trau.SIDFirst
		} else if !good {
			return mode, trau.SIDBad
		}
		return mode, trau.SIDUpdate
	}
	if index+1 < len(payloads) && frameType(index+1) < sid {
		return trau.Mode(frameType(index + 1)), trau.NoData
	}
	return trau.Mode475, trau.NoData
}
