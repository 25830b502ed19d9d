package hdlbuild

import (
	"bytes"
	"context"
	"crypto/sha256"
	"embed"
	"fmt"
	"hash/crc32"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/lcdcosim/lcdcosim/internal/atomicfile"
	"github.com/lcdcosim/lcdcosim/internal/cachedir"
)

//go:embed harness
var harness embed.FS

const (
	runtimeObject     = "runtime.o"
	precompiledHeader = "harness.pch"
	runtimeSeal       = "complete" // written last; holds a checksum of the rest
)

type harnessFile struct {
	name string
	text []byte
}

var harnessFiles = sync.OnceValue(func() (files []harnessFile) {
	fs.WalkDir(harness, "harness", func(path string, entry fs.DirEntry, _ error) error {
		if text, err := harness.ReadFile(path); err == nil {
			files = append(files, harnessFile{path[len("harness/"):], bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n"))})
		}
		return nil
	})
	return files
})

func harnessHash() string {
	return fmt.Sprintf("%x", sha256.Sum256(fmt.Appendf(nil, "%q %q %s", harnessFiles(), linkFlags, modelOptimisation)))
}

// runtime returns a cached folder with the harness, its precompiled header and Verilator's runtime.
// The folder is filled in place, because a precompiled header remembers where its sources lie.
func (b *builder) runtime(ctx context.Context) (string, error) {
	parent, err := cachedir.Dir("runtimes")
	if err != nil {
		return "", err
	}
	key := sha256.Sum256(fmt.Appendln(nil, recipe, harnessHash(), compileFlags, b.tools.stamp(), b.versions, b.versions.include))
	dir := filepath.Join(parent, fmt.Sprintf("runtime-%.16x", key))
	cachedir.Touch(dir)
	if isSealed(dir) {
		return dir, nil
	}
	unlock, err := lock(ctx, dir)
	if err != nil {
		return "", err
	}
	defer unlock()
	if isSealed(dir) {
		return dir, nil
	}
	b.logf("compiling Verilator's runtime, which is done once and takes a while")
	cachedir.Prune(parent, "runtime-*")
	if err := b.fillRuntime(ctx, dir); err != nil {
		os.RemoveAll(dir)
		return "", err
	}
	return dir, nil
}

func (b *builder) fillRuntime(ctx context.Context, dir string) error {
	for _, file := range harnessFiles() {
		if err := atomicfile.WriteBytes(filepath.Join(dir, file.name), file.text); err != nil {
			return err
		}
	}
	group, ctx := errgroup.WithContext(ctx)
	for _, args := range [][]string{
		{"-Oz", "-c", filepath.Join(dir, "runtime.cpp"), "-o", filepath.Join(dir, runtimeObject)},
		{modelOptimisation, "-Xclang", "-fno-pch-timestamp", "-fpch-instantiate-templates", "-x", "c++-header", filepath.Join(dir, "harness.h"), "-o", filepath.Join(dir, precompiledHeader)},
	} {
		group.Go(func() error {
			if output, err := run(ctx, b.dir, b.tools.clang, append(b.clangFlags(dir), args...)...); err != nil {
				return fmt.Errorf("%s cannot compile Verilator's runtime for WebAssembly:\n%s\n%s", b.tools.clang, excerpt(output, err), installClang())
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return atomicfile.WriteBytes(filepath.Join(dir, runtimeSeal), runtimeChecksum(dir))
}

func isSealed(dir string) bool {
	seal, err := os.ReadFile(filepath.Join(dir, runtimeSeal))
	return err == nil && bytes.Equal(seal, runtimeChecksum(dir))
}

func runtimeChecksum(dir string) []byte {
	names := []string{runtimeObject, precompiledHeader}
	for _, file := range harnessFiles() {
		names = append(names, file.name)
	}
	sum := crc32.NewIEEE()
	for _, name := range names {
		text, _ := os.ReadFile(filepath.Join(dir, name)) // a missing file changes the sum
		sum.Write(text)
	}
	return fmt.Appendf(nil, "%x\n", sum.Sum(nil))
}
