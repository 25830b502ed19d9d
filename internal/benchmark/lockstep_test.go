package benchmark

import (
	"fmt"
	"math"
	"path/filepath"
	"runtime"
	"testing"
	"time"

	"github.com/lcdcosim/lcdcosim/cosim"
	"github.com/lcdcosim/lcdcosim/internal/guest"
	"github.com/lcdcosim/lcdcosim/internal/lockstep"
	"github.com/lcdcosim/lcdcosim/internal/regress"
	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/internal/testenv"
)

// rounds alternate the rivals, and the best of each counts, so that a busy moment hurts neither.
const rounds = 5

type design struct {
	files []string
	info  guest.Info
	clone *lockstep.Clone
}

func must[T any](value T, err error) func(*testing.B) T {
	return func(b *testing.B) T {
		b.Helper()
		if err != nil {
			b.Fatal(err)
		}
		return value
	}
}

// loadDesign builds a bundled chip or an example.
func loadDesign(b *testing.B, name string) *design {
	settings, err := cosim.LoadSettings(testenv.Root(b, "hdl", "examples", name, "cosim.toml"))
	if err != nil {
		settings = cosim.Settings{Chip: name, Sources: []string{testenv.Root(b, "hdl")}}
	}
	chip, values := must(settings.LoadChip())(b), must(settings.Values())(b)
	module := must(guest.Load(b.Context(), must(regress.Build(b.Context(), &settings, chip, nil))(b)))(b)
	b.Cleanup(module.Close)
	return &design{must(settings.HDLFiles())(b), module.Info(), must(lockstep.Mount(module, regress.NewBoard(chip, &settings, &values)))(b)}
}

// The loads repeat one step. The idle one refreshes the display every 20 frames; the other never lets the bus rest.
var loads = []struct {
	name, step string
	repeats    int
}{
	{"idle", "flip all\nwrite\nwait 20 frames", 400},
	{"bus-heavy", "flip all\nwrite", 8000},
}

func (d *design) test(b *testing.B, step string, repeats int) *script.Test {
	return must(script.One(d.clone.Chip, "load.tb", fmt.Sprintf("power on\nshow random 1\nrepeat %d\n%s\nend", max(repeats, 1), step)))(b)
}

func (d *design) run(b *testing.B, test *script.Test) (seconds float64) {
	started := time.Now()
	if outcome := d.clone.Run(b.Context(), test, lockstep.Options{}); outcome.Err != nil || outcome.Mismatch != nil || outcome.JudgedPercent < 90 {
		b.Fatalf("%v, %+v, %g%% judged", outcome.Err, outcome.Mismatch, outcome.JudgedPercent)
	}
	return time.Since(started).Seconds()
}

func BenchmarkLockStep(b *testing.B) {
	testenv.Need(b, "verilator", "iverilog", "make", "g++")
	for _, name := range []string{"lc75853", "pt6530", "fpga_pt6584", "mixed_pt6530"} {
		b.Run(name, func(b *testing.B) {
			d := loadDesign(b, name)
			rivals := buildRivals(b, d)
			for _, load := range loads {
				b.Run(load.name, func(b *testing.B) {
					repeats := load.repeats
					if d.clone.Clock > 0 {
						repeats /= 20
					}
					test := d.test(b, load.step, repeats)
					cycles := rivals.load(b, test)
					ours, native := math.Inf(1), math.Inf(1)
					for range rounds {
						ours, native = min(ours, d.run(b, test)), min(native, rivals.native(b))
					}
					// Icarus gets a twentieth of the length, and is compared by rate.
					icarusCycles := rivals.load(b, d.test(b, load.step, repeats/20))
					b.ReportMetric(0, "ns/op")
					b.ReportMetric(cycles/ours/1e6, "Mcycles/s")
					b.ReportMetric(native/ours, "x-native")
					b.ReportMetric(cycles/ours/(icarusCycles/rivals.icarus(b)), "x-icarus")
				})
			}
		})
	}
}

// BenchmarkProfile is the checked side alone, for -cpuprofile.
func BenchmarkProfile(b *testing.B) {
	testenv.Need(b, "verilator")
	d := loadDesign(b, "pt6530")
	for _, load := range loads {
		b.Run(load.name, func(b *testing.B) {
			for test := d.test(b, load.step, load.repeats); b.Loop(); {
				d.run(b, test)
			}
		})
	}
}

func BenchmarkMemoryAgainstLength(b *testing.B) {
	testenv.Need(b, "verilator")
	d := loadDesign(b, "pt6530")
	allocated := func(repeats int) float64 {
		test := d.test(b, "flip all\nwrite\npress KD9\nwait request\nread\nrelease all\nwait 2 frames", repeats)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		d.run(b, test)
		runtime.ReadMemStats(&after)
		return float64(after.TotalAlloc - before.TotalAlloc)
	}
	allocated(1) // the first run pays for what is set up once
	short, long := allocated(300), allocated(3000)
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(short/1e3, "kB-allocated")
	b.ReportMetric(long/short, "x-at-10x-length")
}

func BenchmarkTwoCores(b *testing.B) {
	settings := cosim.Settings{Sources: []string{filepath.Join(testenv.Root(b, "hdl", "wasm"), "pt6530.wasm")}, Random: 1000}
	best := [2]float64{math.Inf(1), math.Inf(1)}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for range rounds {
		for i := range best {
			settings.Jobs = i + 1
			runtime.GOMAXPROCS(settings.Jobs)
			best[i] = min(best[i], must(cosim.Run(b.Context(), settings))(b).Seconds)
		}
	}
	b.ReportMetric(0, "ns/op")
	b.ReportMetric(best[0]/best[1], "x-one-core")
}
