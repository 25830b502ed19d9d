package hdlbuild

import (
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

func needTools(t testing.TB) {
	t.Helper()
	if err := Available(); err != nil {
		t.Log(err)
		testenv.Missing(t, "verilator and clang for WebAssembly")
	}
}

// writeFiles takes names and texts in turn, and returns a new folder with spaces in its path.
func writeFiles(t testing.TB, namesAndTexts ...string) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "my rtl")
	for pair := range slices.Chunk(namesAndTexts, 2) {
		writeFile(t, filepath.Join(dir, pair[0]), pair[1])
	}
	return dir
}

func writeFile(t testing.TB, path, text string) {
	t.Helper()
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(text), 0o777); err != nil {
		t.Fatal(err)
	}
}

func in(dir string, names ...string) (paths []string) {
	for _, name := range names {
		paths = append(paths, filepath.Join(dir, name))
	}
	return paths
}

func wantError(t testing.TB, err error, parts ...string) {
	t.Helper()
	if err == nil {
		t.Fatalf("no error, want one with %q", parts)
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error lacks %q:\n%v", part, err)
		}
	}
}

// built is a loaded module whose ports tests can name.
type built struct {
	*guest.Module
	Result
}

func build(t testing.TB, design Design) built {
	t.Helper()
	needTools(t)
	result, err := Build(t.Context(), design)
	if err != nil {
		t.Fatal(err)
	}
	module, err := guest.Load(t.Context(), result.Wasm)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(module.Close)
	return built{module, result}
}

func buildTestdata(t testing.TB, name string, parameters ...string) built {
	t.Helper()
	return build(t, Design{Sources: in("testdata", name), Parameters: parameters})
}

func (b built) port(name string) int {
	n := slices.IndexFunc(b.Info().Ports, func(p guest.Port) bool { return p.Name == name })
	if n < 0 {
		panic("no port " + name)
	}
	return n
}

func (b built) bit(name string) guest.Bit { return guest.Bit{Port: b.port(name)} }

// bits returns every bit of the named ports, the least significant first.
func (b built) bits(names ...string) (bits []guest.Bit) {
	for _, name := range names {
		for index := range b.Info().Ports[b.port(name)].Width() {
			bits = append(bits, guest.Bit{Port: b.port(name), Index: index})
		}
	}
	return bits
}

// running is an instance whose errors end the test.
type running struct {
	*guest.Instance
	built built
	t     testing.TB
}

func (b built) start(t testing.TB, setup guest.Setup) running {
	t.Helper()
	instance, err := b.New(t.Context(), setup)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(instance.Close)
	return running{instance, b, t}
}

func (r running) run(until int64) guest.Stop {
	r.t.Helper()
	stop, err := r.Run(until)
	if err != nil {
		r.t.Fatal(err)
	}
	return stop
}

func (r running) set(mask, value uint32) bool {
	r.t.Helper()
	changed, err := r.Set(mask, value)
	if err != nil {
		r.t.Fatal(err)
	}
	return changed
}

func (r running) hex(name string) string {
	value := slices.Clone(r.Port(r.built.port(name)))
	slices.Reverse(value)
	return new(big.Int).SetBytes(value).Text(16)
}

// want checks ports against text such as "count=1f dout=0".
func (r running) want(values string) {
	r.t.Helper()
	for pair := range strings.FieldsSeq(values) {
		name, want, _ := strings.Cut(pair, "=")
		if got := r.hex(name); got != want {
			r.t.Errorf("%s = %s, want %s", name, got, want)
		}
	}
}
