package guest

// These tests need no tools. Those with real clones are in package hdlbuild.

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
)

// assemble returns a module with the harness's exports, in which cosim_run has the given code and
// the others return an address. Its memory starts with the bytes 1, 2, 3 and 4.
func assemble(run ...byte) []byte {
	count := []byte{byte(functionCount)}
	types, functions, code := slices.Clone(count), slices.Clone(count), slices.Clone(count)
	exports := append(appendName([]byte{byte(functionCount) + 1}, "memory"), 2, 0)
	for n, f := range harnessFunctions {
		types = append(appendSized(append(types, 0x60), f.params), 1, typeI32)
		functions = append(functions, byte(n))
		exports = append(appendName(exports, f.name), kindFunction, byte(n))
		body := []byte{opI32Const, 8}
		if function(n) == fnRun {
			body = run
		}
		code = appendSized(code, slices.Concat([]byte{0}, body, []byte{opEnd}))
	}
	wasm := []byte(wasmHeader)
	for _, s := range []section{
		{typeSection, types}, {functionSection, functions}, {memorySection, []byte{1, 0, 16}},
		{globalSection, []byte{1, typeI32, 1, opI32Const, 0, opEnd}}, {exportSection, exports}, {codeSection, code},
		{11, []byte{1, 0, opI32Const, 0, opEnd, 4, 1, 2, 3, 4}},
	} {
		wasm = appendSection(wasm, s)
	}
	return wasm
}

func clone(run ...byte) []byte { return AppendInfo(assemble(run...), Info{Top: "top"}) }

func start(t *testing.T, wasm []byte) *Instance {
	t.Helper()
	module, err := Load(t.Context(), wasm)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(module.Close)
	instance, err := module.New(t.Context(), Setup{})
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(instance.Close)
	return instance
}

const (
	opBranch = 0x0c
	opCall   = 0x10
	opAdd    = 0x6a
)

func TestInfoRoundTrip(t *testing.T) {
	want := Info{Format: Format, Top: "a", Chip: "b", SourceHash: "c", Tools: "d", Ports: []Port{{"seg[3]", InOut, -1, 4, 2}}}
	got, err := ReadInfo(AppendInfo([]byte(wasmHeader), want))
	if diff := cmp.Diff(want, got); diff != "" || err != nil || got.Ports[0].Width() != 6 {
		t.Error(err, diff)
	}
}

func TestNotAClone(t *testing.T) {
	t.Setenv("COSIM_CACHE", t.TempDir())
	good := clone(opI32Const, 0)
	for want, wasm := range map[string][]byte{
		"not a WebAssembly module": []byte("module top; endmodule"),
		"has no port list":         assemble(opI32Const, 0),
		"mid-record":               good[:len(good)-5],
		"update cosim":             bytes.Replace(good, []byte(`"Format":1`), []byte(`"Format":9`), 1),
		"impossible":               AppendInfo(assemble(opI32Const, 0), Info{Ports: []Port{{MSB: 1 << 30}}}),
		"no harness":               AppendInfo([]byte(wasmHeader), Info{}),
		"lacks the function":       bytes.Replace(good, []byte("cosim_run"), []byte("cosim_ran"), 1),
		"unsupported instruction":  clone(0xfd, 0),
		"does not declare":         clone(opI64Const, 1, opGlobalSet, 1, opI32Const, 0),
		"damaged":                  clone(opAdd),
	} {
		if _, err := Load(t.Context(), wasm); err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "cosim build") {
			t.Errorf("got %v, want %q and a remedy", err, want)
		}
	}
}

func TestAnyModuleEnds(t *testing.T) {
	t.Setenv("COSIM_CACHE", t.TempDir())
	fill := []byte{opI32Const, 0x80, 0x80, 0x04, opI32Const, 0, opI32Const, 0x80, 0x80, 0x20, opMisc, miscMemoryFill, 0}
	for name, test := range map[string]struct {
		code []byte
		want Kind
	}{
		"empty loop":      {[]byte{opLoop, typeNone, opBranch, 0, opEnd, opUnreachable}, Hung},
		"slow loop":       {slices.Concat([]byte{opLoop, typeNone}, fill, []byte{opBranch, 0, opEnd, opUnreachable}), Hung},
		"pauses for good": {[]byte{opI32Const, statusPaused}, Hung},
		"recursion":       {[]byte{opI64Const, 0, opCall, byte(fnRun)}, StackOverflow},
		"trap":            {[]byte{opUnreachable}, Trapped},
	} {
		_, err := start(t, clone(test.code...)).Run(1)
		if failure, ok := errors.AsType[*Failure](err); !ok || failure.Kind != test.want {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

// sumOfBytes adds up the first three bytes of memory and the one at last, inside and after a loop.
func sumOfBytes(last uint64) []byte {
	load := func(offset uint64) []byte { return binary.AppendUvarint([]byte{opI32Const, 0, opLoadByte, 0}, offset) }
	return slices.Concat(load(0), []byte{opBlock, typeI32, opLoop, typeI32}, load(1), []byte{opEnd}, load(2), []byte{opAdd, opEnd, opAdd}, load(last), []byte{opAdd})
}

func TestAnchorKeepsValuesAndBounds(t *testing.T) {
	t.Setenv("COSIM_CACHE", t.TempDir())
	if sum := start(t, clone(sumOfBytes(3)...)).call(fnRun, 0); sum != 10 {
		t.Errorf("the sum is %d", sum)
	}
	if sum := start(t, clone(sumOfBytes(16*pageSize-1)...)).call(fnRun, 0); sum != 6 {
		t.Errorf("the sum with the last byte is %d", sum)
	}
	if _, err := start(t, clone(sumOfBytes(16*pageSize)...)).Run(0); err == nil || !strings.Contains(err.Error(), "out of bounds") {
		t.Errorf("a read past the end gave %v", err)
	}
}

func TestInstancesAreApart(t *testing.T) {
	t.Setenv("COSIM_CACHE", t.TempDir())
	module, err := Load(t.Context(), clone(sumOfBytes(3)...))
	if err != nil {
		t.Fatal(err)
	}
	defer module.Close()
	var group sync.WaitGroup
	for n := range byte(8) {
		group.Go(func() {
			instance, err := module.New(t.Context(), Setup{})
			if err != nil {
				t.Error(err)
				return
			}
			defer instance.Close()
			instance.view[3] += n
			if sum := instance.call(fnRun, 0); sum != 10+uint32(n) {
				t.Errorf("instance %d has the sum %d", n, sum)
			}
		})
	}
	group.Wait()
}

func TestDamagedOrMissingCache(t *testing.T) {
	cache := t.TempDir()
	t.Setenv("COSIM_CACHE", cache)
	works := func() {
		t.Helper()
		if sum := start(t, clone(sumOfBytes(3)...)).call(fnRun, 0); sum != 10 {
			t.Errorf("the sum is %d", sum)
		}
	}
	var file string
	for _, damage := range []func([]byte) []byte{
		func(code []byte) []byte { return code[:len(code)/2] },
		func(code []byte) []byte { code[len(code)/2] ^= 0xff; return code },
	} {
		works()
		filepath.WalkDir(cache, func(path string, entry fs.DirEntry, _ error) error {
			if entry.Type().IsRegular() {
				file = path
			}
			return nil
		})
		code, err := os.ReadFile(file)
		if err != nil || os.WriteFile(file, damage(code), 0o666) != nil {
			t.Fatal("no compiled code in the cache:", err)
		}
		works()
	}
	works()
	t.Setenv("COSIM_CACHE", file)
	t.Setenv("TMPDIR", file)
	works()
}

func FuzzRewrite(f *testing.F) {
	f.Add(clone(sumOfBytes(3)...))
	f.Add(clone(opLoop, typeNone, opBranch, 0, opEnd, opUnreachable))
	f.Fuzz(func(t *testing.T, wasm []byte) {
		ReadInfo(wasm)
		sections, err := splitSections(wasm)
		if err != nil {
			return
		}
		rewritten, err := rewrite(sections)
		if err != nil {
			return
		}
		if _, err := splitSections(rewritten); err != nil {
			t.Errorf("the result does not parse: %v", err)
		}
	})
}
