package synth

import (
	"io"
	"time"
)

// packetFile writes little-endian pcap or pcapng with one interface and times in microseconds.
type packetFile struct {
	out    io.Writer
	ng     bool
	record []byte
	err    error // the first; nothing is written after it
}

func newPacketFile(out io.Writer, ng bool, l link) *packetFile {
	const snapLength = 65535
	f := &packetFile{out: out, ng: ng}
	if !ng {
		const magic, major, minor = 0xa1b2c3d4, 2, 4
		f.record = le.AppendUint16(le.AppendUint16(le.AppendUint32(nil, magic), major), minor)
		f.record = le.AppendUint32(le.AppendUint32(le.AppendUint64(f.record, 0), snapLength), uint32(l.number()))
		f.flush()
		return f
	}
	const sectionHeader, interfaceDescription = 0x0a0d0d0a, 1
	const byteOrderMagic, major, minor, unknownLength = 0x1a2b3c4d, 1, 0, 1<<64 - 1
	f.beginBlock(sectionHeader)
	f.record = le.AppendUint16(le.AppendUint16(le.AppendUint32(f.record, byteOrderMagic), major), minor)
	f.record = le.AppendUint64(f.record, unknownLength)
	f.endBlock()
	f.beginBlock(interfaceDescription)
	f.record = le.AppendUint32(le.AppendUint32(f.record, uint32(l.number())), snapLength)
	f.endBlock()
	return f
}

func (f *packetFile) add(at time.Duration, packet []byte) {
	seconds, micros := clock(at)
	if !f.ng {
		f.record = le.AppendUint32(le.AppendUint32(f.record[:0], seconds), micros)
		f.appendPacket(packet)
		f.flush()
		return
	}
	const enhancedPacket, firstInterface = 6, 0
	stamp := uint64(seconds)*1e6 + uint64(micros)
	f.beginBlock(enhancedPacket)
	f.record = le.AppendUint32(f.record, firstInterface)
	f.record = le.AppendUint32(le.AppendUint32(f.record, uint32(stamp>>32)), uint32(stamp))
	f.appendPacket(packet)
	f.endBlock()
}

// appendPacket gives the length twice: as captured and as on the wire.
func (f *packetFile) appendPacket(packet []byte) {
	length := uint32(len(packet))
	f.record = append(le.AppendUint32(le.AppendUint32(f.record, length), length), packet...)
}

func (f *packetFile) beginBlock(blockType uint32) {
	f.record = le.AppendUint32(le.AppendUint32(f.record[:0], blockType), 0)
}

func (f *packetFile) endBlock() {
	for len(f.record)%4 != 0 {
		f.record = append(f.record, 0)
	}
	length := uint32(len(f.record) + 4)
	le.PutUint32(f.record[4:], length)
	f.record = le.AppendUint32(f.record, length)
	f.flush()
}

func (f *packetFile) flush() {
	if f.err == nil {
		_, f.err = f.out.Write(f.record)
	}
}
