package hdlbuild

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

func TestCache(t *testing.T) {
	t.Parallel()
	needTools(t)
	dir := writeFiles(t,
		"top.v", "module top(output [7:0] v); found found(v); endmodule\n",
		"first/unrelated.txt", "",
		"second/found.v", "module found(output [7:0] v); assign v = 1; endmodule\n",
	)
	design := Design{Sources: in(dir, "top.v"), IncludeDirs: in(dir, "first", "second"), Defines: []string{fmt.Sprint("NEW=", time.Now().UnixNano())}}
	expect := func(cached bool, value string) {
		t.Helper()
		b := build(t, design)
		if b.Cached != cached {
			t.Errorf("cached is %t", b.Cached)
		}
		b.start(t, guest.Setup{}).want(value)
	}

	var group errgroup.Group
	var builds atomic.Int32
	for range 4 {
		group.Go(func() error {
			result, err := Build(t.Context(), design)
			if !result.Cached {
				builds.Add(1)
			}
			return err
		})
	}
	if err := group.Wait(); err != nil || builds.Load() != 1 {
		t.Fatalf("four runs at once made %d builds; error %v", builds.Load(), err)
	}
	expect(true, "v=1")

	writeFile(t, filepath.Join(dir, "second/found.v"), "module found(output [7:0] v); assign v = 2; endmodule\n")
	expect(false, "v=2")
	writeFile(t, filepath.Join(dir, "first/found.sv"), "module found(output [7:0] v); assign v = 3; endmodule\n")
	expect(false, "v=3")
	expect(true, "v=3")

	sources, _ := gather(design)
	tools, _ := findTools()
	entry, _ := openEntry(sources, tools)
	defer os.Remove(entry.path)
	text, err := os.ReadFile(entry.path)
	if err != nil {
		t.Fatal(err)
	}
	writeFile(t, entry.path, strings.Replace(string(text), "AAAA", "AAAB", 1))
	if entry.load() != nil {
		t.Error("a damaged entry was used")
	}
}

func TestSourceHash(t *testing.T) {
	const top, header = "`include \"a.vh\"\nmodule top; endmodule\n", "`define A 1\n"
	hash := func(top, header string, design Design) string {
		design.Sources = in(writeFiles(t, "top.v", top, "a.vh", header), "top.v")
		hash, err := SourceHash(design)
		if err != nil {
			t.Fatal(err)
		}
		return hash
	}
	t.Setenv("PATH", "")
	plain := hash(top, header, Design{})
	if hash(strings.ReplaceAll(top, "\n", "\r\n"), "\ufeff"+header, Design{}) != plain {
		t.Error("the place or the line ends changed the hash")
	}
	seen := map[string]bool{plain: true}
	for n, other := range []string{
		hash(top+" ", header, Design{}),
		hash(top, "`define A 2\n", Design{}),
		hash(top, header, Design{Top: "top"}),
		hash(top, header, Design{Chip: "top"}),
		hash(top, header, Design{Defines: []string{"A=1"}}),
		hash(top, header, Design{Parameters: []string{"A=1"}}),
	} {
		if seen[other] {
			t.Errorf("change %d left the hash alone", n)
		}
		seen[other] = true
	}
}
