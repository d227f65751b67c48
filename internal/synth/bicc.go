package synth

import (
	"cmp"
	"errors"
	"fmt"
	"hash/crc32"
	"slices"
	"time"

	"github.com/trauscope/trauscope/dissect/codeclist"
	"github.com/trauscope/trauscope/dissect/trau"
)

// biccSettings are the details of the container BICC.
type biccSettings struct {
	offered                   []byte // replaces the Codec List of every call
	segmentSize, fragmentSize int
}

const (
	// largestSegment fills a parameter of 255 octets, after its header.
	largestSegment = 249
	mostSegments   = 10
)

func (s *biccSettings) setOffer(text string) (err error) {
	if s.offered, err = codeclist.ParseHex(text); err == nil && len(s.offered) == 0 {
		return errors.New("give the element as hex")
	}
	return err
}

// codecEntry returns the Single Codec of a call, unless it is not one that a switch sets up.
func (c *Call) codecEntry() (codeclist.Entry, bool) {
	switch c.Codec {
	case "fr":
		return codeclist.NewEntry(codeclist.GSMFR), true
	case "efr":
		return codeclist.NewEntry(codeclist.GSMEFR), true
	case "hr", "hr8":
		return codeclist.NewEntry(codeclist.GSMHR), true
	case "data", "hr_data", "data8", Extended:
		return codeclist.NewEntry(codeclist.CSData), true
	case AMR, AMR8:
		codec, supported := codeclist.FRAMR, byte(0xff)
		if c.Codec == AMR8 {
			codec, supported = codeclist.HRAMR, 0x3f
		}
		const changeableUpToFour = 0x0c
		return codeclist.NewEntry(codec, byte(c.activeSet()), supported, changeableUpToFour), true
	}
	return codeclist.Entry{}, false
}

// biccLink is one SCTP association between two switches.
type biccLink struct {
	*network
	chunks, messages [2]uint32 // sent by each side
}

// writeBICC sets up each call at its start: an IAM offers its codec and G.711, and an APM selects the first.
// A call's CIC is its number, from 1.
func (r *recorder) writeBICC() error {
	link, calls := biccLink{network: r.newNetwork()}, r.scenario.Calls
	order := make([]int, len(calls))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(calls[a].Start, calls[b].Start) })
	for _, i := range order {
		entry, isSetUp := calls[i].codecEntry()
		if !isSetUp || calls[i].Start >= r.scenario.Length {
			continue
		}
		offer, offerErr := codeclist.NewList(entry, codeclist.NewEntry(codeclist.G711ALaw)).Encode()
		answer, answerErr := codeclist.List{Single: true, Codecs: []codeclist.Entry{entry}}.Encode()
		if r.offered != nil {
			offer = r.offered
		}
		const connectForward, selectedCodec = 2, 10
		problems := []error{offerErr, answerErr}
		for _, dir := range r.Directions {
			action, element := byte(connectForward), offer
			if dir == trau.Downlink {
				action, element = selectedCodec, answer
			}
			const actionIndicator, length, passOn = 0x01, 0x82, 0x80
			problems = append(problems, link.sendElements(dir, calls[i].Start, uint32(i+1), append([]byte{actionIndicator, length, passOn, action}, element...)))
		}
		if err := errors.Join(problems...); err != nil {
			return err
		}
	}
	return link.drain()
}

func (l *biccLink) sendElements(dir trau.Direction, at time.Duration, cic uint32, elements []byte) error {
	segments := slices.Collect(slices.Chunk(elements, cmp.Or(l.segmentSize, largestSegment)))
	if len(segments) > mostSegments {
		return fmt.Errorf("%d octets of elements need %d segments, and BICC allows %d; raise segment or shorten codec-list", len(elements), len(segments), mostSegments)
	}
	for i, segment := range segments {
		const iam, apm, applicationTransport = 0x01, 0x41, 0x78
		const batASE, releaseCall, lastOctet, newSequence, reference = 0x85, 0x81, 0x80, 0x40, 0x81
		message := append(le.AppendUint32(nil, cic), apm, 1)
		if i == 0 && dir == trau.Uplink {
			// An ordinary subscriber's speech call to the national number 0000.
			message = append(message[:4], iam, 0, 0x20, 0x01, 0x0a, 0, 2, 6, 4, 0x03, 0x10, 0, 0)
		}
		value := []byte{batASE, releaseCall, lastOctet | newSequence}
		if len(segments) > 1 {
			value = append(value[:2], byte(newSequence*btoi(i == 0)|(len(segments)-1-i)), reference)
		}
		value = append(append(value, 0, 0), segment...) // no addresses
		message = append(append(message, applicationTransport, byte(len(value))), value...)
		l.sendSCTP(dir, at, inM3UA(side(dir), append(message, 0)))
	}
	return nil
}

func padToWord(octets []byte) []byte { return append(octets, make([]byte, -len(octets)&3)...) }

// inM3UA wraps a BICC message in a DATA message (RFC 4666 §3.3.1).
func inM3UA(host byte, bicc []byte) []byte {
	const version, transfer, data, protocolData, serviceBICC, national = 1, 1, 1, 0x0210, 13, 2
	m := be.AppendUint16([]byte{version, 0, transfer, data, 0, 0, 0, 0}, protocolData)
	m = be.AppendUint16(m, uint16(16+len(bicc)))
	m = be.AppendUint32(be.AppendUint32(m, uint32(1+host)), uint32(1+peer(host)))
	m = padToWord(append(append(m, serviceBICC, national, 0, 0), bicc...))
	be.PutUint32(m[4:], uint32(len(m)))
	return m
}

// sendSCTP sends each fragment of a user message in a packet of its own (RFC 9260 §3.3.1).
func (l *biccLink) sendSCTP(dir trau.Direction, at time.Duration, message []byte) {
	const protocolSCTP, port, firstTag, stream, payloadM3UA, beginning, ending = 132, 2905, 0x74726100, 1, 3, 2, 1
	host, fragments := side(dir), slices.Collect(slices.Chunk(message, cmp.Or(l.fragmentSize, largestPayload)))
	for i, fragment := range fragments {
		p := be.AppendUint32(be.AppendUint16(be.AppendUint16(nil, port), port), firstTag+uint32(host))
		p = append(be.AppendUint32(p, 0), 0, byte(beginning*btoi(i == 0)|ending*btoi(i == len(fragments)-1)))
		p = be.AppendUint32(be.AppendUint16(p, uint16(16+len(fragment))), l.chunks[host])
		p = be.AppendUint32(be.AppendUint16(be.AppendUint16(p, stream), uint16(l.messages[host])), payloadM3UA)
		p = padToWord(append(p, fragment...))
		le.PutUint32(p[8:], crc32.Checksum(p, crc32.MakeTable(crc32.Castagnoli)))
		l.send(flow{dir: dir}, at, route{protocol: protocolSCTP}, p)
		l.chunks[host]++
	}
	l.messages[host]++
}
