// Package lockstep runs a script on a clone, with a CCB host and a key matrix, and has the checker judge it.
package lockstep

import (
	"bytes"
	"context"
	"errors"
	"math/bits"

	"github.com/lcdcosim/lcdcosim/internal/checker"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Board is how a clone is wired up and judged.
type Board struct {
	Chip       *ref.Chip
	Pins       pinmap.Spec
	Period     ref.Time // T
	Clock      ref.Time // the fast clock's period, or zero
	Divided    bool     // T is a number of fast clocks, so the clone needs no osc
	Allowances *ref.Allowances
	Waived     []ref.Check
}

// Clocks says which clock ports the board drives.
func (b *Board) Clocks() pinmap.Clocks { return pinmap.Clocks{Osc: !b.Divided, Clk: b.Clock > 0} }

// Timing returns the host's limits on this board.
func (b *Board) Timing() script.Timing {
	var doDelay ref.Time
	if b.Allowances != nil {
		doDelay = b.Allowances.DODelay
	}
	return script.NewTiming(b.Chip, b.Period, b.Clock, doDelay)
}

// Clone is a module on a board. It is safe for concurrent use: every test gets a fresh instance.
type Clone struct {
	Board
	Map    *pinmap.Map
	module *guest.Module
	setup  guest.Setup
	shown  []int // the ports that carry outputs
}

// Ports returns a module's ports as the pin map knows them.
func Ports(info guest.Info) (ports []pinmap.Port) {
	directions := map[guest.Direction]pinmap.Direction{guest.Input: pinmap.In, guest.Output: pinmap.Out, guest.InOut: pinmap.InOut}
	for _, port := range info.Ports {
		ports = append(ports, pinmap.Port{Name: port.Name, Dir: directions[port.Dir], MSB: port.MSB, LSB: port.LSB, RisingElement: port.RisingElement})
	}
	return ports
}

// Mount finds the chip's pins among the module's ports.
func Mount(module *guest.Module, board Board) (*Clone, error) {
	pins, err := pinmap.Resolve(board.Chip, Ports(module.Info()), board.Pins, pinmap.Options{Clocks: board.Clocks()})
	if err != nil {
		return nil, err
	}
	c := &Clone{Board: board, Map: pins, module: module}
	// Line n carries bit n of ref.Inputs, so that events need no translation.
	c.setup = guest.Setup{Initial: uint32(ref.Idle), Lines: make([]guest.Bit, bits.Len(uint(ref.AllKI)))}
	for i := range c.setup.Lines {
		c.setup.Lines[i].Port = -1
	}
	for _, input := range pins.Inputs {
		c.setup.Lines[bits.TrailingZeros(uint(input.Pin))] = guest.Bit(input.Bit)
	}
	clock := func(bit *pinmap.Bit, period ref.Time) {
		if bit != nil {
			c.setup.Clocks = append(c.setup.Clocks, guest.Clock{Bit: guest.Bit(*bit), Period: int64(period), FirstRise: int64(period)})
		}
	}
	clock(pins.Clk, board.Clock)
	clock(pins.Osc, board.Period)
	for _, tie := range pins.Ties {
		c.setup.Ties = append(c.setup.Ties, guest.Tie{Bit: guest.Bit(tie.Bit), High: tie.High})
	}
	shown := map[int]bool{}
	for _, output := range pins.Outputs {
		for _, bit := range output.Bits {
			if c.setup.Watch = append(c.setup.Watch, guest.Bit(bit)); !shown[bit.Port] {
				shown[bit.Port], c.shown = true, append(c.shown, bit.Port)
			}
		}
	}
	return c, nil
}

// Options say how to run one test.
type Options struct {
	Seed        uint64 // of the registers without an initial value, unless the test has its own
	History     int    // as in checker.Options
	StopAtFirst bool   // end the test at the first mismatch
	// StopAfterPlot ends the test once the history has all that it keeps of the first mismatch.
	StopAfterPlot bool
}

// Outcome is the checker's verdict, and the clone's own part in it.
type Outcome struct {
	checker.Outcome
	Log string
	// Err says why the test could not be finished. A mismatch before that still stands.
	Err error
}

// Run plays one test on a fresh clone.
func (c *Clone) Run(ctx context.Context, test *script.Test, opts Options) Outcome {
	var log bytes.Buffer
	setup := c.setup
	setup.Seed, setup.Log = opts.Seed, &log
	if test.HasSeed {
		setup.Seed = test.Seed
	}
	instance, err := c.module.New(ctx, setup)
	if err != nil {
		return Outcome{Log: log.String(), Err: err}
	}
	defer instance.Close()
	h := newHost(ctx, c, instance, test, opts)
	h.leadIn()
	test.Play(c.Timing(), h)
	if errors.Is(h.err, errStopped) {
		h.err = nil
	}
	return Outcome{h.checker.Finish(h.now), log.String(), h.err}
}
