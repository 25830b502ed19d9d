package guest

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"github.com/tetratelabs/wazero"
	"github.com/tetratelabs/wazero/api"
	"github.com/tetratelabs/wazero/experimental"
	"github.com/tetratelabs/wazero/imports/wasi_snapshot_preview1"

	"github.com/lcdcosim/lcdcosim/internal/cachedir"
)

// MemoryLimit is the most memory that one Instance can have, in bytes.
const MemoryLimit = 256 << 20

const pageSize = 64 << 10

// Module is a compiled clone. Its methods are safe for concurrent use.
type Module struct {
	info     Info
	cache    wazero.CompilationCache // nil without a cache folder
	runtime  wazero.Runtime
	compiled wazero.CompiledModule
}

// Load compiles a clone to machine code, which it keeps in the cache folder if it can.
func Load(ctx context.Context, wasm []byte) (*Module, error) {
	sections, err := splitSections(wasm)
	if err != nil {
		return nil, err
	}
	info, err := findInfo(sections)
	if err != nil {
		return nil, err
	}
	rewritten, err := rewrite(sections)
	if err != nil {
		return nil, damaged(err)
	}
	m := &Module{info: info}
	if !m.compileCached(ctx, rewritten) {
		err = m.compile(ctx, rewritten, "")
	}
	if err == nil {
		err = m.checkExports()
	}
	if err == nil {
		// With the default module configuration these calls reach no file, socket or real clock.
		_, err = wasi_snapshot_preview1.Instantiate(ctx, m.runtime)
	}
	if err != nil {
		m.Close()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, damaged(err)
	}
	return m, nil
}

// Info returns what the module records about itself. The caller must not change its Ports.
func (m *Module) Info() Info { return m.info }

// Close frees the machine code. No Instance may be running.
func (m *Module) Close() {
	if m.runtime != nil {
		m.runtime.Close(context.Background())
	}
	if m.cache != nil {
		m.cache.Close(context.Background())
	}
}

// compileCached gives each module a cache folder of its own, so that a bad entry can be dropped.
func (m *Module) compileCached(ctx context.Context, wasm []byte) bool {
	root, err := cachedir.Dir("compiled")
	if err != nil {
		return false
	}
	dir := filepath.Join(root, fmt.Sprintf("clone-%.16x", sha256.Sum256(wasm)))
	if _, err := os.Stat(dir); err != nil {
		cachedir.Prune(root, "clone-*")
	}
	cachedir.Touch(dir)
	if err = m.compile(ctx, wasm, dir); err != nil && ctx.Err() == nil {
		os.RemoveAll(dir)
	}
	return err == nil
}

func (m *Module) compile(ctx context.Context, wasm []byte, cacheDir string) (err error) {
	defer func() {
		if cause := recover(); cause != nil { // wazero trusts the lengths in its cache files
			err = fmt.Errorf("it does not compile: %v", cause)
		}
		if err != nil {
			m.Close()
			m.runtime, m.cache = nil, nil
		}
	}()
	config := wazero.NewRuntimeConfig().WithMemoryLimitPages(MemoryLimit / pageSize).WithDebugInfoEnabled(false)
	if cacheDir != "" {
		if m.cache, err = wazero.NewCompilationCacheWithDir(cacheDir); err != nil {
			return err
		}
		config = config.WithCompilationCache(m.cache)
	}
	m.runtime = wazero.NewRuntimeWithConfig(ctx, config)
	m.compiled, err = m.runtime.CompileModule(experimental.WithCompilationWorkers(ctx, runtime.GOMAXPROCS(0)), wasm)
	return err
}

func (m *Module) checkExports() error {
	if m.compiled.ExportedMemories()["memory"] == nil {
		return fmt.Errorf("it exports no memory")
	}
	exported := m.compiled.ExportedFunctions()
	for _, want := range harnessFunctions {
		got := exported[want.name]
		if got == nil || !slices.Equal(got.ParamTypes(), want.params) || !slices.Equal(got.ResultTypes(), []api.ValueType{i32}) {
			return fmt.Errorf("it lacks the function %s", want.name)
		}
	}
	return nil
}
