package script

import "github.com/lcdcosim/lcdcosim/ref"

// Idle says where CL rests.
type Idle uint8

// The idle levels.
const (
	IdleLow Idle = iota
	IdleHigh
	// IdleMixed is high when CE rises and low when it falls, as the captured car radio has it.
	IdleMixed
)

// Transfer is one burst on the bus.
type Transfer struct {
	Address   []bool // clocked in while CE is low
	Data      []bool // clocked in while CE is high
	NoCE      bool   // only the address bits are sent
	IfRequest bool   // the transfer is left out unless DO is low at its start

	Idle     Idle
	Half     ref.Time // of a CL period; also CE's set-up and hold
	DataHalf ref.Time // replaces Half between CL edges while CE is high, so that a read can wait for DO
	Hold     ref.Time // extra wait before CE falls
	Gap      ref.Time // wait after CE falls
	// Valid, if not zero, is how long DI is right on either side of a rising CL edge; outside that it is inverted.
	// It is less than Half.
	Valid ref.Time
}

// Edge is a change on the bus, a delay after the one before.
type Edge struct {
	Delay       ref.Time
	Mask, Value ref.Inputs
}

// AppendEdges appends the transfer's waveform. The last edge changes nothing and marks the end.
func (t *Transfer) AppendEdges(edges []Edge) []Edge {
	// Each bit starts with CL falling, or staying low, and ends half a period after CL rises.
	var delay ref.Time
	bits := func(bits []bool, half ref.Time) {
		for _, bit := range bits {
			right := ref.Inputs(0)
			if bit {
				right = ref.DI
			}
			if t.Valid == 0 {
				edges = append(edges, Edge{delay, ref.CL | ref.DI, right}, Edge{half, ref.CL, ref.CL})
				delay = half
				continue
			}
			edges = append(edges, Edge{delay, ref.CL | ref.DI, right ^ ref.DI}, Edge{half - t.Valid, ref.DI, right},
				Edge{t.Valid, ref.CL, ref.CL}, Edge{t.Valid, ref.DI, right ^ ref.DI})
			delay = half - t.Valid
		}
	}
	step := func(mask, value ref.Inputs) {
		edges = append(edges, Edge{delay, mask, value})
		delay = t.Half
	}
	bits(t.Address, t.Half)
	if !t.NoCE {
		if t.Idle == IdleLow {
			step(ref.CL, 0)
		}
		step(ref.CE, ref.CE)
		bits(t.Data, t.DataHalf)
	}
	if t.Idle != IdleHigh {
		step(ref.CL, 0)
	}
	delay += t.Hold
	step(ref.CE, 0)
	return append(edges, Edge{Delay: t.Gap})
}
