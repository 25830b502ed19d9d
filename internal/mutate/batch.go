package mutate

import (
	"context"
	"fmt"
	"maps"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
)

// selectorPort picks a batch's mutant by its ID. Zero picks none.
const selectorPort = "cosim_mutant"

// holdSelector reads the port once. Logic that depends on an input is evaluated whenever any input changes.
const holdSelector = `reg [15:0] cosim_held;
initial cosim_held = ` + selectorPort + `;
assign cosim_selected = cosim_held;
endmodule
`

// batch is the netlist built with some mutants in it.
type batch struct {
	module *guest.Module
	board  lockstep.Board
}

func (w workspace) build(ctx context.Context, board lockstep.Board, mutants []*Mutant) (*batch, error) {
	name := "unmutated"
	script := loadNetlist + "opt_clean -purge\nadd -wire cosim_selected 16\nadd -input " + selectorPort + " 16\n"
	for _, m := range mutants {
		name = fmt.Sprint("batch", m.ID)
		script += m.change.command(fmt.Sprint("-ctrl cosim_selected 16 ", m.ID))
	}
	file := name + ".v"
	if err := w.yosys(ctx, name, script+"write_verilog -noattr "+file+"\n"); err != nil {
		return nil, err
	}
	text, err := w.read(file)
	if err == nil {
		err = w.write(file, strings.TrimSuffix(strings.TrimSpace(text), "endmodule")+holdSelector)
	}
	if err != nil {
		return nil, err
	}
	built, err := hdlbuild.Build(ctx, hdlbuild.Design{Sources: []string{w.path(file)}, Top: netlistModule, Chip: board.Chip.Name})
	if err != nil {
		return nil, fmt.Errorf("building Yosys's netlist: %w", err)
	}
	module, err := guest.Load(ctx, built.Wasm)
	return &batch{module, board}, err
}

// mount wires the batch up as one of its mutants.
func (b *batch) mount(id int) (*lockstep.Clone, error) {
	board := b.board
	board.Pins.Ties = map[string]uint64{selectorPort: uint64(id)}
	maps.Copy(board.Pins.Ties, b.board.Pins.Ties)
	return lockstep.Mount(b.module, board)
}
