package benchmark

import (
	"bytes"
	"fmt"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"text/template"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/ref"
)

// wiring is what the rivals' harnesses need to know of a design.
type wiring struct {
	Top                  string
	InputPorts           []guest.Port
	Clocks, Inputs, Ties []wire
}

type wire struct {
	Port              string
	Index, Pin, Value int // Value is a tie's level, or 1 for an inverted input
	Period            int64
}

func wiringOf(clone *lockstep.Clone, info guest.Info) (w wiring) {
	w.Top = info.Top
	w.InputPorts = slices.DeleteFunc(slices.Clone(info.Ports), func(p guest.Port) bool { return p.Dir != guest.Input })
	one := map[bool]int{true: 1}
	for _, clock := range []struct {
		bit    *pinmap.Bit
		period ref.Time
	}{{clone.Map.Clk, clone.Clock}, {clone.Map.Osc, clone.Period}} {
		if clock.bit != nil {
			w.Clocks = append(w.Clocks, wire{Port: info.Ports[clock.bit.Port].Name, Period: int64(clock.period)})
		}
	}
	for _, in := range clone.Map.Inputs {
		w.Inputs = append(w.Inputs, wire{Port: info.Ports[in.Bit.Port].Name, Index: in.Bit.Index, Pin: bits.TrailingZeros(uint(in.Pin)), Value: one[in.Bit.Invert]})
	}
	for _, tie := range clone.Map.Ties {
		w.Ties = append(w.Ties, wire{Port: info.Ports[tie.Bit.Port].Name, Index: tie.Bit.Index, Value: one[tie.High]})
	}
	return w
}

// stimulus is a bench that writes down a script's pin changes. The benchmarks' scripts never wait for the clone.
type stimulus struct {
	script.Bench
	text bytes.Buffer
	now  ref.Time
	pins ref.Inputs
}

func (s *stimulus) set(pins ref.Inputs) {
	s.pins = pins
	fmt.Fprintf(&s.text, "%d %x\n", int64(s.now), uint16(pins))
}

func (s *stimulus) Line(int) bool                      { return true }
func (s *stimulus) Wait(span ref.Time)                 { s.now += span }
func (s *stimulus) Disconnect(int)                     {}
func (s *stimulus) Change(_ ref.Time, c script.Change) { s.set(s.pins&^c.Lower | c.Raise) }
func (s *stimulus) Transfer(t *script.Transfer) {
	for _, edge := range t.AppendEdges(nil) {
		if s.now += edge.Delay; edge.Mask != 0 {
			s.set(s.pins&^edge.Mask | edge.Value)
		}
	}
}

// rivals are the design built natively by Verilator, and by Icarus.
type rivals struct {
	dir    string
	timing script.Timing
}

func command(b *testing.B, dir, name string, args ...string) (output string, took time.Duration) {
	b.Helper()
	cmd := exec.CommandContext(b.Context(), name, args...)
	cmd.Dir = dir
	started := time.Now()
	out, err := cmd.CombinedOutput()
	if err != nil {
		b.Fatalf("%s: %v\n%s", name, err, out)
	}
	return string(out), time.Since(started)
}

func writeFile(b *testing.B, path string, text []byte) {
	if err := os.WriteFile(path, text, 0o666); err != nil {
		b.Fatal(err)
	}
}

func buildRivals(b *testing.B, d *design) rivals {
	dir, w := b.TempDir(), wiringOf(d.clone, d.info)
	for _, name := range []string{"native.cpp", "icarus.v"} {
		var text bytes.Buffer
		if err := template.Must(template.ParseFiles(filepath.Join("testdata", name+".tmpl"))).Execute(&text, w); err != nil {
			b.Fatal(err)
		}
		writeFile(b, filepath.Join(dir, name), text.Bytes())
	}
	command(b, dir, "verilator", append([]string{
		"--cc", "--exe", "--build", "-j", "2", "-O3", "-Wno-fatal", "--no-timing", "--prefix", "Vtop", "--top-module", w.Top,
		"-MAKEFLAGS", "OPT_FAST=-O2 OPT_GLOBAL=-O2", "native.cpp"}, d.files...)...)
	command(b, dir, "iverilog", append([]string{"-g2012", "-s", "bare", "-o", "icarus.vvp", "icarus.v"}, d.files...)...)
	return rivals{dir, d.clone.Timing()}
}

// load writes the test's stimulus, and returns its length in T.
func (r rivals) load(b *testing.B, test *script.Test) float64 {
	s := &stimulus{}
	s.set(ref.Idle)
	test.Play(r.timing, s)
	s.set(s.pins)
	writeFile(b, filepath.Join(r.dir, "stimulus.txt"), s.text.Bytes())
	return float64(s.now / r.timing.Period)
}

// native returns the seconds of the loop alone, without reading the stimulus.
func (r rivals) native(b *testing.B) float64 {
	output, _ := command(b, r.dir, filepath.Join(r.dir, "obj_dir", "Vtop"), "stimulus.txt")
	seconds, err := strconv.ParseFloat(strings.TrimSpace(output), 64)
	if err != nil {
		b.Fatal(err)
	}
	return seconds
}

func (r rivals) icarus(b *testing.B) float64 {
	_, took := command(b, r.dir, "vvp", "-n", "icarus.vvp")
	return took.Seconds()
}
