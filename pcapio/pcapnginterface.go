package pcapio

import (
	"fmt"
	"math/bits"
	"time"
)

const (
	// maxInterfaceBytes limits the descriptions of a section's interfaces: some 40,000 of them.
	maxInterfaceBytes = 4 << 20
	// lastDatedSecond ends the year 9999. RFC 3339 cannot write a later time.
	lastDatedSecond = 253402300799
)

type pcapngInterface struct {
	name           string
	link           linkType
	snapLength     uint32
	fcsSize        int
	ticksPerSecond uint64
	offsetSeconds  int64
}

func (r *pcapngReader) readInterface(body []byte) error {
	if r.interfaceBytes += pcapngLeastBlock + len(body); r.interfaceBytes > maxInterfaceBytes {
		return fmt.Errorf("byte %d: the section describes its interfaces in more than %d MiB; split it by interface, for example with tshark -Y",
			r.recordAt, maxInterfaceBytes>>20)
	}
	added := pcapngInterface{link: linkType(r.order.Uint16(body)), snapLength: r.order.Uint32(body[4:]), ticksPerSecond: 1e6}
	for code, value := range r.options(body[8:]) {
		switch {
		case code == optionInterfaceName:
			added.name = optionText(value)
		case code == optionResolution && len(value) == 1:
			if added.ticksPerSecond = ticksPerSecondOf(value[0]); added.ticksPerSecond == 0 {
				return r.damaged("interface %d has the time resolution %#x, too fine for 64 bits to hold a second", len(r.interfaces), value[0])
			}
		case code == optionTimeOffset && len(value) == 8:
			added.offsetSeconds = min(max(int64(r.order.Uint64(value)), -lastDatedSecond), lastDatedSecond)
		case code == optionFCSSize && len(value) == 1:
			// The draft counts bits, but its own example counts octets, and writers follow either.
			if added.fcsSize = int(value[0]); added.fcsSize >= 8 {
				added.fcsSize /= 8
			}
		}
	}
	r.interfaces = append(r.interfaces, added)
	return nil
}

// ticksPerSecondOf reads if_tsresol: a power of 10 or, with the top bit set, of 2. It returns 0 on overflow.
func ticksPerSecondOf(resolution uint8) uint64 {
	if resolution&0x80 != 0 {
		return 1 << (resolution & 0x7F)
	}
	if resolution > 19 {
		return 0
	}
	ticks := uint64(1)
	for range resolution {
		ticks *= 10
	}
	return ticks
}

func (i *pcapngInterface) timeOf(ticks uint64) time.Time {
	high, low := bits.Mul64(ticks%i.ticksPerSecond, uint64(time.Second))
	nanoseconds, _ := bits.Div64(high, low, i.ticksPerSecond)
	seconds := int64(min(ticks/i.ticksPerSecond, lastDatedSecond)) + i.offsetSeconds
	return time.Unix(min(max(seconds, 0), lastDatedSecond), int64(nanoseconds))
}
