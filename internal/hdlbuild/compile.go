package hdlbuild

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/guest"
)

var compileFlags = []string{
	"-std=gnu++17", "-fno-exceptions", "-w", "-DNDEBUG", "-DVL_IGNORE_UNKNOWN_ARCH", "-DVL_TIME_STAMP64",
	"-fno-finite-loops", // or clang deletes an endless loop, and runs on into whatever follows
	"-fno-strict-aliasing",
}

var linkFlags = []string{
	"-mexec-model=reactor", "-fno-exceptions",
	// With the stack at the bottom, an overflow traps instead of overwriting the clone's state.
	"-Wl,--stack-first,-z,stack-size=262144,--strip-all",
}

const modelOptimisation = "-O2"

// clangFlags serve the runtime, the precompiled header and the model alike.
func (b *builder) clangFlags(harnessDir string) []string {
	flags := slices.Concat(b.tools.targetFlags(), compileFlags)
	for _, dir := range []string{filepath.Join(harnessDir, "nothreads"), harnessDir, b.versions.include, filepath.Join(b.versions.include, "vltstd")} {
		flags = append(flags, "-I", dir)
	}
	return append(flags, "-ffile-prefix-map="+b.versions.include+"=verilator", "-ffile-prefix-map="+harnessDir+"=harness")
}

// compile turns the model's C++ into a module.
func (b *builder) compile(ctx context.Context, source string) ([]byte, error) {
	runtime, err := b.runtime(ctx)
	if err != nil {
		return nil, err
	}
	if err := atomicfile.WriteBytes(filepath.Join(b.dir, "clone.cpp"), []byte(source)); err != nil {
		return nil, err
	}
	args := append(b.clangFlags(runtime), modelOptimisation, "-I", modelDir, "-c", "clone.cpp", "-o", "clone.o")
	output, err := run(ctx, b.dir, b.tools.clang, append(args, "-include-pch", filepath.Join(runtime, precompiledHeader))...)
	if err != nil && ctx.Err() == nil { // an updated system header is enough to spoil a precompiled one
		output, err = run(ctx, b.dir, b.tools.clang, append(args, "-include", "harness.h")...)
	}
	if err == nil {
		// Linking apart and without -O keeps clang from running any wasm-opt that it finds.
		args = slices.Concat(b.tools.targetFlags(), linkFlags, []string{"clone.o", filepath.Join(runtime, runtimeObject), "-o", "clone.wasm"})
		output, err = run(ctx, b.dir, b.tools.clang, args...)
	}
	if err != nil {
		return nil, b.explainClang(output, err)
	}
	wasm, err := os.ReadFile(filepath.Join(b.dir, "clone.wasm"))
	if err == nil && len(wasm) > guest.MaxModuleSize {
		err = fmt.Errorf("the built clone is larger than the limit of %d MiB; look for a huge constant table", guest.MaxModuleSize>>20)
	}
	return wasm, err
}

func (b *builder) explainClang(output string, err error) error {
	remedy := "a clone cannot use DPI imports, $c or other C++; if it has none, run `cosim doctor`"
	for _, symptom := range []string{"file not found", "unable to execute", "unable to find library", "cannot open", "No available targets", "unknown target"} {
		if strings.Contains(output, symptom) {
			remedy = "clang's WebAssembly support is incomplete: " + installClang()
		}
	}
	return fmt.Errorf("%s failed:\n%s\n%s", b.tools.clang, excerpt(output, err), remedy)
}
