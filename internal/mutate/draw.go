package mutate

import (
	"context"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// change is a mutation as Yosys knows it.
type change struct {
	mode, cell, port string
	bit              int
	other            int  // the bit of the same port that a cnot mode looks at
	initial          byte // '0', '1' or 'x' if the bit is a register's output
}

var listedChange = regexp.MustCompile(`^mutate -mode (inv|const[01]|cnot[01]) -module \w+ -cell (\w+) -port (\w+) -portbit (\d+)(?: -ctrlbit (\d+))?`)

// command returns the Yosys commands that make the change, with any further options.
func (c change) command(options string) string {
	text := fmt.Sprintf("mutate %s -mode %s -module %s -cell %s -port %s -portbit %d -ctrlbit %d\n", options, c.mode, netlistModule, c.cell, c.port, c.bit, c.other)
	if c.initial != 0 {
		// The register now drives a new wire, and Yosys leaves its initial value behind on the old one.
		text += fmt.Sprintf("setattr -set init 1'b%c c:%s %%x:+[Q] w:$auto$mutate* %%i a:init %%d\n", c.initial, c.cell)
	}
	return text
}

// draw has Yosys sample mutations evenly over cells, wires and source lines.
func (w workspace) draw(ctx context.Context, n *netlist, count int, seed uint64) (mutants []Mutant, err error) {
	// Yosys also offers to hold a constant at the value that it has. The spares replace those.
	script := fmt.Sprintf("%smutate -list %d -seed %d -o changes.txt\n", loadNetlist, count+count/2+20, seed%math.MaxInt32)
	if err := w.yosys(ctx, "draw", script); err != nil {
		return nil, err
	}
	list, err := w.read("changes.txt")
	if err != nil {
		return nil, err
	}
	for line := range strings.Lines(list) {
		c, ok := n.parseChange(line)
		if !ok {
			return nil, fmt.Errorf("this Yosys lists mutations in an unknown form, %q; Yosys 0.23 is known to work", line)
		}
		bit := n.cells[c.cell].Connections[c.port][c.bit]
		if isNoChange := c.mode == "const0" && bit == constantZero || c.mode == "const1" && bit == constantOne; !isNoChange && len(mutants) < count {
			m := n.describe(c)
			m.ID = len(mutants) + 1
			mutants = append(mutants, m)
		}
	}
	if mutants == nil {
		return nil, errors.New("the design has no logic to mutate; check --top, and what `ifdef SYNTHESIS leaves of it")
	}
	return mutants, nil
}

func (n *netlist) parseChange(line string) (c change, ok bool) {
	match := listedChange.FindStringSubmatch(line)
	if match == nil || n.cells[match[2]] == nil {
		return c, false
	}
	c = change{mode: match[1], cell: match[2], port: match[3]}
	c.bit, _ = strconv.Atoi(match[4])
	c.other, _ = strconv.Atoi(match[5])
	return c, max(c.bit, c.other) < len(n.cells[c.cell].Connections[c.port])
}
