package main

import (
	"cmp"
	"errors"
	"fmt"
	"os/exec"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/hdlbuild"
)

func newBuildCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "build -o FILE.wasm [SOURCE...]",
		Short:   "Compile a clone into a .wasm that runs without HDL tools",
		Example: `  cosim build --chip pt6523 -o clone.wasm rtl/*.v`,
	}
	flags := newSettingFlags(cmd).withDesign()
	output := cmd.Flags().StringP("output", "o", "", "the `FILE` to write")
	cmd.RunE = func(cmd *cobra.Command, sources []string) error {
		// The ending also keeps `-o rtl/*.v` from overwriting a source.
		if !guest.IsModule(*output) {
			return errors.New("name the module to write, ending in .wasm, as in -o clone.wasm")
		}
		settings, err := flags.settings(sources)
		if err != nil {
			return err
		}
		wasm, err := cosim.Build(cmd.Context(), settings, cosim.WithLog(cmd.ErrOrStderr()))
		if err == nil {
			err = atomicfile.WriteBytes(*output, wasm)
		}
		if err == nil {
			fmt.Fprintf(cmd.OutOrStdout(), "wrote %s (%d kB)\n", *output, len(wasm)/1000)
		}
		return err
	}
	return cmd
}

func newDoctorCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "doctor",
		Short: "Check the HDL toolchain with a real build",
		Args:  cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) (err error) {
			out := cmd.OutOrStdout()
			for _, finding := range hdlbuild.Doctor(cmd.Context()) {
				state := "ok"
				if !finding.OK {
					state, err = "MISSING", errCannotJudge
				}
				fmt.Fprintf(out, "%-8s %s: %s\n", state, finding.Name, finding.Detail)
				for line := range strings.Lines(finding.Remedy) {
					fmt.Fprintf(out, "%-8s %s\n", "", strings.TrimSpace(line))
				}
			}
			for _, tool := range []struct{ name, use, debian string }{
				{"yosys", "cosim mutate", "yosys"}, {"fst2vcd", "FST files", "gtkwave"},
			} {
				if path, missing := exec.LookPath(tool.name); missing == nil {
					fmt.Fprintf(out, "%-8s %s: %s\n", "ok", tool.name, path)
				} else {
					fmt.Fprintf(out, "%-8s %s: needed only for %s; sudo apt-get install %s\n", "optional", tool.name, tool.use, tool.debian)
				}
			}
			return cmp.Or(cmd.Context().Err(), err)
		},
	}
}
