package trau

import "encoding/binary"

// syndromeTable checks all of a format's CRCs and parity bits at once. Remainders
// are linear, so each octet that they cover adds its share from a table.
type syndromeTable struct {
	octets []octetShare
	intact uint16 // the sum of an intact frame
}

type octetShare struct {
	index  uint8 // among the octets of Bits, each word little-endian
	shares [256]uint16
}

// A CRC has three bits of the sum. The parity bits follow the last CRC.
const checkBits = 3

// syndromes returns the table, which is made when the first such frame comes.
func (f *Format) syndromes() *syndromeTable {
	table := f.table.Load()
	if table == nil {
		table = f.newSyndromeTable()
		f.table.Store(table)
	}
	return table
}

func (f *Format) newSyndromeTable() *syndromeTable {
	sum := func(b *Bits) (total uint16) {
		for n, check := range f.crcs {
			total |= uint16(check.syndrome(b)) << (checkBits * n)
		}
		for n, check := range f.parities {
			total |= uint16(check.syndrome(b)) << (checkBits*len(f.crcs) + n)
		}
		return total
	}
	table := &syndromeTable{intact: sum(&Bits{})}
	for index := range uint8(8 * len(Bits{})) {
		var shares [256]uint16
		for bit := range 8 {
			var alone Bits
			alone[index/8] = 1 << (8*(index%8) + uint8(bit))
			share := sum(&alone) ^ table.intact
			for lower := range 1 << bit {
				shares[1<<bit|lower] = shares[lower] ^ share
			}
		}
		if shares != [256]uint16{} {
			table.octets = append(table.octets, octetShare{index, shares})
		}
	}
	return table
}

// of is 0 in the bits of each check that holds.
func (t *syndromeTable) of(b *Bits) uint16 {
	var octets [64]byte
	for i := range b {
		binary.LittleEndian.PutUint64(octets[8*i:], b[i])
	}
	sum := t.intact
	for i := range t.octets {
		octet := &t.octets[i]
		sum ^= octet.shares[octets[octet.index%64]]
	}
	return sum
}
