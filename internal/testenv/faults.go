package testenv

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/tomlfile"
)

// Fault is a bug to plant in the bundled RTL, or in an example.
type Fault struct {
	Name, Area, What string
	Chip             string // for the bundled RTL
	Example          string // a folder of hdl/examples
	Pins             string // a regular expression for the pin that the report should lead with
	Edit             []struct{ File, Find, Replace string }
}

// LoadFaults reads testdata/faults/NAME.toml.
func LoadFaults(t testing.TB, name string) []Fault {
	t.Helper()
	var file struct{ Fault []Fault }
	LoadTOML(t, &file, "faults", name+".toml")
	return file.Fault
}

// LoadTOML strictly decodes a file below the checkout's testdata.
func LoadTOML[T any](t testing.TB, into *T, parts ...string) {
	t.Helper()
	path := Root(t, append([]string{"testdata"}, parts...)...)
	text, err := os.ReadFile(path)
	if err == nil {
		err = tomlfile.Decode(path, text, "", into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// Plant copies the fault's design, with the fault in it, to a temporary folder and returns that.
func (f Fault) Plant(t testing.TB) string {
	t.Helper()
	from, to := Root(t, "hdl"), t.TempDir()
	if f.Example != "" {
		from = filepath.Join(from, "examples", f.Example)
	}
	files := map[string]string{}
	for _, pattern := range []string{"*.v", "*.sv", "*.toml"} {
		paths, _ := filepath.Glob(filepath.Join(from, pattern))
		for _, path := range paths {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			files[filepath.Base(path)] = string(text)
		}
	}
	for _, edit := range f.Edit {
		if n := strings.Count(files[edit.File], edit.Find); n != 1 {
			t.Fatalf("fault %s: %q is in %s %d times, not once", f.Name, edit.Find, edit.File, n)
		}
		files[edit.File] = strings.Replace(files[edit.File], edit.Find, edit.Replace, 1)
	}
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(to, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return to
}
