package lockstep

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/checker"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/ref"
)

// host is the script.Bench of lock-step. The clone runs by itself until an output changes;
// only then does the checker catch up on the bus edges that it has consumed.
type host struct {
	ctx      context.Context
	clone    *Clone
	instance *guest.Instance
	checker  *checker.Checker
	file     string
	opts     Options

	now    ref.Time
	line   int
	err    error
	inputs ref.Inputs
	values pinmap.Values
	levels ref.Levels
	matrix matrix
	timers []timer // by time

	edges    []script.Edge
	events   []guest.Event
	replayed int

	lastKeys ref.Keys
	lastSA   bool
}

// timer is a change that a script has put off with `after`.
type timer struct {
	at     ref.Time
	change script.Change
}

const (
	// maxTestTime keeps time far from overflowing.
	maxTestTime = 100_000 * ref.Second
	// maxMatrixRounds is far more than any KS output that depends on KI needs to settle.
	maxMatrixRounds = 64
	// noPin makes run go on to its limit.
	noPin = ref.OscRunning + 1
)

var errStopped = errors.New("stopped at the first mismatch")

func newHost(ctx context.Context, c *Clone, instance *guest.Instance, test *script.Test, opts Options) *host {
	h := &host{
		ctx: ctx, clone: c, instance: instance, file: test.File, opts: opts, inputs: ref.Idle,
		matrix: newMatrix(c, test.NoDiodes), values: pinmap.Values{Bits: make([][]byte, len(c.module.Info().Ports))},
	}
	h.checker = checker.New(c.Chip, checker.Options{
		Outputs: c.Map.Present, Waived: c.Waived, History: opts.History,
		Model: ref.Options{Period: c.Period, Allowances: c.Allowances, OwnPins: c.Map.Own, OnTransfer: func(t *ref.Transfer) {
			if t.Kind == ref.Read {
				h.lastKeys, h.lastSA = t.Keys, t.SA
			}
		}},
	})
	return h
}

// leadIn pulses the resets once before the test does, unjudged. A two-state simulator misses an asynchronous
// reset that is active from the start, as one behind a randomly initialised synchroniser may be.
func (h *host) leadIn() {
	const resets = uint32(ref.PowerGood | ref.InhN)
	h.instance.Queue([]guest.Event{{At: 1, Mask: resets}, {At: int64(4*h.clone.Period + 1), Mask: resets, Value: resets}})
	until := int64(script.LeadInCycles * h.clone.Period)
	for stop := (guest.Stop{Changed: true}); stop.Changed && h.err == nil; {
		stop, h.err = h.instance.Run(until)
	}
	h.instance.Queue(nil)
	h.checker.Start(ref.Time(until))
	if h.err == nil {
		h.observe(ref.Time(until))
	}
}

// run lets time pass to until, or only until the given pin is low.
func (h *host) run(until ref.Time, low ref.Pin) {
	if until > maxTestTime && h.err == nil {
		h.err = fmt.Errorf("%s:%d: the test is past the limit of %v of simulated time; split it", h.file, h.line, maxTestTime)
	}
	for h.err == nil {
		if low != noPin && h.levels.Level(low) == ref.Low {
			until, low = min(until, h.now|1), noPin
		}
		target := until
		if len(h.timers) > 0 {
			target = min(target, h.timers[0].at)
		}
		stop, err := h.instance.Run(int64(target))
		if err != nil {
			h.err = err
			return
		}
		for _, event := range h.events[h.replayed:stop.Consumed] {
			h.inputs = h.inputs&^ref.Inputs(event.Mask) | ref.Inputs(event.Value)
			h.checker.Drive(ref.Time(event.At), h.inputs)
		}
		h.replayed, h.now = stop.Consumed, max(h.now, ref.Time(stop.At))
		switch {
		case stop.Changed:
			h.observe(ref.Time(stop.At))
		case len(h.timers) > 0 && h.timers[0].at <= h.now:
			change := h.timers[0].change
			h.timers = slices.Delete(h.timers, 0, 1)
			h.apply(change)
		default:
			return
		}
	}
}

// observe hands the clone's outputs to the checker, and closes the loop through the keys.
func (h *host) observe(at ref.Time) {
	for range maxMatrixRounds {
		for _, port := range h.clone.shown {
			h.values.Bits[port] = h.instance.Port(port)
		}
		h.clone.Map.Decode(&h.values, &h.levels)
		h.checker.Observe(at, &h.levels)
		if h.opts.StopAtFirst && h.checker.Failed() || h.opts.StopAfterPlot && h.checker.HistoryComplete() {
			h.err = errStopped
		}
		if h.err != nil || !h.drive(at, h.inputs) {
			return
		}
	}
	h.err = fmt.Errorf("at %v KS and KI never settle, because KS depend on KI with no register between them; add one", at)
}

// drive sets the inputs, with KI as the keys have it, and reports whether an output changed.
func (h *host) drive(at ref.Time, inputs ref.Inputs) (changed bool) {
	inputs = inputs&^ref.AllKI | h.matrix.ki(&h.levels)
	if inputs == h.inputs {
		return false
	}
	changed, h.err = h.instance.Set(uint32(inputs^h.inputs), uint32(inputs))
	h.inputs = inputs
	h.checker.Drive(at, inputs)
	return changed && h.err == nil
}

func (h *host) apply(change script.Change) {
	h.matrix.down = h.matrix.down&^change.Release | change.Press
	if h.err == nil && h.drive(h.now, h.inputs&^change.Lower|change.Raise) {
		h.observe(h.now)
	}
}

func (h *host) Line(n int) bool {
	if h.line = n; h.err == nil {
		h.err = h.ctx.Err()
	}
	h.checker.SetLine(h.now, n)
	return h.err == nil
}

func (h *host) Wait(span ref.Time) { h.run(h.now+span, noPin) }

func (h *host) Align(span ref.Time) { h.run((h.now-1+span-1)/span*span+1, noPin) }

func (h *host) Change(delay ref.Time, change script.Change) {
	if delay == 0 {
		h.apply(change)
		return
	}
	place := len(h.timers)
	for place > 0 && h.timers[place-1].at > h.now+delay {
		place--
	}
	h.timers = slices.Insert(h.timers, place, timer{h.now + delay, change})
}

func (h *host) Disconnect(lines int) {
	h.matrix.disconnected = lines
	h.apply(script.Change{})
}

func (h *host) Transfer(t *script.Transfer) {
	if t.IfRequest && h.levels.Level(ref.DO) != ref.Low {
		return
	}
	h.edges = t.AppendEdges(h.edges[:0])
	for batch := range slices.Chunk(h.edges, guest.QueueSize) {
		at := h.now
		h.events, h.replayed = h.events[:0], 0
		for _, edge := range batch {
			if at += edge.Delay; edge.Mask != 0 {
				h.events = append(h.events, guest.Event{At: int64(at), Mask: uint32(edge.Mask), Value: uint32(edge.Value)})
			}
		}
		h.instance.Queue(h.events)
		h.run(at, noPin)
	}
}

func (h *host) WaitLow(pin ref.Pin, limit ref.Time, required bool) {
	h.run(h.now+limit, pin)
	if h.err != nil || !required || h.levels.Level(pin) == ref.Low {
		return
	}
	if h.checker.Suspend(h.now); h.checker.Failed() {
		h.err = errStopped
		return
	}
	what := map[ref.Pin]string{ref.DO: "request", ref.KS6: "scan"}[pin]
	h.err = fmt.Errorf("%s:%d: no %s came within %v, and no check in force demands one; press a key on a line that is high in standby, or write `wait %[3]s or TIME`",
		h.file, h.line, what, limit)
}

func (h *host) Expect(e script.Expectation) {
	expected, seen := "keys "+e.Keys.String(), "keys "+h.lastKeys.String()
	switch e.Subject {
	case script.AboutSA:
		words := map[bool]string{false: "SA=0", true: "SA=1"}
		expected, seen = words[e.True], words[h.lastSA]
	case script.AboutRequest:
		words := map[bool]string{false: "no request", true: "a request"}
		expected, seen = words[e.True], words[h.levels.Level(ref.DO) == ref.Low]
	}
	if expected != seen && h.err == nil {
		h.checker.Reject(h.now, expected, seen)
	}
}
