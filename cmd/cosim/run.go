package main

import (
	"fmt"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/regress"
)

// gcPercent spaces collections out: the live heap is a few MB, and each test leaves some garbage.
const gcPercent = 400

func newRunCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run [SOURCE...]",
		Short: "Lock-step a clone against the golden model",
		Long: `Lock-step a clone against the golden model.

SOURCE is Verilog or SystemVerilog files, folders of them, or one .wasm from
"cosim build". With none, here or in cosim.toml, the bundled clones run.`,
		Example: `  cosim run
  cosim run --chip lc75853 rtl/*.v --random 200 --out out
  cosim run --chip pt6584 --clock 16MHz --osc-divide 32 fpga.v`,
	}
	flags := newSettingFlags(cmd).withDesign().withProfile().withTests().withJobs().withReports()
	set := cmd.Flags()
	bind(flags, set.StringP, "shard", "", "run only part `I/N` of the tests, for \"cosim merge\"", func(s *cosim.Settings) *string { return &s.Shard })
	bind(flags, set.StringP, "shrink-time", "", "spend at most this `TIME` on shrinking failures; 0 for none (default 10s)", func(s *cosim.Settings) *string { return &s.ShrinkTime })
	list := set.Bool("list", false, "name the tests, and run none")
	verbose := set.BoolP("verbose", "v", false, "print a line for every test")
	cmd.RunE = func(cmd *cobra.Command, sources []string) error {
		settings, err := flags.settings(sources)
		if err != nil {
			return err
		}
		if *list {
			return listTests(cmd, &settings, flags.json)
		}
		if os.Getenv("GOGC") == "" {
			debug.SetGCPercent(gcPercent)
		}
		command := flags.commandLine(sources)
		if settings.Shard != "" && !set.Changed("shard") {
			command += " --shard 1/1"
		}
		progress := newProgress(cmd.ErrOrStderr(), "tests", *verbose)
		report, err := cosim.Run(cmd.Context(), settings, cosim.WithLog(cmd.ErrOrStderr()), cosim.WithCommand(command),
			cosim.WithProgress(func(done, total int, test *cosim.Test) {
				progress.step(done, total, fmt.Sprintf("%s %s %s", test.Verdict, test.Chip, test.Name))
			}))
		progress.finish()
		if err != nil {
			return err
		}
		return conclude(cmd, report, flags.json)
	}
	return cmd
}

type listedTest struct {
	Chip string `json:"chip"`
	Name string `json:"name"`
}

func listTests(cmd *cobra.Command, settings *cosim.Settings, asJSON bool) error {
	if _, err := settings.Values(); err != nil {
		return err
	}
	chips, err := settings.Chips()
	if err != nil {
		return err
	}
	tests := []listedTest{}
	for _, chip := range chips {
		cases, err := regress.Cases(chip, settings)
		if err != nil {
			return err
		}
		for _, c := range cases {
			tests = append(tests, listedTest{chip.Name, c.Name})
		}
	}
	if asJSON {
		return printJSON(cmd.OutOrStdout(), struct {
			Tests []listedTest `json:"tests"`
		}{tests})
	}
	for _, test := range tests {
		fmt.Fprintln(cmd.OutOrStdout(), test.Chip, test.Name)
	}
	return nil
}
