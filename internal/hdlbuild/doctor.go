package hdlbuild

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/cachedir"
	"github.com/lcdcosim/lcdcosim/internal/guest"
)

// Finding is the result of one of Doctor's checks.
type Finding struct {
	Name   string // what was checked, such as "verilator"
	OK     bool
	Detail string // version and path, or what is wrong
	Remedy string // how to install or mend it; empty if OK, or if Detail says so itself
}

// Doctor checks each tool, and then builds and runs a small design. The toolchain works if every
// Finding is OK.
func Doctor(ctx context.Context) []Finding {
	verilator, err := findVerilator()
	var v versions
	if err == nil {
		v, err = askVerilator(ctx, verilator)
	}
	findings := []Finding{finding("verilator", dotted(v.verilator)+", "+verilator, err)}
	tools, err := findClang()
	if err == nil {
		v.clang, err = askClang(ctx, tools.clang)
	}
	findings = append(findings, finding("clang++", v.clang+", "+tools.clang, err))
	cache, err := cachedir.Dir("work")
	findings = append(findings, finding("cache", filepath.Dir(cache), err))
	if slices.ContainsFunc(findings, func(f Finding) bool { return !f.OK }) {
		return findings
	}
	started := time.Now()
	trialErr := trial(ctx, cache)
	// These two are looked for in the usual places only, so a build that works overrules them.
	if linker, err := tools.linker(); err == nil || trialErr != nil {
		findings = append(findings, finding("wasm-ld", linker, err))
	}
	if libraries, err := tools.libraries(); err == nil || trialErr != nil {
		findings = append(findings, finding("WASI libraries", libraries, err))
	}
	return append(findings, finding("trial build", fmt.Sprintf("built and ran a small design in %.1f s", time.Since(started).Seconds()), trialErr))
}

func finding(name, detail string, err error) Finding {
	if missing, ok := errors.AsType[*toolError](err); ok {
		return Finding{Name: name, Detail: missing.problem, Remedy: missing.remedy}
	}
	if err != nil {
		return Finding{Name: name, Detail: err.Error()}
	}
	return Finding{Name: name, OK: true, Detail: detail}
}

const trialDesign = `module trial(input clk, output dout);
  reg [1:0] count = 0;
  always @(posedge clk) count <= count + 2'd1;
  assign dout = count == 2'd3 ? 1'b0 : 1'bz;
endmodule
`

func trial(ctx context.Context, parent string) error {
	dir, err := os.MkdirTemp(parent, "build-*")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "trial.v")
	if err := os.WriteFile(path, []byte(trialDesign), 0o666); err != nil {
		return err
	}
	// The time makes the design new, so that the cache cannot answer for the tools.
	built, err := Build(ctx, Design{Sources: []string{path}, Defines: []string{fmt.Sprint("NOW=", time.Now().UnixNano())}})
	if err != nil {
		return err
	}
	module, err := guest.Load(ctx, built.Wasm)
	if err != nil {
		return err
	}
	defer module.Close()
	clone, err := module.New(ctx, guest.Setup{Clocks: []guest.Clock{{Period: 10, FirstRise: 10}}, Watch: []guest.Bit{{Port: 1}}})
	if err != nil {
		return err
	}
	defer clone.Close()
	stop, err := clone.Run(100)
	if err == nil && (stop != guest.Stop{At: 30, Changed: true} || clone.Port(1)[0] != 0) {
		err = errors.New("the design built but ran wrongly; try another version of Verilator or clang")
	}
	return err
}
