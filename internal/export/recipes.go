package export

import (
	"cmp"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/export/header"
	"github.com/lcdcosim/lcdcosim/internal/shell"
)

// Recipe is the shell commands that make the dump with one simulator.
type Recipe struct {
	Simulator string
	Commands  []string
}

// job is what a simulator has to be told.
type job struct {
	settings   *config.Settings
	sources    []string
	bench, vcd string
	wiring     *wiring
}

// asOperand keeps a file's name from passing for an option.
func asOperand(path string) string {
	if strings.HasPrefix(path, "-") || strings.HasPrefix(path, "+") {
		return "./" + path
	}
	return path
}

// files stands a name in for sources that were not given.
func (j job) files(ending string) (words []string) {
	for _, list := range j.settings.FileLists {
		words = append(words, "-f", list)
	}
	for _, source := range j.sources {
		words = append(words, asOperand(source))
	}
	if words == nil {
		return []string{asOperand(cmp.Or(j.settings.Top, j.wiring.board.Chip.Name) + ending)}
	}
	return words
}

var mixedLanguages = []Recipe{{Simulator: "The clone is not all in this language, so use a simulator that has both."}}

func (v verilog) recipes(j job) []Recipe {
	if slices.ContainsFunc(j.sources, header.IsVHDL) {
		return mixedLanguages
	}
	icarus := []string{"iverilog", "-g2012", "-s", benchName, "-o", benchName + ".vvp"}
	verilator := []string{"verilator", "--binary", "--timing", "--trace", "-Wno-fatal", "-Wno-lint", "--top-module", benchName}
	// A port named `do` shows that the clone is not SystemVerilog.
	if slices.ContainsFunc(j.wiring.ports, func(p header.Port) bool { return slices.Contains(laterKeywords, p.Name) }) &&
		!slices.ContainsFunc(j.sources, func(path string) bool { return strings.EqualFold(filepath.Ext(path), ".sv") }) {
		icarus[1], verilator = "-g2005", append(verilator, "+1364-2005ext+v")
	}
	if ports := len(j.wiring.ports); ports > len(j.wiring.Connections) {
		verilator = append(verilator, "--trace-max-array", strconv.Itoa(ports))
	}
	var design []string
	for _, define := range j.settings.Defines {
		design = append(design, "-D"+define)
	}
	for _, dir := range j.settings.IncludeDirs {
		design, icarus = append(design, "-I"+dir), append(icarus, "-y", dir)
	}
	// The testbench goes first, so that sources without a timescale inherit its picoseconds and not a default of seconds.
	design = slices.Concat(design, []string{asOperand(j.bench)}, j.files(v.ending()))
	return []Recipe{
		{"With Icarus Verilog:", []string{shell.Join(append(icarus, design...)...), "vvp -n " + benchName + ".vvp"}},
		{"With Verilator:", []string{shell.Join(append(verilator, design...)...), "obj_dir/V" + benchName}},
	}
}

func (v vhdl) recipes(j job) []Recipe {
	files := j.files(v.ending())
	if slices.ContainsFunc(files, func(path string) bool { return !header.IsVHDL(path) }) {
		return mixedLanguages
	}
	var signals []string
	for _, name := range j.wiring.Pins.Names {
		signals = append(signals, "/"+benchName+"/"+name)
	}
	if j.wiring.Mapped {
		signals = append(signals, "/"+benchName+"/ports/*")
	}
	const flags = " --std=08 -frelaxed -fsynopsys "
	return []Recipe{{"With GHDL (--std=93 does as well):", []string{
		"ghdl -i" + flags + shell.Join(append(files, asOperand(j.bench))...),
		"ghdl -m" + flags + benchName,
		shell.Join(append([]string{"printf", `%s\n`, "$ version 1.1"}, signals...)...) + " > " + benchName + ".opt",
		"ghdl -r" + flags + shell.Join(benchName, "--read-wave-opt="+benchName+".opt", "--vcd="+j.vcd),
	}}}
}

func checkCommand(s *config.Settings, opts Options) string {
	words := []string{"cosim", "check", "--chip", s.Chip}
	if s.Clock != "" {
		words = append(words, "--clock", s.Clock)
	}
	if s.OscDivide > 0 {
		words = append(words, "--osc-divide", strconv.Itoa(s.OscDivide))
	}
	return shell.Join(slices.Concat(words, opts.CheckFlags, []string{asOperand(opts.VCD)})...)
}
