package main

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/internal/report"
)

func newMergeCommand() *cobra.Command {
	var out string
	var asJSON bool
	var minCoverage float64
	cmd := &cobra.Command{
		Use:   "merge DIR...",
		Short: "Join the shards of a split run into one verdict",
		Long: `Join the shards of a split run into the verdict and the reports of the whole run.
Each DIR is the --out folder of one "cosim run --shard I/N", or its report.json.
Missing, repeated and mismatched shards are refused.`,
		Example: `  cosim run --shard 1/2 --out shard-1
  cosim run --shard 2/2 --out shard-2
  cosim merge shard-1 shard-2 --out report`,
		Args: func(_ *cobra.Command, dirs []string) error {
			if len(dirs) == 0 {
				return errors.New("merge needs the --out folder of each shard; see `cosim merge --help`")
			}
			return nil
		},
		RunE: func(cmd *cobra.Command, dirs []string) error {
			var options []report.MergeOption
			if cmd.Flags().Changed("min-coverage") {
				if !(minCoverage >= 0 && minCoverage <= 100) {
					return fmt.Errorf("--min-coverage is %g; give a percentage from 0 to 100", minCoverage)
				}
				options = append(options, report.WithMinCoverage(minCoverage))
			}
			merged, err := report.Merge(dirs, out, options...)
			if err != nil {
				return err
			}
			return conclude(cmd, merged, asJSON)
		},
	}
	cmd.Flags().StringVar(&out, "out", "", "write the merged reports and the failures' files to `DIR`")
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	cmd.Flags().Float64Var(&minCoverage, "min-coverage", 0, "fail if a chip's coverage is under `PERCENT` (default: as the shards were run)")
	return cmd
}
