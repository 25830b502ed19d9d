package mutate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// workspace is a temporary folder in which Yosys runs.
type workspace string

func (w workspace) path(name string) string { return filepath.Join(string(w), name) }

func (w workspace) write(name, text string) error {
	return os.WriteFile(w.path(name), []byte(text), 0o666)
}

func (w workspace) read(name string) (string, error) {
	text, err := os.ReadFile(w.path(name))
	return strings.ReplaceAll(string(text), "\r\n", "\n"), err
}

// yosys runs a script. No pass that we use starts another program, so ending Yosys leaves nothing behind.
func (w workspace) yosys(ctx context.Context, name, script string) error {
	if err := w.write(name+".ys", script); err != nil {
		return err
	}
	command := exec.CommandContext(ctx, "yosys", "-q", "-q", "-s", name+".ys")
	command.Dir, command.WaitDelay = string(w), time.Second
	output, err := command.CombinedOutput()
	if err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	for line := range strings.Lines(string(output)) {
		if strings.Contains(line, "ERROR: ") {
			return errors.New(strings.TrimSpace(strings.Replace(line, "ERROR: ", "", 1)))
		}
	}
	return fmt.Errorf("yosys: %w", err)
}

func yosysVersion(ctx context.Context) (string, error) {
	output, err := exec.CommandContext(ctx, "yosys", "-V").Output()
	if err != nil {
		return "", cmp.Or(ctx.Err(), fmt.Errorf("mutation needs Yosys (%w); on Debian or Ubuntu run `sudo apt-get install yosys`, on macOS `brew install yosys`", err))
	}
	return strings.TrimSpace(string(output)), nil
}

const (
	netlistModule = "cosim_netlist"
	loadNetlist   = "read_rtlil netlist.il\n"
)

// flattenCommands leave one module of word-wide cells, without constant or unused logic.
const flattenCommands = `rename -top ` + netlistModule + `
proc
delete t:$assert t:$assume t:$cover t:$check t:$print
setattr -mod -unset keep_hierarchy
setattr -unset keep_hierarchy
# Or every cell would also carry the place of each instance above it.
setattr -unset src * %C
tribuf
flatten
delete t:$scopeinfo
# A released net reads 1, as on the board. This comes before opt, which takes z for don't-care.
tribuf -merge
techmap -map pullup.v t:$tribuf
deminout
opt -mux_undef
memory
# The simulator and the prover read a $pmux with two selects high in different ways.
techmap -map +/pmux2mux.v t:$pmux
opt -full
wreduce
setundef -one -undriven
opt -full
# The names of cells go into later scripts. mutate -list can wait for ever for a cell with no src.
rename -hide c:*
rename -enumerate -pattern cosim_cell% c:*
setattr -set src "none" c:* a:src %d
write_rtlil netlist.il
scc -set_attr loop yes
write_json netlist.json
`

const pullUpMap = `module \$tribuf (A, EN, Y);
parameter WIDTH = 1;
input [WIDTH-1:0] A;
input EN;
output [WIDTH-1:0] Y;
assign Y = EN ? A : {WIDTH{1'b1}};
endmodule
`

// elaborate turns the design into the netlist that later scripts load.
func (w workspace) elaborate(ctx context.Context, d *design) (*netlist, error) {
	s, err := w.stage(d)
	if err == nil {
		err = w.write("pullup.v", pullUpMap)
	}
	if err != nil {
		return nil, err
	}
	err = w.yosys(ctx, "elaborate", s.readCommands(false)+flattenCommands)
	// A .v file may use SystemVerilog, or may use its keywords as names.
	if err != nil && w.yosys(ctx, "elaborate", s.readCommands(true)+flattenCommands) != nil {
		return nil, fmt.Errorf("the design is more than Yosys can read: %s\nYosys takes synthesisable Verilog and a part of SystemVerilog; "+
			"put simulation-only code under `ifndef SYNTHESIS, or convert the sources with sv2v", stagedName.ReplaceAllStringFunc(err.Error(), s.userPath))
	}
	return readNetlist(s)
}
