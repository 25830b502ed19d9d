package cosim_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/report"
	"github.com/lcdcosim/lcdcosim/ref"
)

// wrongChip is a description that the bundled LC75853N does not meet: its request comes 3T later.
func wrongChip(t *testing.T) string {
	chip, _ := ref.LoadChip("lc75853")
	path := filepath.Join(t.TempDir(), "late.toml")
	if err := os.WriteFile(path, []byte(strings.Replace(chip.Description, "request = 615", "request = 618", 1)), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func run(t *testing.T, settings cosim.Settings) *cosim.Report {
	t.Helper()
	r, err := cosim.Run(t.Context(), settings)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func TestResultsDependOnNeitherJobsNorShards(t *testing.T) {
	for _, chip := range []string{"", wrongChip(t)} {
		settings := cosim.Settings{Chip: chip, Random: 10, Seed: 5, Jobs: 1, ShrinkTime: "10m", Out: t.TempDir()}
		whole := run(t, settings)
		var dirs []string
		for shard := 1; shard <= 4; shard++ {
			settings.Shard, settings.Jobs, settings.Out = fmt.Sprint(shard, "/4"), 3, t.TempDir()
			run(t, settings)
			dirs = append(dirs, settings.Out)
		}
		merged, err := report.Merge(dirs, t.TempDir())
		if err != nil {
			t.Fatal(err)
		}
		ignore := cmp.Options{cmpopts.IgnoreFields(cosim.Report{}, "Seconds"), cmpopts.IgnoreFields(cosim.Test{}, "Seconds"), cmpopts.EquateEmpty()}
		if diff := cmp.Diff(whole, merged, ignore); diff != "" {
			t.Errorf("chip %q:\n%.2000s", chip, diff)
		}
	}
}

func TestAllowancesMoveTheVerdict(t *testing.T) {
	for _, c := range []struct {
		settings cosim.Settings
		check    string // empty for a pass
	}{
		{cosim.Settings{Chip: wrongChip(t)}, "request-time"},
		{cosim.Settings{Chip: wrongChip(t), Allowances: cosim.Allowances{RequestTime: "3T"}}, ""},
		{cosim.Settings{Allowances: cosim.Allowances{ScanStart: "2T"}}, "scan-start"},
		{cosim.Settings{Allowances: cosim.Allowances{NewData: "2T"}}, "segment-level"},
		{cosim.Settings{Allowances: cosim.Allowances{HalfLevel: "VLCD1"}}, "common-level"},
		{cosim.Settings{Allowances: cosim.Allowances{KeysControl: "2T"}}, "standby-level"},
		{cosim.Settings{Allowances: cosim.Allowances{GlassControl: "2T"}}, "display-off"},
		// The bundled clone fits these tight ones.
		{cosim.Settings{Random: 100, Allowances: cosim.Allowances{
			FramePhase: "com1", NewData: "3T", GlassControl: "3T", KeysControl: "3T", ScanStart: "3T", RequestTime: "0T",
			KISample: "10%", LateRelease: "none", SA: "scan-start", DODelay: "0", HalfLevel: "VLCD2", Skew: "0.1T",
		}}, ""},
	} {
		if c.settings.ShrinkTime = "0"; c.settings.Chip == "" {
			c.settings.Chip = "lc75853"
		}
		r := run(t, c.settings)
		found := false
		for _, cause := range r.Causes {
			found = found || cause.Check == c.check
		}
		if c.check == "" && r.Verdict != cosim.Pass {
			t.Errorf("%+v: %s\n%s", c.settings.Allowances, r.Problems()[0][0].Name, r.Problems()[0][0].Message())
		} else if c.check != "" && !found {
			t.Errorf("%+v: causes %+v, want %s", c.settings.Allowances, r.Causes, c.check)
		}
	}
}

type spy struct {
	*testing.T
	messages []string
}

func (s *spy) Errorf(format string, args ...any) {
	s.messages = append(s.messages, fmt.Sprintf(format, args...))
}

func TestVerifyFailsTheTest(t *testing.T) {
	s := &spy{T: t}
	cosim.Verify(s, cosim.Settings{Chip: wrongChip(t), Tests: []string{"every-key"}})
	if len(s.messages) != 1 || !strings.Contains(s.messages[0], "the request is due 618T") {
		t.Errorf("got %q", s.messages)
	}
}

func TestCancelStopsARun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	done := 0
	_, err := cosim.Run(ctx, cosim.Settings{Chip: "pt6523", Random: 5000}, cosim.WithProgress(func(n, _ int, _ *cosim.Test) {
		done = n
		cancel()
	}))
	if !errors.Is(err, context.Canceled) || done != 1 {
		t.Errorf("got %v after %d tests", err, done)
	}
}

func TestVersion1FilesStillOpen(t *testing.T) {
	settings, err := cosim.LoadSettings(filepath.Join("..", "testdata", "v1", "cosim.toml"))
	if err != nil {
		t.Fatal(err)
	}
	cosim.Verify(t, settings)
}
