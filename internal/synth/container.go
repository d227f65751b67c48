package synth

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
	"github.com/trauscope/trauscope/pcapio"
)

// Container is the file format, or the carrier in a packet capture, that a scenario is written in.
type Container string

// The containers.
const (
	RawTimeslot  Container = "timeslot"
	HexDump      Container = "dump"
	HexFrames    Container = "hex"
	WAV          Container = "wav"
	RawE1        Container = "e1"
	E1Cap        Container = "e1cap"
	Tracer       Container = "tracer"
	SAToP        Container = "satop"
	CESoPSN      Container = "cesopsn"
	TDMoE        Container = "tdmoe"
	OCTOI        Container = "octoi"
	RTP          Container = "rtp"
	GSMTAPRaw    Container = "gsmtap-raw"
	GSMTAPFrames Container = "gsmtap-frames"
	BICC         Container = "bicc"
)

// trait is something that a container can or cannot do.
type trait uint8

const (
	manyTimeslots trait = 1 << iota
	bothDirections
	anyBitOrder // nothing fixes how its bits are stored
	inPackets
	alignedFrames // it lists frames, and so has no line to damage
)

type containerRow struct {
	name   Container
	traits trait
	doc    string
	write  func(*recorder) error
}

const carrier = manyTimeslots | bothDirections | inPackets

var containerTable = []containerRow{
	{RawTimeslot, anyBitOrder, "the octets of one timeslot", (*recorder).writeTimeslot},
	{HexDump, anyBitOrder, "the same as hex text", (*recorder).writeDump},
	{HexFrames, anyBitOrder | alignedFrames, "one frame a line, as sent", (*recorder).writeHexFrames},
	{WAV, anyBitOrder, "one timeslot as A-law WAV", (*recorder).writeWAV},
	{RawE1, anyBitOrder | manyTimeslots, "the bits of a G.704 line", (*recorder).writeE1},
	{E1Cap, anyBitOrder | manyTimeslots | bothDirections, "osmo-e1-recorder's file", (*recorder).writeE1Cap},
	{Tracer, manyTimeslots | bothDirections, "Osmocom e1-tracer's file", (*recorder).writeTracer},
	{SAToP, carrier, "a pseudowire with the whole E1", (*recorder).writeSAToP},
	{CESoPSN, carrier, "a pseudowire with the timeslots in use, read back as 1..N", (*recorder).writeCESoPSN},
	{TDMoE, carrier, "DAHDI's E1 over Ethernet", (*recorder).writeTDMoE},
	{OCTOI, carrier, "Osmocom's E1 over UDP", (*recorder).writeOCTOI},
	{RTP, carrier, "an RTP stream for each timeslot in use", (*recorder).writeRTP},
	{GSMTAPRaw, carrier, "GSMTAP with timeslot octets", (*recorder).writeGSMTAPRaw},
	{GSMTAPFrames, carrier | alignedFrames, "GSMTAP with one frame a packet, as sent", (*recorder).writeGSMTAPFrames},
	{BICC, carrier | alignedFrames, "no frames, but the BICC messages that agree on each call's codec", (*recorder).writeBICC},
}

// Containers lists them all.
var Containers = containersWith(0)

func containersWith(wanted trait) []Container {
	var containers []Container
	for _, row := range containerTable {
		if row.traits&wanted == wanted {
			containers = append(containers, row.name)
		}
	}
	return containers
}

func (c Container) has(wanted trait) bool { return slices.Contains(containersWith(wanted), c) }

// Recording is how a scenario was captured.
type Recording struct {
	Container Container
	// Directions is by default the uplink, and then the downlink if the container has room for it.
	Directions []trau.Direction
	// Reversed and Inverted store the bits as some recorders do.
	Reversed, Inverted bool
	// Settings are those that [SettingsHelp] lists, such as "over=mpls".
	Settings    []string
	PcapNG      bool
	Compression Compression
}

// recorder is a recording under way.
type recorder struct {
	Recording
	settings
	scenario  *Scenario
	timeslots []uint8 // those in use, at least one
	out       *bufio.Writer
}

// Check says why a scenario cannot be recorded in this way.
func (r Recording) Check(s *Scenario) error {
	_, err := r.prepare(s)
	return err
}

func (r Recording) prepare(s *Scenario) (*recorder, error) {
	c := r.Container
	if len(r.Directions) == 0 {
		r.Directions = []trau.Direction{trau.Uplink, trau.Downlink}[:1+btoi(c.has(bothDirections))]
	}
	switch {
	case !slices.Contains(Containers, c):
		return nil, fmt.Errorf("unknown container %q; use one of %s", c, listed(Containers))
	case len(r.Directions) > 1 && !c.has(bothDirections):
		return nil, fmt.Errorf("%s holds one direction; write two files with the same seed, one with --dir ul and one with --dir dl", c)
	case len(s.Timeslots()) > 1 && !c.has(manyTimeslots):
		return nil, fmt.Errorf("%s holds one timeslot, but timeslots %v are in use; put everything into one, or use --format e1", c, s.Timeslots())
	case c.has(alignedFrames) && (len(s.Slips)+len(s.Dropouts) > 0 || s.BitErrorRatio > 0):
		return nil, fmt.Errorf("%s lists the frames as they were sent, so it cannot show the faults of a line; use dump or gsmtap-raw", c)
	case (r.Reversed || r.Inverted) && !c.has(anyBitOrder):
		return nil, fmt.Errorf("%s fixes the order and polarity of its bits; --bit-order and --invert go with %s", c, listed(containersWith(anyBitOrder)))
	}
	rec := &recorder{Recording: r, scenario: s, timeslots: s.Timeslots()}
	if len(rec.timeslots) == 0 {
		rec.timeslots = []uint8{1}
	}
	if err := rec.readSettings(); err != nil {
		return nil, err
	}
	return rec, s.Validate()
}

// Write records a scenario.
func (r Recording) Write(out io.Writer, s *Scenario) error {
	rec, err := r.prepare(s)
	if err != nil {
		return err
	}
	compressor, err := r.Compression.newWriter(out)
	if err != nil {
		return err
	}
	rec.out = bufio.NewWriterSize(compressor, 64<<10)
	if err := containerTable[slices.Index(Containers, r.Container)].write(rec); err != nil {
		return err
	}
	if err := rec.out.Flush(); err != nil {
		return err
	}
	return compressor.Close()
}

// piece is a stretch of one direction.
type piece struct {
	dir    trau.Direction
	index  int64 // among the pieces of that direction
	offset int64 // of its first octet in each timeslot
	data   []byte
}

func (p piece) at() time.Duration { return time.Duration(p.offset) * pcapio.OctetTime }

// lineSource gives some timeslots of one direction, interleaved.
type lineSource struct {
	width int // how many timeslots
	open  func(trau.Direction) (io.Reader, error)
}

func (r *recorder) bundle(timeslots []uint8) lineSource {
	return lineSource{len(timeslots), func(dir trau.Direction) (io.Reader, error) { return NewLine(r.scenario, dir, timeslots) }}
}

// eachPiece cuts the directions, in turn, into pieces of so many E1 frames; the last may be shorter.
func (r *recorder) eachPiece(source lineSource, frames int, take func(piece) error) error {
	lines := make([]io.Reader, len(r.Directions))
	for i, dir := range r.Directions {
		var err error
		if lines[i], err = source.open(dir); err != nil {
			return err
		}
	}
	data := make([]byte, frames*source.width)
	for index := int64(0); ; index++ {
		for i, line := range lines {
			n, err := io.ReadFull(line, data)
			if errors.Is(err, io.EOF) {
				return nil // the directions are equally long
			} else if err != nil && !errors.Is(err, io.ErrUnexpectedEOF) {
				return err
			}
			if err := take(piece{r.Directions[i], index, index * int64(frames), data[:n]}); err != nil {
				return err
			}
		}
	}
}

// padded completes a short last piece with ones, for the carriers whose packets are all one size.
func (p piece) padded() []byte {
	data := p.data
	for len(data) < cap(data) {
		data = append(data, 0xff)
	}
	return data
}

// appendColumn takes one timeslot out of width interleaved ones.
func appendColumn(dst, interleaved []byte, column, width int) []byte {
	for i := column; i < len(interleaved); i += width {
		dst = append(dst, interleaved[i])
	}
	return dst
}

// store turns octets, in place, from line order into the recorder's.
func (r Recording) store(octets []byte) []byte {
	for i := 0; (r.Reversed || r.Inverted) && i < len(octets); i++ {
		if r.Reversed {
			octets[i] = bits.Reverse8(octets[i])
		}
		if r.Inverted {
			octets[i] ^= 0xff
		}
	}
	return octets
}
