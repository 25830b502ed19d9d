package regress

import (
	"context"
	"crypto/sha256"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/cachedir"
	"github.com/lcdcosim/lcdcosim/internal/generate"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/parallel"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/internal/shell"
	"github.com/lcdcosim/lcdcosim/internal/shrink"
)

const (
	waveformChanges = 1 << 16
	// unrollLimit is how long a `repeat` may get when written out for the shrinker.
	unrollLimit = 2000
	// seedTrials tell whether a shrunk script depends on the registers' initial values.
	seedTrials = 12
)

// investigate gathers the evidence for failures. Tests are deterministic, so it runs them again
// with a recorder, which the first run is then spared.
func (r *run) investigate(ctx context.Context) error {
	var leaders, others []int
	for _, cause := range r.report.Causes {
		leaders = append(leaders, cause.Tests[0])
	}
	if r.Out != "" {
		others = r.report.Followers()
	}
	rounds := (len(leaders) + r.workers() - 1) / r.workers()
	failures := slices.Concat(leaders, others[:min(len(others), result.MaxSavedFailures)])
	return parallel.Each(ctx, r.workers(), len(failures), func(n int) error {
		j, test := r.jobs[failures[n]], &r.report.Tests[failures[n]]
		failed, err := j.Test()
		if err != nil {
			return err
		}
		if history := j.clone.Run(ctx, failed, lockstep.Options{Seed: j.Seed, History: waveformChanges, StopAfterPlot: true}).History; history != nil {
			if n < len(leaders) {
				test.Mismatch.Plot = history.Plot()
			}
			if r.Out != "" {
				test.Waveform = test.FileStem() + ".vcd"
				if err := atomicfile.Write(filepath.Join(r.Out, test.Waveform), history.WriteVCD); err != nil {
					return err
				}
			}
		}
		if err := r.saveScript(j, failed, test); err != nil || n >= len(leaders) || r.values.ShrinkTime == 0 {
			return err
		}
		return r.shrink(ctx, r.values.ShrinkTime/time.Duration(rounds), j, failed, test)
	})
}

func (r *run) saveScript(j job, failed *script.Test, test *result.Test) error {
	if r.Out == "" {
		return nil
	}
	// A generated script is saved as it ran, so that the message's line numbers hold.
	text := joinLines(append(failed.Heading(j.Seed, true), failed.Statements(0)...))
	if j.written == nil {
		text = generate.Script(j.source.chip, j.Seed)
	}
	test.Script = test.FileStem() + ".tb"
	return atomicfile.WriteBytes(filepath.Join(r.Out, test.Script), []byte(text))
}

func joinLines(lines []string) string { return strings.Join(lines, "\n") + "\n" }

func (r *run) shrink(ctx context.Context, budget time.Duration, j job, failed *script.Test, test *result.Test) error {
	limited, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	failsWith := func(seed uint64, lines []string) bool {
		candidate, err := script.One(j.source.chip, "shrunk.tb", joinLines(lines))
		if err != nil {
			return false
		}
		mismatch := j.clone.Run(limited, candidate, lockstep.Options{Seed: seed, StopAtFirst: true}).Mismatch
		return mismatch != nil && mismatch.SameCause(test.Mismatch)
	}
	lines := append(failed.Heading(0, false), failed.Statements(unrollLimit)...)
	lines = shrink.Lines(limited, j.source.chip, lines, func(lines []string) bool { return failsWith(j.Seed, lines) })
	for trial := range seedTrials {
		if !failsWith(uint64(trial), lines) {
			lines = slices.Insert(lines, 0, fmt.Sprint("seed ", j.Seed))
			break
		}
	}
	test.Shrunk = &result.Shrunk{Text: joinLines(lines)}
	return r.saveShrunk(j, test)
}

// saveShrunk puts the script in the report's folder or, so that there is a command to give, in the cache.
func (r *run) saveShrunk(j job, test *result.Test) error {
	dir, name := r.Out, test.FileStem()+".shrunk.tb"
	if dir != "" {
		test.Shrunk.File = name
	} else {
		var err error
		if dir, err = cachedir.Dir("shrunk"); err != nil || r.Command == "" {
			return nil // the message shows the script anyway
		}
		cachedir.Prune(dir, "*.tb")
		sum := sha256.Sum256([]byte(test.Shrunk.Text))
		name = fmt.Sprintf("%x.tb", sum[:6])
	}
	test.Shrunk.Command = r.command(j, "--bench", filepath.Join(dir, name))
	return atomicfile.WriteBytes(filepath.Join(dir, name), []byte(test.Shrunk.Text))
}

func (r *run) rerunCommand(j job) string {
	var args []string
	switch {
	case j.written == nil:
		args = []string{"--random", "1", "--seed", fmt.Sprint(j.Seed)}
	case r.Seed != 0:
		args = []string{"--seed", fmt.Sprint(r.Seed)}
	}
	if j.bench != "" {
		args = append(args, "--bench", j.bench)
	}
	return r.command(j, append(args, "--test", j.Name)...)
}

func (r *run) command(j job, args ...string) string {
	if r.Command == "" {
		return ""
	}
	if len(r.targets) > 1 {
		args = append([]string{"--chip", j.source.chip.Name}, args...)
	}
	return r.Command + " " + shell.Join(args...)
}
