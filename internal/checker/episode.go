package checker

import (
	"fmt"
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/ref"
)

// episode is an unbroken stretch in which some pin of a group is off its allowed levels. It is mere skew
// if it is shorter than the allowance and lies at an edge of that group; otherwise it is a mismatch.
type episode struct {
	pins      ref.PinSet // wrong now; empty if there is no episode
	since     ref.Time
	cycle     int64
	line      int
	seen      ref.Levels
	allowed   ref.Allowed
	described *result.Mismatch
	confirmed bool
	leading   bool // it began just before an edge, which an input may yet make moot
}

const (
	inForce = iota
	excused
)

func (c *Checker) track(at ref.Time, wrong ref.PinSet) {
	var waived ref.PinSet
	if len(c.waived) > 0 {
		for pin := range wrong.All() {
			if slices.Contains(c.waived, c.model.Check(pin)) {
				waived = waived.With(pin)
			}
		}
	}
	c.open = 0
	for g := range ref.Groups {
		pins, clocked := c.model.Group(g)
		for kind, off := range [...]ref.PinSet{inForce: wrong.Minus(waived), excused: waived} {
			e := &c.episodes[g][kind]
			if off = off.And(pins); !off.Empty() {
				if e.pins.Empty() {
					e.since, e.cycle, e.line, e.leading = at, c.model.Cycle(), c.line, c.model.EdgeDue(g)
				}
				c.extend(e, kind, at, off, clocked)
				c.open++
			} else if !e.pins.Empty() {
				c.close(e, kind, at, clocked)
			}
		}
	}
}

func (c *Checker) extend(e *episode, kind int, at ref.Time, pins ref.PinSet, clocked ref.Time) {
	e.pins = pins
	if e.confirmed {
		if kind == inForce {
			c.flag(at, pins)
		}
		return
	}
	e.seen, e.allowed = c.seen, *c.model.Allowed()
	// DO has its delay built into the model, and no other pin to be ahead of.
	skew := c.model.Skew()
	if at-e.since >= skew || pins.Has(ref.DO) && at-clocked > skew {
		c.confirm(e, kind)
	}
}

func (c *Checker) close(e *episode, kind int, at, clocked ref.Time) {
	if !e.confirmed && !e.leading && at-clocked > c.model.Skew() {
		if kind == inForce && c.first == nil {
			c.describe(e).Seen += fmt.Sprintf(" for %v", at-e.since)
		}
		c.confirm(e, kind)
	}
	if e.confirmed && kind == inForce {
		c.aftermath.addCycles(e.cycle, c.model.Cycle())
		c.noteLateBit(e, at)
	}
	e.pins, e.described, e.confirmed = ref.PinSet{}, nil, false
}

// nextVerdict is when the oldest unconfirmed episode outlasts the skew allowance.
func (c *Checker) nextVerdict() ref.Time {
	next := ref.Never
	for g := range c.episodes {
		for kind := range c.episodes[g] {
			if e := &c.episodes[g][kind]; !e.pins.Empty() && !e.confirmed {
				next = min(next, e.since+c.model.Skew())
			}
		}
	}
	return next
}

func (c *Checker) confirm(e *episode, kind int) {
	e.confirmed = true
	check := c.model.Check(c.model.Lead(e.pins))
	if kind == excused {
		if waiver := slices.Index(c.waived, check); waiver >= 0 {
			c.excused[waiver]++
		}
		c.model.Recover(check)
		return
	}
	// Episodes are confirmed in the order that they outlast the skew, which need not be the order that they began.
	if c.first == nil || e.since < ref.Time(c.first.TimePs) {
		c.first = nil
		c.fail(c.describe(e), e.pins)
		check = ref.Check(c.first.Check)
	} else {
		c.aftermath.episodes++
	}
	c.aftermath.addCheck(check)
	c.flag(e.since, e.pins)
}

func (c *Checker) fail(m *result.Mismatch, pins ref.PinSet) {
	c.aftermath.episodes++
	c.aftermath.addCheck(ref.Check(m.Check))
	c.aftermath.pins = c.aftermath.pins.Or(pins)
	if c.first != nil {
		return
	}
	c.first = m
	if c.history != nil {
		c.history.freeze(c.model, ref.Time(m.TimePs), c.model.Lead(pins))
	}
}

func (c *Checker) flag(since ref.Time, pins ref.PinSet) {
	c.aftermath.pins = c.aftermath.pins.Or(pins)
	if c.history != nil {
		c.history.flag(since, pins)
	}
}

// describeOpenEpisodes words what is wrong now, before an input changes the state that explains it.
func (c *Checker) describeOpenEpisodes() {
	for g := range c.episodes {
		if e := &c.episodes[g][inForce]; !e.pins.Empty() && c.first == nil {
			c.describe(e)
		}
	}
}
