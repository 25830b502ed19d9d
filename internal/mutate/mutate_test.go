package mutate

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

// cmd/cosim/testdata/script/mutate.txtar has a whole run.

func TestMissingYosysNamesTheRemedy(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	if _, err := Run(t.Context(), Options{Mutants: 1}); err == nil || !strings.Contains(err.Error(), "apt-get install yosys") {
		t.Errorf("got %v", err)
	}
}

const comparator = `module top(input clk, rst, en, input [1:0] a, output reg q);
  wire match = a == 2'b01;
  always @(posedge clk or posedge rst) if (rst) q <= 0; else if (en) q <= match;
endmodule`

// A comparison with 01 cannot see a fault in one bit while the other bit is wrong. Every other fault shows.
func TestOnlyHarmlessMutantsAreProvedEquivalent(t *testing.T) {
	testenv.Need(t, "yosys")
	work := workspace(t.TempDir())
	netlist, err := work.elaborate(t.Context(), &design{
		top: "top", inputs: inputs{files: []string{"top.v"}}, read: func(string) ([]byte, error) { return []byte(comparator), nil },
	})
	if err != nil {
		t.Fatal(err)
	}
	var mutants []*Mutant
	for name, c := range netlist.cells {
		for port, bits := range c.Connections {
			for bit := range bits {
				for _, mode := range []string{"inv", "const0", "const1", "cnot0", "cnot1"} {
					if bits[bit].isConstant() || len(bits) == 1 && strings.HasPrefix(mode, "cnot") {
						continue
					}
					m := netlist.describe(change{mode: mode, cell: name, port: port, bit: bit, other: len(bits) - 1 - bit})
					m.ID = len(mutants) + 1
					mutants = append(mutants, &m)
				}
			}
		}
	}
	proved, err := work.proveEquivalent(t.Context(), mutants)
	if err != nil {
		t.Fatal(err)
	}
	var got []string
	for i, m := range mutants {
		if proved[i] {
			got = append(got, m.Place()+" "+m.Signal+" "+m.Mutation)
		}
	}
	slices.Sort(got)
	if want := []string{"top.v:2 a[0] inverted while a[1] is 1", "top.v:2 a[1] inverted while a[0] is 0"}; !slices.Equal(got, want) {
		t.Errorf("of %d mutants, proved %q, want %q", len(mutants), got, want)
	}
	if !slices.ContainsFunc(mutants, func(m *Mutant) bool { return m.Signal == "clk" }) {
		t.Error("no mutant of the clock was tried")
	}
}

func TestOrderPrefersNewCoverageForItsLength(t *testing.T) {
	test := func(name string, cycles int64, covered ...bool) trial {
		return trial{regress.Case{Name: name}, cycles, covered}
	}
	screening, rest := order([]trial{
		test("long-repeat", 900, true, false, false), test("slow-rare", 500, false, false, true),
		test("short-repeat", 8, true, false, false), test("broad", 10, true, true, false),
	})
	var got []string
	for _, c := range slices.Concat(screening, []regress.Case{{Name: "|"}}, rest) {
		got = append(got, c.Name)
	}
	if want := "broad slow-rare | short-repeat long-repeat"; strings.Join(got, " ") != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestScoreCountsHangsAndEverySurvivor(t *testing.T) {
	chip := Chip{Mutants: []Mutant{{Fate: Killed}, {Fate: Killed}, {Fate: Hung}, {Fate: Survived}, {Fate: Equivalent}}}
	if chip.sum(); chip.Score != 75 || chip.RawScore != 60 {
		t.Errorf("score %v and raw score %v, want 75 and 60", chip.Score, chip.RawScore)
	}
}

func TestSoakSuiteKillsMutantsOfEveryBundledClone(t *testing.T) {
	if os.Getenv("COSIM_SOAK") == "" {
		t.Skip("takes minutes: run `make soak`")
	}
	testenv.Need(t, "yosys", "verilator", "clang")
	report, err := Run(t.Context(), Options{Mutants: DefaultMutants})
	if err != nil {
		t.Fatal(err)
	}
	if len(report.Chips) != 5 {
		t.Errorf("mutated %d chips", len(report.Chips))
	}
	for _, chip := range report.Chips {
		t.Logf("%s: %.1f%% of %d", chip.Name, chip.Score, chip.Counted())
		if chip.Counted() < 300 || chip.Score < 95 {
			t.Errorf("%s: want 95%% of at least 300", chip.Name)
		}
	}
}
