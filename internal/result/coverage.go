package result

import "fmt"

// Coverage maps a chip's bins onto the test plan.
type Coverage struct {
	Bins    int        `json:"bins"`
	Hit     int        `json:"hit"`
	Percent float64    `json:"percent"`
	Items   []PlanItem `json:"items"`
}

// PlanItem is one entry of the test plan.
type PlanItem struct {
	Name    string   `json:"name"`
	Section string   `json:"section"` // of the datasheet
	Checks  []string `json:"checks"`
	Bins    []Bin    `json:"bins"`
}

// Bin counts the tests that judged one case.
type Bin struct {
	Name string `json:"name"`
	Hits int    `json:"hits"`
}

// Holes lists the bins that no test hit.
func (p *PlanItem) Holes() (holes []string) {
	for _, bin := range p.Bins {
		if bin.Hits == 0 {
			holes = append(holes, bin.Name)
		}
	}
	return holes
}

// Sum works out the totals from the items.
func (c *Coverage) Sum() {
	c.Bins, c.Hit = 0, 0
	for i := range c.Items {
		c.Bins += len(c.Items[i].Bins)
		c.Hit += len(c.Items[i].Bins) - len(c.Items[i].Holes())
	}
	// Rounding down keeps 100 for no hole at all.
	c.Percent = float64(1e4*c.Hit/max(c.Bins, 1)) / 100
}

func (r *Report) gateCoverage() {
	for _, chip := range r.Chips {
		if chip.Coverage.Percent < r.MinCoverage {
			r.Verdict = Fail
			r.Error = fmt.Sprintf("coverage of %s is %g%%, under the minimum of %g%%; add tests for the holes",
				chip.Name, chip.Coverage.Percent, r.MinCoverage)
			return
		}
	}
}
