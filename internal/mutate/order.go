package mutate

import (
	"cmp"
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/regress"
)

// trial is a test, and what it did on the unmutated netlist.
type trial struct {
	regress.Case
	cycles  int64
	covered []bool
}

// screeningShare of all cycles are run on every mutant, before the rest are worth a build of their own.
const screeningShare = 0.15

// order puts the likeliest killers first: each next test is the one that judges the most new coverage bins
// for its length. Those that add none follow, shortest first. It splits the tests after the screening share.
func order(trials []trial) (screening, rest []regress.Case) {
	trials = slices.Clone(trials)
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.cycles, b.cycles) })
	hit := map[int]bool{}
	for next := range trials {
		best, bestGain := -1, 0.0
		for i := next; i < len(trials); i++ {
			if gain := trials[i].gain(hit); gain > bestGain {
				best, bestGain = i, gain
			}
		}
		if best < 0 {
			break
		}
		chosen := trials[best]
		copy(trials[next+1:], trials[next:best])
		trials[next] = chosen
		for bin, covered := range chosen.covered {
			hit[bin] = hit[bin] || covered
		}
	}
	var total, spent int64
	for _, t := range trials {
		total += t.cycles
	}
	for _, t := range trials {
		if float64(spent) <= screeningShare*float64(total) {
			screening = append(screening, t.Case)
		} else {
			rest = append(rest, t.Case)
		}
		spent += t.cycles
	}
	return screening, rest
}

func (t *trial) gain(hit map[int]bool) float64 {
	bins := 0
	for bin, covered := range t.covered {
		if covered && !hit[bin] {
			bins++
		}
	}
	return float64(bins) / float64(max(t.cycles, 1))
}
