// Command cosim checks HDL clones of CCB-bus LCD drivers against a golden model.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
)

// The exit codes are a fixed part of the command line.
const (
	exitMatch       = 0
	exitMismatch    = 1
	exitCannotJudge = 2
)

// A command returns one of these once it has printed its own account of the outcome.
var (
	errMismatch    = errors.New("mismatch")
	errCannotJudge = errors.New("could not judge")
)

// numberRemedies stand in for the library's errors, which name Go functions.
var numberRemedies = map[string]string{
	"ParseFloat": "give a plain number", "ParseInt": "give a whole number", "ParseUint": "give a whole number from 0 up", "ParseBool": "give true or false",
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C kills at once
	os.Exit(execute(ctx, os.Args[1:]))
}

func execute(ctx context.Context, args []string) int {
	root := newRootCommand()
	root.SetArgs(args)
	err := root.ExecuteContext(ctx)
	switch {
	case err == nil:
		return exitMatch
	case errors.Is(err, errMismatch):
		return exitMismatch
	case errors.Is(err, errCannotJudge):
		return exitCannotJudge
	case errors.Is(err, context.Canceled):
		err = errors.New("interrupted")
	}
	fmt.Fprintln(os.Stderr, "cosim:", printable(err.Error()))
	// The flags may not have been parsed, so look for --json in the raw arguments.
	if slices.Contains(args, "--json") || slices.Contains(args, "--json=true") {
		printJSON(os.Stdout, struct {
			Verdict string `json:"verdict"`
			Cycles  int    `json:"cycles"`
			Error   string `json:"error"`
		}{Verdict: "error", Error: err.Error()})
	}
	return exitCannotJudge
}

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "cosim",
		Short: "Check HDL clones of CCB-bus LCD drivers against a golden model",
		Long: `cosim checks HDL clones of the LC75853N, PT6553, PT6584, PT6530 and PT6523
against a golden model, in lock-step or from a dump.

Exit codes: 0 compared and matched, 1 mismatch, 2 could not judge.`,
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if number, ok := errors.AsType[*strconv.NumError](err); ok {
			err = errors.New(strings.Replace(err.Error(), number.Error(), numberRemedies[number.Func], 1))
		}
		return fmt.Errorf("%w; see `%s --help`", err, cmd.CommandPath())
	})
	root.Version = versionText()
	root.AddCommand(
		newRunCommand(), newBuildCommand(), newInitCommand(), newDoctorCommand(), newCheckCommand(), newDecodeCommand(), newExportCommand(),
		newInfoCommand(), newDiffCommand(), newMutateCommand(), newMergeCommand(),
		newChipsCommand(), newVersionCommand(),
	)
	return root
}

// printJSON writes one JSON value on one line.
func printJSON[T any](w io.Writer, value T) error {
	return json.NewEncoder(w).Encode(value)
}
