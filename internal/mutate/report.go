package mutate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

// ReportFile is the report's name in the folder that --out gives.
const ReportFile = "mutation.json"

const reportVersion = 1

// Report is the outcome of a run.
type Report struct {
	Version  int            `json:"version"`
	Command  string         `json:"command"`
	Verdict  result.Verdict `json:"verdict"` // Fail if a chip's score is under MinScore
	Profile  string         `json:"profile"`
	Seed     uint64         `json:"seed"`
	MinScore float64        `json:"min_score"`
	Yosys    string         `json:"yosys"` // its version, on which the choice of mutants depends
	Seconds  float64        `json:"seconds"`
	Chips    []Chip         `json:"chips"`
}

// Chip is the outcome for one clone. Its four counts add up to the number of mutants.
type Chip struct {
	Name       string `json:"name"`
	Device     string `json:"device"`
	Tests      int    `json:"tests"`
	Killed     int    `json:"killed"`
	Hung       int    `json:"hung"`
	Survived   int    `json:"survived"`
	Equivalent int    `json:"equivalent"`
	// Score is the percentage killed or hung, of the mutants that are not proved equivalent.
	Score float64 `json:"score"`
	// RawScore is the same, of all mutants.
	RawScore float64  `json:"raw_score"`
	Mutants  []Mutant `json:"mutants"` // by file and line
}

// Fate is what became of a mutant.
type Fate string

// The fates.
const (
	Killed     Fate = "killed"     // a test found a mismatch
	Hung       Fate = "hung"       // it could not finish a test that the clone finishes
	Survived   Fate = "survived"   // it passed every test
	Equivalent Fate = "equivalent" // no input can tell it from the clone
)

// Mutant is the clone with one bit of one cell's port changed.
type Mutant struct {
	ID       int    `json:"id"` // from 1, in the order drawn
	Fate     Fate   `json:"fate"`
	File     string `json:"file"` // empty if Yosys kept no place
	Line     int    `json:"line"`
	Text     string `json:"text"` // of that line
	Signal   string `json:"signal"`
	Port     string `json:"port"`            // as "input A[0] of $eq"
	Mutation string `json:"mutation"`        // as "stuck at 1"
	Test     string `json:"test,omitempty"`  // that killed it
	Cause    string `json:"cause,omitempty"` // the check and pin, or why it hung

	change change
}

// Place returns the file and line.
func (m *Mutant) Place() string {
	if m.File == "" {
		return "(no source line)"
	}
	return fmt.Sprintf("%s:%d", m.File, m.Line)
}

// Counted returns the number of mutants that the score is out of.
func (c *Chip) Counted() int { return c.Killed + c.Hung + c.Survived }

func (c *Chip) sum() {
	counts := map[Fate]int{}
	for _, m := range c.Mutants {
		counts[m.Fate]++
	}
	c.Killed, c.Hung, c.Survived, c.Equivalent = counts[Killed], counts[Hung], counts[Survived], counts[Equivalent]
	c.Score = 100 * float64(c.Killed+c.Hung) / float64(max(c.Counted(), 1))
	c.RawScore = 100 * float64(c.Killed+c.Hung) / float64(max(len(c.Mutants), 1))
	slices.SortFunc(c.Mutants, func(a, b Mutant) int {
		return cmp.Or(cmp.Compare(a.File, b.File), a.Line-b.Line, a.ID-b.ID)
	})
}
