package pcapio

import (
	"encoding/binary"
	"fmt"
	"time"
)

const (
	wavFileHeader  = 12
	wavChunkHeader = 8
	wavRate        = 8000
	// wavLeastDummy is below the lengths, near 2 or 4 GiB, that programs write to a pipe.
	wavLeastDummy = 0x7FFF0000

	wavPCM        = 1
	wavALaw       = 6
	wavMuLaw      = 7
	wavExtensible = 0xFFFE

	wavPlainFormatSize      = 16
	wavExtensibleFormatSize = 26 // up to the end of the codec's number
	wavRecordAgain          = "record the timeslot's octets unchanged, as A-law or raw"
)

func isWAV(head []byte) bool {
	return len(head) >= wavFileHeader && string(head[8:12]) == "WAVE" &&
		(string(head[:4]) == "RIFF" || string(head[:4]) == "RF64")
}

type wavReader struct {
	*recordInput
	channels int
	// The ends that the header claims. A recorder that streams writes dummies.
	fileEnd, dataEnd int64
}

// readWAV reads a timeslot from each channel of a WAV file.
func readWAV(src *source, push sink) error {
	r := wavReader{recordInput: newRecordInput(src)}
	found, err := r.findData()
	if err != nil {
		return err
	}
	if !found {
		return r.finish(true)
	}
	return r.readData(push)
}

func (r *wavReader) findData() (found bool, err error) {
	header := r.peek(wavFileHeader)
	if len(header) < wavFileHeader {
		return false, nil
	}
	r.fileEnd = wavChunkHeader + int64(binary.LittleEndian.Uint32(header[4:]))
	r.skip(wavFileHeader)
	for {
		header := r.peek(wavChunkHeader)
		if len(header) < wavChunkHeader {
			return false, nil
		}
		size := int64(binary.LittleEndian.Uint32(header[4:]))
		switch string(header[:4]) {
		case "data":
			if r.channels == 0 {
				return false, fmt.Errorf("byte %d: the WAV data comes before its format; use --input raw to read it as raw octets", r.offset)
			}
			r.skip(wavChunkHeader)
			r.dataEnd = r.offset + size
			return true, nil
		case "fmt ":
			end := wavChunkHeader + int(min(size, wavExtensibleFormatSize))
			if header = r.peek(end); len(header) < end {
				return false, nil
			}
			if r.channels, err = wavChannels(header[wavChunkHeader:end]); err != nil {
				return false, fmt.Errorf("byte %d: %w", r.offset, err)
			}
		}
		if !r.skipTo(r.offset + wavChunkHeader + size + size%2) {
			return false, nil
		}
	}
}

func (r *wavReader) skipTo(offset int64) bool {
	for r.offset < offset {
		arrived := len(r.peek(1))
		if arrived == 0 {
			return false
		}
		r.skip(int(min(int64(arrived), offset-r.offset)))
	}
	return true
}

// wavChannels checks that a format chunk describes timeslot octets.
func wavChannels(format []byte) (int, error) {
	if len(format) < wavPlainFormatSize {
		return 0, fmt.Errorf("the WAV format has %d bytes and needs %d; use --input raw to read the file as raw octets",
			len(format), wavPlainFormatSize)
	}
	le := binary.LittleEndian
	codec, channels, rate, bits := le.Uint16(format), le.Uint16(format[2:]), le.Uint32(format[4:]), le.Uint16(format[14:])
	if codec == wavExtensible && len(format) == wavExtensibleFormatSize {
		codec = le.Uint16(format[24:])
	}
	switch {
	case codec == wavPCM && bits > 8:
		return 0, fmt.Errorf("the WAV file holds %d-bit linear audio, and the conversion to it has lost bits of the timeslot; "+
			"%s (with DAHDI, from the channel device and not with dahdi_monitor)", bits, wavRecordAgain)
	case codec != wavPCM && codec != wavALaw && codec != wavMuLaw || bits != 8:
		return 0, fmt.Errorf("the WAV file holds audio of codec %#04x with %d bits a sample, not a timeslot; %s", codec, bits, wavRecordAgain)
	case rate != wavRate:
		return 0, fmt.Errorf("the WAV file has %d samples a second and a timeslot has %d; %s", rate, wavRate, wavRecordAgain)
	case channels != 1 && channels != 2:
		return 0, fmt.Errorf("the WAV file has %d channels and only 1 or 2 are read; save each timeslot in a file of its own", channels)
	}
	return int(channels), nil
}

func (r *wavReader) readData(push sink) error {
	names := []string{""}
	if r.channels == 2 {
		names = []string{"left channel", "right channel"}
	}
	lines := make([]*Line, len(names))
	for i, name := range names {
		var err error
		if lines[i], err = r.src.newLine(name, Unstated); err != nil {
			return err
		}
	}
	var (
		unit    Unit
		at      time.Duration
		unnamed = []uint8{0}
		channel = make([]byte, recordBufferSize)
	)
	for {
		if r.offset == r.dataEnd && r.dataHasEnded() {
			// Read on, so that a compressed file has its checksum checked.
			r.skipTo(1 << 62)
			return r.finish(false)
		}
		octets := r.peek(r.channels)
		if len(octets) < r.channels {
			headerIsTrue := r.fileEnd >= r.dataEnd && r.fileEnd < wavLeastDummy
			return r.finish(len(octets) > 0 || headerIsTrue && r.offset < r.dataEnd)
		}
		if left := r.dataEnd - r.offset; left >= int64(r.channels) && left < int64(len(octets)) {
			octets = octets[:left]
		}
		samples := len(octets) / r.channels
		for c, line := range lines {
			for i := range samples {
				channel[i] = octets[i*r.channels+c]
			}
			unit = Unit{Kind: Bundle, Line: line, Time: at, Data: channel[:samples], Timeslots: unnamed}
			if err := push(&unit); err != nil {
				return fmt.Errorf("byte %d: %w", r.offset, err)
			}
		}
		r.skip(samples * r.channels)
		at += time.Duration(samples) * OctetTime
	}
}

// dataHasEnded says whether the data chunk's length was true, by what follows it.
func (r *wavReader) dataHasEnded() bool {
	padding := int(r.dataEnd % 2)
	rest := r.peek(padding + wavChunkHeader)
	if len(rest) < padding+wavChunkHeader {
		return r.fileEnd >= r.offset+int64(len(rest))
	}
	// Not every writer pads a chunk of odd length.
	return r.isChunk(rest[padding:]) || r.isChunk(rest)
}

func (r *wavReader) isChunk(header []byte) bool {
	for _, c := range header[:4] {
		if c < ' ' || c > '~' {
			return false
		}
	}
	size := int64(binary.LittleEndian.Uint32(header[4:]))
	return string(header[:4]) == "LIST" || r.offset+wavChunkHeader+size <= r.fileEnd && r.fileEnd < wavLeastDummy
}
