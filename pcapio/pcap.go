package pcapio

import (
	"bufio"
	"cmp"
	"errors"
	"fmt"
	"time"
)

// maxPcapRecord limits a packet with its header and options. tcpdump stores at most 256 KiB.
const maxPcapRecord = 1 << 20

// maxPcapSpan keeps sums of times from overflow, yet spans a clock that is set from 1970 to the present.
const maxPcapSpan = 100 * 365 * 24 * time.Hour

// errPcapCut says that the input ended within a record.
var errPcapCut = errors.New("the record is incomplete")

func isPcap(head []byte) bool {
	_, isClassic := pcapVariantOf(head)
	return isClassic || isPcapng(head)
}

// pcapReader is what pcap and pcapng share. It stands in for gopacket's pcapgo, which
// truncates link types, takes a cut for a clean end and trusts every length field.
type pcapReader struct {
	*recordInput
	packets  packetSink
	links    linkDecoder
	census   census
	packet   packet
	count    int64
	recordAt int64
	origin   time.Time // of the first packet that has a time
	latest   time.Duration
}

// storedPacket is a packet as its file describes it.
type storedPacket struct {
	data     []byte
	wireSize uint32
	fcsSize  int // octets at the end of the frame on the wire
	link     linkType
	time     time.Time // zero when the record has none

	comment                    []byte
	interfaceName, application string
}

// readPcap passes the packets of a pcap or pcapng file to packets.
func readPcap(src *source, packets packetSink) error {
	r := &pcapReader{
		recordInput: &recordInput{src: src, buffer: bufio.NewReaderSize(src, maxPcapRecord)},
		packets:     packets,
	}
	err := r.readRecords()
	used, sinkErr := packets.finish()
	if cut := errors.Is(err, errPcapCut); cut || err == nil {
		err = r.finish(cut)
	}
	if err = cmp.Or(err, sinkErr); err == nil {
		// A carrier whose packets were all snapped is of no use, but it was found.
		r.census.report(src, used || len(src.lines) > 0)
	}
	return err
}

func (r *pcapReader) readRecords() error {
	head := r.peek(pcapngLeastBlock)
	if variant, ok := pcapVariantOf(head); ok {
		return r.readClassic(variant)
	}
	if isPcapng(head) {
		return (&pcapngReader{pcapReader: r}).readBlocks()
	}
	if len(head) < 4 {
		return errPcapCut
	}
	return fmt.Errorf("is neither pcap nor pcapng: it begins with % x; leave out --input to have its format detected", head[:4])
}

// next waits for the next n octets and no more, so that a live packet is passed on at once.
func (r *pcapReader) next(n int) ([]byte, error) {
	octets := r.peek(n)
	if len(octets) < n {
		return nil, errPcapCut
	}
	return octets[:n], nil
}

// beginRecord waits for another record and reports whether there is one.
func (r *pcapReader) beginRecord() bool {
	r.recordAt = r.offset
	return len(r.peek(1)) > 0
}

// damaged reports a record after which the next one cannot be found.
func (r *pcapReader) damaged(format string, args ...any) error {
	return fmt.Errorf("byte %d: %s; the file is damaged and was read up to there: copy it again, or repair it with pcapfix",
		r.recordAt, fmt.Sprintf(format, args...))
}

func (r *pcapReader) deliver(stored *storedPacket) error {
	r.count++
	r.followClock(stored.time)
	sent := max(int(min(stored.wireSize, maxPcapRecord)), len(stored.data))
	size := max(sent-stored.fcsSize, 0)
	kept := min(len(stored.data), size)
	r.packet = packet{
		number: r.count, time: r.latest, stamp: stored.time, payload: stored.data[:kept], snapped: size - kept,
		comment: stored.comment, interfaceName: stored.interfaceName, application: stored.application,
	}
	if kept < size {
		r.census.addSnapped(kept)
	}
	r.census.add(r.links.decode(stored.link, &r.packet))
	return r.packets.take(&r.packet)
}

// followClock leaves a packet without a time at that of the packet before it.
func (r *pcapReader) followClock(now time.Time) {
	if now.IsZero() {
		return
	}
	if r.origin.IsZero() {
		r.origin = now.UTC()
		if len(r.src.lines) == 0 { // a line that began without a clock cannot be given one
			r.src.start = r.origin
		}
	}
	r.latest = min(max(now.Sub(r.origin), -maxPcapSpan), maxPcapSpan)
}
