package pcapio

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"
	"time"
)

func tracerChunk(at time.Duration, length int16, endpoint uint8, payload []byte) []byte {
	stamp, le := recordingBegan.Add(at), binary.LittleEndian
	chunk := le.AppendUint64([]byte{0x0D, 0x60, 0x15, 0xE1}, uint64(stamp.Unix()))
	chunk = le.AppendUint16(le.AppendUint64(chunk, uint64(stamp.Nanosecond()/1000)), uint16(length))
	return append(append(chunk, endpoint), payload...)
}

// tracerRecording has chunks of 8 frames and loses some frames before chunk 100.
type tracerRecording struct {
	chunks, lost int
	delay        func(chunk int) time.Duration
	position     func(frame int) byte
}

func (r tracerRecording) build() (file, frames []byte) {
	frame := 0
	for chunk := range r.chunks {
		if chunk == 100 {
			frame += r.lost
		}
		at, position := time.Duration(frame)*OctetTime, byte(frame)
		if r.delay != nil {
			at += r.delay(chunk)
		}
		if r.position != nil {
			position = r.position(frame)
		}
		data := bytes.Repeat([]byte{0x1B, byte(chunk)}, 128)
		file = append(file, tracerChunk(at, 260, 0x81, append([]byte{position, 0, 0, 0}, data...))...)
		frames, frame = append(frames, data...), frame+8
	}
	return file, frames
}

func TestTracerFindsLostFrames(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	jitter := func(int) time.Duration { return time.Duration(random.IntN(6)) * time.Millisecond }
	constant := func(int) byte { return 0 }
	for name, c := range map[string]struct {
		tracerRecording
		gaps string
	}{
		"jitter":            {tracerRecording{delay: jitter}, ""},
		"bursts":            {tracerRecording{delay: func(i int) time.Duration { return time.Duration(63-i%64) * time.Millisecond }}, ""},
		"ring of 128":       {tracerRecording{position: func(f int) byte { return byte(f % 128) }}, ""},
		"multiframe only":   {tracerRecording{position: func(f int) byte { return byte(f % 16) }}, ""},
		"constant header":   {tracerRecording{position: constant}, ""},
		"random header":     {tracerRecording{position: func(int) byte { return byte(random.Uint32()) }}, ""},
		"one wrong header":  {tracerRecording{position: func(f int) byte { return byte(f + int(lateFrom(800, 3)(f)-lateFrom(801, 3)(f))) }}, ""},
		"short loss":        {tracerRecording{lost: 7, delay: jitter}, "[]:224@100ms"},
		"long loss":         {tracerRecording{lost: 8003, delay: jitter}, "[]:256096@100ms"},
		"whole turns":       {tracerRecording{lost: 1280, delay: jitter}, "[]:40960@100ms"},
		"loss by the clock": {tracerRecording{lost: 8000, position: constant}, "[]:256000@100ms"},
		"loss after a stall": {tracerRecording{lost: 803, delay: func(i int) time.Duration {
			return lateFrom(96, 104*time.Millisecond)(i) - lateFrom(100, 104*time.Millisecond)(i)
		}}, "[]:25696@100ms"},
	} {
		c.chunks = 1000
		file, want := c.build()
		got := playBack(readTracer, file)
		got.checkPromises(t)
		if !isTracer(file) || got.err != nil || got.gaps() != c.gaps || !bytes.Equal(got.octets(), want) {
			t.Errorf("%s: error %v, gaps %.200q, want %q", name, got.err, got.gaps(), c.gaps)
		}
	}
}

func TestTracerEndpointsAndFaults(t *testing.T) {
	got := playBack(readTracer, slices.Concat(
		tracerChunk(0, 36, 0x82, make([]byte, 36)),
		tracerChunk(0, -5, 0x81, nil),
		tracerChunk(0, 4, 0x81, make([]byte, 4)),
		[]byte("damage"),
		tracerChunk(time.Millisecond, 68, 0x81, make([]byte, 68))))
	if got.err != nil || len(got.units) != 2 || len(got.notes) != 1 || len(got.warnings) != 1 {
		t.Fatalf("got %+v", got)
	}
	if u := got.units[1]; u.Kind != WholeLine || u.Line.Number != 1 || u.Line.Name != "endpoint 0x81" || u.Time != time.Millisecond || len(u.Data) != 64 {
		t.Errorf("second unit is %+v of %+v", u, u.Line)
	}
}

func TestTracerCutAnywhere(t *testing.T) {
	const chunk = 23 + 260
	file, frames := tracerRecording{chunks: 3}.build()
	for cut := range file {
		got := playBack(readTracer, file[:cut])
		want := frames[:cut/chunk*256+max(cut%chunk-27, 0)/32*32]
		if got.err != nil || !bytes.Equal(got.octets(), want) || (got.warnings != nil) != (cut%chunk != 0) {
			t.Fatalf("cut at %d: error %v, %d octets, warnings %q", cut, got.err, len(got.octets()), got.warnings)
		}
	}
}

func FuzzTracer(f *testing.F) {
	file, _ := tracerRecording{chunks: 6, delay: lateFrom(4, time.Minute)}.build()
	f.Add(file)
	fuzzRecorder(f, isTracer, readTracer)
}
