package pcapio

import (
	"math"
	"slices"
	"time"
)

const (
	never = time.Duration(math.MaxInt64)
	// liveLead is how far a live input may get ahead, in one tick, of another that
	// keeps it waiting. Equipment drops what is not read, so it must exceed real time.
	liveLead = time.Second
)

// prime waits for the first unit of every input, since the earliest starts the time axis.
func (c *Capture) prime() {
	c.primed = true
	c.reserveNumbers()
	for patience := QuietTicks; patience > 0; {
		ready, waiting := 0, 0
		for _, in := range c.inputs {
			if in.poll() || in.err != nil {
				ready++
			} else if !in.done {
				waiting++
			}
		}
		if waiting == 0 {
			break
		}
		if c.wait() && ready > 0 {
			patience--
		}
	}
	for _, in := range c.inputs {
		if in.pending != nil && !in.start.IsZero() && (c.epoch.IsZero() || in.start.Before(c.epoch)) {
			c.epoch = in.start
		}
	}
	for _, in := range c.inputs {
		if in.pending != nil {
			c.place(in, 0)
		}
	}
}

// reserveNumbers makes lines count by file, though the files are read side by side.
// Stored lines keep their numbers if those of the files before are all lower.
func (c *Capture) reserveNumbers() {
	for i, in := range c.inputs {
		in.firstNumber, in.reserved = c.nextNumber, 1
		if len(c.inputs) > 1 && !in.live {
			var lowest int
			if lowest, in.reserved = in.surveyLines(i == len(c.inputs)-1); lowest >= c.nextNumber {
				in.firstNumber = 0
			}
		}
		c.nextNumber = max(c.nextNumber, in.firstNumber+in.reserved)
	}
}

// place puts an input on the time axis: by its clock, or else at the present moment.
func (c *Capture) place(in *input, now time.Duration) {
	in.placed, in.offset = true, now
	if !in.start.IsZero() {
		if c.epoch.IsZero() {
			c.epoch = in.start.Add(-now)
		}
		in.offset = min(max(in.start.Sub(c.epoch), 0), never/2)
	}
	in.position, in.promise = in.offset, in.offset
}

// merge returns the next unit of the input that lags most, or nil after the last.
func (c *Capture) merge() *Unit {
	for {
		if len(c.ended) > 0 {
			c.unit, c.ended = Unit{Kind: End, Line: c.ended[0]}, c.ended[1:]
			return &c.unit
		}
		if promise := c.promise(); promise > c.clock {
			c.clock, c.unit = promise, Unit{Kind: Clock, Time: promise}
			return &c.unit
		}
		switch in := c.choose(); {
		case in != nil && in.done:
			c.retire(in)
		case in != nil:
			if unit := c.take(in); unit != nil {
				return unit
			}
		case !slices.ContainsFunc(c.inputs, func(in *input) bool { return !in.retired }):
			return nil
		case c.wait():
			c.unit = Unit{Kind: Tick}
			return &c.unit
		}
	}
}

// retire ends an input's lines. Next keeps a failure for the end, which beside a live input may be days away.
func (c *Capture) retire(in *input) {
	in.retired, c.ended = true, in.lines[:in.adopted]
	if in.err != nil && c.ctx.Err() == nil && slices.ContainsFunc(c.inputs, func(other *input) bool { return other.live && !other.done }) {
		in.warn("%v", in.err)
	}
}

// promise is the time before which no input will begin anything new.
func (c *Capture) promise() time.Duration {
	promise, bound := never, false
	for _, in := range c.inputs {
		if !in.retired && !in.quiet() {
			promise, bound = min(promise, in.promise), true
		}
	}
	if !bound {
		return c.clock
	}
	return promise
}

// choose returns an input that has a unit or has just ended, or nil when it is time to wait.
func (c *Capture) choose() *input {
	var chosen *input
	awaited := never
	for _, in := range c.inputs {
		if in.retired {
			continue
		}
		if in.unshaped != nil && in.shared && c.reached != nil {
			in.position = c.reached(in.unshaped)
		}
		switch {
		case in.poll():
			if chosen == nil || in.position < chosen.position {
				chosen = in
			}
		case in.done:
			return in
		case !in.quiet():
			awaited = min(awaited, in.position)
		}
	}
	if chosen != nil && chosen.position > max(awaited, chosen.allowance) {
		return nil
	}
	return chosen
}

// take moves an input's pending unit onto the common axis. It keeps a Clock for itself.
func (c *Capture) take(in *input) *Unit {
	if !in.placed {
		now := time.Duration(0)
		for _, other := range c.inputs {
			now = max(now, other.position)
		}
		c.place(in, now)
	}
	c.adoptLines(in)
	c.unit, in.pending = *in.pending, nil
	unit := &c.unit
	unit.Time = min(unit.Time, never/2) + in.offset
	in.position = max(in.position, unit.Time)
	switch unit.Kind {
	case Clock:
		in.clocked, in.promise = true, unit.Time
		return nil
	case Unshaped, Row:
		in.unshaped = unit.Line
	}
	if !in.clocked && in.start.IsZero() && unit.Line == in.lines[len(in.lines)-1] {
		in.promise = never // without clocks, every line begins at the start
	}
	return unit
}

func (c *Capture) adoptLines(in *input) {
	for ; in.adopted < len(in.lines); in.adopted++ {
		line := in.lines[in.adopted]
		hasRoom := line.Number < in.reserved || line.stored && in == c.inputs[len(c.inputs)-1]
		if line.Number += in.firstNumber; !hasRoom || c.numbered[line.Number] {
			line.Number = c.nextNumber
		}
		c.numbered[line.Number], c.nextNumber = true, max(c.nextNumber, line.Number+1)
		switch {
		case line.stored && !line.Epoch.IsZero():
			line.Epoch = line.Epoch.Add(-in.offset)
		case !line.stored && !in.start.IsZero():
			line.Epoch = in.start.Add(-in.offset) // the common epoch, unless an earlier input came too late to set it
		}
	}
}

// wait sleeps until an input has news, and reports whether a tick has passed instead.
func (c *Capture) wait() bool {
	if !c.waiter.wait(c.ctx) {
		return false
	}
	for _, in := range c.inputs {
		if in.silentTicks++; in.live {
			in.allowance = in.position + liveLead
		}
	}
	return true
}
