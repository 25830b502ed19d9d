package regress

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/checker"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/parallel"
	"github.com/lcdcosim/lcdcosim/internal/plan"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Options are the settings of a run, and where it reports as it goes.
type Options struct {
	config.Settings
	// Log gets a line when something has to be compiled. It may be nil.
	Log io.Writer
	// OnTest is called as each test ends, never twice at once. It may be nil.
	OnTest func(done, total int, test *result.Test)
	// Command is the start of a shell command that names the same clone and settings, but selects no tests.
	// Failures then carry the command that repeats them.
	Command string
}

// passingLogLimit keeps a long run's report small.
const passingLogLimit = 4 << 10

// target is a clone with its tests.
type target struct {
	source
	module  *guest.Module
	clone   *lockstep.Clone
	cases   []Case
	tally   plan.Tally
	choices ref.Choices
}

// job is one test of this shard.
type job struct {
	*target
	Case
}

type run struct {
	Options
	values  config.Values
	targets []*target
	jobs    []job // parallel to report.Tests
	report  result.Report
}

// Run runs the tests. An error means that none could be started, or that ctx ended.
func Run(ctx context.Context, opts Options) (*result.Report, error) {
	r := &run{Options: opts, report: result.Report{Command: "run", MinCoverage: opts.MinCoverage, Tests: []result.Test{}}}
	defer func() {
		for _, t := range r.targets {
			if t.module != nil {
				t.module.Close()
			}
		}
	}()
	if err := r.prepare(ctx); err != nil {
		return nil, err
	}
	var mutex sync.Mutex
	done := 0
	err := parallel.Each(ctx, r.workers(), len(r.jobs), func(i int) error {
		outcome := r.execute(ctx, i)
		mutex.Lock()
		defer mutex.Unlock()
		r.jobs[i].tally.Add(outcome.Covered)
		r.jobs[i].choices.Merge(outcome.Choices)
		for waiver, hits := range outcome.Excused {
			r.report.Waivers[waiver].Hits += hits
		}
		if done++; r.OnTest != nil && ctx.Err() == nil {
			r.OnTest(done, len(r.jobs), &r.report.Tests[i])
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, t := range r.targets {
		r.report.Chips = append(r.report.Chips, r.summarise(t))
	}
	r.report.Conclude()
	return &r.report, r.investigate(ctx)
}

func (r *run) workers() int { return cmp.Or(r.Jobs, runtime.GOMAXPROCS(0)) }

func (r *run) prepare(ctx context.Context) (err error) {
	if r.values, err = r.Values(); err != nil {
		return err
	}
	r.report.Waivers = r.values.Waivers
	found, err := sources(ctx, &r.Settings, r.Log)
	if err != nil {
		return err
	}
	for _, src := range found {
		r.targets = append(r.targets, &target{source: src})
	}
	if err := parallel.Each(ctx, r.workers(), len(r.targets), func(i int) error { return r.mount(ctx, r.targets[i]) }); err != nil {
		return err
	}
	index, shards := 0, max(r.values.ShardCount, 1)
	for _, t := range r.targets {
		for _, c := range t.cases {
			if index%shards == max(r.values.ShardIndex-1, 0) {
				r.jobs = append(r.jobs, job{t, c})
				r.report.Tests = append(r.report.Tests, result.Test{Index: index, Chip: t.source.chip.Name, Name: c.Name, Bundled: c.bench == ""})
			}
			index++
		}
	}
	if index == 0 {
		return errors.New("no test is selected, so nothing would be compared; check --test, and the scripts' `needs` lines (`cosim run --list` names the tests)")
	}
	for _, pattern := range r.Tests {
		selected := selector([]string{pattern})
		named := func(c Case) bool { return selected(c.Name) }
		if !slices.ContainsFunc(r.targets, func(t *target) bool { return slices.ContainsFunc(t.cases, named) }) {
			return fmt.Errorf("--test %q selects no test; `cosim run --list` names them", pattern)
		}
	}
	if r.values.ShardCount > 0 {
		r.report.Shard = &result.Shard{Index: r.values.ShardIndex, Count: shards, Run: r.fingerprint(), Tests: index}
	}
	return nil
}

func (r *run) mount(ctx context.Context, t *target) (err error) {
	if t.cases, err = Cases(t.chip, &r.Settings); err != nil {
		return err
	}
	if t.module, err = guest.Load(ctx, t.wasm); err == nil {
		t.clone, err = lockstep.Mount(t.module, NewBoard(t.chip, &r.Settings, &r.values))
	}
	if err != nil {
		return fmt.Errorf("%s, as %s: %w", t.name, t.chip.Name, err)
	}
	return nil
}

// fingerprint covers all that decides the results, and nothing that may differ between machines.
func (r *run) fingerprint() string {
	hash := sha256.New()
	out := json.NewEncoder(hash)
	out.Encode(r.PinSpec())
	fmt.Fprintln(hash, r.values.Profile, r.values.Allowances, r.values.Clock, r.values.Period, r.values.Waived, r.MinCoverage)
	for _, t := range r.targets {
		fmt.Fprintln(hash, t.chip.Description, t.module.Info().SourceHash)
		for _, c := range t.cases {
			if fmt.Fprintln(hash, c.Name, c.Seed); c.written != nil {
				fmt.Fprintln(hash, c.written.NoDiodes, c.written.Statements(0))
			}
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:12])
}

func (r *run) execute(ctx context.Context, i int) (outcome lockstep.Outcome) {
	started, j, test := time.Now(), r.jobs[i], &r.report.Tests[i]
	script, err := j.Test()
	if outcome.Err = err; err == nil {
		test.File = script.File
		outcome = j.clone.Run(ctx, script, lockstep.Options{Seed: j.Seed})
	}
	test.Totals, test.Mismatch, test.Warnings, test.Log = outcome.Totals, outcome.Mismatch, outcome.Warnings, outcome.Log
	test.Seconds, test.Verdict = time.Since(started).Seconds(), result.Pass
	if outcome.Err != nil {
		test.Verdict, test.Error = result.Error, outcome.Err.Error()
	}
	if outcome.Mismatch != nil {
		test.Verdict = result.Fail
	}
	if test.Verdict != result.Pass {
		test.Rerun = r.rerunCommand(j)
	} else if len(test.Log) > passingLogLimit {
		test.Log = strings.ToValidUTF8(test.Log[:passingLogLimit], "") + "\n[the rest is kept only for tests that do not pass]\n"
	}
	return outcome
}

func (r *run) summarise(t *target) result.Chip {
	chip := result.Chip{
		Name: t.chip.Name, Title: t.chip.Title, Device: t.name, Profile: r.values.Profile, FoscHz: t.clone.Period.Hertz(),
		Choices: t.choices, Facts: slices.Clone(t.chip.Facts), Coverage: t.tally.Coverage(t.chip),
		Unjudged: checker.PinNames(t.chip.Pins().Minus(t.clone.Map.Present)),
	}
	if interval := t.clone.Timing().Interval; interval > t.chip.BusInterval {
		chip.Notes = append(chip.Notes, fmt.Sprintf("a %s clock cannot sample the datasheet's %v pulses, so the bus ran no faster than %v a pulse",
			units.FormatFrequency(t.clone.Clock.Hertz()), t.chip.BusInterval, interval))
	}
	brokeTiming := func(test result.Test) bool { return test.Mismatch != nil && test.Mismatch.BrokeTiming() }
	if r.OscDivide > 0 && r.report.Count(result.Fail) > len(r.jobs)*3/4 && slices.ContainsFunc(r.report.Tests, brokeTiming) {
		chip.Notes = append(chip.Notes, fmt.Sprintf("most tests fail, and on timing: check that the clone's T really is %d clocks (--osc-divide)", r.OscDivide))
	}
	if doubt := t.clone.Map.Doubt; doubt != "" && r.report.Count(result.Fail) > 0 {
		chip.Notes = append(chip.Notes, doubt)
	}
	chip.Notes = append(chip.Notes, r.AllowanceNotes(&r.values)...)
	return chip
}
