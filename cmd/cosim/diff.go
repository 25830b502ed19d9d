package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/internal/wavediff"
	"github.com/lcdcosim/lcdcosim/internal/wavefile"
)

func newDiffCommand() *cobra.Command {
	var options wavediff.Options
	var tolerance, sampleRate string
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Compare two dumps or captures",
		Long: `Compare two dumps or captures, whatever their formats, codes, order, timescales or
bit-splitting. Give the first difference and a summary by signal.

Exit codes: 0 equal, 1 different, 2 could not judge.`,
		Example: "  cosim diff rtl.vcd gates.vcd --scope-a tb.dut --scope-b TOP.tb.dut --sample-on clk",
		Args:    wantWaveFiles(2, "two dumps or captures"),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			if options.Tolerance, err = units.ParseDuration(tolerance); err != nil {
				return fmt.Errorf("--tolerance: %w", err)
			}
			if args[0] == "-" && args[1] == "-" {
				return errors.New("standard input can be only one side; save the other to a file")
			}
			var files [2]*wavefile.File
			for i, path := range args {
				if files[i], err = wavefile.OpenAtRate(cmd.Context(), path, sampleRate); err != nil {
					return err
				}
				defer files[i].Close()
			}
			result, err := wavediff.Compare(files[0], files[1], options)
			if err != nil {
				return err
			}
			if asJSON {
				err = printJSON(cmd.OutOrStdout(), result)
			} else {
				err = printWaveDiff(cmd.OutOrStdout(), files[0].Name, files[1].Name, result)
			}
			if err == nil && !result.Equal {
				return errMismatch
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&options.ScopeA, "scope-a", "", "compare only what is below this `scope` of A, as in tb.dut")
	flags.StringVar(&options.ScopeB, "scope-b", "", "likewise, the `scope` of B")
	flags.StringArrayVar(&options.Ignore, "ignore", nil, "leave out signals whose name or path fits this `pattern` of * and ?; may be repeated")
	flags.StringVar(&tolerance, "tolerance", "0", "let a signal differ for this much `time`, as in 2ns")
	flags.StringVar(&options.SampleOn, "sample-on", "", "compare only the values just before each rising edge of this `clock`")
	flags.BoolVar(&options.XDontCare, "x-dont-care", false, "let X, U, W and - match anything")
	flags.BoolVar(&options.Strict, "strict", false, "count a signal that only one side has as a difference")
	flags.StringVar(&sampleRate, "sample-rate", "", sampleRateUsage)
	flags.BoolVar(&asJSON, "json", false, "print one JSON object")
	return cmd
}

// maxDiffLines bounds each list in the text; the JSON has everything.
const maxDiffLines = 30

func printWaveDiff(out io.Writer, nameA, nameB string, result *wavediff.Result) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	if first := result.First; first != nil {
		when, counted := first.Time, "stretches"
		if first.Edge > 0 {
			when, counted = fmt.Sprintf("%s (edge %d)", first.Time, first.Edge), "edges"
		}
		fmt.Fprintf(table, "first difference at %s: %s\n  A\t%s\t%s\n  B\t%s\t%s\n\n", when, first.Signal, first.A, nameA, first.B, nameB)
		fmt.Fprintf(table, "first at\t%s\tsignal\n", counted)
		var rows []string
		for _, d := range result.Differences {
			rows = append(rows, fmt.Sprintf("%s\t%d\t%s", d.Time, d.Count, d.Signal))
		}
		fmt.Fprintf(table, "%s\n\n", joinFirstFew(rows, "\n"))
	}
	if len(result.Mismatches) > 0 {
		fmt.Fprintln(table, joinFirstFew(result.Mismatches, "\n"))
	}
	if len(result.OnlyA) > 0 {
		fmt.Fprintln(table, "only in A:", joinFirstFew(result.OnlyA, ", "))
	}
	if len(result.OnlyB) > 0 {
		fmt.Fprintln(table, "only in B:", joinFirstFew(result.OnlyB, ", "))
	}
	if len(result.Notes) > 0 {
		fmt.Fprintln(table, "note:", joinFirstFew(result.Notes, "\nnote: "))
	}

	verdict, summary := "equal", units.Count(result.Compared, "signal")+" compared"
	if !result.Equal {
		verdict = "different"
	}
	if result.Edges > 0 {
		summary += " at " + units.Count(result.Edges, "edge")
	}
	for _, part := range []struct {
		count int
		what  string
	}{{len(result.Differences), "differing"}, {len(result.OnlyA) + len(result.OnlyB), "on one side only"}, {result.Ignored, "ignored"}} {
		if part.count > 0 {
			summary += fmt.Sprintf(", %d %s", part.count, part.what)
		}
	}
	fmt.Fprintf(table, "%s: %s\n", verdict, summary)
	return table.Flush()
}

func joinFirstFew(items []string, separator string) string {
	if len(items) <= maxDiffLines {
		return strings.Join(items, separator)
	}
	return fmt.Sprintf("%s%sand %d more (--json lists all)", strings.Join(items[:maxDiffLines], separator), separator, len(items)-maxDiffLines)
}
