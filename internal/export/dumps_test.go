package export

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/ref"
)

func wantPassUnderBothProfiles(t *testing.T, sim simulator, chip string) {
	dump, output := sim.simulate(t, cosim.Settings{Chip: chip, Sources: []string{testenv.Root(t, "hdl")}, Tests: quickTests()})
	if !strings.Contains(output, "; 0 expectations failed") {
		t.Errorf("the simulator printed:\n%s", output)
	}
	wantPass(t, dump, cosim.Settings{Chip: chip})
	wantPass(t, dump, cosim.Settings{Chip: chip, Profile: "exact"})
}

func TestBundledClonesPass(t *testing.T) {
	t.Parallel()
	for _, chip := range ref.Chips() {
		t.Run("icarus/"+chip.Name, func(t *testing.T) {
			t.Parallel()
			wantPassUnderBothProfiles(t, icarus, chip.Name)
		})
		if soak || chip.Name == "pt6523" {
			t.Run("verilator/"+chip.Name, func(t *testing.T) {
				t.Parallel()
				wantPassUnderBothProfiles(t, verilator, chip.Name)
			})
		}
	}
}

// A dump passes with the example's cosim.toml, and also with nothing but the chip and the clocks.
func TestExamplesPass(t *testing.T) {
	t.Parallel()
	run := func(t *testing.T, sim simulator, example string) {
		t.Parallel()
		settings, err := cosim.LoadSettings(testenv.Root(t, "hdl", "examples", example, "cosim.toml"))
		if err != nil {
			t.Fatal(err)
		}
		if settings.Tests = quickTests(); settings.Clock != "" {
			settings.Tests = []string{"ghost-keys", "keys-and-vdet"} // a fast clock makes the whole suite gigabytes
		}
		if sim.recipe == verilator.recipe {
			settings.Defines = nil // GATE_DELAYS
		}
		dump, _ := sim.simulate(t, settings)
		wantPass(t, dump, settings)
		wantPass(t, dump, cosim.Settings{Chip: settings.Chip, Clock: settings.Clock, OscDivide: settings.OscDivide})
	}
	for _, example := range []string{"async_lc75853", "fpga_pt6584", "mixed_pt6530", "oe_pt6553", "pins_pt6523"} {
		t.Run("icarus/"+example, func(t *testing.T) { run(t, icarus, example) })
		// This one has two clocks and no input that is a clock, where Verilator's dump is most easily upset.
		if soak || example == "mixed_pt6530" {
			t.Run("verilator/"+example, func(t *testing.T) { run(t, verilator, example) })
		}
	}
}

func vhdlPT6523(t *testing.T) string {
	return testenv.Root(t, "hdl", "examples", "vhdl_pt6523", "pt6523.vhd")
}

func TestVHDLExamplePasses(t *testing.T) {
	t.Parallel()
	dump, _ := ghdl.simulate(t, cosim.Settings{Chip: "pt6523", Sources: []string{vhdlPT6523(t)}})
	wantPass(t, dump, cosim.Settings{Chip: "pt6523"})
}

// firstFailure runs lock-step, and returns the shortest test that fails.
func firstFailure(t *testing.T, settings cosim.Settings) cosim.Test {
	t.Helper()
	needToolchain(t)
	failed := slices.DeleteFunc(lockStep(t, settings).Tests, func(test cosim.Test) bool { return test.Verdict != cosim.Fail })
	if len(failed) == 0 {
		t.Fatal("lock-step finds no mismatch")
	}
	return slices.MinFunc(failed, func(a, b cosim.Test) int { return int(a.Cycles - b.Cycles) })
}

func wantSameMismatch(t *testing.T, sim simulator, settings cosim.Settings, want cosim.Test) {
	t.Helper()
	settings.Tests = []string{want.Name}
	dump, _ := sim.simulate(t, settings)
	got := check(t, dump, settings)
	if g, w := got.Mismatch, want.Mismatch; g == nil || g.Pin != w.Pin || g.Cycle != w.Cycle || g.TimePs != w.TimePs || g.Check != w.Check {
		t.Errorf("the dump: %s\n%s\nlock-step, in %s:\n%s", got.Verdict, got.Message(), want.Name, want.Message())
	}
}

func TestFaultsFailWhereLockStepDoes(t *testing.T) {
	t.Parallel()
	for _, fault := range testenv.LoadFaults(t, "bundled") {
		if !soak && !slices.Contains([]string{"do-dips-after-read", "display-bits-swapped", "request-3t-late"}, fault.Name) {
			continue
		}
		t.Run(fault.Name, func(t *testing.T) {
			t.Parallel()
			settings := cosim.Settings{Chip: fault.Chip, Sources: []string{fault.Plant(t)}}
			want := firstFailure(t, settings)
			// These expose registers that were never set, which are random in lock-step and X in Icarus.
			if slices.Contains([]string{"inh-blocks-writes", "inh-spares-commons", "arrived-frames-not-reset"}, fault.Name) {
				settings.Tests = []string{want.Name}
				if dump, _ := icarus.simulate(t, settings); check(t, dump, settings).Verdict != cosim.Fail {
					t.Error("the dump passes")
				}
				return
			}
			wantSameMismatch(t, icarus, settings, want)
			if soak && fault.Name == "do-dips-after-read" {
				wantSameMismatch(t, verilator, settings, want)
			}
		})
	}
}

// VHDL cannot be lock-stepped, so its twin in Verilog stands in.
func TestVHDLFaultsFailWhereLockStepDoes(t *testing.T) {
	t.Parallel()
	plant := func(t *testing.T, path, find, replace string) cosim.Settings {
		text := readFile(t, path)
		if strings.Count(text, find) != 1 {
			t.Fatalf("%s does not have %q exactly once", path, find)
		}
		return cosim.Settings{Chip: "pt6523", Sources: []string{writeFile(t, t.TempDir(), filepath.Base(path), strings.Replace(text, find, replace, 1))}}
	}
	for n, fault := range []struct{ name, verilog, wrongVerilog, vhdl, wrongVHDL string }{
		{"com-order", "d[3*n-half/2]", "d[3*n-2+half/2]", "d(3 * n - half / 2)", "d(3 * n - 2 + half / 2)"},
		{"address-bit", "address == 8'h41", "address[6:0] == 7'h41", "address = OWN_ADDRESS", "address(6 downto 0) = OWN_ADDRESS(6 downto 0)"},
		{"bu-ignored", " || bu", "", " or bu = '1'", ""},
	} {
		if n > 0 && !soak {
			break
		}
		t.Run(fault.name, func(t *testing.T) {
			want := firstFailure(t, plant(t, testdata(t, "pt6523_twin.v"), fault.verilog, fault.wrongVerilog))
			wantSameMismatch(t, ghdl, plant(t, vhdlPT6523(t), fault.vhdl, fault.wrongVHDL), want)
		})
	}
}

// A map that also fits the conventional names must be applied to the clone's ports, and not on top of itself.
func TestMapIsAppliedOnce(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		sim    simulator
		source string
	}{{icarus, testdata(t, "pt6523_twin.v")}, {ghdl, vhdlPT6523(t)}} {
		// Two inversions that cancel: the codes, and then their meaning.
		inverted := []string{"11", "10", "01", "00"}
		for _, pins := range []map[string]string{{"seg": "!seg", "com": "!com"}, {"seg": "!seg", "com": "!com", "ce": "enable"}} {
			text := readFile(t, c.source)
			if pins["ce"] != "" {
				text = wordCE.ReplaceAllString(text, "enable")
			}
			settings := cosim.Settings{Chip: "pt6523", Tests: []string{"bias-and-blanking"}, Pins: pins}
			settings.Sources = []string{writeFile(t, t.TempDir(), filepath.Base(c.source), text)}
			settings.Levels.Seg, settings.Levels.Com = inverted, inverted
			dump, _ := c.sim.simulate(t, settings)
			if wantPass(t, dump, settings); pins["ce"] != "" {
				wantPass(t, dump, cosim.Settings{Chip: "pt6523"})
			}
		}
	}
}

var wordCE = regexp.MustCompile(`\bce\b`)

// Which way an unpacked array runs decides how it connects.
func TestArrayPort(t *testing.T) {
	t.Parallel()
	if !soak {
		t.Skip("takes another Verilator build: set COSIM_SOAK=1")
	}
	wrapper := writeFile(t, t.TempDir(), "arrays.sv", `
module arrays (input osc, inh_n, ce, cl, di, output [1:0] lcd [52:1], output [5:0] com);
  wire [103:0] seg;
  pt6523 core (.*);
  for (genvar n = 1; n <= 52; n++) assign lcd[n] = seg[2*n-1 -: 2];
endmodule`)
	settings := cosim.Settings{
		Chip: "pt6523", Tests: []string{"every-bit"}, Pins: map[string]string{"seg": "lcd[{1..52}]"},
		Sources: []string{wrapper, testdata(t, "pt6523_twin.v")},
	}
	dump, _ := verilator.simulate(t, settings)
	wantPass(t, dump, settings)
	wantPass(t, dump, cosim.Settings{Chip: "pt6523"})
}
