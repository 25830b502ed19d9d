package report

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
)

// shard is one part of a split run.
type shard struct {
	*result.Report
	path string // of its report.json
}

func (s shard) String() string {
	return fmt.Sprintf("%s (shard %d/%d)", s.path, s.Shard.Index, s.Shard.Count)
}

// readShards returns all the shards of one run in order, or says why dirs are not that.
func readShards(dirs []string) ([]shard, error) {
	if len(dirs) == 0 {
		return nil, errors.New("no shards to merge; give the --out folder of each")
	}
	var shards []shard
	for _, dir := range dirs {
		r, err := Read(dir)
		if err != nil {
			return nil, err
		}
		s := shard{r, reportPath(dir)}
		if r.Shard == nil && len(r.Tests) == 0 && r.Error != "" {
			return nil, fmt.Errorf("%s: this shard gave no results; run it again once this is put right: %s", s.path, r.Error)
		}
		if r.Shard == nil {
			return nil, fmt.Errorf("%s: the report of a whole run, not of a shard; merge only what `cosim run --shard I/N --out DIR` wrote", s.path)
		}
		shards = append(shards, s)
		if err := checkSameRun(shards[0], s); err != nil {
			return nil, err
		}
	}
	slices.SortStableFunc(shards, func(a, b shard) int { return cmp.Compare(a.Shard.Index, b.Shard.Index) })
	if err := checkEachShardOnce(shards); err != nil {
		return nil, err
	}
	return shards, checkEachTestOnce(shards)
}

func checkSameRun(a, b shard) error {
	switch {
	case a.Shard.Count != b.Shard.Count:
		return fmt.Errorf("mismatched shards: %s and %s split the run differently; run every shard with the same N in --shard I/N", a, b)
	case a.Shard.Run != b.Shard.Run, a.Shard.Tests != b.Shard.Tests, a.Command != b.Command:
		return fmt.Errorf("mismatched shards: %s and %s are of different runs; run every shard with the same clone, chips, tests, seed and settings", a, b)
	case !slices.EqualFunc(a.Chips, b.Chips, samePlan):
		return fmt.Errorf("mismatched shards: %s and %s differ in their chips or test plan; run every shard with the same version of cosim", a, b)
	}
	return nil
}

func samePlan(a, b result.Chip) bool {
	sameBin := func(a, b result.Bin) bool { return a.Name == b.Name }
	return a.Name == b.Name && slices.EqualFunc(a.Coverage.Items, b.Coverage.Items, func(a, b result.PlanItem) bool {
		return a.Name == b.Name && slices.EqualFunc(a.Bins, b.Bins, sameBin)
	})
}

// checkEachShardOnce lists gaps as ranges, so that its work does not depend on the count that a file claims.
func checkEachShardOnce(sorted []shard) error {
	count := sorted[0].Shard.Count
	var gaps []string
	noteGap := func(after, last int) {
		if last == after+1 {
			gaps = append(gaps, strconv.Itoa(last))
		} else if last > after {
			gaps = append(gaps, fmt.Sprintf("%d-%d", after+1, last))
		}
	}
	previous := 0
	for i, s := range sorted {
		if s.Shard.Index == previous {
			return fmt.Errorf("shard %d/%d is repeated, in %s and %s; give each shard once", previous, count, sorted[i-1].path, s.path)
		}
		noteGap(previous, s.Shard.Index-1)
		previous = s.Shard.Index
	}
	noteGap(previous, count)
	switch count - len(sorted) {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("shard %s/%d is missing; add its folder, or run it with --shard %[1]s/%[2]d", gaps[0], count)
	}
	return fmt.Errorf("shards %s of %d are missing; add their folders, or run each with --shard I/%[2]d", strings.Join(gaps, ", "), count)
}

func checkEachTestOnce(shards []shard) error {
	want := shards[0].Shard.Tests
	owners := map[int]shard{}
	for _, s := range shards {
		for i := range s.Tests {
			test := &s.Tests[i]
			if test.Index < 0 || test.Index >= want {
				return fmt.Errorf("%s: the test %q has the index %d, in a run of %s; run that shard again", s, test.Name, test.Index, units.Count(want, "test"))
			}
			if owner, taken := owners[test.Index]; taken {
				return fmt.Errorf("test %d (%q) is repeated, in %s and %s; run those shards again", test.Index, test.Name, owner, s)
			}
			owners[test.Index] = s
		}
	}
	if len(owners) == want {
		return nil
	}
	suspect := slices.MinFunc(shards, func(a, b shard) int { return cmp.Compare(len(a.Tests), len(b.Tests)) })
	reason := "has only " + units.Count(len(suspect.Tests), "test")
	if i := slices.IndexFunc(shards, func(s shard) bool { return s.ownError() != "" }); i >= 0 {
		suspect, reason = shards[i], "ended early: "+shards[i].Error
	}
	return fmt.Errorf("%d of the run's %s are missing, and %s %s; run that shard again", want-len(owners), units.Count(want, "test"), suspect, reason)
}

// ownError is the shard's error, unless it merely follows from the few tests that the shard happened to get.
func (s shard) ownError() string {
	if s.Error == "" {
		return ""
	}
	again := result.Report{Tests: s.Tests, Shard: s.Shard}
	if again.Conclude(); again.Error == s.Error {
		return ""
	}
	return s.Error
}
