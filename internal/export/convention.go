package export

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/export/header"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/ref"
)

type namedInput struct {
	name string
	from slice
}

func conventionalInputs(board *lockstep.Board) (inputs []namedInput) {
	add := func(has bool, name string, from slice) {
		if has {
			inputs = append(inputs, namedInput{name, from})
		}
	}
	add(board.Clocks().Osc, "osc", slice{clocksNet, 0, 1})
	add(board.Clocks().Clk, "clk", slice{clocksNet, 1, 1})
	add(true, "por_n", inputSlice(ref.PowerGood))
	add(board.Chip.HasRES, "res_n", inputSlice(ref.ResN))
	add(board.Chip.HasINH, "inh_n", inputSlice(ref.InhN))
	add(true, "ce", inputSlice(ref.CE))
	add(true, "cl", inputSlice(ref.CL))
	add(true, "di", inputSlice(ref.DI))
	add(board.Chip.HasKeys(), "ki", inputSlice(ref.AllKI))
	return inputs
}

// pinGroup is the output pins of one conventional port.
type pinGroup struct {
	name string
	pins []ref.Pin
}

func conventionalOutputs(chip *ref.Chip) (groups []pinGroup) {
	add := func(name string, first ref.Pin, count int) {
		if pins := slices.Collect(chip.Pins().With(ref.OscRunning).And(ref.Pins(first, count)).All()); pins != nil {
			groups = append(groups, pinGroup{name, pins})
		}
	}
	add("seg", ref.S1, chip.Segments)
	add("com", ref.COM1, chip.Commons)
	add("ks", ref.KS1, ref.KeyLines)
	add("dout", ref.DO, 1)
	add("osc_running", ref.OscRunning, 1)
	return groups
}

func levelWidth(pin ref.Pin) int {
	if pin < ref.KS1 {
		return 2
	}
	return 1
}

// decoder is a function from the clone's level codes to the conventional ones.
type decoder struct {
	Name  string
	Width int
	Codes [4]string // literals, VSS first
}

// showPins declares the chip's pins under their conventional names, unless that would mislead `cosim check`.
func (w *wiring) showPins(ports []pinmap.Port) {
	var shown []pinmap.Port
	show := func(s *scope, name string, width int) header.Port {
		port := header.Port{Port: pinmap.Port{Name: name, Dir: pinmap.Out, MSB: width - 1}}
		_ = w.lang.declare(s, net{Port: port}) // only an array can fail
		s.Names, shown = append(s.Names, name), append(shown, port.Port)
		return port
	}
	// A PT6523 need not have por_n, but the checker should know of the supply, as it does in lock-step.
	if !w.pins.Has(ref.PowerGood) && !slices.ContainsFunc(ports, func(p pinmap.Port) bool { return strings.EqualFold(p.Name, "por_n") }) {
		ports, shown = append(ports, show(&w.Ports, "por_n", 1).Port), nil
		w.Ports.Statements = append(w.Ports.Statements, w.lang.assign("por_n", w.own(inputSlice(ref.PowerGood))))
	}
	for _, input := range conventionalInputs(w.board) {
		show(&w.Pins, input.name, input.from.width)
		w.Pins.Statements = append(w.Pins.Statements, w.lang.assign(input.name, w.own(input.from)))
	}
	for _, group := range w.shownOutputs() {
		w.decode(show(&w.Pins, group.name, len(group.pins)*levelWidth(group.pins[0])), group.pins)
	}
	// The checker applies a pin map to the scope that fits it best, and of equals to the outer. These nets are mapped already.
	spec := w.board.Pins
	w.Mapped = len(spec.Pins)+len(spec.SegLevels)+len(spec.ComLevels) > 0
	if w.Mapped && w.score(shown) >= w.score(ports) {
		w.Pins, w.Decoders = scope{}, nil
	}
}

// score is how well a scope of a dump fits the pin map.
func (w *wiring) score(ports []pinmap.Port) int {
	variables := slices.Clone(ports)
	for i := range variables {
		variables[i].Dir = pinmap.InOut
	}
	clocks := pinmap.Clocks{Osc: true, Clk: w.board.Clocks().Clk}
	return pinmap.Score(w.board.Chip, variables, w.board.Pins, pinmap.Options{Clocks: clocks, Partial: true})
}

// shownOutputs splits a group that is not whole into single pins. The convention has no place
// for a segment pin whose other function has a port of its own, so that is left out.
func (w *wiring) shownOutputs() (groups []pinGroup) {
	present := w.pins.Present
	for function := range w.pins.Own.All() {
		shared, _ := w.board.Chip.SharedPin(function)
		present = present.Minus(ref.Pins(shared, 1))
	}
	for _, group := range conventionalOutputs(w.board.Chip) {
		pins := slices.DeleteFunc(slices.Clone(group.pins), func(pin ref.Pin) bool { return !present.Has(pin) })
		if len(pins) == len(group.pins) {
			groups = append(groups, group)
			continue
		}
		for _, pin := range pins {
			groups = append(groups, pinGroup{strings.ToLower(pin.String()), []ref.Pin{pin}})
		}
	}
	return groups
}

func (w *wiring) decode(target header.Port, pins []ref.Pin) {
	codes := w.outputs[pins[0]].Codes
	if codes == nil || *codes == (pinmap.Codes{Width: 2, Values: [4]uint32{0, 1, 2, 3}}) {
		w.Pins.Statements = append(w.Pins.Statements, w.lang.assign(target.Name, w.own(slice{codesNet, w.codes[pins[0]].low, target.Width()})))
		return
	}
	d := decoder{Name: "segment_level", Width: codes.Width}
	if pins[0] >= ref.COM1 {
		d.Name = "common_level"
	}
	for level, code := range codes.Values {
		d.Codes[level] = w.lang.binary(fmt.Sprintf("%0*b", codes.Width, code))
	}
	if !slices.Contains(w.Decoders, d) {
		w.Decoders = append(w.Decoders, d)
	}
	for n, pin := range pins {
		w.Pins.Statements = append(w.Pins.Statements, w.lang.assign(w.lang.part(target, 2*n, 2), d.Name+"("+w.own(w.codes[pin])+")"))
	}
}
