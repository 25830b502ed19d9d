package checker

import (
	"slices"

	"github.com/lcdcosim/lcdcosim/ref"
)

const (
	// cyclesAfter shows more than a frame after the divergence, so that every wrong cell has had its turn.
	cyclesAfter   = 640
	transfersKept = 64
)

// History keeps the changes around the first divergence in bounded memory.
type History struct {
	chip    *ref.Chip
	outputs ref.PinSet
	limit   int

	samples   []sample
	transfers []ref.Transfer

	// Set at the divergence.
	frozenAt   int // the number of samples then
	divergence ref.Time
	until      ref.Time
	period     ref.Time
	edgeAt     ref.Time // the oscillator edge that began cycle edgeCycle
	edgeCycle  int64
	lead       ref.Pin
	roles      map[ref.Pin]string
	glass      []ref.Cell
}

// sample is the state of all pins from one instant until the next sample.
type sample struct {
	at      ref.Time
	seen    ref.Levels
	allowed ref.Allowed
	wrong   ref.PinSet
	inputs  ref.Inputs
	common  int8
}

func (h *History) frozen() bool { return h.roles != nil }

func (h *History) add(s sample) {
	switch {
	case !h.frozen():
		h.samples = appendBounded(h.samples, s, h.limit)
	case s.at > h.until:
	case len(h.samples) >= h.frozenAt+h.limit:
		h.until = s.at - 1
	default:
		h.samples = append(h.samples, s)
	}
}

func (h *History) addTransfer(t *ref.Transfer) {
	if !h.frozen() {
		h.transfers = appendBounded(h.transfers, *t, transfersKept)
	} else if t.Start <= h.until && len(h.transfers) < 3*transfersKept {
		h.transfers = append(h.transfers, *t)
	}
}

// appendBounded keeps at least the last limit items, and drops older ones a batch at a time.
func appendBounded[T any](items []T, item T, limit int) []T {
	if len(items) == 2*limit {
		items = items[:copy(items, items[limit:])]
	}
	return append(items, item)
}

func (h *History) freeze(m *ref.Model, at ref.Time, lead ref.Pin) {
	h.frozenAt, h.divergence, h.period, h.lead = len(h.samples), at, m.Period(), lead
	h.until, h.glass, h.roles = at+cyclesAfter*h.period, m.Glass(), map[ref.Pin]string{}
	h.edgeAt, h.edgeCycle = m.CycleStart(), m.Cycle()
	for pin := range h.outputs.All() {
		h.roles[pin] = m.Role(pin)
	}
}

// flag marks the pins as wrong, wherever they were so from since on.
func (h *History) flag(since ref.Time, pins ref.PinSet) {
	for i, s := range slices.Backward(h.samples) {
		if s.at < since {
			return
		}
		h.samples[i].wrong = s.wrong.Or(s.allowed.Violated(&s.seen).And(pins))
	}
}

// input is an input pin that the chip has.
type input struct {
	name string
	pin  ref.Inputs
}

func (h *History) inputs() []input {
	inputs := []input{{"CE", ref.CE}, {"CL", ref.CL}, {"DI", ref.DI}, {"POR_N", ref.PowerGood}}
	if h.chip.HasRES {
		inputs = append(inputs, input{"RES_N", ref.ResN})
	}
	if h.chip.HasINH {
		inputs = append(inputs, input{"INH_N", ref.InhN})
	}
	if h.chip.HasKeys() {
		for column, name := range []string{"KI1", "KI2", "KI3", "KI4", "KI5"} {
			inputs = append(inputs, input{name, ref.KI1 << column})
		}
	}
	return inputs
}
