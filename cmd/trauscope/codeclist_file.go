package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/trauscope/trauscope/dissect"
	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/pcapio"
)

// mostPasted is far more octets than anyone pastes, and keeps a recording of a line out of memory.
const mostPasted = 1 << 20

var errNoCodecFile = errors.New("is too long for codec lists, and no pcap; for a recorded line, use trauscope export")

// codecFile is one input of codec-list.
type codecFile struct {
	*console
	printer *codecPrinter
	name    string // for messages
}

func printCodecsOfFile(ctx context.Context, c *console, printer *codecPrinter, name string) error {
	f, in := codecFile{c, printer, "standard input"}, c.in
	if name != "-" {
		f.name = name
		file, err := os.Open(name)
		if err != nil {
			return f.printCapture(ctx, name, nil) // which explains the failure as every command does
		}
		defer file.Close()
		in = file
	}
	// Waiting for a terminal or a pipe must not outlast Ctrl-C.
	buffer, sniffed := bufio.NewReader(in), make(chan struct{})
	var text []byte
	var err error
	go func() {
		defer close(sniffed)
		text, err = readIfPasted(buffer)
	}()
	select {
	case <-ctx.Done():
		return ctx.Err()
	case <-sniffed:
	}
	if err == nil && text == nil {
		if info, err := os.Stat(name); name != "-" && err == nil && (info.Mode().IsRegular() || info.IsDir()) {
			return f.printCapture(ctx, name, nil)
		}
		return f.printCapture(ctx, "-", buffer)
	}
	if err == nil {
		err = f.printPasted(string(text))
	}
	return f.named(err)
}

func (f codecFile) named(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", f.name, err)
}

// readIfPasted reads nothing of a binary file or a dump, whose first offset is zeros. Those are for pcapio.
func readIfPasted(in *bufio.Reader) ([]byte, error) {
	const pcapHeaderSize = 24
	head, _ := in.Peek(pcapHeaderSize)
	isControl := func(r rune) bool { return r < ' ' && r != '\t' && r != '\n' && r != '\r' }
	if len(head) == 0 || bytes.ContainsFunc(head, isControl) || bytes.HasPrefix(bytes.TrimPrefix(bytes.TrimSpace(head), []byte("0x")), []byte("0000")) {
		return nil, nil
	}
	text, err := io.ReadAll(io.LimitReader(in, mostPasted+1))
	if len(text) > mostPasted {
		return nil, errNoCodecFile
	}
	if bytes.ContainsFunc(text, isControl) {
		return nil, errors.New("is neither hex text nor a pcap; for a recorded line, use trauscope export")
	}
	return text, err
}

func (f codecFile) printPasted(text string) error {
	var octets []byte
	for i, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		more, err := codeclist.ParseHex(line)
		if err != nil {
			return fmt.Errorf("line %d: %w", i+1, err)
		}
		octets = append(octets, more...)
	}
	return f.printer.printElements(octets)
}

func (f codecFile) printCapture(ctx context.Context, name string, stdin io.Reader) error {
	capture, err := pcapio.Open(ctx, pcapio.Options{Stdin: stdin, StdinName: f.name, Notify: func(n pcapio.Notice) {
		// Notes are about carriers of TDM, which are not looked for here.
		if n.Warning {
			f.notice(n)
		}
	}}, name)
	if err != nil {
		return err
	}
	defer capture.Close()
	var octets []byte
	found := false
	for f.printer.err == nil {
		u, err := capture.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return err
		}
		switch {
		case u.Kind == pcapio.Row && u.Digits%2 == 1:
			return f.named(fmt.Errorf("line %d has an odd number of digits; write each octet with two", u.TextLine))
		case u.Kind == pcapio.Row || u.Kind == pcapio.Unshaped:
			if octets = append(octets, u.Data...); len(octets) > mostPasted {
				return f.named(errNoCodecFile)
			}
		case u.Kind == pcapio.CodecElement || u.Kind == pcapio.Stored && dissect.Event(u.Annotation.Event) == dissect.CodecList:
			found = true
			f.printUnit(u)
		}
	}
	if len(octets) > 0 {
		return f.named(f.printer.printElements(octets))
	}
	if !found && f.printer.err == nil {
		f.notice(pcapio.Notice{Text: f.name + ": has no codec list; they are looked for in BICC IAM and APM messages over M3UA and SCTP"})
	}
	return nil
}

// printUnit only warns of a malformed element: the capture is sound, and shows what a switch sent.
func (f codecFile) printUnit(u *pcapio.Unit) {
	list, err := codeclist.Decode(u.Data)
	origin := originOf(u)
	if f.printer.print(list, origin); err != nil {
		f.notice(pcapio.Notice{Warning: true, Text: fmt.Sprintf("%s: %s: the element %x is malformed at %v", f.name, origin, u.Data, err)})
	}
}
