package pcapio

import (
	"encoding/binary"
	"net/netip"
	"slices"
)

const (
	protocolSCTP = 132
	portM3UA     = 2905
	payloadM3UA  = 3

	// RFC 9260 §3.
	sctpHeaderSize = 12
	sctpData       = 0
	sctpDataSize   = 16
	sctpEnding     = 0x01
	sctpBeginning  = 0x02

	// A BICC message has some 4,000 octets at most, so these lose none.
	maxFragmentSize  = 8 << 10
	maxFragmentsEach = 512
	maxFragmentsHeld = 2048
)

// chunkKey names a DATA chunk. It has no addresses, since a retransmission may take another path.
type chunkKey struct {
	ports, tag, tsn uint32
}

func (k chunkKey) plus(n int) chunkKey {
	k.tsn += uint32(n)
	return k
}

// sctpFragment stays, without data, once its message is whole, so that a retransmission begins nothing.
type sctpFragment struct {
	data   []byte
	stream uint16
	flags  uint8
}

// takeSCTP reads the M3UA messages of a packet. Its checksum is not looked at: most senders leave that to the network card.
func (b *biccReader) takeSCTP(p *packet) error {
	if len(p.payload) < sctpHeaderSize {
		return nil
	}
	be := binary.BigEndian
	from, to := be.Uint16(p.payload), be.Uint16(p.payload[2:])
	b.packet, b.flow = p, flowKey{
		transport: overSCTP, vlans: p.vlans,
		source: netip.AddrPortFrom(p.source.Addr(), from), destination: netip.AddrPortFrom(p.destination.Addr(), to),
	}
	for rest := p.payload[sctpHeaderSize:]; len(rest) >= sctpDataSize; {
		size, protocol := int(be.Uint16(rest[2:])), be.Uint32(rest[12:])
		isM3UA := rest[0] == sctpData && size > sctpDataSize && (protocol == payloadM3UA || protocol == 0 && (from == portM3UA || to == portM3UA))
		if size < 4 || size > len(rest) {
			if isM3UA && p.snapped > 0 {
				b.out.warnSnapped(b.flow.String(), arrival{packet: p.number, snapped: p.snapped})
			} else if isM3UA {
				b.leaveOut("an SCTP chunk claims %d octets, but the packet has %d left", size, len(rest))
			}
			return nil
		}
		if isM3UA {
			key := chunkKey{ports: be.Uint32(p.payload), tag: be.Uint32(p.payload[4:]), tsn: be.Uint32(rest[4:])}
			if err := b.takeChunk(key, sctpFragment{data: rest[sctpDataSize:size], stream: be.Uint16(rest[8:]), flags: rest[1]}); err != nil {
				return err
			}
		}
		rest = rest[min(paddedToWord(size), len(rest)):]
	}
	return nil
}

func (b *biccReader) takeChunk(key chunkKey, f sctpFragment) error {
	if f.flags&sctpBeginning != 0 && f.flags&sctpEnding != 0 {
		return b.takeM3UA(key, f.data)
	}
	if _, repeated := b.fragments.values[key]; repeated || len(f.data) > maxFragmentSize {
		return nil
	}
	f.data = slices.Clone(f.data)
	b.fragments.put(key, f)
	if f.flags&sctpBeginning != 0 {
		b.unjoined++
	}
	// The fragments of a message have consecutive TSNs (RFC 9260 §6.9), in whatever order they arrive.
	before, begun := b.distanceTo(sctpBeginning, key, -1)
	after, ended := b.distanceTo(sctpEnding, key, +1)
	if !begun || !ended {
		return nil
	}
	var message []byte
	for n := -before; n <= after; n++ {
		message = append(message, b.fragments.values[key.plus(n)].data...)
		b.fragments.put(key.plus(n), sctpFragment{})
	}
	b.unjoined--
	return b.takeM3UA(key.plus(-before), message)
}

// distanceTo steps from a held fragment to the end of its message that has the flag.
func (b *biccReader) distanceTo(flag uint8, key chunkKey, step int) (int, bool) {
	stream, opposite := b.fragments.values[key].stream, (sctpBeginning|sctpEnding)&^flag
	for n := range maxFragmentsEach {
		f := b.fragments.values[key.plus(n*step)]
		if f.data == nil || f.stream != stream || n > 0 && f.flags&opposite != 0 {
			break
		}
		if f.flags&flag != 0 {
			return n, true
		}
	}
	return 0, false
}
