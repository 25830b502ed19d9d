package guest

import (
	"errors"
	"fmt"
	"io"
	"math"
)

// Bit is one bit of a port.
type Bit struct {
	Port   int  // index in Info.Ports
	Index  int  // 0 is the least significant bit, the rightmost as declared
	Invert bool // the port gets the opposite of the level given
}

// Clock is low until FirstRise, and then high for the first Period/2 of every Period.
type Clock struct {
	Bit               Bit
	Period, FirstRise int64
}

// Tie holds an input at one level.
type Tie struct {
	Bit  Bit
	High bool
}

// Setup wires up an Instance. Input bits that it leaves out are 0; those of an InOut are released.
type Setup struct {
	Seed    uint64  // decides the values of registers that have no initial value
	Clocks  []Clock // at most 2
	Lines   []Bit   // at most 32 inputs, driven by events; Port < 0 is not connected
	Initial uint32  // the levels of Lines at time 0, the first in bit 0
	Ties    []Tie
	Watch   []Bit     // the outputs whose changes end a Run
	Log     io.Writer // gets the clone's $display, up to LogLimit; may be nil
}

const (
	maxClocks = 2
	maxLines  = 32
	maxTime   = math.MaxInt64 / 2 // 53 days; leaves room to add a period
)

func (s Setup) check(ports []Port) error {
	if len(s.Clocks) > maxClocks || len(s.Lines) > maxLines {
		return fmt.Errorf("a clone can have at most %d clocks and %d driven lines", maxClocks, maxLines)
	}
	var driven []Bit
	for _, clock := range s.Clocks {
		if clock.Period < 2 || clock.Period > maxTime || clock.FirstRise < 0 || clock.FirstRise > maxTime {
			return fmt.Errorf("a clock with period %d ps and first rise at %d ps is impossible; check its frequency", clock.Period, clock.FirstRise)
		}
		driven = append(driven, clock.Bit)
	}
	for _, line := range s.Lines {
		if line.Port >= 0 {
			driven = append(driven, line)
		}
	}
	for _, tie := range s.Ties {
		driven = append(driven, tie.Bit)
	}
	seen := make(map[Bit]bool, len(driven))
	for _, bit := range driven {
		if err := bit.check(ports, Output, "driven"); err != nil {
			return err
		}
		bit.Invert = false
		if seen[bit] {
			return fmt.Errorf("bit %d of port %s is driven twice; give each input a bit of its own", bit.Index, ports[bit.Port].Name)
		}
		seen[bit] = true
	}
	for _, bit := range s.Watch {
		if err := bit.check(ports, Input, "watched"); err != nil {
			return err
		}
	}
	return nil
}

func (b Bit) check(ports []Port, wrong Direction, use string) error {
	if b.Port < 0 || b.Port >= len(ports) {
		return fmt.Errorf("the clone has no port number %d", b.Port)
	}
	port := ports[b.Port]
	if b.Index < 0 || b.Index >= port.Width() {
		return fmt.Errorf("port %s has no bit %d", port.Name, b.Index)
	}
	if port.Dir == wrong {
		return fmt.Errorf("port %s is an %s, so it cannot be %s", port.Name, port.Dir, use)
	}
	return nil
}

// wire creates the model, connects it and lets it settle.
func (i *Instance) wire(s Setup, ports []Port) error {
	i.call(fnCreate, uint64(verilatorSeed(s.Seed)))
	for n, port := range ports {
		i.ports[n] = span{i.call(fnPort, uint64(n)), uint32(port.Width()+7) / 8}
		if i.err == nil && !i.holds(i.ports[n]) {
			return damaged(errors.New("its port list does not match its code"))
		}
	}
	drive := func(bit Bit, high bool) {
		var level uint64
		if high != bit.Invert {
			level = 1
		}
		i.call(fnDrive, uint64(bit.Port), uint64(bit.Index), level)
	}
	for n, clock := range s.Clocks {
		drive(clock.Bit, false)
		i.call(fnClock, uint64(clock.Bit.Port), uint64(clock.Bit.Index), uint64(n), uint64(clock.Period), uint64(clock.FirstRise))
	}
	for n, line := range s.Lines {
		if line.Port >= 0 {
			drive(line, s.Initial>>n&1 != 0)
			i.call(fnLine, uint64(line.Port), uint64(line.Index), uint64(n))
		}
	}
	for _, tie := range s.Ties {
		drive(tie.Bit, tie.High)
	}
	for _, bit := range s.Watch {
		i.call(fnWatch, uint64(bit.Port), uint64(bit.Index))
	}
	i.call(fnStart, uint64(s.Initial))
	return i.err
}

// verilatorSeed spreads any seed over the positive int32s; to Verilator 0 means "pick one".
func verilatorSeed(seed uint64) uint32 {
	for range 2 {
		seed = (seed + 1) * 0x9e3779b97f4a7c15
		seed ^= seed >> 32
	}
	return uint32(seed%math.MaxInt32) + 1
}
