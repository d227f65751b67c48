package synth

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/trau"
)

var be, le = binary.BigEndian, binary.LittleEndian

// epochSeconds is when every capture with a clock begins: 2024-01-01 12:00 UTC.
const epochSeconds = 1704110400

func clock(at time.Duration) (seconds, micros uint32) {
	return epochSeconds + uint32(at/time.Second), uint32(at % time.Second / time.Microsecond)
}

func (r *recorder) write(octets []byte) error {
	_, err := r.out.Write(octets)
	return err
}

func (r *recorder) writeBare(source lineSource) error {
	return r.eachPiece(source, blockLength, func(p piece) error { return r.write(r.store(p.data)) })
}

func (r *recorder) writeTimeslot() error { return r.writeBare(r.bundle(r.timeslots)) }
func (r *recorder) writeE1() error       { return r.writeBare(r.wholeLine()) }

func (r *recorder) writeDump() error {
	return r.eachPiece(r.bundle(r.timeslots), 32, func(p piece) error {
		_, err := fmt.Fprintf(r.out, "% x\n", r.store(p.data))
		return err
	})
}

// directedFrame is a frame and the way it went.
type directedFrame struct {
	Sent
	dir trau.Direction
}

// eachBlockOfFrames hands over the frames of all directions that begin in each block, call by call.
func (r *recorder) eachBlockOfFrames(take func([]directedFrame) error) error {
	var frames []directedFrame
	source := lineSource{len(r.timeslots), func(dir trau.Direction) (io.Reader, error) {
		line, err := NewLine(r.scenario, dir, r.timeslots)
		if err == nil {
			line.OnSent = func(sent Sent) { frames = append(frames, directedFrame{sent, dir}) }
		}
		return line, err
	}}
	return r.eachPiece(source, blockLength, func(p piece) error {
		if p.dir != r.Directions[len(r.Directions)-1] {
			return nil
		}
		block := frames
		frames = frames[:0]
		return take(block)
	})
}

func sortByOffset(frames []directedFrame) {
	slices.SortStableFunc(frames, func(a, b directedFrame) int { return cmp.Compare(a.Offset, b.Offset) })
}

func appendFrame(dst []byte, frame *trau.Frame) []byte {
	octets := frame.Bits().Octets()
	return append(dst, octets[:frame.Rate().FrameOctets()]...)
}

func (r *recorder) writeHexFrames() error {
	var octets []byte
	return r.eachBlockOfFrames(func(frames []directedFrame) error {
		for i := range frames {
			octets = appendFrame(octets[:0], &frames[i].Frame)
			if _, err := fmt.Fprintf(r.out, "%x\n", r.store(octets)); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *recorder) writeWAV() error {
	const formatALaw, headerRest = 6, 36
	length := r.scenario.recordedOctets()
	riffLength, dataLength := uint32(length+headerRest), uint32(length)
	if r.dummyLength || length+headerRest > math.MaxUint32 {
		riffLength, dataLength = 8036, 80000 // what a Corelatus GTH writes, whatever follows
	}
	header := le.AppendUint32([]byte("RIFF"), riffLength)
	header = le.AppendUint32(append(header, "WAVEfmt "...), 16)
	header = le.AppendUint16(le.AppendUint16(header, formatALaw), 1) // mono
	header = le.AppendUint32(le.AppendUint32(header, 8000), 8000)    // samples and octets a second
	header = le.AppendUint16(le.AppendUint16(header, 1), 8)          // octets and bits a sample
	header = le.AppendUint32(append(header, "data"...), dataLength)
	if err := r.write(header); err != nil {
		return err
	}
	return r.writeTimeslot()
}

func (r *recorder) writeE1Cap() error {
	const modeRaw, noFlags = 0, 0
	leftovers, width := r.scenario.random("padding", 0), len(r.timeslots)
	var record []byte
	return r.eachPiece(r.bundle(r.timeslots), frameOctets, func(p piece) error {
		seconds, micros := clock(p.at())
		r.store(p.data)
		for column, timeslot := range r.timeslots {
			if r.recordHeader == 32 {
				record = le.AppendUint64(le.AppendUint64(record[:0], uint64(seconds)), uint64(micros))
			} else {
				record = le.AppendUint32(le.AppendUint32(record[:0], seconds), micros)
			}
			record = be.AppendUint32(record, uint32(len(p.data)/width))
			record = append(record, side(p.dir), timeslot, modeRaw, noFlags)
			if r.recordHeader > 16 {
				record = le.AppendUint64(record, leftovers.Uint64()) // the recorder does not clear its padding
			}
			record = appendColumn(record, p.data, column, width)
			if err := r.write(record); err != nil {
				return err
			}
		}
		return nil
	})
}

func (r *recorder) writeTracer() error {
	const magic, deviceHeader, uplinkEndpoint = 0xe115600d, 4, 0x82
	var chunk []byte
	return r.eachPiece(r.wholeLine(), 8, func(p piece) error {
		seconds, micros := clock(p.at())
		chunk = le.AppendUint32(chunk[:0], magic)
		chunk = le.AppendUint64(le.AppendUint64(chunk, uint64(seconds)), uint64(micros))
		chunk = le.AppendUint16(chunk, uint16(deviceHeader+len(p.data)))
		chunk = append(chunk, uplinkEndpoint-side(p.dir))
		chunk = append(chunk, byte(p.offset), 0, 0, 0) // the first frame's place in the device's ring
		chunk = append(chunk, p.data...)
		return r.write(chunk)
	})
}

// side numbers the sender: 0 is the BTS, 1 the transcoder.
func side(dir trau.Direction) byte { return byte(btoi(dir == trau.Downlink)) }
