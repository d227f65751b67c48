package pcapio

import "encoding/binary"

// RFC 4666 §3.1, §3.3.1.
const (
	m3uaHeaderSize   = 8
	m3uaProtocolData = 0x0210
	m3uaLabelSize    = 12
	serviceBICC      = 13
)

// takeM3UA reads one whole SCTP user message, whose first chunk has the key.
func (b *biccReader) takeM3UA(key chunkKey, message []byte) error {
	const version, transferClass, dataType = 1, 1, 1
	if len(message) < m3uaHeaderSize || message[0] != version || message[2] != transferClass || message[3] != dataType {
		return nil
	}
	be := binary.BigEndian
	message = message[:max(min(uint32(len(message)), be.Uint32(message[4:])), m3uaHeaderSize)]
	for rest := message[m3uaHeaderSize:]; len(rest) >= 4; {
		size := int(be.Uint16(rest[2:]))
		if size < 4 || size > len(rest) {
			b.leaveOut("an M3UA parameter claims %d octets, but the message has %d left", size, len(rest))
			return nil
		}
		if data := rest[4:size]; be.Uint16(rest) == m3uaProtocolData && len(data) >= m3uaLabelSize && data[8] == serviceBICC {
			if b.isRetransmitted(key, data) {
				return nil
			}
			return b.takeBICC(be.Uint64(data), data[m3uaLabelSize:])
		}
		rest = rest[min(paddedToWord(size), len(rest)):]
	}
	return nil
}
