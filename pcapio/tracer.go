package pcapio

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"
)

const (
	tracerMagic        = 0xE115600D
	tracerHeaderSize   = 23
	tracerDeviceHeader = 4
	// tracerMaxPayload is the most that a USB isochronous packet holds.
	tracerMaxPayload = 1024
	// tracerRing is the smaller of the ring buffers that firmware builds use, in frames.
	tracerRing = 128
	// The ring position is believed only while it has mostly counted frames.
	tracerTrusted, tracerMaxTrust = 2, 16
)

type tracerHeader struct {
	stamp    hostStamp
	length   int // negative for a failed transfer
	endpoint uint8
}

func parseTracerHeader(octets []byte) (tracerHeader, bool) {
	var host binary.ByteOrder = binary.LittleEndian
	if host.Uint32(octets) != tracerMagic {
		host = binary.BigEndian
	}
	h := tracerHeader{
		stamp:    hostStamp{int64(host.Uint64(octets[4:])), int64(host.Uint64(octets[12:]))},
		length:   int(int16(host.Uint16(octets[20:]))),
		endpoint: octets[22],
	}
	return h, host.Uint32(octets) == tracerMagic && h.stamp.valid() && h.length <= tracerMaxPayload
}

func isTracer(head []byte) bool {
	if len(head) < tracerHeaderSize {
		return false
	}
	_, ok := parseTracerHeader(head)
	return ok
}

type tracerLine struct {
	countedStream
	line     *Line
	position uint8 // expected of the next chunk
	trust    int
}

type tracerReader struct {
	recordQueue
	lines       [256]*tracerLine
	failed      int
	firstFailed int64
}

// readTracer reads a recording of the Osmocom e1-tracer.
func readTracer(src *source, push sink) error {
	in := newRecordInput(src)
	r := &tracerReader{recordQueue: recordQueue{src: src, push: push}}
	r.place, src.onTick = r.placeChunk, r.tick
	midChunk, err := r.readChunks(in)
	if err := errors.Join(err, r.flush()); err != nil {
		return err
	}
	if r.failed > 0 {
		src.note("USB transfers that failed while recording: %d, the first at byte %d", r.failed, r.firstFailed)
	}
	return in.finish(midChunk)
}

func (r *tracerReader) readChunks(in *recordInput) (midChunk bool, err error) {
	for {
		octets := in.peek(tracerHeaderSize)
		if len(octets) < tracerHeaderSize {
			return len(octets) > 0, nil
		}
		h, ok := parseTracerHeader(octets)
		if !ok || h.length > tracerDeviceHeader && h.length%E1Timeslots != tracerDeviceHeader {
			in.resynchronise(tracerHeaderSize, isTracer)
			continue
		}
		if h.length < 0 {
			if r.failed++; r.failed == 1 {
				r.firstFailed = in.offset
			}
		}
		size := tracerHeaderSize + max(h.length, 0)
		octets = in.peek(size)
		err := r.take(h, octets[tracerHeaderSize:min(size, len(octets))], in.offset)
		if err != nil || len(octets) < size {
			return true, err
		}
		in.skip(size)
	}
}

func (r *tracerReader) take(h tracerHeader, payload []byte, offset int64) error {
	frames := (len(payload) - tracerDeviceHeader) / E1Timeslots
	if frames <= 0 {
		return nil
	}
	host := r.hostTime(h.stamp)
	if r.lines[h.endpoint] == nil {
		line, err := r.newLine(fmt.Sprintf("endpoint 0x%02x", h.endpoint))
		if err != nil {
			return err
		}
		r.lines[h.endpoint] = &tracerLine{line: line}
	}
	return r.add(heldRecord{
		stream: &r.lines[h.endpoint].countedStream, offset: offset,
		host: host, length: time.Duration(frames) * OctetTime,
		data: payload[tracerDeviceHeader:][:frames*E1Timeslots],
		line: h.endpoint, position: payload[0] % tracerRing,
	})
}

func (r *tracerReader) placeChunk(held []heldRecord, final bool) (bool, error) {
	chunk := &held[0]
	line := r.lines[chunk.line]
	if !line.begun {
		at := max(chunk.host.Round(OctetTime), r.promised)
		if err := checkHostJump(r.promised, at); err != nil {
			return false, err
		}
		line.begin(at, chunk)
		line.position, line.trust = chunk.position, -1
	}
	lost, known := line.lostBefore(held, final)
	if !known {
		return false, nil
	}
	if lost > 0 {
		if err := checkHostJump(line.next, line.next+lost); err != nil {
			return false, err
		}
		if err := r.emit(Unit{Kind: Gap, Line: line.line, Time: line.next, Missing: int64(lost/OctetTime) * E1Timeslots}); err != nil {
			return false, err
		}
		line.next += lost
	}
	line.followRing(chunk, lost)
	at := line.next
	line.count(chunk)
	if err := r.emit(Unit{Kind: WholeLine, Line: line.line, Time: at, Data: chunk.data}); err != nil {
		return false, err
	}
	return true, r.reach(at)
}

func ringAfter(position uint8, d time.Duration) uint8 {
	return (position + uint8(d/OctetTime)) % tracerRing
}

func (l *tracerLine) followRing(chunk *heldRecord, lost time.Duration) {
	from := chunk.position
	if from == l.position {
		l.trust = min(l.trust+1, tracerMaxTrust)
	} else {
		if l.trust >= tracerTrusted && lost == 0 {
			from = l.position
		}
		l.trust = max(l.trust-2, 0)
	}
	l.position = ringAfter(from, chunk.length)
}

// lostBefore is how much of the line is missing before held[0]. The ring
// position gives it exactly but for whole turns, and the clock gives those.
func (l *tracerLine) lostBefore(held []heldRecord, final bool) (lost time.Duration, known bool) {
	delay, known := lastingDelay(held, l.tolerance(), final)
	if !known || l.trust < tracerTrusted {
		return delay.Round(OctetTime), known
	}
	chunk := &held[0]
	skipped := time.Duration((chunk.position-l.position)%tracerRing) * OctetTime
	if skipped == 0 && (delay == 0 || ringBreaksSoon(held)) {
		return 0, true
	}
	if skipped > 0 {
		next := nextOfStream(held)
		if next == nil && !final && len(held) < tracerRing {
			return 0, false
		}
		if next != nil && next.position == ringAfter(l.position, chunk.length) && delay == 0 {
			return 0, true // only this chunk's position was wrong
		}
	}
	return skipped + max(delay-skipped, 0).Round(tracerRing*OctetTime), true
}

func nextOfStream(held []heldRecord) *heldRecord {
	for i := 1; i < len(held); i++ {
		if held[i].stream == held[0].stream {
			return &held[i]
		}
	}
	return nil
}

// ringBreaksSoon says whether the loss lies further on: a host that stalls
// first gets the chunks that were buffered, and misses those after them.
func ringBreaksSoon(held []heldRecord) bool {
	expected := held[0].position
	for i := range held {
		chunk := &held[i]
		if chunk.stream != held[0].stream {
			continue
		}
		if chunk.host-held[0].host > lastingTime {
			break
		}
		if chunk.position != expected {
			return true
		}
		expected = ringAfter(expected, chunk.length)
	}
	return false
}
