package hdlbuild

import (
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

const (
	wrapperModule = "cosim_wrapper"
	wrapperFile   = "cosim_wrapper.sv"
	firstPortLine = 3 // the wrapper has a line for each port, so that an error shows which
)

// inName and outName name the wrapper's ports for the nth of flatPorts. An inout has both.
func inName(n int) string  { return fmt.Sprint("cosim_in", n) }
func outName(n int) string { return fmt.Sprint("cosim_out", n) }

// wrapper returns a module around top whose ports are plain vectors with names that C++ takes as
// they are. Outputs get pull-ups, without which Verilator reads z as 0. When probing, these sit
// where a pull-down inside the design conflicts with them, which tells the ports that have one.
func wrapper(top topModule, parameters []string, probing bool) string {
	var declarations, connections, overrides []string
	var nets strings.Builder
	flat := 0
	for n, p := range top.ports {
		net, vector := fmt.Sprint("cosim_net", n), fmt.Sprintf("[%d:0]", p.packed.size()-1)
		if p.packed.size() == 1 {
			vector = ""
		}
		pulled := !p.noPullUp && len(p.unpacked) == 0 // Verilator has no z in unpacked arrays
		kind := "wire"
		if pulled && (p.dir == guest.InOut || probing && p.dir == guest.Output) {
			kind = "tri1"
		}
		fmt.Fprintf(&nets, "%s %s %s", kind, vector, net)
		for _, dimension := range p.unpacked {
			fmt.Fprintf(&nets, "[%d:%d]", dimension.left, dimension.right)
		}
		nets.WriteString(";")
		for _, subscript := range p.subscripts() {
			element := net + subscript
			if p.dir != guest.Output {
				declarations = append(declarations, fmt.Sprintf("input wire %s %s", vector, inName(flat)))
				nets.WriteString(driver(p, element, inName(flat)))
			}
			if pulled && p.dir == guest.Output {
				// Directly on a tri1, an `output reg` would start at 0 instead of at random.
				fmt.Fprintf(&nets, " tri1 %s %s_pulled; assign %[2]s_pulled = %[2]s;", vector, net)
				element += "_pulled"
			}
			if p.dir != guest.Input {
				declarations = append(declarations, fmt.Sprintf("output wire %s %s", vector, outName(flat)))
				fmt.Fprintf(&nets, " assign %s = %s;", outName(flat), element)
			}
			flat++
		}
		nets.WriteString("\n")
		connections = append(connections, fmt.Sprintf(`.\%s (%s)`, p.name, net))
	}
	for _, parameter := range parameters {
		name, value, _ := strings.Cut(parameter, "=")
		overrides = append(overrides, fmt.Sprintf(`.\%s (%s)`, name, value))
	}
	// The instance has the module's name, so that hierarchical names that start at the top still work.
	return fmt.Sprintf("`timescale 1ns/1ps\nmodule %s(%s);\n%s\\%s #(%s) \\%[4]s (\n%[6]s);\nendmodule\n",
		wrapperModule, strings.Join(declarations, ", "), &nets, top.name, strings.Join(overrides, ", "), strings.Join(connections, ",\n"))
}

// driver connects an input. On an inout it only ever pulls low.
func driver(p port, net, input string) (text string) {
	switch {
	case p.dir == guest.Input:
		return fmt.Sprintf(" assign %s = %s;", net, input)
	case p.packed.size() == 1:
		return fmt.Sprintf(" assign %s = %s ? 1'bz : 1'b0;", net, input)
	}
	for bit := range p.packed.size() {
		text += fmt.Sprintf(" assign %s[%d] = %s[%[2]d] ? 1'bz : 1'b0;", net, bit, input)
	}
	return text
}
