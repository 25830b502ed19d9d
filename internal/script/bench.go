// Package script reads .tb testbenches and plays them on a bench: the lock-step host, or an HDL exporter.
// docs/scripts.md describes the language.
package script

import "github.com/lcdcosim/lcdcosim/ref"

// Bench is the board around the chip. Every span is even and the first wait is odd, so that a
// stimulus never coincides with a clock edge. All pins start at [ref.Idle], with no key down.
type Bench interface {
	// Line announces the script line behind the calls that follow. Returning false ends the test.
	Line(n int) bool
	Wait(span ref.Time)
	// Align waits until one picosecond past the next multiple of span, or not at all if it is just there.
	Align(span ref.Time)
	// Change happens after delay, without holding up the script.
	Change(delay ref.Time, change Change)
	// Disconnect takes the keys of so many lines, from KS1 up, off the board, and puts the others on.
	// A board has no keys on a pin that serves as a segment.
	Disconnect(lines int)
	// Transfer sends one transfer, and returns after its last edge and gap. It must not keep the argument.
	Transfer(*Transfer)
	// WaitLow waits until DO or KS6 is low, and then to the next odd time if this one is even; but no longer than limit.
	// If required, reaching the limit is an error.
	WaitLow(pin ref.Pin, limit ref.Time, required bool)
	// Expect checks what the host has seen.
	Expect(Expectation)
}

// Change moves slow pins and keys.
type Change struct {
	Raise, Lower   ref.Inputs
	Press, Release ref.Keys
}

// Expectation is a script's own claim about DO now, or about the latest read.
type Expectation struct {
	Subject Subject
	Keys    ref.Keys
	True    bool // a request is pending, or SA is 1
}

// Subject is what an expectation is about.
type Subject uint8

// The subjects.
const (
	AboutRequest Subject = iota
	AboutKeys
	AboutSA
)

// Timing is what a script needs to know about the clone's clocks.
type Timing struct {
	Period   ref.Time // T
	Interval ref.Time // the shortest time between two edges on the bus
	DOSettle ref.Time // how long the host waits for DO after an edge
}

// NewTiming works out the host's limits. Clock is the period of the clone's fast clock, or zero.
// A clock that cannot sample the datasheet's shortest pulse gets a slower bus.
func NewTiming(chip *ref.Chip, period, clock, doDelay ref.Time) Timing {
	t := Timing{Period: period, Interval: chip.BusInterval}
	if 2*t.Interval < 5*clock {
		t.Interval = max(t.Interval, 4*clock)
	}
	t.DOSettle = even(max(max(doDelay, ref.DatasheetAllowances().DODelay)+500*ref.Nanosecond, t.Interval))
	return t
}

func even(t ref.Time) ref.Time { return t &^ 1 }

// Every test opens alike: the pins idle, so that the fall of the supply is an edge; then the supply is off for a while.
const (
	// LeadInCycles is the time before the supply falls.
	LeadInCycles = 12
	// powerCycles follows each change of the supply, for reset synchronisers.
	powerCycles = 8
)
