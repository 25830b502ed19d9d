// Package mutate measures the strength of a set of tests: Yosys plants one-bit faults in a clone's
// netlist, and the score is the share that the tests catch. docs/mutation.md describes the method.
package mutate

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/textfile"
)

// The number of mutants of one clone.
const (
	DefaultMutants = 400
	MaxMutants     = 20_000
)

// Options are the settings of a run, and where it reports as it goes.
type Options struct {
	config.Settings
	Mutants  int     // of each clone; a small design may have fewer
	MinScore float64 // in percent
	// Log gets a line as each clone is begun. It may be nil.
	Log io.Writer
	// OnMutant is called as each mutant's fate becomes known, never twice at once. It may be nil.
	OnMutant func(chip string, done, total int, mutant *Mutant)
}

// Run mutates the clone that the settings name, or else the bundled ones. The result depends on the
// settings and on the tools' versions, but not on the number of jobs.
func Run(ctx context.Context, opts Options) (*Report, error) {
	started := time.Now()
	if opts.Mutants < 1 || opts.Mutants > MaxMutants {
		return nil, fmt.Errorf("--mutants %d: give a number from 1 to %d", opts.Mutants, MaxMutants)
	}
	if !(opts.MinScore >= 0 && opts.MinScore <= 100) {
		return nil, fmt.Errorf("--min-score %v: give a percentage from 0 to 100", opts.MinScore)
	}
	values, err := opts.Values()
	if err != nil {
		return nil, err
	}
	if opts.Log == nil {
		opts.Log = io.Discard
	}
	report := &Report{Version: reportVersion, Command: "mutate", Verdict: result.Pass, Profile: values.Profile, Seed: opts.Seed, MinScore: opts.MinScore}
	if report.Yosys, err = yosysVersion(ctx); err != nil {
		return nil, err
	}
	if opts.Out != "" { // a bad folder should show now, not after minutes of work
		if err := os.MkdirAll(opts.Out, 0o777); err != nil {
			return nil, textfile.Describe(opts.Out, err)
		}
	}
	designs, err := findDesigns(ctx, &opts.Settings, opts.Log)
	if err != nil {
		return nil, err
	}
	for _, d := range designs {
		chip, err := measure(ctx, &opts, &values, d)
		if err != nil {
			return nil, cmp.Or(ctx.Err(), fmt.Errorf("%s, as %s: %w", d.name, d.chip.Name, err))
		}
		if report.Chips = append(report.Chips, chip); chip.Score < opts.MinScore {
			report.Verdict = result.Fail
		}
	}
	report.Seconds = time.Since(started).Seconds()
	if opts.Out != "" {
		err = atomicfile.Write(filepath.Join(opts.Out, ReportFile), func(w io.Writer) error {
			encoder := json.NewEncoder(w)
			encoder.SetIndent("", " ")
			return encoder.Encode(report)
		})
	}
	return report, err
}

func measure(ctx context.Context, opts *Options, values *config.Values, d *design) (Chip, error) {
	dir, err := os.MkdirTemp("", "cosim-mutate-*")
	if err != nil {
		return Chip{}, fmt.Errorf("%w; set TMPDIR to a folder that can be written", err)
	}
	defer os.RemoveAll(dir)
	c, err := newCampaign(opts, values, d.chip, workspace(dir))
	if err != nil {
		return Chip{}, err
	}
	fmt.Fprintf(opts.Log, "mutating %s (%s)\n", d.chip.Name, d.name)
	netlist, err := c.work.elaborate(ctx, d)
	if err != nil {
		return Chip{}, err
	}
	if c.mutants, err = c.work.draw(ctx, netlist, opts.Mutants, opts.Seed); err != nil {
		return Chip{}, err
	}
	if err := c.run(ctx, !netlist.hasLoop); err != nil {
		return Chip{}, err
	}
	chip := Chip{Name: d.chip.Name, Device: d.name, Tests: len(c.cases), Mutants: c.mutants}
	if chip.sum(); chip.Counted() == 0 {
		return chip, errors.New("no mutant differs from the clone, so nothing was measured; raise --mutants")
	}
	return chip, nil
}
