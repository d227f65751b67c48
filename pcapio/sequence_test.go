package pcapio

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func numberedSenders() []tdmSender {
	return []tdmSender{satopSender(), pseudowireSender(viaUDP, rtpBeforeControl, 4, 128), tdmoeSender(31, 0, 0), octoiSender(), rtpSender(97)}
}

func forNumberedSenders(t *testing.T, test func(*testing.T, tdmSender)) {
	for _, s := range numberedSenders() {
		t.Run(s.name, func(t *testing.T) { test(t, s) })
	}
}

func TestReorderingDuplicatesAndWrap(t *testing.T) {
	forNumberedSenders(t, func(t *testing.T, s tdmSender) {
		packets, sent := s.packets(65536-700, 1500)
		copies := delayPackets(slices.Clone(packets), 30*time.Millisecond)
		b := carryPackets(t, inOrderOfTime(jitterPackets(packets, 3*s.period()), copies))
		b.wantLines(1)[0].want(t, sent)
		b.wantWarnings()
	})
}

func TestTheFirstPacketMayBeOvertaken(t *testing.T) {
	forNumberedSenders(t, func(t *testing.T, s tdmSender) {
		packets, sent := s.packets(65535, 100)
		packets[0].payload, packets[2].payload = packets[2].payload, packets[0].payload
		carryPackets(t, packets).wantLines(1)[0].want(t, sent)
	})
}

func TestEachStretchOfLossIsOneGap(t *testing.T) {
	forNumberedSenders(t, func(t *testing.T, s tdmSender) {
		packets, sent := s.packets(65536-705, 3000)
		b := carryPackets(t, slices.Concat(packets[:1], packets[2:700], packets[710:711], packets[712:900], packets[2000:2998], packets[2999:]))
		b.wantLines(1)[0].want(t, sent, s.gap(1, 1), s.gap(700, 10), s.gap(711, 1), s.gap(900, 1100), s.gap(2998, 1))
		b.wantWarnings()
	})
}

func TestAPacketLaterThanTheWindowIsLost(t *testing.T) {
	forNumberedSenders(t, func(t *testing.T, s tdmSender) {
		packets, sent := s.packets(0, 1500)
		packets[700].time += 2 * reorderTime
		carryPackets(t, inOrderOfTime(packets)).wantLines(1)[0].want(t, sent, s.gap(700, 1))
	})
}

func TestALossLongerThanTheCounter(t *testing.T) {
	s := pseudowireSender(viaMPLS, rtpAbsent, 1, 8)
	for _, lost := range []int{40_000, 65_536, 65_530, 200_000} {
		before, first := s.packets(0, 600)
		after, second := s.packets(600+lost, 600)
		l := carryPackets(t, slices.Concat(before, delayPackets(after, time.Duration(600+lost)*s.period()))).wantLines(1)[0]
		l.want(t, slices.Concat(first, make([]byte, lost*s.size), second), s.gap(600, lost))
	}
}

func TestASenderRestarts(t *testing.T) {
	forNumberedSenders(t, func(t *testing.T, s tdmSender) {
		for _, c := range []struct{ count, again, pause int }{
			{800, 30_001, 0}, {800, 30_001, 250}, {800, 1, 0}, {800, 1, 250}, {800, 795, 0}, {10, 50_001, 3},
		} {
			t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
				before, first := s.packets(0, c.count)
				after, second := s.packets(c.again, 900)
				b := carryPackets(t, slices.Concat(before, delayPackets(after, time.Duration(c.count+c.pause)*s.period())))
				var gaps []octetRange
				if c.pause > 0 {
					gaps = append(gaps, s.gap(c.count, c.pause))
				}
				b.wantLines(1)[0].want(t, slices.Concat(first, make([]byte, c.pause*s.size), second), gaps...)
				b.wantWarnings()
			})
		}
	})
}

func TestOneWildNumberCostsOnePacket(t *testing.T) {
	forNumberedSenders(t, func(t *testing.T, s tdmSender) {
		for _, at := range []int{5, 700} {
			packets, sent := s.packets(0, 1500)
			packets[at].payload = s.wrap(21_500, sent[:s.size]).payload
			b := carryPackets(t, packets)
			b.wantLines(1)[0].want(t, sent, s.gap(at, 1))
			b.wantWarnings("do not fit the flow")
		}
	})
}

func TestTheCounterOutweighsAWrongClock(t *testing.T) {
	forNumberedSenders(t, func(t *testing.T, s tdmSender) {
		for _, by := range []time.Duration{-time.Hour, time.Minute, 50 * 365 * 24 * time.Hour} {
			for _, until := range []int{701, 1000} {
				packets, sent := s.packets(0, 1000)
				delayPackets(packets[700:until], by)
				carryPackets(t, packets).wantLines(1)[0].want(t, sent)
			}
		}
	})
}

func TestAGapBeyondTheLimitIsRefused(t *testing.T) {
	s := satopSender()
	before, sent := s.packets(0, 600)
	after, _ := s.packets(9000, 10)
	b := newCarrierBench(t, Options{})
	b.feed(slices.Concat(before, delayPackets(after, 2*MaxGap))...)
	if _, err := b.finish(); err == nil || !strings.Contains(err.Error(), "more than 400 days") {
		t.Errorf("error is %v", err)
	}
	b.wantLines(1)[0].want(t, sent)
}

func TestSnappedPacketsAreLostAndTheCauseIsNamed(t *testing.T) {
	for _, s := range append(numberedSenders(), gsmtapSender(5, 1, 160)) {
		for _, cut := range []struct{ first, count int }{{700, 3}, {0, 800}} {
			packets, sent := s.packets(0, 800)
			for i := cut.first; i < cut.first+cut.count; i++ {
				p := &packets[i]
				p.payload, p.snapped = p.payload[:40], len(p.payload)-40
			}
			b := carryPackets(t, packets)
			b.wantLines(1)[0].want(t, sent, s.gap(cut.first, cut.count))
			b.wantWarnings("snap length")
			if !b.used {
				t.Errorf("%s with %d packets cut counts as no carrier", s.name, cut.count)
			}
		}
	}
}

func TestTicksReleaseAQuietLiveFlow(t *testing.T) {
	forNumberedSenders(t, func(t *testing.T, s tdmSender) {
		packets, sent := s.packets(0, 10)
		b := newCarrierBench(t, Options{})
		b.feed(slices.Delete(packets, 7, 8)...)
		for range 2 {
			if err := b.src.onTick(); err != nil {
				t.Fatal(err)
			}
		}
		b.wantLines(1)[0].want(t, sent, s.gap(7, 1))
	})
}
