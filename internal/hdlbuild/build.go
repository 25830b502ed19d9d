// Package hdlbuild turns Verilog and SystemVerilog into a WebAssembly module for package guest.
//
// The sources are copied into a work folder, Verilator lists the top module's ports, a generated
// wrapper gives them plain names and pull-ups, Verilator makes C++ of it all, and clang compiles
// that with the harness. Modules and Verilator's runtime are cached by content.
package hdlbuild

import (
	"context"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/cachedir"
	"github.com/lcdcosim/lcdcosim/internal/guest"
)

// recipe is part of every hash. Raise it when a change to this package's Go code changes what it builds.
const recipe = 7

// Design says what to build. Relative paths start at the working directory.
type Design struct {
	Sources     []string
	Top         string    // may be empty if there is one top module, or if Chip picks one by name
	Chip        string    // recorded in the module
	Defines     []string  // NAME[=V], as Verilator's -D
	Parameters  []string  // NAME[=V], as Verilator's -G; V defaults to 1
	IncludeDirs []string  // searched for included files and for modules, as Verilator's -I
	FileLists   []string  // as Verilator's -f
	Log         io.Writer // gets a line when something is compiled; may be nil
}

// Result is a built module.
type Result struct {
	Wasm   []byte
	Cached bool // no tool was run
}

// Build compiles a design, or finds it in the cache. It is safe to call from several goroutines
// and processes at once. When ctx ends it kills the tools that it started.
func Build(ctx context.Context, design Design) (Result, error) {
	sources, err := gather(design)
	if err != nil {
		return Result{}, err
	}
	tools, err := findTools()
	if err != nil {
		return Result{}, err
	}
	entry, err := openEntry(sources, tools)
	if err != nil {
		return Result{}, err
	}
	if wasm := entry.load(); wasm != nil {
		return Result{wasm, true}, nil
	}
	unlock, err := lock(ctx, entry.path)
	if err != nil {
		return Result{}, err
	}
	defer unlock()
	if wasm := entry.load(); wasm != nil { // another run built it meanwhile
		return Result{wasm, true}, nil
	}
	b, err := newBuilder(sources, tools)
	if err != nil {
		return Result{}, err
	}
	defer os.RemoveAll(b.dir)
	started := time.Now()
	wasm, err := b.build(ctx)
	if ctx.Err() != nil {
		return Result{}, ctx.Err()
	}
	if err != nil {
		return Result{}, err
	}
	entry.store(wasm, b.filesRead(), started)
	return Result{Wasm: wasm}, nil
}

// SourceHash identifies a design's sources, the files that they include by name, its options and
// the harness, wherever they lie and whatever their line ends. It needs no tools. A module records
// it in guest.Info, so that a stale one can be recognised.
func SourceHash(design Design) (string, error) {
	sources, err := gather(design)
	if err != nil {
		return "", err
	}
	return sources.hash(), nil
}

// builder is one build in its work folder.
type builder struct {
	*sourceSet
	tools    toolchain
	versions versions
	dir      string
	flags    []string // for every run of Verilator
}

func newBuilder(sources *sourceSet, tools toolchain) (*builder, error) {
	parent, err := cachedir.Dir("work")
	if err != nil {
		return nil, err
	}
	cachedir.Prune(parent, "build-*")
	dir, err := os.MkdirTemp(parent, "build-*")
	return &builder{sourceSet: sources, tools: tools, dir: dir}, err
}

func (b *builder) build(ctx context.Context) ([]byte, error) {
	sourceHash := b.hash() // before translate can change the copies
	top, model, err := b.translate(ctx)
	if err != nil {
		return nil, err
	}
	ports := top.flatPorts()
	wasm, err := b.compile(ctx, glue(model, ports, analyse(model, b.versions.verilator)))
	if err != nil {
		return nil, err
	}
	return guest.AppendInfo(wasm, guest.Info{Top: top.name, Chip: b.Chip, SourceHash: sourceHash, Ports: ports, Tools: b.versions.String()}), nil
}

// translate takes the design as far as Verilator's C++.
func (b *builder) translate(ctx context.Context) (top topModule, model string, err error) {
	if b.versions, err = b.tools.versions(ctx); err != nil {
		return top, "", err
	}
	if b.flags, err = b.stage(b.dir); err != nil {
		return top, "", err
	}
	b.flags = append(b.flags, b.versions.flags()...)
	if top, err = b.elaborate(ctx); err != nil {
		return top, "", err
	}
	b.logf("building %s with %s", top.name, b.versions)
	model, err = b.verilate(ctx, top)
	return top, model, err
}

func (b *builder) logf(format string, args ...any) {
	if b.Log != nil {
		fmt.Fprintf(b.Log, format+"\n", args...)
	}
}
