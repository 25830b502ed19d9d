package main

import (
	"fmt"
	"math"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/mutate"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
)

func newMutateCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mutate [SOURCE...]",
		Short: "Measure how many planted faults the tests catch",
		Long: `Measure how many planted faults the tests catch.

Yosys changes one bit of the clone's netlist at a time, and the tests run on each
such mutant until one fails. The survivors are listed by source line.

SOURCE is Verilog or SystemVerilog files, or folders of them. With none, here or
in cosim.toml, the bundled clones are mutated. --seed also picks the mutants.`,
		Example: `  cosim mutate --chip pt6523
  cosim mutate --chip lc75853 rtl/*.v --bench mine.tb --min-score 90`,
	}
	flags := newSettingFlags(cmd).withDesign().withProfile().withTests().withJobs().withJSON()
	set := cmd.Flags()
	var opts mutate.Options
	set.IntVar(&opts.Mutants, "mutants", mutate.DefaultMutants, "make `N` mutants of each clone")
	set.Float64Var(&opts.MinScore, "min-score", 0, "fail if a clone's score is under `PERCENT`")
	bind(flags, set.StringP, "out", "", "write "+mutate.ReportFile+" to `DIR`", func(s *cosim.Settings) *string { return &s.Out })
	verbose := set.BoolP("verbose", "v", false, "print a line for every mutant")
	cmd.RunE = func(cmd *cobra.Command, sources []string) (err error) {
		if opts.Settings, err = flags.settings(sources); err != nil {
			return err
		}
		opts.Log = cmd.ErrOrStderr()
		bar := newProgress(opts.Log, "mutants", *verbose)
		opts.OnMutant = func(chip string, done, total int, m *mutate.Mutant) {
			if bar.step(done, total, fmt.Sprintf("%s %s %s: %s %s", m.Fate, chip, m.Place(), m.Signal, m.Mutation)); done == total {
				bar.finish()
				bar = newProgress(opts.Log, "mutants", *verbose)
			}
		}
		report, err := mutate.Run(cmd.Context(), opts)
		if bar.finish(); err != nil {
			return err
		}
		if flags.json {
			err = printJSON(cmd.OutOrStdout(), report)
		} else {
			newPrinter(cmd.OutOrStdout()).mutation(report)
		}
		if err == nil && report.Verdict == result.Fail {
			return errMismatch
		}
		return err
	}
	return cmd
}

func (p printer) mutation(r *mutate.Report) {
	lowest, mutants := 100.0, 0
	for i := range r.Chips {
		p.survivors(&r.Chips[i])
	}
	for _, c := range r.Chips {
		lowest, mutants = min(lowest, c.Score), mutants+len(c.Mutants)
		fmt.Fprintln(p.out, printable(fmt.Sprintf("%s (%s; %s profile, %s)", c.Name, c.Device, r.Profile, units.Count(c.Tests, "test"))))
		p.indented(fmt.Sprintf("%-9s %d: %d killed, %d hung, %d survived, %d proved equivalent", "mutants", len(c.Mutants), c.Killed, c.Hung, c.Survived, c.Equivalent))
		p.indented(fmt.Sprintf("%-9s %s of %d; %s with the equivalent ones counted", "score", scoreText(c.Score), c.Counted(), scoreText(c.RawScore)))
	}
	summary := fmt.Sprintf("%s, lowest score %s", units.Count(mutants, "mutant"), scoreText(lowest))
	if r.MinScore > 0 {
		summary = fmt.Sprintf("%s: %s, at least %v%% wanted", p.verdict(r.Verdict), summary, r.MinScore)
	}
	fmt.Fprintf(p.out, "%s, %.1fs\n", summary, r.Seconds)
}

// scoreText rounds down, so that a score under the minimum never looks equal to it.
func scoreText(percent float64) string { return fmt.Sprintf("%.1f%%", math.Floor(percent*10+1e-9)/10) }

func (p printer) survivors(c *mutate.Chip) {
	if c.Survived == 0 {
		return
	}
	fmt.Fprintf(p.out, "survivors of %s\n", printable(c.Name))
	place := ""
	for _, m := range c.Mutants {
		if m.Fate != mutate.Survived {
			continue
		}
		if m.Place() != place {
			place = m.Place()
			p.indented(place + ": " + m.Text)
		}
		p.indented(fmt.Sprintf("    %s %s (%s)", m.Signal, m.Mutation, m.Port))
	}
	fmt.Fprintln(p.out)
}
