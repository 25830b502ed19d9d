package report_test

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/report"
	"github.com/lcdcosim/lcdcosim/internal/result"
)

// TestFourShardsOfARealRun gets its failures from scripts that expect the wrong key, and so needs no HDL tools.
func TestFourShardsOfARealRun(t *testing.T) {
	dir, script := t.TempDir(), ""
	for key := 1; key <= 5; key++ {
		script += fmt.Sprintf("test key-%d\npower on\nwrite\npress KD%[1]d\nwait request\nread\nexpect keys KD1\n", key)
	}
	bench := filepath.Join(dir, "keys.tb")
	if err := os.WriteFile(bench, []byte(script), 0o666); err != nil {
		t.Fatal(err)
	}
	run := func(shard, out string) string {
		settings := cosim.Settings{Chip: "lc75853", Bench: []string{bench}, Random: 10, Seed: 7, Shard: shard, Out: filepath.Join(dir, out)}
		if _, err := cosim.Run(t.Context(), settings); err != nil {
			t.Fatal(err)
		}
		return settings.Out
	}
	want, err := report.Read(run("", "whole"))
	if err != nil {
		t.Fatal(err)
	}
	got, err := report.Merge([]string{run("3/4", "c"), run("1/4", "a"), run("4/4", "d"), run("2/4", "b")}, filepath.Join(dir, "merged"))
	if err != nil {
		t.Fatal(err)
	}
	if got.Count(result.Fail) != 4 || got.Count(result.Pass) != 11 {
		t.Errorf("%d tests failed and %d passed, want 4 and 11", got.Count(result.Fail), got.Count(result.Pass))
	}
	if diff := cmp.Diff(want, got, cmpopts.IgnoreFields(result.Report{}, "Seconds"), cmpopts.IgnoreFields(result.Test{}, "Seconds")); diff != "" {
		t.Error(diff)
	}
}
