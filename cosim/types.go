package cosim

import (
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/result"
)

// Settings has a field for each key of cosim.toml, in Go's spelling: Chip, Sources, Top, Clock, OscDivide,
// Bench, Random, Seed, Pins, Out and so on. The zero value judges the bundled clones with the bundled suite.
type Settings = config.Settings

// The tables of cosim.toml.
type (
	Levels     = config.Levels
	Allowances = config.Allowances
	Waiver     = config.Waiver
)

// Report has a field for each key of report.json: Verdict, Cycles, Comparisons, Chips, Tests and so on.
type Report = result.Report

// Test is one entry of a report's Tests. Its Message method gives the account that the command prints.
type Test = result.Test

// Mismatch is a failed test's first divergence: Pin, Cycle, Expected, Seen, Why and so on.
type Mismatch = result.Mismatch

// Verdict is the outcome of a test or a whole run.
type Verdict = result.Verdict

// The verdicts, for which the command exits with 0, 1 and 2.
const (
	Pass  = result.Pass
	Fail  = result.Fail
	Error = result.Error
)
