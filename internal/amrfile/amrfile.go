// Package amrfile holds the facts of the AMR storage format (RFC 4867 §5).
package amrfile

// Magic begins a file of one narrowband channel.
const Magic = "#!AMR\n"

// Parts of the octet that begins each frame.
const (
	Good    = 1 << 2 // the quality bit
	Mode122 = 7<<3 | Good
	NoData  = 15<<3 | Good
)

// FrameSize is the octets of the frame that begins with header, or 0 if AMR has no such frame.
func FrameSize(header byte) int {
	return [16]int{13, 14, 16, 18, 20, 21, 27, 32, 6, 15: 1}[header>>3&15]
}
