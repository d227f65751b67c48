package pcapio

import (
	"encoding/binary"
	"time"
)

const pcapHeaderSize = 24

var pcapByteOrders = [...]binary.ByteOrder{binary.LittleEndian, binary.BigEndian}

// pcapVariant is what the magic number of a pcap file says.
type pcapVariant struct {
	order        binary.ByteOrder
	tick         time.Duration
	recordHeader int
}

func pcapVariantOf(head []byte) (pcapVariant, bool) {
	if len(head) < 4 {
		return pcapVariant{}, false
	}
	for _, order := range pcapByteOrders {
		switch order.Uint32(head) {
		case 0xA1B2C3D4:
			return pcapVariant{order, time.Microsecond, 16}, true
		case 0xA1B23C4D:
			return pcapVariant{order, time.Nanosecond, 16}, true
		case 0xA1B2CD34: // the "modified" format, which some routers still write
			return pcapVariant{order, time.Microsecond, 24}, true
		}
	}
	return pcapVariant{}, false
}

// readClassic ignores the header's snap length: writers put 0 there, or exceed it.
func (r *pcapReader) readClassic(v pcapVariant) error {
	header, err := r.next(pcapHeaderSize)
	if err != nil {
		return err
	}
	link := v.order.Uint32(header[20:])
	stored := storedPacket{link: linkType(link)}
	if statesFCS := link&(1<<26) != 0; statesFCS {
		stored.fcsSize = 2 * int(link>>28)
	}
	r.skip(pcapHeaderSize)

	for r.beginRecord() {
		record, err := r.next(v.recordHeader)
		if err != nil {
			return err
		}
		size := v.order.Uint32(record[8:])
		if limit := uint32(maxPcapRecord - v.recordHeader); size > limit {
			return r.damaged("packet %d claims %d bytes, and the limit is %d", r.count+1, size, limit)
		}
		if record, err = r.next(v.recordHeader + int(size)); err != nil {
			return err
		}
		stored.time = time.Unix(int64(v.order.Uint32(record)), int64(v.order.Uint32(record[4:]))*int64(v.tick))
		stored.wireSize, stored.data = v.order.Uint32(record[12:]), record[v.recordHeader:]
		if err := r.deliver(&stored); err != nil {
			return err
		}
		r.skip(len(record))
	}
	return nil
}
