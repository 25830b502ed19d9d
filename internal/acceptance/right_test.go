package acceptance

import (
	"path/filepath"
	"testing"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/hdl"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
	"github.com/lcdcosim/lcdcosim/ref"
)

func TestSuiteJudgesAndCoversEveryChip(t *testing.T) {
	report := run(t, cosim.Settings{})
	wantPass(t, report)
	if len(report.Chips) != 5 {
		t.Fatalf("ran %d chips", len(report.Chips))
	}
	for _, chip := range report.Chips {
		if chip.JudgedPercent < 90 {
			t.Errorf("%s: %g%% of pin-cycles judged, want 90%%", chip.Name, chip.JudgedPercent)
		}
		if bins := len(mustChip(t, chip.Name).Bins()); chip.Coverage.Hit != bins {
			t.Errorf("%s: %d of %d bins hit", chip.Name, chip.Coverage.Hit, bins)
		}
	}
}

func mustChip(t *testing.T, name string) *ref.Chip {
	chip, err := ref.LoadChip(name)
	if err != nil {
		t.Fatal(err)
	}
	return chip
}

func TestBundledClonesPass(t *testing.T) {
	for _, profile := range []string{config.Datasheet, config.Exact} {
		for _, fosc := range []string{"19kHz", "100kHz"} {
			wantPass(t, run(t, cosim.Settings{Profile: profile, Fosc: fosc, Random: 60, Seed: 1}))
		}
	}
}

func TestBundledClonesAreUpToDate(t *testing.T) {
	sources, _ := filepath.Glob(testenv.Root(t, "hdl", "*.v"))
	for _, chip := range ref.Chips() {
		wasm, _ := hdl.Module(chip.Name)
		info, err := guest.ReadInfo(wasm)
		if err != nil {
			t.Fatalf("%s: %v", chip.Name, err)
		}
		want, err := hdlbuild.SourceHash(hdlbuild.Design{Sources: sources, Chip: chip.Name})
		if err != nil {
			t.Fatal(err)
		}
		if info.SourceHash != want {
			t.Errorf("hdl/wasm/%s.wasm is older than the RTL or the harness: run `make wasm`", chip.Name)
		}
	}
}

// limit is an example with its freedoms set near, or just past, their allowances.
type limit struct {
	Name, Example, Verdict, What, Pins string
	Parameters                         []string
}

// limits returns the cases of testdata/limits.toml, and every example as it stands.
func limits(t *testing.T) []limit {
	var file struct{ Case []limit }
	testenv.LoadTOML(t, &file, "limits.toml")
	examples, _ := filepath.Glob(testenv.Root(t, "hdl", "examples", "*", config.FileName))
	for _, path := range examples {
		name := filepath.Base(filepath.Dir(path))
		file.Case = append(file.Case, limit{Name: name, Example: name, Verdict: "pass"})
	}
	return file.Case
}

func (l limit) settings(t *testing.T) cosim.Settings {
	settings := settingsIn(t, testenv.Root(t, "hdl", "examples", l.Example))
	settings.Parameters, settings.ShrinkTime = append(settings.Parameters, l.Parameters...), "0"
	return settings
}

func TestAllowanceLimits(t *testing.T) {
	needToolchain(t)
	for _, l := range limits(t) {
		t.Run(l.Name, func(t *testing.T) {
			t.Parallel()
			settings := l.settings(t)
			if l.Verdict == "fail" {
				wantFailAt(t, run(t, settings), l.Pins)
				return
			}
			settings.Random = 40
			wantPass(t, run(t, settings))
		})
	}
}

func TestHarmlessEdits(t *testing.T) {
	needToolchain(t)
	for _, edit := range testenv.LoadFaults(t, "harmless") {
		t.Run(edit.Name, func(t *testing.T) {
			t.Parallel()
			wantPass(t, run(t, cosim.Settings{Chip: edit.Chip, Sources: []string{edit.Plant(t)}, Random: 1000, Seed: 3}))
		})
	}
}

func TestSoakNoFalseAlarm(t *testing.T) {
	needSoak(t)
	needToolchain(t)
	for _, profile := range []string{config.Datasheet, config.Exact} {
		t.Run("bundled-"+profile, func(t *testing.T) {
			wantPass(t, run(t, cosim.Settings{Profile: profile, Random: 2000, Seed: 2}))
		})
	}
	for _, l := range limits(t) {
		if l.Verdict == "pass" {
			t.Run(l.Name, func(t *testing.T) {
				settings := l.settings(t)
				settings.Random, settings.Seed, settings.ShrinkTime = 2000, 2, "10s"
				wantPass(t, run(t, settings))
			})
		}
	}
}
