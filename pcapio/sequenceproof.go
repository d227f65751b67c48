package pcapio

import (
	"slices"
	"time"
)

// parseAll returns those of the held packets that have format f.
func parseAll(f framing, held []arrival) []segment {
	var segments []segment
	for _, a := range held {
		if s, ok := parseArrival(f, a); ok {
			segments = append(segments, s)
		}
	}
	return segments
}

// longestRun returns the longest stretch of packets without a leap of the counter, with their positions set.
func longestRun(segments []segment, c counting) []segment {
	const leap = 256 // packets
	var longest []segment
	start := 0
	for i := range segments {
		s := &segments[i]
		s.position = 0
		if i > 0 {
			before := segments[i-1]
			d := c.distance(before.counter, s.counter)
			s.position = before.position + d
			if s.sender != before.sender || max(d, -d) > leap*before.steps {
				start = i
			}
		}
		if i+1-start > len(longest) {
			longest = segments[start : i+1]
		}
	}
	return longest
}

// adjacentPairs counts the packets of a run that end where another begins.
func adjacentPairs(run []segment) int {
	ends := make([]int64, len(run))
	for i := range run {
		ends[i] = run[i].end()
	}
	slices.Sort(ends)
	starts := make([]int64, len(run))
	for i := range run {
		starts[i] = run[i].position
	}
	slices.Sort(starts)
	pairs := 0
	for _, start := range slices.Compact(starts) {
		if _, found := slices.BinarySearch(ends, start); found {
			pairs++
		}
	}
	return pairs
}

// provenRun returns the longest run if it counts as a sender would, with at
// least so many adjacent pairs. It allows for every packet being there thrice.
func provenRun(segments []segment, c counting, pairs int) []segment {
	run := longestRun(segments, c)
	if adjacentPairs(run) < max(pairs, len(run)/4, len(segments)/8) {
		return nil
	}
	return run
}

// pace is how fast a counter runs on the capture's clock.
type pace struct {
	stepTime    float64 // nanoseconds; 0 when the clock does not tell
	uncertainty float64 // relative
	span        time.Duration
}

// measurePace fits a line under the arrival times. Queues and bursts only ever
// delay a packet, so the least delayed ones show the sender's rate where a mean would not.
func measurePace(run []segment) pace {
	type point struct{ x, y float64 }
	var points []point
	for _, s := range run {
		p := point{float64(s.position), float64(s.time - run[0].time)}
		// A packet that overtook another may lie under the line.
		for len(points) > 0 && points[len(points)-1].x >= p.x {
			points = points[:len(points)-1]
		}
		points = append(points, p)
	}
	if len(points) < 2 {
		return pace{}
	}
	slope := func(a, b point) float64 { return (b.y - a.y) / (b.x - a.x) }
	var hull []point
	for _, p := range points {
		for n := len(hull); n >= 2 && slope(hull[n-2], hull[n-1]) >= slope(hull[n-1], p); n-- {
			hull = hull[:n-1]
		}
		hull = append(hull, p)
	}
	first, last := points[0], points[len(points)-1]
	edge := slices.IndexFunc(hull, func(p point) bool { return p.x > (first.x+last.x)/2 })
	base, stepTime := hull[edge-1], slope(hull[edge-1], hull[edge])
	if stepTime <= 0 {
		return pace{}
	}
	var delay float64
	for _, p := range points {
		delay += (p.y - base.y - (p.x-base.x)*stepTime) / float64(len(points))
	}
	return pace{stepTime, 2 * delay / ((last.x - first.x) * stepTime), time.Duration(last.y - first.y)}
}

// commonest returns the value that occurs most often, and 0 when there is none.
func commonest(values []int) int {
	slices.Sort(values)
	best, bestCount, count := 0, 0, 0
	for i, value := range values {
		if i > 0 && value != values[i-1] {
			count = 0
		}
		if count++; count >= bestCount {
			best, bestCount = value, count
		}
	}
	return best
}
