package pcapio

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// maxPackingWindow bounds a decompressor's memory. It admits xz -9 and zstd --ultra -22.
const maxPackingWindow = 128 << 20

var errPackingWindow = fmt.Errorf("needs more than %d MiB of memory", maxPackingWindow>>20)

var packings = [...]struct {
	name    string
	matches func(head []byte) bool
	open    func(*packedInput) (io.ReadCloser, error)
}{
	{"gzip", isGzip, openGzip},
	{"zstd", isZstd, openZstd},
	{"bzip2", isBzip2, openBzip2},
	{"xz", isXZ, openXZ},
}

// isGzip also checks the flags and the system (RFC 1952 §2.3.1): three octets could begin a timeslot.
func isGzip(head []byte) bool {
	return len(head) >= 10 && string(head[:3]) == "\x1f\x8b\x08" &&
		head[3]&0xE0 == 0 && head[8]&^6 == 0 && (head[9] <= 19 || head[9] == 255)
}

// isZstd allows the skippable frame that pzstd puts first (RFC 8878 §3.1.2).
func isZstd(head []byte) bool {
	const reservedBit = 0x08
	head, skippable := bytes.CutPrefix(head, []byte("\x50\x2a\x4d\x18\x04\x00\x00\x00"))
	return skippable || len(head) >= 5 && string(head[:4]) == "\x28\xb5\x2f\xfd" && head[4]&reservedBit == 0
}

func isBzip2(head []byte) bool {
	const block, end = "1AY&SY", "\x17\x72\x45\x38\x50\x90"
	return len(head) >= 10 && string(head[:3]) == "BZh" && head[3] >= '1' && head[3] <= '9' &&
		(string(head[4:10]) == block || string(head[4:10]) == end)
}

func openGzip(in *packedInput) (io.ReadCloser, error) { return gzip.NewReader(in) }

func openBzip2(in *packedInput) (io.ReadCloser, error) { return io.NopCloser(bzip2.NewReader(in)), nil }

func openZstd(in *packedInput) (io.ReadCloser, error) {
	decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxPackingWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// decompress unpacks r if head, its first octets, shows a compression. A cut
// file yields what can be unpacked and then io.ErrUnexpectedEOF.
func decompress(head []byte, r io.Reader) (plain io.ReadCloser, name string, ok bool, err error) {
	for _, packing := range packings {
		if !packing.matches(head) {
			continue
		}
		u := &unpacker{name: packing.name, in: &packedInput{buffer: bufio.NewReader(r)}}
		decoder, err := packing.open(u.in)
		if err == nil {
			u.decoder = decoder
		} else if u.err = u.explain(err); !errors.Is(u.err, io.ErrUnexpectedEOF) {
			return nil, packing.name, true, u.err
		}
		return u, packing.name, true, nil
	}
	return nil, "", false, nil
}

// packedInput remembers how the file ended, since the decoders word a cut in
// many ways and do not tell a failed read from damage.
type packedInput struct {
	buffer *bufio.Reader
	offset int64
	err    error
}

func (in *packedInput) Read(p []byte) (int, error) {
	n, err := in.buffer.Read(p)
	in.offset += int64(n)
	if err != nil {
		in.err = err
	}
	return n, err
}

func (in *packedInput) ReadByte() (byte, error) {
	c, err := in.buffer.ReadByte()
	if err != nil {
		in.err = err
		return 0, err
	}
	in.offset++
	return c, nil
}

type unpacker struct {
	name    string
	in      *packedInput
	decoder io.ReadCloser // nil when the file is cut within its header
	err     error
}

func (u *unpacker) Read(p []byte) (n int, err error) {
	if u.err != nil {
		return 0, u.err
	}
	if n, err = u.decoder.Read(p); err != nil {
		u.err = u.explain(err)
	}
	return n, u.err
}

func (u *unpacker) explain(err error) error {
	switch {
	case u.in.err != nil && !errors.Is(u.in.err, io.EOF):
		return u.in.err
	case u.in.err != nil && errors.Is(err, io.EOF):
		return io.EOF
	case u.in.err != nil:
		return io.ErrUnexpectedEOF
	case errors.Is(err, errPackingWindow), errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("unpacking the %s data %w; unpack it with %[1]s -d first", u.name, errPackingWindow)
	}
	// The decoder's error is not wrapped: it may be io.ErrUnexpectedEOF, which would pass for a cut.
	return fmt.Errorf("the %s data is damaged before byte %d of the packed file (%s); copy the file again, or check it with %[1]s -t",
		u.name, u.in.offset, err.Error())
}

func (u *unpacker) Close() error {
	if u.decoder != nil {
		_ = u.decoder.Close() // it can only repeat what Read has reported
	}
	return nil
}
