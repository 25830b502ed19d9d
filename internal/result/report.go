// Package result holds the outcome of a run or a check. Its JSON form is report.json.
package result

import (
	"regexp"
	"slices"

	"github.com/lcdcosim/lcdcosim/ref"
)

// Version is the format of report.json. Keys may be added within a version, but never changed or removed.
const Version = 1

// Verdict is the outcome of a test or a whole run.
type Verdict string

// The verdicts.
const (
	Pass  Verdict = "pass"  // compared and matched
	Fail  Verdict = "fail"  // mismatch, or too little coverage
	Error Verdict = "error" // could not judge
)

// Report is the outcome of a run or a check.
type Report struct {
	Version int     `json:"version"`
	Command string  `json:"command"` // "run" or "check"
	Verdict Verdict `json:"verdict"`
	// Error says why the run as a whole could not judge, or failed a gate such as MinCoverage.
	Error string `json:"error,omitempty"`
	Totals
	Seconds float64 `json:"seconds"`

	Chips   []Chip   `json:"chips"`
	Tests   []Test   `json:"tests"`
	Causes  []Cause  `json:"causes,omitempty"`
	Waivers []Waiver `json:"waivers,omitempty"`

	MinCoverage float64 `json:"min_coverage,omitempty"` // percent, for each chip
	Shard       *Shard  `json:"shard,omitempty"`
}

// Totals say how much was compared.
type Totals struct {
	Cycles      int64 `json:"cycles"`      // oscillator periods
	PinCycles   int64 `json:"pin_cycles"`  // cycles times output pins
	Comparisons int64 `json:"comparisons"` // the pin-cycles in which some level was ruled out
	// JudgedPercent is the share of pin-cycles judged.
	JudgedPercent float64 `json:"judged_percent"`
}

// Add sums two totals.
func (t *Totals) Add(other Totals) {
	t.Cycles += other.Cycles
	t.PinCycles += other.PinCycles
	t.Comparisons += other.Comparisons
	if t.PinCycles > 0 {
		t.JudgedPercent = float64(int(1e4*float64(t.Comparisons)/float64(t.PinCycles))) / 100
	}
}

// Chip is what holds for all tests of one chip.
type Chip struct {
	Name    string  `json:"name"`
	Title   string  `json:"title"`
	Device  string  `json:"device"` // the clone or the file that was judged
	Profile string  `json:"profile"`
	FoscHz  float64 `json:"fosc_hz,omitempty"`
	// EstimatedFoscHz comes from the time between reads and requests, in a file without a clock.
	EstimatedFoscHz float64 `json:"estimated_fosc_hz,omitempty"`
	Totals

	Choices  ref.Choices `json:"choices"`
	Facts    []ref.Fact  `json:"facts,omitempty"`
	Unjudged []string    `json:"unjudged_pins,omitempty"`
	Notes    []string    `json:"notes,omitempty"`
	Coverage Coverage    `json:"coverage"`
}

// Shard identifies one part of a split run.
type Shard struct {
	Index int `json:"index"` // from 1
	Count int `json:"count"`
	// Run is a hash of all that the shards of one run share: clones, chips, tests and settings.
	Run string `json:"run"`
	// Tests counts the tests of all shards together.
	Tests int `json:"tests"`
}

// Waiver excuses one check.
type Waiver struct {
	Check  string `json:"check"`
	Reason string `json:"reason"`
	Hits   int    `json:"hits"` // the mismatches that it excused
}

// Cause groups the failed tests that broke the same check on the same kind of pin of the same chip.
type Cause struct {
	Chip  string `json:"chip"`
	Check string `json:"check"`
	Pin   string `json:"pin"`
	// Tests are indexes into Report.Tests. The first leads the group.
	Tests []int `json:"tests"`
}

// Conclude works out totals, causes and the verdict from the tests. A mismatch does not outrank an error,
// because exit code 1 promises that everything was judged.
func (r *Report) Conclude() {
	r.Version, r.Totals, r.Causes, r.Verdict = Version, Totals{}, nil, Pass
	for i := range r.Chips {
		r.Chips[i].Totals = Totals{}
	}
	broken := r.Error != ""
	for i, test := range r.Tests {
		r.Add(test.Totals)
		if chip := slices.IndexFunc(r.Chips, func(c Chip) bool { return c.Name == test.Chip }); chip >= 0 {
			r.Chips[chip].Add(test.Totals)
		}
		broken = broken || test.Verdict == Error
		if test.Verdict == Fail {
			r.Verdict = Fail
			r.addToCause(i)
		}
	}
	// A shard may well get no test; merging catches a run that compared nothing.
	if idleShard := r.Shard != nil && r.Shard.Tests > 0 && len(r.Tests) == 0; r.Comparisons == 0 && !broken && r.Verdict == Pass && !idleShard {
		broken = true
		r.Error = "nothing was compared: the chip's state was never defined; start with a reset or write every frame, and then let time pass"
	}
	if !broken && r.Verdict == Pass && r.Shard == nil && slices.ContainsFunc(r.Chips, barelyJudged) {
		broken = true
		r.Error = "next to nothing was compared: the chip's state was never defined; write every frame whole, and see the warnings"
	}
	if broken {
		r.Verdict = Error
	} else if r.Verdict == Pass && r.Shard == nil {
		r.gateCoverage()
	}
}

// barelyJudged holds where only a moment of reset was compared, and the chip was then never seen at work.
func barelyJudged(c Chip) bool { return c.PinCycles > 0 && c.JudgedPercent < 1 && c.Coverage.Hit == 0 }

func (r *Report) addToCause(test int) {
	t := &r.Tests[test]
	for i := range r.Causes {
		if leader := &r.Tests[r.Causes[i].Tests[0]]; leader.Chip == t.Chip && leader.Mismatch.SameCause(t.Mismatch) {
			r.Causes[i].Tests = append(r.Causes[i].Tests, test)
			return
		}
	}
	r.Causes = append(r.Causes, Cause{Chip: t.Chip, Check: t.Mismatch.Check, Pin: t.Mismatch.Pin, Tests: []int{test}})
}

// Followers returns, in order, the indexes of the failed tests that do not lead their cause.
func (r *Report) Followers() (tests []int) {
	for _, cause := range r.Causes {
		tests = append(tests, cause.Tests[1:]...)
	}
	slices.Sort(tests)
	return tests
}

// Count returns the number of tests with a verdict.
func (r *Report) Count(verdict Verdict) (n int) {
	for i := range r.Tests {
		if r.Tests[i].Verdict == verdict {
			n++
		}
	}
	return n
}

// Problems groups the tests that did not pass: those of each cause, then the broken ones by their error.
func (r *Report) Problems() (groups [][]*Test) {
	for _, cause := range r.Causes {
		var group []*Test
		for _, i := range cause.Tests {
			group = append(group, &r.Tests[i])
		}
		groups = append(groups, group)
	}
	byError := map[string]int{}
	for i := range r.Tests {
		if test := &r.Tests[i]; test.Verdict == Error {
			kind := test.Chip + figures.ReplaceAllString(test.Error, "")
			if _, known := byError[kind]; !known {
				byError[kind], groups = len(groups), append(groups, nil)
			}
			groups[byError[kind]] = append(groups[byError[kind]], test)
		}
	}
	return groups
}

// figures are what differs between two reports of one error.
var figures = regexp.MustCompile(`[\d.]+ ?[pnum]?s?`)
