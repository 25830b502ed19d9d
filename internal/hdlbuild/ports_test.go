package hdlbuild

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

func TestPorts(t *testing.T) {
	t.Parallel()
	b := buildTestdata(t, "ports.sv", "WIDE=0x64", `NAME="mine"`)

	t.Run("listed as declared", func(t *testing.T) {
		var got []string
		for _, p := range b.Info().Ports {
			got = append(got, fmt.Sprintf("%s:%s:%d:%d", p.Dir, p.Name, p.MSB, p.LSB))
		}
		want := strings.Fields(`input:clk:0:0 input:pull:0:0 input:rising:0:3 input:pair[1]:1:0 input:pair[2]:1:0 input:big:69:0
			output:wide:99:0 output:template:7:4 output:two__bars:1:-2 output:grid:5:0 output:rising_grid:5:0 output:lcd[2]:1:0 output:lcd[3]:1:0
			output:square[0][0]:0:0 output:square[0][1]:0:0 output:square[1][0]:0:0 output:square[1][1]:0:0
			output:record:4:0 output:level:1:0 output:named:0:0 output:odd.name:0:0 output:do:0:0 output:nested:0:0
			output:gate:0:0 output:partly:2:0 output:combinational:0:0 output:registered:0:0 inout:bus:0:0 inout:gpio:1:0
			output:heard:2:0`)
		if diff := cmp.Diff(want, got); diff != "" {
			t.Error(diff)
		}
		for _, p := range b.Info().Ports {
			if want := map[string]int{"rising_grid": 2}[p.Name]; p.RisingElement != want {
				t.Errorf("%s has rising elements of %d bits, want %d", p.Name, p.RisingElement, want)
			}
		}
	})

	t.Run("values", func(t *testing.T) {
		clone := b.start(t, guest.Setup{
			Lines:   append(b.bits("rising", "pair[1]", "pair[2]"), guest.Bit{Port: b.port("big"), Index: 69}),
			Initial: 0b1_10_01_1000,
			Watch:   b.bits("wide"),
		})
		clone.want("wide=8000000000000000000000002 template=1 two__bars=9 grid=31 rising_grid=31 lcd[3]=3 lcd[2]=2 square[0][1]=1 square[1][0]=0")
		clone.want("record=15 level=2 named=1 odd.name=0")
		if !clone.set(1<<8, 0) {
			t.Error("a change in a wide port went unseen")
		}
		clone.want("wide=8000000000000000000000000")
	})

	t.Run("open drain", func(t *testing.T) {
		clone := b.start(t, guest.Setup{Clocks: []guest.Clock{{Bit: b.bit("clk"), Period: 10}}, Lines: b.bits("pull", "bus", "gpio"), Initial: 0b1110})
		for round := range int64(2) {
			clone.set(1, 0)
			clone.run(20*round + 10)
			clone.want("do=1 nested=1 gate=1 partly=2 combinational=1 registered=1 bus=1 gpio=3 heard=7")
			clone.set(1, 1)
			clone.run(20*round + 20)
			clone.want("do=0 nested=0 gate=0 partly=4 combinational=0 registered=0 bus=0 gpio=2 heard=4")
		}
		clone.set(0b1111, 0b0100)
		clone.want("bus=0 gpio=1 heard=2")
		b.start(t, guest.Setup{}).want("bus=1 gpio=3")
	})
}

func TestOpenDrain(t *testing.T) {
	t.Parallel()
	for top, sources := range map[string][]string{
		"single":      {"open_drain.sv"},
		"two_pads":    {"open_drain.sv"},
		"shared":      {"open_drain.sv", "open_drain_shared.sv"},
		"open_source": {"open_source.sv"},
	} {
		t.Run(top, func(t *testing.T) {
			b := build(t, Design{Sources: in("testdata", sources...), Top: top})
			clone := b.start(t, guest.Setup{Lines: b.bits("pull")})
			for _, pull := range []uint32{0, 1, 0} {
				clone.set(1, pull)
				for _, port := range b.Info().Ports {
					if port.Dir != guest.Input && port.Width() == 1 {
						clone.want(fmt.Sprint(port.Name, "=", 1-pull))
					} else if port.Dir != guest.Input {
						clone.want(fmt.Sprint(port.Name, "=", 2<<pull))
					}
				}
			}
		})
	}
}

func TestFloatingGlassHasNoSteadyLevel(t *testing.T) {
	t.Parallel()
	for _, pad := range []string{"pad_output.sv", "pad_inout.sv"} {
		b, seen := build(t, Design{Sources: in("testdata", "floating.sv", pad)}), map[string]bool{}
		for seed := range uint64(200) {
			clone := b.start(t, guest.Setup{Seed: seed, Lines: b.bits("pull")})
			clone.want("dout=1")
			for _, name := range []string{"ks_o", "com", "S7"} {
				seen[name+"="+clone.hex(name)] = true
			}
			clone.set(1, 1)
			clone.want("ks_o=0 com=0 S7=0 dout=0")
		}
		for _, value := range strings.Fields("ks_o=0 ks_o=f com=0 com=3f S7=0 S7=3") {
			if !seen[value] {
				t.Errorf("%s: no seed gives %s", pad, value)
			}
		}
	}
}

func TestGlassWithSeveralDrivers(t *testing.T) {
	t.Parallel()
	for _, top := range []string{"two_sources", "source_and_assign"} {
		b := build(t, Design{Sources: in("testdata", "glass_bus.sv"), Top: top})
		for seed := range uint64(20) {
			clone := b.start(t, guest.Setup{Seed: seed, Lines: b.bits("pull")})
			clone.want("seg=2")
			clone.set(1, 1)
			clone.want("seg=1")
		}
	}
}
