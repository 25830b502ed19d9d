package export

import (
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/internal/wavefile"
	"github.com/lcdcosim/lcdcosim/vcd"
)

// soak widens the tests to the whole suite and every fault, which takes minutes.
var soak = os.Getenv("COSIM_SOAK") != ""

// simulator is one of the recipes that a testbench comes with.
type simulator struct {
	tools  []string
	bench  string
	recipe int
	edits  []string // pairs of old and new text for the commands
}

var (
	icarus    = simulator{tools: []string{"iverilog", "vvp"}, bench: "tb.v"}
	verilator = simulator{[]string{"verilator", "g++", "make"}, "tb.v", 1, []string{"--binary", "--binary -MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0'"}}
	ghdl      = simulator{tools: []string{"ghdl"}, bench: "tb.vhd"}
	ghdl93    = simulator{[]string{"ghdl"}, "tb.vhd", 0, []string{"--std=08 -frelaxed -fsynopsys", "--std=93"}}
)

// simulate exports a testbench and runs its own commands. It returns the dump's path and what was printed.
func (sim simulator) simulate(t *testing.T, settings cosim.Settings) (dump, output string) {
	t.Helper()
	testenv.Need(t, append(sim.tools, "sh")...)
	dir := t.TempDir()
	bench, err := Generate(t.Context(), &settings, Options{File: filepath.Join(dir, sim.bench)})
	if err != nil {
		t.Fatal(err)
	}
	writeFile(t, dir, sim.bench, string(bench.Text))
	commands := strings.NewReplacer(sim.edits...).Replace(strings.Join(bench.Recipes[sim.recipe].Commands, "\n"))
	shell := exec.CommandContext(t.Context(), "sh", "-ec", commands)
	shell.Dir = dir
	printed, err := shell.CombinedOutput()
	if err != nil {
		t.Fatalf("%s\n%s%v", commands, printed, err)
	}
	return filepath.Join(dir, "dump.vcd"), string(printed)
}

func writeFile(t *testing.T, dir, name, text string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func readFile(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func testdata(t *testing.T, name string) string {
	return testenv.Root(t, "internal", "export", "testdata", name)
}

func needToolchain(t *testing.T) {
	t.Helper()
	if hdlbuild.Available() != nil {
		testenv.Missing(t, "Verilator and clang")
	}
}

// quickTests are a few short ones from each part of the suite.
func quickTests() []string {
	if soak {
		return nil
	}
	return []string{"idle-levels-and-speeds", "short-transfer", "inh-keeps-data", "ghost-keys", "wake-by-key", "reset-outlasts-other-transfers"}
}

func check(t *testing.T, dump string, settings cosim.Settings) cosim.Test {
	t.Helper()
	report, err := cosim.Check(t.Context(), dump, settings)
	if err != nil {
		t.Fatal(err)
	}
	if report.Error != "" {
		t.Fatal(report.Error)
	}
	return report.Tests[0]
}

// wantPass also wants most of the dump judged, since a testbench that did nothing would pass too.
func wantPass(t *testing.T, dump string, settings cosim.Settings) {
	t.Helper()
	if test := check(t, dump, settings); test.Verdict != cosim.Pass || test.JudgedPercent < 50 || test.Cycles < 1000 {
		t.Errorf("%s, %.0f%% judged of %d cycles\n%s", test.Verdict, test.JudgedPercent, test.Cycles, test.Message())
	}
}

func lockStep(t *testing.T, settings cosim.Settings) *cosim.Report {
	t.Helper()
	settings.ShrinkTime = "0"
	report, err := cosim.Run(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

type edge struct {
	Picoseconds int64
	Value       string
}

// edges returns the changes of the first variable of each name, with only the last value of each instant.
func edges(t *testing.T, path string, names ...string) map[string][]edge {
	t.Helper()
	file, err := wavefile.Open(t.Context(), path, wavefile.Options{})
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	femtoseconds, err := file.Tick()
	if err != nil {
		t.Fatal(err)
	}
	vars, wanted := file.Header().Vars, map[int]vcd.Var{}
	for _, name := range names {
		n := slices.IndexFunc(vars, func(v vcd.Var) bool { return strings.EqualFold(v.Name, name) })
		if n < 0 {
			t.Fatalf("%s has no %s", path, name)
		}
		wanted[vars[n].Signal] = vars[n]
	}
	all := map[string][]edge{}
	for {
		change, err := file.Next()
		if errors.Is(err, io.EOF) {
			return all
		} else if err != nil {
			t.Fatal(err)
		}
		v, ok := wanted[change.Signal]
		if !ok {
			continue
		}
		name := strings.ToLower(v.Name)
		e, list := edge{change.Time * femtoseconds / 1000, string(vcd.Extend(nil, change.Value, v.Width))}, all[name]
		if n := len(list) - 1; n >= 0 && list[n].Picoseconds == e.Picoseconds {
			list = list[:n]
		}
		if n := len(list) - 1; n < 0 || list[n].Value != e.Value {
			list = append(list, e)
		}
		all[name] = list
	}
}

func wantSameEdges(t *testing.T, name string, want, got []edge) {
	t.Helper()
	for n := range min(len(want), len(got)) {
		if want[n] != got[n] {
			t.Errorf("%s: change %d is %v, want %v", name, n, got[n], want[n])
			return
		}
	}
	if len(want) != len(got) {
		t.Errorf("%s changes %d times, want %d", name, len(got), len(want))
	}
}
