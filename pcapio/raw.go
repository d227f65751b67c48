package pcapio

import (
	"errors"
	"io"
	"time"
)

const (
	maxRawUnit = 256 << 10
	// maxSharedUnit is a second of a timeslot, which keeps several files in step.
	maxSharedUnit = 8000
)

// readRaw passes on each read as it comes, so that a live line is not held back.
func readRaw(src *source, push sink) error {
	line, err := src.newLine("", Unstated)
	if err != nil {
		return err
	}
	buffer := make([]byte, maxRawUnit)
	if src.shared {
		buffer = buffer[:maxSharedUnit]
	}
	var unit Unit
	for at := time.Duration(0); ; {
		n, err := src.Read(buffer)
		if n > 0 {
			unit = Unit{Kind: Unshaped, Line: line, Time: at, Data: buffer[:n]}
			if err := push(&unit); err != nil {
				return err
			}
			at += time.Duration(n) * OctetTime
		}
		if errors.Is(err, io.ErrUnexpectedEOF) {
			src.warn("is cut short after %d unpacked bytes; all before the cut was read", at/OctetTime)
			return nil
		}
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return explainRead(err)
		}
	}
}
