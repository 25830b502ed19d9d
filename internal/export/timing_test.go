package export

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/generate"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Lock-step writes a waveform only for a failure, so each script ends with a false claim.
func TestEveryEdgeIsWhereLockStepHasIt(t *testing.T) {
	t.Parallel()
	chip, err := ref.LoadChip("lc75853")
	if err != nil {
		t.Fatal(err)
	}
	scripts := []string{readFile(t, testdata(t, "host.tb"))}
	for n := range map[bool]int{false: 3, true: 100}[soak] {
		scripts = append(scripts, generate.Script(chip, generate.Seed(1, n)))
	}
	for n, text := range scripts {
		dir := t.TempDir()
		bench := writeFile(t, dir, "claim.tb", text+"\nread\nexpect keys KD2 KD9 KD16 KD23\n")
		settings := cosim.Settings{Chip: chip.Name, Bench: []string{bench}, Out: dir}
		failure := lockStep(t, settings).Tests[0]
		if failure.Mismatch == nil {
			t.Fatalf("script %d: %s %s", n, failure.Verdict, failure.Error)
		}
		settings.Sources = []string{testenv.Root(t, "hdl")}
		dump, _ := icarus.simulate(t, settings)
		names := []string{"por_n", "ce", "cl", "di", "ki1", "ki2", "ki3", "ki4", "ki5"}
		want, got := edges(t, filepath.Join(dir, failure.Waveform), names...), edges(t, dump, "por_n", "ce", "cl", "di", "ki")
		for column, name := range names[4:] {
			for _, e := range got["ki"] {
				got[name] = append(got[name], edge{e.Picoseconds, e.Value[4-column:][:1]})
			}
			got[name] = slices.CompactFunc(got[name], func(a, b edge) bool { return a.Value == b.Value })
		}
		for _, name := range names {
			// The waveform opens with every pin's level, and ends soon after the failure.
			outside := func(e edge) bool {
				return e.Picoseconds <= want["ce"][0].Picoseconds || e.Picoseconds > failure.Mismatch.TimePs
			}
			inside := slices.DeleteFunc(slices.Clone(want[name]), outside)
			if n == 0 && len(inside) < 2 {
				t.Errorf("%s changes only %d times in lock-step's waveform", name, len(inside))
			}
			wantSameEdges(t, name, inside, slices.DeleteFunc(got[name], outside))
		}
	}
}

// The stub is no chip, so many expectations fail and many waits run out, and the hosts must agree on those too.
func TestVHDLHostIsTheVerilogHost(t *testing.T) {
	t.Parallel()
	names := []string{"por_n", "ce", "cl", "di", "ki", "seg", "com", "ks", "dout"}
	message := regexp.MustCompile(`cosim: .*`)
	suite := cosim.Settings{Tests: []string{"ghost-keys", "chords", "keys-and-vdet", "wake-by-key", "random-*"}, Random: 5}
	if soak {
		suite = cosim.Settings{Random: 100}
	}
	for _, settings := range []cosim.Settings{{Bench: []string{testdata(t, "host.tb")}}, suite} {
		settings.Chip, settings.Parameters, settings.Sources = "lc75853", []string{"PINS=42"}, []string{testdata(t, "stub.v")}
		dump, output := icarus.simulate(t, settings)
		want, wantMessages := edges(t, dump, names...), message.FindAllString(output, -1)
		if settings.Random > 0 && !strings.Contains(output, "expected keys KD") {
			t.Errorf("no expectation failed:\n%s", output)
		}
		settings.Sources = []string{testdata(t, "stub.vhd")}
		for _, sim := range []simulator{ghdl, ghdl93} {
			dump, output := sim.simulate(t, settings)
			got := edges(t, dump, names...)
			for _, name := range names {
				wantSameEdges(t, name, want[name], got[name])
			}
			if diff := cmp.Diff(wantMessages, message.FindAllString(output, -1)); diff != "" {
				t.Errorf("messages (-Verilog +VHDL):\n%s", diff)
			}
		}
	}
}
