package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/export"
	"github.com/lcdcosim/lcdcosim/internal/units"
)

func newExportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export [SOURCE...]",
		Short: "Write the tests as a Verilog or VHDL testbench for any simulator",
		Long: `Write the suite, or the chosen tests, as one testbench that instantiates the
clone and dumps a VCD for "cosim check". Its head comment has the commands.

SOURCE is the clone's Verilog or VHDL, from which the ports are read. With none,
here or in cosim.toml, the clone is taken to have the conventional ports and
the name given by --top, or else the chip's.`,
		Example: `  cosim export --chip lc75853 -o tb.v rtl/*.v
  cosim export --chip pt6523 --test every-bit -o tb.vhd pt6523.vhd`,
	}
	flags := newSettingFlags(cmd).withDesign().withTests()
	var opts export.Options
	cmd.Flags().StringVar(&opts.Language, "lang", "", "`LANGUAGE`: verilog or vhdl (default by the ending of -o, or of the sources)")
	cmd.Flags().StringVarP(&opts.File, "output", "o", "", "the `FILE` to write (default standard output)")
	cmd.Flags().StringVar(&opts.VCD, "vcd", "dump.vcd", "the `FILE` that the simulation dumps to")
	cmd.RunE = func(cmd *cobra.Command, sources []string) error {
		settings, err := flags.settings(sources)
		if err != nil {
			return err
		}
		if opts.Log = cmd.ErrOrStderr(); opts.File == "-" {
			opts.File = ""
		}
		if flags.file != "" {
			opts.CheckFlags = []string{"--config", flags.file}
		}
		for _, pin := range flags.pins {
			opts.CheckFlags = append(opts.CheckFlags, "--pin", pin)
		}
		bench, err := export.Generate(cmd.Context(), &settings, opts)
		if err != nil {
			return err
		}
		out := cmd.OutOrStdout()
		if opts.File == "" {
			_, err = out.Write(bench.Text)
			return err
		}
		if err := atomicfile.WriteBytes(opts.File, bench.Text); err != nil {
			return err
		}
		fmt.Fprintf(out, "wrote %s with %s\n", printable(opts.File), units.Count(bench.Tests, "test"))
		for _, recipe := range append(bench.Recipes, export.Recipe{Simulator: "Then judge the dump:", Commands: []string{bench.Check}}) {
			fmt.Fprintln(out, recipe.Simulator)
			for _, command := range recipe.Commands {
				fmt.Fprintln(out, " ", printable(command))
			}
		}
		return nil
	}
	return cmd
}
