package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"cosim": main})
}

// TestScripts runs testdata/script. There, $ROOT is the checkout and $SHARED the reference files.
func TestScripts(t *testing.T) {
	root := testenv.Root(t)
	testscript.Run(t, testscript.Params{
		Dir: filepath.Join("testdata", "script"),
		Setup: func(env *testscript.Env) error {
			env.Setenv("ROOT", root)
			env.Setenv("SHARED", filepath.Join(root, "..", "shared"))
			// Scripts have no home folder; sharing the user's cache saves compiling the runtime for each.
			cache := os.Getenv("COSIM_CACHE")
			if dir, err := os.UserCacheDir(); cache == "" && err == nil {
				cache = filepath.Join(dir, "lcdcosim")
			}
			env.Setenv("COSIM_CACHE", cache)
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "needs": needs, "only-cosim": onlyCosim},
	})
}

type testKey struct{}

// exits runs a command and asserts its exit code: exits 2 cosim run missing.v
func exits(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: exits CODE COMMAND...")
	}
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code = exit.ExitCode()
	} else {
		ts.Check(err)
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// needs skips a script that lacks a tool, or "shared" for the reference files, as package testenv does.
func needs(ts *testscript.TestScript, _ bool, tools []string) {
	t := ts.Value(testKey{}).(testing.TB)
	for _, tool := range tools {
		if tool == "shared" {
			testenv.Shared(t)
		} else {
			testenv.Need(t, tool)
		}
	}
}

// onlyCosim cuts PATH down to its first folder, which is where testscript puts the command.
func onlyCosim(ts *testscript.TestScript, _ bool, _ []string) {
	ts.Setenv("PATH", filepath.SplitList(ts.Getenv("PATH"))[0])
}
