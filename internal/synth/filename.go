package synth

import (
	"cmp"
	"compress/gzip"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// Compression is named by its file extension; empty is none.
type Compression string

// The compressions.
const (
	Gzip Compression = ".gz"
	Zstd Compression = ".zst"
	XZ   Compression = ".xz"
)

// FitName takes from a file's extensions the compression, the choice of pcap
// or pcapng, and the container unless one is set.
func (r *Recording) FitName(name string) error {
	base := strings.ToLower(name)
	switch extension := Compression(filepath.Ext(base)); extension {
	case Gzip, Zstd, XZ:
		r.Compression, base = extension, strings.TrimSuffix(base, string(extension))
	case ".bz2":
		return fmt.Errorf("%s: bzip2 can be read but not written; use .gz, .zst or .xz", name)
	}
	implied := RawTimeslot
	switch extension := filepath.Ext(base); extension {
	case ".wav", ".e1", ".e1cap":
		implied = Container(extension[1:])
	case ".pcap", ".pcapng":
		implied, r.PcapNG = CESoPSN, extension == ".pcapng"
	}
	if r.Container = cmp.Or(r.Container, implied); implied.has(inPackets) && !r.Container.has(inPackets) {
		return fmt.Errorf("%s: %s is no packet capture; choose another name, or --format %s", name, r.Container, listed(carriers))
	}
	return nil
}

func (c Compression) newWriter(out io.Writer) (io.WriteCloser, error) {
	switch c {
	case Gzip:
		return gzip.NewWriterLevel(out, gzip.BestSpeed)
	case Zstd:
		// On one thread it writes only while it is called, so a failure leaves nothing running.
		return zstd.NewWriter(out, zstd.WithEncoderConcurrency(1))
	case XZ:
		return xz.NewWriter(out)
	}
	return uncompressed{out}, nil
}

type uncompressed struct{ io.Writer }

func (uncompressed) Close() error { return nil }
