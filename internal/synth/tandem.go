package synth

import (
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/tfo"
	"github.com/trauscope/trauscope/dissect/trau"
)

// tandemCodec is how a codec travels in Tandem Free Operation.
type tandemCodec struct {
	subslot uint8
	codec   codeclist.Codec
}

var tandemCodecs = map[Codec]tandemCodec{
	"fr": {3, codeclist.GSMFR}, "efr": {3, codeclist.GSMEFR}, AMR: {3, codeclist.FRAMR}, "hr8": {7, codeclist.GSMHR}, AMR8: {6, codeclist.HRAMR},
}

var keyEmbed, keyTAC = trau.FieldByKey("embed"), trau.FieldByKey("tac")

func (c *Call) useTFO() error {
	tandem, possible := tandemCodecs[c.Codec]
	if !possible {
		return fmt.Errorf("%s has no TFO frames; use fr, efr, amr, hr8 or amr8", c.Codec)
	}
	c.TFO, c.Subslot = true, tandem.subslot
	return nil
}

const bitsInFrame = frameOctets / tfo.Spacing

// openingMessages returns the message bits for each of a call's first frames; nil for a frame without any.
func (c *Call) openingMessages(random *rand.Rand) [][]byte {
	if !c.TFO || c.Codec == AMR8 { // what its lowest bit holds is not established
		return nil
	}
	codec := tandemCodecs[c.Codec].codec
	transparent := tfo.Message{Kind: tfo.Transparent, Rate: uint8(c.Codec.Rate())}
	request := tfo.Message{Kind: tfo.RequestWithList, Signature: uint8(random.Uint32()), Codec: codec, Offered: 1 << codec}
	return slices.Concat(
		slices.Collect(slices.Chunk(transparent.Bits(), bitsInFrame)), make([][]byte, 2), slices.Collect(slices.Chunk(request.Bits(), bitsInFrame)))
}

// inTandem finishes a TFO frame.
func (t *talker) inTandem(b *trau.Builder, index int) (trau.Frame, error) {
	const restingAlignment = 0b111000
	if t.call.Codec == AMR {
		b.Set(keyTAC, restingAlignment)
	}
	if index >= len(t.messages) || t.messages[index] == nil {
		return b.Frame()
	}
	plain, err := b.Set(keyEmbed, 1).Frame()
	embedded := *plain.Bits()
	for i, bit := range t.messages[index] {
		embedded.SetBit(i*plain.Rate().FrameBits()/bitsInFrame, uint64(bit))
	}
	return plain.Format().Read(embedded), err
}

// lowerBitFirst turns a frame of 16 kbit/s into the order of PCM samples.
func lowerBitFirst(octets [40]byte) [40]byte {
	for i, octet := range octets {
		octets[i] = octet&0x55<<1 | octet>>1&0x55
	}
	return octets
}

// newRequester returns speech in which a transcoder keeps asking for TFO, in vain.
func newRequester(random *rand.Rand) func() byte {
	speech, sample := &voice{random: random}, -1
	request := tfo.Message{Kind: tfo.Request, Signature: uint8(random.Uint32()), Codec: codeclist.GSMEFR}.Bits()
	return func() byte {
		const period = 8000
		if sample = (sample + 1) % period; sample%tfo.Spacing == 0 && sample/tfo.Spacing < len(request) {
			return speech.sample()&^1 | request[sample/tfo.Spacing]
		}
		return speech.sample()
	}
}

// newPacketChannel returns Ericsson's uplink GPRS frames in the top two bits: some sync frames, then data.
func newPacketChannel(random *rand.Rand) func() byte {
	const syncFrames, opening, syncCode, dataCode = 10, 1 << (63 - 16), 0b10101, 0b01011
	var frame trau.Bits
	makeOdd := func(first, last int) {
		frame.SetBit(last, uint64(bits.OnesCount64(frame[0]<<first>>(64-last+first))+1))
	}
	pairs := 0
	return func() byte {
		if pairs%frameOctets == 0 {
			code, last := uint64(dataCode), [2]int{24, 44}
			for i := range frame {
				frame[i] = random.Uint64()
			}
			if pairs/frameOctets < syncFrames {
				code, last, frame = syncCode, [2]int{25, 27}, trau.BitsOf(slices.Repeat([]byte{0xff}, 40))
			}
			frame[0] = opening | code<<(63-21) | frame[0]&(1<<(63-21)-1)
			makeOdd(17, last[0])
			makeOdd(last[0]+1, last[1])
		}
		position := 2 * (pairs % frameOctets)
		pairs++
		return byte(frame.Bit(position)<<7|frame.Bit(position+1)<<6) | 0x15
	}
}
