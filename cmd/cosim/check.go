package main

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/dumpcheck"
	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

func newCheckCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE",
		Short: "Judge a simulator's dump or a logic analyser's capture",
		Long: `Judge every output of the chip that FILE has. FILE is VCD, .vcd.gz, FST,
Saleae or sigrok CSV, or .sr; "-" is standard input.`,
		Example: `  cosim check --chip pt6523 sim.vcd
  cosim check --chip lc75853 --pin CE=D3 --pin CL=D2 --pin DI=D1 --pin DO=D0 radio.sr`,
		Args: wantWaveFiles(1, "one file"),
	}
	flags := newSettingFlags(cmd).withDump().withProfile().withReports()
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings, err := flags.settings(nil)
		if err != nil {
			return err
		}
		report, err := cosim.Check(cmd.Context(), args[0], settings)
		if err != nil {
			return err
		}
		return conclude(cmd, report, flags.json)
	}
	return cmd
}

func newDecodeCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "decode FILE",
		Short:   "List the bus transfers in a dump or a capture",
		Example: `  cosim decode --chip lc75853 radio.vcd`,
		Args:    wantWaveFiles(1, "one file"),
	}
	flags := newSettingFlags(cmd).withDump().withJSON()
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		settings, err := flags.settings(nil)
		if err != nil {
			return err
		}
		out := bufio.NewWriter(cmd.OutOrStdout())
		counts, warned := map[ref.TransferKind]int{}, map[string]bool{}
		summary, err := dumpcheck.Decode(cmd.Context(), args[0], settings, func(d *dumpcheck.Decoded) error {
			if counts[d.Kind]++; flags.json {
				return printJSON(out, d)
			}
			return printTransfer(out, d, warned)
		})
		if flushErr := out.Flush(); err != nil || flushErr != nil {
			return cmp.Or(err, flushErr)
		}
		// With --json, standard output holds transfers and nothing else.
		footer := map[bool]io.Writer{false: cmd.OutOrStdout(), true: cmd.ErrOrStderr()}[flags.json]
		fmt.Fprintf(footer, "%s, %s, %d other\n", units.Count(counts[ref.Write], "write"), units.Count(counts[ref.Read], "read"), counts[ref.Other])
		for _, note := range summary.Notes {
			fmt.Fprintln(footer, "note:", printable(note))
		}
		for _, w := range summary.Warnings {
			fmt.Fprintln(footer, "warning:", warningText(w))
		}
		if settings.StrictHost && len(summary.Warnings) > 0 {
			return errMismatch
		}
		return nil
	}
	return cmd
}

// printTransfer shows only the first warning of each name; the footer counts them.
func printTransfer(out io.Writer, d *dumpcheck.Decoded, warned map[string]bool) error {
	_, err := fmt.Fprintf(out, "%13.7fs  %s\n", d.Seconds, d.Text)
	for _, warning := range d.Warnings {
		if name, _, _ := strings.Cut(warning, ":"); !warned[name] {
			warned[name] = true
			fmt.Fprintf(out, "%16s%s\n", "", "warning: "+warning)
		}
	}
	return err
}
