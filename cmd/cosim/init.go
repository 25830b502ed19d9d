package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/scaffold"
)

func newInitCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "init SOURCE...",
		Short: "Write a commented " + config.FileName + " from a design's ports",
		Long: `Write a commented cosim.toml from a design's ports, so that a bare "cosim run" works.
Without --chip, the chip is told from the top module's name or its ports.`,
		Example: `  cosim init --chip lc75853 rtl/*.v`,
	}
	flags := newSettingFlags(cmd).withDesign()
	force := cmd.Flags().Bool("force", false, "replace an existing "+config.FileName)
	cmd.Flags().MarkHidden("config")
	cmd.RunE = func(cmd *cobra.Command, sources []string) error {
		if _, err := os.Lstat(config.FileName); err == nil && !*force {
			return errors.New(config.FileName + " exists already; edit it, or replace it with --force")
		}
		flags.file = "none"
		settings, err := flags.settings(sources)
		if err != nil {
			return err
		}
		draft, err := scaffold.New(cmd.Context(), settings, cmd.ErrOrStderr())
		if err != nil {
			return err
		}
		if err := atomicfile.WriteBytes(config.FileName, draft.Text); err != nil {
			return err
		}
		out := cmd.OutOrStdout()
		fmt.Fprintf(out, "wrote %s for module %s as %s\n", config.FileName, printable(draft.Top), draft.Chip)
		for _, doubt := range draft.Doubts {
			fmt.Fprintln(out, "  check:", printable(doubt))
		}
		fmt.Fprintln(out, "next: cosim run")
		return nil
	}
	return cmd
}
