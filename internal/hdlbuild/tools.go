package hdlbuild

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// Verilator's versions, as 5006 for 5.006.
const (
	oldestVerilator = 5006
	jsonVerilator   = 5022 // has --json-only, which replaces --xml-only
	splitVerilator  = 5030 // makes a trigger of each signal in a sensitivity list
)

const defaultSDK = "/opt/wasi-sdk"

// toolchain is what can be known of the tools without running them.
type toolchain struct {
	verilator, clang string
	sysroot          string // of a wasi-sdk; empty for the system's clang
}

// Available returns nil if the toolchain looks complete, and otherwise what to install. It runs nothing.
func Available() error {
	tools, err := findTools()
	if err != nil {
		return err
	}
	_, linkerErr := tools.linker()
	_, libraryErr := tools.libraries()
	return errors.Join(linkerErr, libraryErr)
}

func findTools() (toolchain, error) {
	tools, clangErr := findClang()
	var err error
	tools.verilator, err = findVerilator()
	return tools, errors.Join(err, clangErr)
}

func findVerilator() (string, error) {
	if root := os.Getenv("VERILATOR_ROOT"); root != "" {
		if !isFile(filepath.Join(root, "include", "verilated.h")) {
			return "", &toolError{fmt.Sprintf("VERILATOR_ROOT is %s, which has no include/verilated.h", root), "correct it or unset it"}
		}
		if path := lookPath(filepath.Join(root, "bin", "verilator")); path != "" {
			return path, nil
		}
	}
	if path := lookPath("verilator"); path != "" {
		return path, nil
	}
	return "", &toolError{"verilator is not on PATH", installVerilator()}
}

// findClang prefers a wasi-sdk, and then a clang that has its WebAssembly linker and libraries.
func findClang() (toolchain, error) {
	named := os.Getenv("WASI_SDK_PATH")
	sdk := defaultSDK
	if named != "" {
		sdk, _ = filepath.Abs(named)
	}
	if clang := lookPath(filepath.Join(sdk, "bin", "clang++")); clang != "" {
		return toolchain{clang: clang, sysroot: filepath.Join(sdk, "share", "wasi-sysroot")}, nil
	}
	if named != "" {
		return toolchain{}, &toolError{fmt.Sprintf("WASI_SDK_PATH is %s, which has no bin/clang++", named), "point it at an unpacked wasi-sdk, or unset it"}
	}
	names := []string{"clang++"}
	for version := 30; version >= 13; version-- {
		names = append(names, fmt.Sprint("clang++-", version))
	}
	var first toolchain
	for _, name := range names {
		tools := toolchain{clang: lookPath(name)}
		if tools.clang == "" {
			continue
		}
		_, linkerErr := tools.linker()
		if _, err := tools.libraries(); err == nil && linkerErr == nil {
			return tools, nil
		}
		if first.clang == "" {
			first = tools
		}
	}
	if first.clang == "" {
		return first, &toolError{"clang++ is not on PATH, and there is no wasi-sdk", installClang()}
	}
	return first, nil // it may be set up in a way that only a build can tell
}

// lookPath returns an absolute path, since tools run in the work folder, or else "".
func lookPath(name string) string {
	path, err := exec.LookPath(name)
	if err != nil {
		return ""
	}
	path, _ = filepath.Abs(path)
	return path
}

func realDir(path string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	return filepath.Dir(path)
}

func (t toolchain) linker() (string, error) {
	_, version, _ := strings.Cut(filepath.Base(t.clang), "clang++")
	for _, name := range []string{filepath.Join(realDir(t.clang), "wasm-ld"), "wasm-ld" + version, "wasm-ld"} {
		if path := lookPath(name); path != "" {
			return path, nil
		}
	}
	return "", &toolError{"the linker wasm-ld is missing", installClang()}
}

// libraries returns the folder of the C++ library for WASI, having checked for the C library too.
func (t toolchain) libraries() (string, error) {
	roots := []string{t.sysroot}
	if t.sysroot == "" {
		llvm := filepath.Dir(realDir(t.clang))
		roots = []string{llvm, filepath.Join(llvm, "share", "wasi-sysroot"), "/usr", "/usr/share/wasi-sysroot"}
	}
	find := func(name string) string {
		for _, root := range roots {
			for _, dir := range []string{"wasm32-wasip1", "wasm32-wasip1/noeh", "wasm32-wasi"} {
				if dir := filepath.Join(root, "lib", dir); isFile(filepath.Join(dir, name)) {
					return dir
				}
			}
		}
		return ""
	}
	for _, name := range []string{"libc.a", "libc++abi.a", "libc++.a"} {
		if find(name) == "" {
			return "", &toolError{name + " for WASI is missing", installClang()}
		}
	}
	return find("libc++.a"), nil
}

func (t toolchain) targetFlags() []string {
	flags := []string{"--target=wasm32-wasi"}
	if dir, _ := t.libraries(); strings.Contains(dir, "wasm32-wasip1") {
		flags[0] = "--target=wasm32-wasip1" // the same target's later name
	}
	if t.sysroot != "" {
		flags = append(flags, "--sysroot="+t.sysroot)
	}
	return flags
}

// stamp changes when a tool is replaced.
func (t toolchain) stamp() string {
	stamp := fmt.Sprintln(os.Getenv("VERILATOR_ROOT"), os.Getenv("VERILATOR_BIN"), t.targetFlags())
	libraries, _ := t.libraries()
	for _, path := range []string{t.verilator, filepath.Join(realDir(t.verilator), "verilator_bin"), t.clang, filepath.Join(libraries, "libc++.a")} {
		if info, err := os.Stat(path); err == nil {
			stamp += fmt.Sprintln(realDir(path), info.Size(), info.ModTime().UnixNano())
		}
	}
	return stamp
}

// versions is what the tools say of themselves.
type versions struct {
	verilator int
	include   string // Verilator's runtime sources
	clang     string
}

func (v versions) String() string {
	return fmt.Sprintf("Verilator %s, clang %s", dotted(v.verilator), v.clang)
}

func dotted(version int) string { return fmt.Sprintf("%d.%03d", version/1000, version%1000) }

var (
	verilatorVersion = regexp.MustCompile(`Verilator (\d+)\.(\d{3})`)
	clangVersion     = regexp.MustCompile(`clang version (\d+[\d.]*)`)
	knownVersions    sync.Map // by stamp
)

func (t toolchain) versions(ctx context.Context) (versions, error) {
	stamp := t.stamp()
	if known, ok := knownVersions.Load(stamp); ok {
		return known.(versions), nil
	}
	v, err := askVerilator(ctx, t.verilator)
	if err == nil {
		v.clang, err = askClang(ctx, t.clang)
	}
	if err == nil {
		knownVersions.Store(stamp, v)
	}
	return v, err
}

func askVerilator(ctx context.Context, path string) (v versions, err error) {
	output, err := run(ctx, "", path, "--version")
	match := verilatorVersion.FindStringSubmatch(output)
	if match == nil {
		return v, &toolError{path + " does not give its version: " + excerpt(output, err), installVerilator()}
	}
	if v.verilator, _ = strconv.Atoi(match[1] + match[2]); v.verilator < oldestVerilator {
		return v, &toolError{fmt.Sprintf("%s is too old: %s or later is needed", match[0], dotted(oldestVerilator)), buildVerilator}
	}
	output, _ = run(ctx, "", path, "--getenv", "VERILATOR_ROOT")
	if v.include, _ = filepath.Abs(filepath.Join(strings.TrimSpace(output), "include")); !isFile(filepath.Join(v.include, "verilated.cpp")) {
		return v, &toolError{"Verilator's runtime is not in " + v.include, "set VERILATOR_ROOT to the folder that holds include/verilated.cpp"}
	}
	return v, nil
}

func askClang(ctx context.Context, path string) (string, error) {
	output, err := run(ctx, "", path, "--version")
	match := clangVersion.FindStringSubmatch(output)
	if match == nil {
		return "", &toolError{path + " does not give its version: " + excerpt(output, err), installClang()}
	}
	return match[1], nil
}
