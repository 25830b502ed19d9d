package export

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/export/header"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/ref"
)

// The testbench's side of the clone is these vectors.
const (
	clocksNet = "cosim_clocks" // osc, then clk
	pinsNet   = "cosim_pins"   // as ref.Inputs, up to KI
	columnNet = "cosim_ki"
	codesNet  = "cosim_codes" // every output pin's code, in the order of the pins
)

// slice is part of one of those vectors.
type slice struct {
	net        string
	low, width int
}

// scope is a level of the testbench that a dump shows, as HDL text.
type scope struct {
	Declarations, Statements []string
	Names                    []string // of what is declared
}

// wiring joins the host to the clone.
type wiring struct {
	Top         string
	Parameters  []string
	Connections []string
	// Pins has the chip's pins by their conventional names, and Ports has the clone's ports by their own.
	Pins, Ports scope
	// Mapped says that `cosim check` will have a pin map, and so needs Ports in the dump.
	Mapped bool

	CodeBits int
	Decoders []decoder
	// These are conditions.
	LinesHigh     []string // KS1 first
	DOLow, KS6Low string

	board   *lockstep.Board
	lang    language
	ports   []header.Port
	pins    *pinmap.Map
	codes   map[ref.Pin]slice
	outputs map[ref.Pin]pinmap.Output
}

func wire(clone header.Unit, board *lockstep.Board, parameters []string, lang language) (w *wiring, err error) {
	w = &wiring{board: board, lang: lang, ports: clone.Ports, codes: map[ref.Pin]slice{}, outputs: map[ref.Pin]pinmap.Output{}}
	var ports []pinmap.Port
	for _, port := range clone.Ports {
		ports = append(ports, port.Port)
		if name, _ := splitElement(port.Name); !lang.canName(name) || strings.HasPrefix(strings.ToLower(name), "cosim_") {
			return nil, fmt.Errorf("the testbench cannot have a port named %q; rename it", port.Name)
		}
	}
	if !lang.canName(clone.Name) || strings.EqualFold(clone.Name, benchName) {
		return nil, fmt.Errorf("the testbench cannot hold a design named %q; choose another with --top", clone.Name)
	}
	w.Top = lang.name(clone.Name)
	if w.pins, err = pinmap.Resolve(board.Chip, ports, board.Pins, pinmap.Options{Clocks: board.Clocks()}); err != nil {
		return nil, err
	}
	board.Divided = w.pins.Osc == nil // --osc-divide may also give the period of an osc input
	if w.Parameters, err = associate(parameters, lang); err != nil {
		return nil, err
	}
	if err := w.declarePorts(); err != nil {
		return nil, err
	}
	w.driveInputs()
	w.gatherOutputs()
	w.watchKeyPins()
	w.showPins(ports)
	return w, nil
}

// associate keeps the last value of each parameter.
func associate(parameters []string, lang language) (associations []string, err error) {
	seen := map[string]bool{}
	for _, parameter := range slices.Backward(parameters) {
		name, value, given := strings.Cut(parameter, "=")
		if !given {
			value = "1"
		}
		literal, ok := lang.literal(value)
		if !ok || !simpleName.MatchString(name) || !lang.canName(name) {
			return nil, fmt.Errorf("-G %q: write NAME=VALUE, where the value is one literal, such as 12 or a string in double quotes", parameter)
		}
		if !seen[name] {
			seen[name], associations = true, slices.Insert(associations, 0, lang.associate(name, literal))
		}
	}
	return associations, nil
}

func (w *wiring) declarePorts() error {
	pulledUp := -1
	for _, output := range w.pins.Outputs {
		if output.Pin == ref.DO {
			pulledUp = output.Bits[0].Port
		}
	}
	for first := 0; first < len(w.ports); {
		n := net{Port: w.ports[first]}
		n.Name, _ = splitElement(n.Name)
		end := first
		for ; end < len(w.ports); end++ {
			name, element := splitElement(w.ports[end].Name)
			if name != n.Name {
				break
			}
			if element != "" {
				n.elements = append(n.elements, element)
			}
			w.Ports.Names = append(w.Ports.Names, w.lang.name(name)+element)
		}
		n.pulledUp = n.Dir == pinmap.InOut || first <= pulledUp && pulledUp < end
		if err := w.lang.declare(&w.Ports, n); err != nil {
			return err
		}
		w.Connections, first = append(w.Connections, w.lang.associate(n.Name, w.lang.name(n.Name))), end
	}
	return nil
}

// driveInputs holds the bits that nothing drives at 0, as lock-step does.
func (w *wiring) driveInputs() {
	drivers := map[pinmap.Bit]string{}
	drive := func(bit pinmap.Bit, value string) {
		if bit.Invert {
			value = w.lang.invert(value)
		}
		drivers[pinmap.Bit{Port: bit.Port, Index: bit.Index}] = value
	}
	for n, clock := range []*pinmap.Bit{w.pins.Osc, w.pins.Clk} {
		if clock != nil {
			drive(*clock, w.own(slice{clocksNet, n, 1}))
		}
	}
	for _, input := range w.pins.Inputs {
		drive(input.Bit, w.own(inputSlice(input.Pin)))
	}
	for _, tie := range w.pins.Ties {
		drive(tie.Bit, w.lang.binary(flag(tie.High)))
	}
	for n, port := range w.ports {
		for index := range port.Width() {
			value, driven := drivers[pinmap.Bit{Port: n, Index: index}]
			if !driven {
				value = w.lang.binary("0")
			}
			if driven || port.Dir == pinmap.In {
				w.Ports.Statements = append(w.Ports.Statements, w.lang.assign(w.lang.part(port, index, 1), value))
			}
		}
	}
}

func inputSlice(pin ref.Inputs) slice {
	if pin >= ref.KI1 {
		return slice{columnNet, bits.TrailingZeros(uint(pin / ref.KI1)), bits.OnesCount(uint(pin))}
	}
	return slice{pinsNet, bits.TrailingZeros(uint(pin)), 1}
}

// own spells a slice of a vector that counts down to 0.
func (w *wiring) own(s slice) string {
	return w.lang.part(header.Port{Port: pinmap.Port{Name: s.net, MSB: max(s.low+s.width, 1)}}, s.low, s.width)
}

// gatherOutputs fills codesNet, with one statement for each run of neighbouring bits.
func (w *wiring) gatherOutputs() {
	var all []pinmap.Bit
	for _, output := range slices.SortedFunc(slices.Values(w.pins.Outputs), func(a, b pinmap.Output) int { return int(a.Pin) - int(b.Pin) }) {
		w.codes[output.Pin], w.outputs[output.Pin] = slice{codesNet, len(all), len(output.Bits)}, output
		all = append(all, output.Bits...)
	}
	w.CodeBits = max(len(all), 1)
	isDO := func(n int) bool { return w.codes[ref.DO] == slice{codesNet, n, 1} }
	for low, width := 0, 0; low < len(all); low += width {
		first := all[low]
		for width = 1; low+width < len(all) && !isDO(low) && !isDO(low+width); width++ {
			if all[low+width] != (pinmap.Bit{Port: first.Port, Index: first.Index + width, Invert: first.Invert}) {
				break
			}
		}
		value := w.lang.sense(w.lang.part(w.ports[first.Port], first.Index, width), width, isDO(low))
		if first.Invert {
			value = w.lang.invert(value)
		}
		w.Ports.Statements = append(w.Ports.Statements, w.lang.assign(w.own(slice{codesNet, low, width}), value))
	}
}

func (w *wiring) watchKeyPins() {
	for line := range ref.Pin(ref.KeyLines) {
		w.LinesHigh = append(w.LinesHigh, w.isAt(w.pins.PinFor(w.board.Chip, ref.KS1+line), ref.High))
	}
	w.DOLow, w.KS6Low = w.isAt(ref.DO, ref.Low), w.isAt(ref.KS6, ref.Low)
}

// isAt is the condition that a pin is at VSS or VLCD. It never holds for a pin that the clone lacks.
func (w *wiring) isAt(pin ref.Pin, level ref.Level) string {
	output, present := w.outputs[pin]
	if !present {
		return w.lang.never()
	}
	code := flag(level == ref.High)
	if output.Codes != nil {
		code = fmt.Sprintf("%0*b", output.Codes.Width, output.Codes.Values[level])
	}
	return w.lang.equal(w.own(w.codes[pin]), w.lang.binary(code))
}
