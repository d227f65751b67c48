package pcapio

import (
	"bytes"
	"errors"
	"io"
)

// Format is the way in which a file stores its octets.
type Format string

// The formats. The zero value means Auto. All but Raw may be compressed.
const (
	Auto Format = "auto"
	// Raw takes every byte of the file as it stands.
	Raw Format = "raw"
	// Octets is a recording without records: binary, hex text or WAV.
	Octets Format = "octets"
	Hex    Format = "hex"
	Pcap   Format = "pcap" // pcapng too
	E1cap  Format = "e1cap"
	Tracer Format = "tracer"
	WAV    Format = "wav"
)

var formats = []Format{Auto, Raw, Octets, Hex, Pcap, E1cap, Tracer, WAV}

// container is a format with a header or records. The surest signatures come first.
var containers = []struct {
	format  Format
	matches func(head []byte) bool
	read    func(*source, sink) error
}{
	{Pcap, isPcap, func(src *source, push sink) error { return readPcap(src, newCarriers(src, push)) }},
	{WAV, isWAV, readWAV},
	{Tracer, isTracer, readTracer},
	{E1cap, isE1cap, readE1cap},
}

// maxCompressions allows for a file that was packed twice by mistake.
const maxCompressions = 2

func readDetected(src *source, push sink) error {
	for layer := 0; ; layer++ {
		head, err := src.peekHead()
		switch {
		case len(head) == 0 && errors.Is(err, io.EOF):
			return errors.New("is empty; check that the recording ran and was copied whole")
		case len(head) == 0 && errors.Is(err, io.ErrUnexpectedEOF):
			return errors.New("is cut short before its first data; copy it again")
		case len(head) == 0:
			return explainRead(err)
		case src.options.Format == Raw:
			return readRaw(src, push)
		}
		plain, _, compressed, err := decompress(head, src.Reader)
		switch {
		case err != nil:
			return err
		case !compressed:
			return readPlain(head, src, push)
		}
		defer plain.Close()
		if layer == maxCompressions {
			return errors.New("is compressed again and again; unpack it first")
		}
		src.Reader = plain
	}
}

func readPlain(head []byte, src *source, push sink) error {
	format := src.options.Format
	detect := format == "" || format == Auto
	for _, c := range containers {
		if format == c.format || (detect || format == Octets && c.format == WAV) && c.matches(head) {
			return c.read(src, push)
		}
	}
	if detect {
		if err := refuseForeign(head); err != nil {
			return err
		}
	}
	decoded, isText := asText(head, src.Reader)
	if !isText && format != Hex {
		return readRaw(src, push)
	}
	src.Reader = decoded
	return readHex(src, push)
}

const (
	// headSize is how much of a file decides its format: half a second of a timeslot.
	headSize = 4096
	// leastHead does for a live input that is slow to give more. It is a pcap's header.
	leastHead = 24
)

// peekHead returns the start of the file, however the reads cut it up, and the
// error that ended it early. The source still yields both.
func (s *source) peekHead() (head []byte, err error) {
	rest := s.Reader
	live, isLive := rest.(*pump)
	head = make([]byte, 0, headSize)
	for len(head) < headSize && err == nil {
		var n int
		n, err = rest.Read(head[len(head):headSize])
		if head = head[:len(head)+n]; isLive && live.impatientAt == 0 && len(head) >= leastHead {
			live.impatientAt = live.waiter.ticks + ticksToRelease
		}
	}
	if isLive {
		live.impatientAt = 0
	}
	if err != nil && !errors.Is(err, errStalled) {
		rest = endedReader{err}
	}
	s.Reader = io.MultiReader(bytes.NewReader(head), rest)
	return head, err
}

type endedReader struct{ err error }

func (r endedReader) Read([]byte) (int, error) { return 0, r.err }
