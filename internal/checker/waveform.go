package checker

import (
	"io"
	"strings"

	"github.com/lcdcosim/lcdcosim/ref"
	"github.com/lcdcosim/lcdcosim/vcd"
)

// maxWaveformCycles bounds the oscillator edges that a waveform draws before the divergence.
const maxWaveformCycles = 200_000

// wire is one signal of the waveform, and how to read it off a sample.
type wire struct {
	signal int
	value  func(*sample) string
	last   string
}

// WriteVCD writes the inputs, the expected and seen levels, and a mismatch flag.
// An expected bit is x where the allowed levels differ in it.
func (h *History) WriteVCD(w io.Writer) error {
	header := vcd.Header{Version: "cosim"}
	header.Timescale, _ = vcd.ParseTimescale("1ps")
	var wires []wire
	add := func(scope []string, name string, width int, value func(*sample) string) {
		v := vcd.Var{Scope: scope, Name: name, Width: width, MSB: width - 1, HasRange: width > 1}
		wires = append(wires, wire{signal: header.Add(v), value: value})
	}
	top := []string{"cosim"}
	add(top, "mismatch", 1, func(s *sample) string { return digit(!s.wrong.Empty()) })
	cycle := header.Add(vcd.Var{Scope: top, Name: "cycle", Kind: "integer", Width: 64})
	for _, in := range h.inputs() {
		add([]string{"cosim", "inputs"}, in.name, 1, func(s *sample) string { return digit(s.inputs&in.pin != 0) })
	}
	for _, scope := range []string{"expected", "seen", "wrong"} {
		for pin := range h.outputs.All() {
			width := 2
			if pin >= ref.KS1 || scope == "wrong" {
				width = 1
			}
			add([]string{"cosim", scope}, pin.String(), width, func(s *sample) string {
				switch scope {
				case "expected":
					return levelBits(s.allowed.Levels(pin)...)[:width]
				case "seen":
					return levelBits(s.seen.Level(pin))[:width]
				}
				return digit(s.wrong.Has(pin))
			})
		}
	}
	out := vcd.NewWriter(w, header)
	from := max(h.samples[0].at, h.divergence-maxWaveformCycles*h.period)
	// Cycles are drawn at a steady T, counted back and forth from the edge before the divergence.
	next := h.edgeCycle - int64((h.edgeAt-from)/h.period)
	countTo := func(at ref.Time) {
		for ; h.edgeAt+ref.Time(next-h.edgeCycle)*h.period <= at; next++ {
			out.WriteUint(int64(max(h.edgeAt+ref.Time(next-h.edgeCycle)*h.period, from)), cycle, uint64(max(next, 0)))
		}
	}
	for i := range h.samples {
		s := &h.samples[i]
		at := max(s.at, from)
		countTo(at)
		for j := range wires {
			if value := wires[j].value(s); value != wires[j].last {
				wires[j].last = value
				out.Write(vcd.Change{Time: int64(at), Signal: wires[j].signal, Value: []byte(value)})
			}
		}
	}
	countTo(h.until)
	out.Advance(int64(max(h.until, h.samples[len(h.samples)-1].at)))
	return out.Flush()
}

func digit(high bool) string {
	if high {
		return "1"
	}
	return "0"
}

// levelBits returns the two bits that the levels have in common.
func levelBits(levels ...ref.Level) string {
	var bits strings.Builder
	for _, mask := range []ref.Level{2, 1} {
		bit := "x"
		for i, level := range levels {
			if this := digit(level&mask != 0); level == ref.Invalid || i > 0 && this != bit {
				bit = "x"
				break
			} else {
				bit = this
			}
		}
		bits.WriteString(bit)
	}
	return bits.String()
}
