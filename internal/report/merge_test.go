package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/shell"
)

var someFailures = map[int]string{1: "glass.segment", 2: "glass.segment", 3: "glass.common", 4: "glass.segment", 9: "glass.segment"}

func split(n, count int, failing map[int]string) (shards []*result.Report) {
	for i := range count {
		shards = append(shards, simulate(n, &result.Shard{Index: i + 1, Count: count, Run: "abc", Tests: n}, failing))
	}
	return shards
}

func saveAll(t *testing.T, shards []*result.Report) (dirs []string) {
	for _, r := range shards {
		dirs = append(dirs, save(t, r))
	}
	return dirs
}

func TestMergeEqualsOneRun(t *testing.T) {
	for _, c := range []struct {
		tests, shards int
		failing       map[int]string
	}{{12, 4, someFailures}, {12, 1, someFailures}, {13, 5, nil}, {3, 4, nil}} {
		t.Run(fmt.Sprintf("%d tests in %d", c.tests, c.shards), func(t *testing.T) {
			dirs := saveAll(t, split(c.tests, c.shards, c.failing))
			slices.Reverse(dirs)
			out := t.TempDir()
			got, err := Merge(dirs, out)
			must(t, err)
			want := simulate(c.tests, nil, c.failing)
			if diff := cmp.Diff(want, got); diff != "" {
				t.Error(diff)
			}
			if diff := cmp.Diff(folder(t, save(t, want)), folder(t, out)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestMergeGatesTheWholeCoverage(t *testing.T) {
	shards := split(6, 3, nil) // each hits one bin of four
	for _, r := range shards {
		r.MinCoverage = 76
	}
	dirs := saveAll(t, shards)
	for _, c := range []struct {
		options []MergeOption
		want    result.Verdict
	}{{nil, result.Fail}, {[]MergeOption{WithMinCoverage(75)}, result.Pass}, {[]MergeOption{WithMinCoverage(0)}, result.Pass}} {
		r, err := Merge(dirs, "", c.options...)
		must(t, err)
		if r.Verdict != c.want {
			t.Errorf("at a minimum of %g%%: %s, want %s", r.MinCoverage, r.Verdict, c.want)
		}
	}
}

func TestMergeKeepsOnlyErrorsOfTheWholeRun(t *testing.T) {
	shards := split(2, 2, nil)
	shards[0].Tests[0].Comparisons = 0
	if shards[0].Conclude(); shards[0].Verdict != result.Error {
		t.Fatal("a shard that compared nothing should be an error by itself")
	}
	r, err := Merge(saveAll(t, shards), "")
	must(t, err)
	if r.Verdict != result.Pass {
		t.Errorf("%s (%s), want a pass, since the other shard compared", r.Verdict, r.Error)
	}

	shards[1].Error = "the disk is full"
	r, err = Merge(saveAll(t, shards), "")
	must(t, err)
	if r.Verdict != result.Error || r.Error != "the disk is full" {
		t.Errorf("%s (%s), want the second shard's error", r.Verdict, r.Error)
	}
}

func TestMergeRefuses(t *testing.T) {
	type reports = []*result.Report
	for want, change := range map[string]func(s reports) reports{
		"no shards":                     func(s reports) reports { return nil },
		"shard 2/4 is missing":          func(s reports) reports { return slices.Delete(s, 1, 2) },
		"shards 1-2, 4 of 4":            func(s reports) reports { return s[2:3] },
		"shard 3/4 is repeated":         func(s reports) reports { return append(s, s[2]) },
		"shard 1/4 is repeated":         func(s reports) reports { s[3] = s[0]; return s },
		"put right: syntax error":       func(s reports) reports { s[1].Shard, s[1].Tests, s[1].Error = nil, nil, "syntax error"; return s },
		"not of a shard":                func(s reports) reports { s[1].Shard = nil; return s },
		"(shard 2/5) split the run":     func(s reports) reports { s[1].Shard.Count = 5; return s },
		"(shard 2/4) are of different":  func(s reports) reports { s[1].Shard.Run = "other"; return s },
		"(shard 3/4) are of different":  func(s reports) reports { s[2].Shard.Tests++; return s },
		"(shard 2/4) differ in their":   func(s reports) reports { s[1].Chips[0].Coverage.Items[0].Bins = nil; return s },
		`test 0 ("random-1") is repeat`: func(s reports) reports { s[1].Tests[0].Index = 0; return s },
		"has the index 8":               func(s reports) reports { s[1].Tests[0].Index = 8; return s },
		"has the index -1":              func(s reports) reports { s[1].Tests[0].Index = -1; return s },
		"(shard 3/4) has only 1 test":   func(s reports) reports { s[2].Tests = s[2].Tests[:1]; return s },
		"ended early: interrupted":      func(s reports) reports { s[2].Tests, s[2].Error = nil, "interrupted"; return s },
		"shards 2-":                     func(s reports) reports { s[0].Shard.Count = math.MaxInt; return s[:1] },
	} {
		t.Run(want, func(t *testing.T) {
			out := t.TempDir()
			_, err := Merge(saveAll(t, change(split(8, 4, nil))), out)
			wantError(t, err, want, "; ")
			if len(folder(t, out)) > 0 {
				t.Error("files were written all the same")
			}
		})
	}
}

func TestMergeSavesNoMoreFailuresThanOneRun(t *testing.T) {
	const tests = result.MaxSavedFailures + 10
	failing := map[int]string{}
	for i := range tests {
		failing[i] = "glass.segment"
	}
	r, err := Merge(saveAll(t, split(tests, 2, failing)), "")
	must(t, err)
	firstUnsaved := slices.IndexFunc(r.Tests, func(test result.Test) bool { return test.Waveform == "" })
	if want := result.MaxSavedFailures + len(r.Causes); firstUnsaved != want {
		t.Errorf("%d failures are saved, want %d", firstUnsaved, want)
	}
}

func TestMergeDoesNotReplaceAShard(t *testing.T) {
	dirs := saveAll(t, split(4, 2, nil))
	_, err := Merge(dirs, dirs[1]+"/.")
	wantError(t, err, "would replace", "shard 2/2")
}

func TestMergeCopiesFiles(t *testing.T) {
	shards := split(4, 2, map[int]string{0: "glass.segment", 1: "glass.segment"})
	shards[0].Tests[0].Waveform, shards[1].Tests[0].Waveform = "same.vcd", "Same.vcd"
	shards[0].Tests[0].Shrunk.Command = "cosim run top.v --bench 'far away/random-0.shrunk.tb'"
	dirs, out := saveAll(t, shards), t.TempDir()
	script := filepath.Join(dirs[1], "random-1.tb")
	must(t, os.Remove(script))
	r, err := Merge(dirs, out)
	must(t, err)
	for _, test := range r.Tests[:2] {
		if owner := contents(t, out, test.Waveform); owner != test.Name {
			t.Errorf("%s links to the waveform of %s", test.Name, owner)
		}
	}
	if got, want := r.Tests[0].Shrunk.Command, "cosim run top.v --bench "+shell.Join(filepath.Join(out, "random-0.shrunk.tb")); got != want {
		t.Errorf("the shrunk script's command is %s, want %s", got, want)
	}
	if r.Tests[1].Script != "" {
		t.Error("a file that is gone kept its link")
	}

	if err := os.Symlink(filepath.Join(dirs[0], "random-0.tb"), script); err != nil {
		t.Skip(err)
	}
	_, err = Merge(dirs, out)
	wantError(t, err, script, "not a plain file")
}
