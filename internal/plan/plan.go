// Package plan ties checks and coverage bins to datasheet sections, as testbenches/plan.toml lays down.
package plan

import (
	"slices"
	"strings"
	"sync"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/tomlfile"
	"github.com/lcdcosim/lcdcosim/ref"
	"github.com/lcdcosim/lcdcosim/testbenches"
)

type item struct {
	Name     string
	Bins     string // the group, as in the names from ref.Chip.Bins
	Checks   []string
	Sections map[string]string // by chip; a user's chip gets the default
}

var items = sync.OnceValue(func() []item {
	var plan struct {
		Version int
		Item    []item
	}
	text, _ := testbenches.Files.ReadFile("plan.toml")
	if err := tomlfile.Decode("plan.toml", text, "", &plan); err != nil {
		panic(err) // the file is embedded, and every run loads it
	}
	return plan.Item
})

// Checks returns the name of every check.
func Checks() (checks []string) {
	for _, item := range items() {
		checks = append(checks, item.Checks...)
	}
	slices.Sort(checks)
	return slices.Compact(checks)
}

// Tally counts, for each of a chip's bins, the tests that hit it.
type Tally []int

// Add counts one test's bins.
func (t *Tally) Add(covered []bool) {
	*t = append(*t, make([]int, max(len(covered)-len(*t), 0))...)
	for i, hit := range covered {
		if hit {
			(*t)[i]++
		}
	}
}

// Coverage maps the tally onto the plan.
func (t Tally) Coverage(chip *ref.Chip) (coverage result.Coverage) {
	bins := chip.Bins()
	t.Add(make([]bool, len(bins)))
	for _, item := range items() {
		entry := result.PlanItem{Name: item.Name, Section: item.Sections[chip.Name], Checks: item.Checks}
		if entry.Section == "" {
			entry.Section = item.Sections["default"]
		}
		for i, bin := range bins {
			if name, ok := strings.CutPrefix(bin, item.Bins+"/"); ok {
				entry.Bins = append(entry.Bins, result.Bin{Name: name, Hits: t[i]})
			}
		}
		if entry.Bins != nil {
			coverage.Items = append(coverage.Items, entry)
		}
	}
	coverage.Sum()
	return coverage
}
