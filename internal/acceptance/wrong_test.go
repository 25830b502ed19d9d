package acceptance

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

const (
	randomBatch    = 20
	randomBatches  = 100
	maxShrunkLines = 12
)

func TestPlantedFaults(t *testing.T) {
	needToolchain(t)
	for _, fault := range slices.Concat(testenv.LoadFaults(t, "bundled"), testenv.LoadFaults(t, "examples")) {
		t.Run(fault.Name, func(t *testing.T) {
			t.Parallel()
			dir := fault.Plant(t)
			settings := cosim.Settings{Chip: fault.Chip, Sources: []string{dir}}
			if fault.Example != "" {
				settings = settingsIn(t, dir)
			}
			t.Run("suite", func(t *testing.T) {
				settings := settings
				settings.ShrinkTime = "0"
				wantFailAt(t, run(t, settings), fault.Pins)
			})
			t.Run("random", func(t *testing.T) { catchAndShrink(t, settings) })
		})
	}
}

func catchAndShrink(t *testing.T, settings cosim.Settings) {
	random := settings
	// The budget is no part of the test: it only has to be out of a loaded machine's reach.
	random.Tests, random.Random, random.ShrinkTime = []string{"random-*"}, randomBatch, "10m"
	for random.Seed = 1; random.Seed <= randomBatches; random.Seed++ {
		report := run(t, random)
		if report.Verdict == cosim.Pass {
			continue
		}
		wantFailAt(t, report, ".")
		first := report.Problems()[0][0]
		lines := strings.Count(first.Shrunk.Text, "\n")
		t.Logf("caught within %d tests, and shrunk to %d lines", random.Seed*randomBatch, lines)
		if lines > maxShrunkLines {
			t.Errorf("the shrunk script has %d lines:\n%s", lines, first.Shrunk.Text)
		}
		settings.Bench, settings.ShrinkTime = []string{filepath.Join(t.TempDir(), "shrunk.tb")}, "0"
		if err := os.WriteFile(settings.Bench[0], []byte(first.Shrunk.Text), 0o666); err != nil {
			t.Fatal(err)
		}
		if again := run(t, settings).Tests[0].Mismatch; again == nil || !again.SameCause(first.Mismatch) {
			t.Errorf("the shrunk script does not fail in the same way:\n%s\n%+v", first.Message(), again)
		}
		return
	}
	t.Errorf("%d random tests miss the fault", randomBatch*randomBatches)
}
