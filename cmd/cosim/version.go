package main

import (
	"cmp"
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/result"
)

// version is set by `make dist`.
var version string

func versionText() string {
	module := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		module = info.Main.Version
	}
	return fmt.Sprintf("%s (%s, %s/%s; module format %d, report format %d)",
		cmp.Or(version, module, "(devel)"), runtime.Version(), runtime.GOOS, runtime.GOARCH, guest.Format, result.Version)
}

func newVersionCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "version",
		Short: "Print the version",
		Args:  cobra.NoArgs,
		Run:   func(cmd *cobra.Command, _ []string) { fmt.Fprintln(cmd.OutOrStdout(), "cosim", versionText()) },
	}
}
