//go:build unix

package hdlbuild

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

// fakeTools puts shell scripts in place of the toolchain, and returns their folder.
func fakeTools(t *testing.T, verilator string) string {
	dir := writeFiles(t,
		"top.v", "module top(input a); endmodule\n",
		"include/verilated.h", "", "include/verilated.cpp", "",
		"bin/verilator", "#!/bin/sh\ncase $1 in\n--getenv) echo \"$VERILATOR_ROOT\";;\n"+verilator+"\nesac\n",
		"bin/clang++", "#!/bin/sh\necho clang version 20.1.0\n",
	)
	t.Setenv("VERILATOR_ROOT", dir)
	t.Setenv("WASI_SDK_PATH", dir)
	t.Setenv("COSIM_CACHE", filepath.Join(dir, "cache"))
	return dir
}

func TestCancelKillsTheToolsChildren(t *testing.T) {
	// The child holds a pipe open for as long as it lives.
	dir := fakeTools(t, "--version) echo Verilator 5.020;;\n*) sleep 30 >\"$VERILATOR_ROOT/pipe\" & wait;;")
	pipe := filepath.Join(dir, "pipe")
	if err := syscall.Mkfifo(pipe, 0o600); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	opened := make(chan *os.File, 1)
	go func() {
		file, _ := os.Open(pipe)
		opened <- file
		cancel()
	}()
	if _, err := Build(ctx, Design{Sources: in(dir, "top.v")}); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	file := <-opened
	defer file.Close()
	ended := make(chan struct{})
	go func() {
		io.Copy(io.Discard, file)
		close(ended)
	}()
	select {
	case <-ended:
	case <-time.After(20 * time.Second):
		t.Error("the tool's child is still alive")
	}
	if left, _ := filepath.Glob(filepath.Join(dir, "cache", "work", "*")); len(left) > 0 {
		t.Errorf("left behind: %v", left)
	}
}

func TestUnusableTools(t *testing.T) {
	dir := fakeTools(t, "--version) echo Verilator 4.228;;")
	design := Design{Sources: in(dir, "top.v")}
	_, err := Build(t.Context(), design)
	wantError(t, err, "4.228 is too old", "5.006")
	wantError(t, Available(), "libc.a for WASI is missing", "wasi-sdk")

	t.Setenv("WASI_SDK_PATH", t.TempDir())
	wantError(t, Available(), "WASI_SDK_PATH", "unset it")
	t.Setenv("VERILATOR_ROOT", t.TempDir())
	wantError(t, Available(), "VERILATOR_ROOT", "unset it")

	t.Setenv("VERILATOR_ROOT", "")
	t.Setenv("PATH", t.TempDir())
	_, err = Build(t.Context(), design)
	wantError(t, err, "verilator is not on PATH", "install verilator")
	if first := Doctor(t.Context())[0]; first.OK || !strings.Contains(first.Remedy, "install verilator") {
		t.Errorf("the doctor found %+v", first)
	}
}

func TestWASISDKLayout(t *testing.T) {
	dir := fakeTools(t, "")
	sysroot := filepath.Join(dir, "share", "wasi-sysroot")
	for _, path := range append(in(sysroot+"/lib/wasm32-wasip1", "libc.a", "libc++.a", "libc++abi.a"), dir+"/bin/wasm-ld") {
		writeFile(t, path, "")
	}
	tools, _ := findTools()
	if want := []string{"--target=wasm32-wasip1", "--sysroot=" + sysroot}; Available() != nil || !slices.Equal(tools.targetFlags(), want) {
		t.Errorf("flags %q, error %v", tools.targetFlags(), Available())
	}
}

func TestDoctor(t *testing.T) {
	t.Parallel()
	needTools(t)
	findings := Doctor(t.Context())
	if slices.ContainsFunc(findings, func(f Finding) bool { return !f.OK }) || findings[len(findings)-1].Name != "trial build" {
		t.Errorf("%+v", findings)
	}
}
