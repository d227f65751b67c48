package pcapio

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/google/gopacket/layers"
)

const (
	maxCensusKinds  = 64
	censusKindsSaid = 8
)

// census counts packets by kind, to tell the user what a capture without TDM holds.
type census struct {
	kinds     []trafficCount
	total     int64
	fragments int64 // of the protocols that can carry TDM
	snapped   int64
	// What was kept of snapped packets. Each interface has its own snap length.
	leastKept, mostKept int
}

type trafficCount struct {
	traffic
	packets int64
}

func (c *census) add(t traffic) {
	c.total++
	if t.class == fragmentTraffic && (t.number == uint16(layers.IPProtocolUDP) || t.number == protocolL2TPv3) {
		c.fragments++
	}
	for i := range c.kinds {
		if c.kinds[i].traffic == t {
			c.kinds[i].packets++
			return
		}
	}
	if len(c.kinds) < maxCensusKinds {
		c.kinds = append(c.kinds, trafficCount{t, 1})
	}
}

func (c *census) addSnapped(kept int) {
	if c.snapped++; c.snapped == 1 {
		c.leastKept = kept
	}
	c.leastKept, c.mostKept = min(c.leastKept, kept), max(c.mostKept, kept)
}

func (c *census) snapLength() string {
	if c.leastKept == c.mostKept {
		return fmt.Sprint(c.mostKept)
	}
	return fmt.Sprintf("%d to %d", c.leastKept, c.mostKept)
}

// report says what was passed over. Once there is a line, its carrier speaks of snapped packets.
func (c *census) report(src *source, used bool) {
	switch {
	case c.total == 0:
		src.note("holds no packets; check the interface and the filter of the capture")
	case !used:
		src.note("has no TDM carrier in its %s: %s", countOf(c.total, "packet"), c.summary())
	}
	if !used && c.snapped > 0 {
		src.note("the snap length of %s bytes cut %s short; capture whole packets, for example with tcpdump -s 0",
			c.snapLength(), countOf(c.snapped, "packet"))
	}
	if c.fragments > 0 {
		src.note("passed over %s of UDP or L2TPv3, since fragments are not reassembled; if they carry TDM, capture where the packets are whole",
			countOf(c.fragments, "IP fragment"))
	}
}

func (c *census) summary() string {
	slices.SortStableFunc(c.kinds, func(a, b trafficCount) int { return cmp.Compare(b.packets, a.packets) })
	var parts []string
	others := c.total
	for _, kind := range c.kinds {
		if len(parts) < censusKindsSaid && kind.class != otherTraffic {
			parts = append(parts, fmt.Sprintf("%d %s", kind.packets, kind.traffic))
			others -= kind.packets
		}
	}
	if others > 0 {
		parts = append(parts, fmt.Sprintf("%d other", others))
	}
	return strings.Join(parts, ", ")
}

func countOf(n int64, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
