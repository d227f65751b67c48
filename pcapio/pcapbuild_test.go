package pcapio

import (
	"bytes"
	"encoding/binary"
	"io"
	"slices"
	"testing"
)

// packetLog is a sink that keeps what a reader gives it.
type packetLog struct {
	src      *source
	packets  []packet
	notices  []Notice
	finished int
	unused   bool
	err      error
}

func (l *packetLog) take(p *packet) error {
	kept := *p
	kept.payload, kept.comment = bytes.Clone(p.payload), bytes.Clone(p.comment)
	l.packets = append(l.packets, kept)
	return nil
}

func (l *packetLog) finish() (bool, error) {
	l.finished++
	return !l.unused, nil
}

func (l *packetLog) read(from io.Reader) *packetLog {
	l.src = &source{Reader: from, name: "f", options: &Options{Notify: func(n Notice) { l.notices = append(l.notices, n) }}}
	l.err = readPcap(l.src, l)
	return l
}

func logPackets(file []byte) *packetLog { return new(packetLog).read(bytes.NewReader(file)) }

// soundPackets reads a file that must give count packets and no complaint.
func soundPackets(t *testing.T, file []byte, count int) []packet {
	t.Helper()
	got := logPackets(file)
	if !isPcap(file) || got.err != nil || len(got.notices) > 0 || len(got.packets) != count {
		t.Fatalf("detected %v, %d packets, want %d; error %v, notices %v", isPcap(file), len(got.packets), count, got.err, got.notices)
	}
	return got.packets
}

// pcapBuilder makes the parts of pcap and pcapng files.
type pcapBuilder struct{ binary.AppendByteOrder }

var littlePcap, bigPcap = pcapBuilder{binary.LittleEndian}, pcapBuilder{binary.BigEndian}

func (b pcapBuilder) words(values ...uint32) (out []byte) {
	for _, v := range values {
		out = b.AppendUint32(out, v)
	}
	return out
}

func (b pcapBuilder) halves(first, second uint16) []byte {
	return b.AppendUint16(b.AppendUint16(nil, first), second)
}

func (b pcapBuilder) header(magic, snapLength, link uint32) []byte {
	return slices.Concat(b.words(magic), b.halves(2, 4), b.words(0, 0, snapLength, link))
}

func (b pcapBuilder) record(seconds, fraction uint32, data []byte) []byte {
	return append(b.words(seconds, fraction, uint32(len(data)), uint32(len(data))), data...)
}

// file keeps the first snapLength octets of each packet.
func (b pcapBuilder) file(link linkType, snapLength int, packets ...[]byte) []byte {
	out := b.header(0xA1B2C3D4, uint32(snapLength), uint32(link))
	for _, data := range packets {
		kept := data[:min(len(data), snapLength)]
		out = append(append(out, b.words(1, 0, uint32(len(kept)), uint32(len(data)))...), kept...)
	}
	return out
}

func wordPadded(data []byte) []byte { return slices.Concat(data, make([]byte, -len(data)&3)) }

func (b pcapBuilder) block(kind uint32, parts ...[]byte) []byte {
	body := wordPadded(slices.Concat(parts...))
	size := uint32(len(body) + 12)
	return slices.Concat(b.words(kind, size), body, b.words(size))
}

func (b pcapBuilder) option(code uint16, value string) []byte {
	return append(b.halves(code, uint16(len(value))), wordPadded([]byte(value))...)
}

func (b pcapBuilder) section(options ...[]byte) []byte {
	return b.block(0x0A0D0D0A, b.words(0x1A2B3C4D), b.halves(1, 0), b.words(1<<32-1, 1<<32-1), slices.Concat(options...))
}

func (b pcapBuilder) device(link linkType, snapLength uint32, options ...[]byte) []byte {
	return b.block(1, b.halves(uint16(link), 0), b.words(snapLength), slices.Concat(options...))
}

func (b pcapBuilder) enhanced(device uint32, ticks uint64, data []byte, options ...[]byte) []byte {
	size := uint32(len(data))
	return b.block(6, b.words(device, uint32(ticks>>32), uint32(ticks), size, size), wordPadded(data), slices.Concat(options...))
}

// The headers below go from host 1 to host 2.

func inEthernet(etherType uint16, payload []byte) []byte {
	return slices.Concat([]byte{2, 0, 0, 0, 0, 2, 2, 0, 0, 0, 0, 1}, bigPcap.AppendUint16(nil, etherType), payload)
}

func inIPv4(protocol byte, fragment uint16, payload []byte) []byte {
	return slices.Concat(bigPcap.halves(0x4500, uint16(20+len(payload))), bigPcap.halves(7, fragment),
		[]byte{64, protocol, 0, 0, 192, 0, 2, 1, 192, 0, 2, 2}, payload)
}

func inIPv6(next byte, payload []byte) []byte {
	return slices.Concat(bigPcap.words(6<<28), bigPcap.halves(uint16(len(payload)), uint16(next)<<8|64),
		bigPcap.words(0x20010DB8, 0, 0, 1, 0x20010DB8, 0, 0, 2), payload)
}

func inUDP(port uint16, payload string) []byte {
	return slices.Concat(bigPcap.halves(50000, port), bigPcap.halves(uint16(8+len(payload)), 0), []byte(payload))
}

func udpOverEthernet(port uint16, payload string) []byte {
	return inEthernet(0x0800, inIPv4(17, 0, inUDP(port, payload)))
}
