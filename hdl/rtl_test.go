package hdl

import (
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/ref"
)

func TestOtherToolsAcceptTheRTL(t *testing.T) {
	testenv.Need(t, "iverilog", "yosys")
	sources, _ := filepath.Glob("*.v")
	for _, chip := range ref.Chips() {
		t.Run(chip.Name, func(t *testing.T) {
			t.Parallel()
			for _, args := range [][]string{
				{"iverilog", "-g2005", "-Wall", "-t", "null", "-s", chip.Name},
				{"yosys", "-q", "-p", "synth_ice40 -top " + chip.Name + "; check -assert"},
			} {
				if output, err := exec.CommandContext(t.Context(), args[0], append(args[1:], sources...)...).CombinedOutput(); err != nil || len(output) > 0 {
					t.Errorf("%s: %v\n%s", args[0], err, output)
				}
			}
		})
	}
}
