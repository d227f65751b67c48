package pcapio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"io"

	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

func isXZ(head []byte) bool { return bytes.HasPrefix(head, []byte("\xfd7zXZ\x00")) }

func openXZ(in *packedInput) (io.ReadCloser, error) {
	reader, err := xz.NewReader(&xzGuard{in: in})
	if err != nil {
		return nil, err
	}
	return io.NopCloser(reader), nil
}

// xzGuard makes up for two habits of the library: it allocates whatever dictionary
// a block asks for, and it takes a cut between blocks for the end of the file.
type xzGuard struct {
	in   *packedInput
	tail uint16 // the last two octets that were not zero
}

func (g *xzGuard) Read(p []byte) (int, error) {
	// The library reads the first octet of a block header alone, and a header is aligned to 4.
	if len(p) == 1 && g.in.offset%4 == 0 && g.atGreedyBlock() {
		return 0, errPackingWindow
	}
	n, err := g.in.Read(p)
	for _, c := range p[:n] {
		if c != 0 {
			g.tail = g.tail<<8 | uint16(c)
		}
	}
	const footerMagic = 'Y'<<8 | 'Z'
	if errors.Is(err, io.EOF) && (g.tail != footerMagic || g.in.offset%4 != 0) {
		err = io.ErrUnexpectedEOF
	}
	return n, err
}

// atGreedyBlock says whether a block header comes next (.xz format §3.1) whose dictionary is too large.
func (g *xzGuard) atGreedyBlock() bool {
	const sizesPresent, lzma2Filter = 0xC0, "\x21\x01"
	start := g.peek(2)
	if start == nil || start[0] == 0 || start[1]&^sizesPresent != 0 {
		return false
	}
	header := g.peek((int(start[0]) + 1) * 4)
	if header == nil {
		return false
	}
	fields, sum := header[:len(header)-4], header[len(header)-4:]
	if crc32.ChecksumIEEE(fields) != binary.LittleEndian.Uint32(sum) {
		return false
	}
	fields = bytes.TrimRight(fields, "\x00")
	last := len(fields) - 1
	size, err := lzma.DecodeDictCap(fields[last])
	return bytes.HasSuffix(fields[:last], []byte(lzma2Filter)) && err == nil && size > maxPackingWindow
}

// peek returns nil if the file ends first.
func (g *xzGuard) peek(n int) []byte {
	octets, err := g.in.buffer.Peek(n)
	if err != nil {
		if !errors.Is(err, io.EOF) {
			g.in.err = err
		}
		return nil
	}
	return octets
}
