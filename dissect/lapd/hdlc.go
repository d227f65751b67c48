package lapd

const fcsOctets = 2

// checkSequence returns the frame checking sequence of Q.921 §2.7, whose low octet is sent first.
func checkSequence(frame []byte) uint16 {
	const polynomial = 0x8408 // x^16 + x^12 + x^5 + 1, lowest bit first
	register := uint16(0xffff)
	for _, octet := range frame {
		register ^= uint16(octet)
		for range 8 {
			register = register>>1 ^ polynomial*(register&1)
		}
	}
	return ^register
}

// AppendBits appends what is sent between a frame's flags, one bit in each
// byte: its octets and FCS, lowest bit first, with a zero after every five ones.
func AppendBits(bits, frame []byte) []byte {
	fcs, ones := checkSequence(frame), 0
	for _, part := range [][]byte{frame, {byte(fcs), byte(fcs >> 8)}} {
		for i := range 8 * len(part) {
			bit := part[i/8] >> (i % 8) & 1
			bits, ones = append(bits, bit), (ones+1)*int(bit)
			if ones == 5 {
				bits, ones = append(bits, 0), 0
			}
		}
	}
	return bits
}
