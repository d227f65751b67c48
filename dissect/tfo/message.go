// Package tfo finds and reads the in-band messages of Tandem Free Operation
// (3GPP TS 28.062), which replace the lowest bit of every sixteenth PCM sample.
// Package trau reads the frames.
package tfo

import "github.com/trauscope/trauscope/dissect/codeclist"

// A message is a header, a command and extension blocks.
const (
	header                             = 0x569A9
	headerBits, commandBits, blockBits = 20, 10, 20
	mostBlocks                         = 8

	commandREQ, commandIPE = 0x05D, 0x0E7

	// Bits 19 and 20 of a block say whether another follows.
	extensionMask = 3
	fixedZeros    = 1<<19 | 1<<9 // bits 1 and 11

	systemGSM                   = 0x53948
	transparent8, transparent16 = 0x044DC, 0x089B8
)

// Kind is what a message is.
type Kind uint8

// The kinds. The codes of the other commands are not established.
const (
	Unknown     Kind = iota
	Transparent      // asks equipment on the path to leave the low bits alone
	Request
	RequestWithList
)

var kindNames = [...]string{"unknown", "TFO_TRANS", "TFO_REQ", "TFO_REQ_L"}

// String is empty after the last kind.
func (k Kind) String() string {
	if int(k) >= len(kindNames) {
		return ""
	}
	return kindNames[k]
}

// Verdict is the result of a message's CRCs.
type Verdict uint8

// The verdicts.
const (
	Unprotected Verdict = iota
	Passed
	// PassedWithoutBit11 fits only if the fixed zero in a block's middle is left out. Which is specified is not established.
	PassedWithoutBit11
	Failed
)

var verdictNames = [...]string{"none", "ok", "ok_without_bit_11", "bad"}

// String is empty after the last verdict.
func (v Verdict) String() string {
	if int(v) >= len(verdictNames) {
		return ""
	}
	return verdictNames[v]
}

// Message is what one message says.
type Message struct {
	Kind    Kind
	Command uint16
	// Rate is the kbit/s that a Transparent message asks for.
	Rate uint8
	// The rest is of requests, whose system is GSM.
	Signature uint8
	Codec     codeclist.Codec
	// Offered has bit n set for codec n. Only FR, HR and EFR are established.
	Offered uint8
	CRC     Verdict
}

// field reads bits first to last of a block, counted from 1.
func field(block uint32, first, last int) uint32 {
	return block >> (blockBits - last) & (1<<(last-first+1) - 1)
}

func read(raw []byte, at, count int) (value uint32) {
	for i := at; i < at+count; i++ {
		value = value<<1 | uint32(raw[i/8]>>(7-i%8)&1)
	}
	return value
}

// Parse reads a message from its header on, first bit on top and padded to whole octets.
func Parse(raw []byte) (Message, bool) {
	if 8*len(raw) < headerBits+commandBits || read(raw, 0, headerBits) != header {
		return Message{}, false
	}
	m := Message{Command: uint16(read(raw, headerBits, commandBits))}
	blocks := (8*len(raw) - headerBits - commandBits) / blockBits
	block := func(n int) uint32 { return read(raw, headerBits+commandBits+n*blockBits, blockBits) }
	switch {
	case m.Command == commandIPE && blocks == 1 && block(0) == transparent8:
		m.Kind, m.Rate = Transparent, 8
	case m.Command == commandIPE && blocks == 1 && block(0) == transparent16:
		m.Kind, m.Rate = Transparent, 16
	case m.Command == commandREQ && blocks >= 2 && block(0)&^extensionMask == systemGSM:
		m.Kind, m.Signature, m.Codec, m.CRC = Request, uint8(field(block(1), 3, 10)), codeclist.Codec(field(block(1), 12, 15)), check(block(1))
		if blocks > 2 {
			m.Kind, m.CRC = RequestWithList, max(m.CRC, check(block(2)))
			m.Offered = uint8(field(block(2), 2, 2) | field(block(2), 3, 3)<<1 | field(block(2), 4, 4)<<2)
		}
	}
	return m, true
}

func check(block uint32) Verdict {
	switch field(block, 16, 18) {
	case crc3(field(block, 2, 15)):
		return Passed
	case crc3(field(block, 2, 10)<<4 | field(block, 12, 15)):
		return PassedWithoutBit11
	}
	return Failed
}

// crc3 is that of TRAU frames: the inverted remainder by x^3 + x + 1.
func crc3(bits uint32) uint32 {
	bits <<= 3
	for degree := blockBits; degree >= 3; degree-- {
		bits ^= bits >> degree & 1 * 0b1011 << (degree - 3)
	}
	return bits ^ 7
}

// Bits returns the message as it is sent, one bit to an element.
func (m Message) Bits() []byte {
	protect := func(block uint32, more bool) uint32 {
		if block |= crc3(field(block, 2, 15)) << 2; more {
			block |= extensionMask
		}
		return block
	}
	command, blocks := uint32(m.Command), []uint32(nil)
	switch m.Kind {
	case Transparent:
		if command, blocks = commandIPE, []uint32{transparent16}; m.Rate == 8 {
			blocks[0] = transparent8
		}
	case Request, RequestWithList:
		command = commandREQ
		blocks = []uint32{systemGSM | extensionMask, protect(uint32(m.Signature)<<10|uint32(m.Codec&15)<<5, m.Kind == RequestWithList)}
		if offered := uint32(m.Offered); m.Kind == RequestWithList {
			blocks = append(blocks, protect(offered&1<<18|offered&2<<16|offered&4<<14, false))
		}
	}
	bits := appendBits(appendBits(nil, header, headerBits), command, commandBits)
	for _, block := range blocks {
		bits = appendBits(bits, block, blockBits)
	}
	return bits
}

func appendBits(bits []byte, value uint32, count int) []byte {
	for count--; count >= 0; count-- {
		bits = append(bits, byte(value>>count&1))
	}
	return bits
}
