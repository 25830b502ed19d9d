package dumpcheck

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/config"
)

// host writes a dump of a bus, in nanoseconds.
type host struct {
	strings.Builder
	now                     int
	setUp, hold, low        int
	ceWait, ceSetUp, ceHold int
}

func (h *host) set(after int, change string) {
	h.now += after
	fmt.Fprintf(h, "#%d %s\n", h.now, change)
}

func (h *host) transfer(address byte, data string) {
	clock := func(bit byte, wait int) {
		h.set(wait, "0l")
		h.set(max(h.low-h.setUp, 0), string(bit)+"d")
		h.set(h.setUp, "1l")
		h.set(h.hold, string(bit^1)+"d")
	}
	for bit := range 8 {
		clock('0'+address>>bit&1, 200)
	}
	h.set(h.ceWait, "1c")
	for i, bit := range []byte(data) {
		clock(bit, map[bool]int{true: h.ceSetUp, false: 200}[i == 0])
	}
	h.set(h.ceHold, "0c")
}

func TestHostWarnings(t *testing.T) {
	frame := func(dd string) string { return strings.Repeat("0", 54) + dd }
	whole := strings.Repeat("0", 160)
	for _, c := range []struct {
		chip, want string
		play       func(h *host)
	}{
		{"lc75853", "", func(h *host) { h.transfer(0x42, frame("00")) }},
		{"lc75853", "data-setup x2", func(h *host) { h.setUp = 150; h.transfer(0x42, frame("00")); h.transfer(0x42, frame("00")) }},
		{"lc75853", "", func(h *host) { h.setUp = 10; h.transfer(0x44, frame("00")) }},
		{"pt6523", "", func(h *host) { h.setUp = 100; h.transfer(0x41, whole) }},
		{"lc75853", "ce-hold x1, ce-wait x1, data-hold x1", func(h *host) { h.hold, h.ceWait, h.ceHold = 100, 10, 10; h.transfer(0x42, frame("00")) }},
		{"lc75853", "ce-setup x1, data-setup x1, pulse-width x1", func(h *host) { h.low, h.setUp, h.ceSetUp = 90, 90, 10; h.transfer(0x42, frame("00")) }},
		{"lc75853", "ce-left-high x1", func(h *host) { h.ceHold = 5e6; h.transfer(0x42, frame("00")) }},
		{"lc75853", "slow-update x1", func(h *host) {
			for _, dd := range []string{"00", "01", "10"} {
				h.transfer(0x42, frame(dd))
				h.now += 16e6
			}
		}},
		{"pt6523", "inh-timing x1", func(h *host) { h.set(1, "0i"); h.transfer(0x41, whole); h.set(9000, "1i") }},
		{"pt6523", "", func(h *host) { h.set(1, "0i"); h.transfer(0x41, whole); h.set(10000, "1i") }},
		{"pt6523", "short-frame x1", func(h *host) { h.transfer(0x41, whole[1:]) }},
	} {
		h := &host{setUp: 200, hold: 200, low: 300, ceWait: 200, ceSetUp: 200, ceHold: 200}
		h.WriteString("$timescale 1ns $end $var wire 1 c CE $end $var wire 1 l CL $end $var wire 1 d DI $end $var wire 1 i inh_n $end $enddefinitions $end #0 0c 0l 0d 1i\n")
		c.play(h)
		h.set(1000, "")
		path := filepath.Join(t.TempDir(), "bus.vcd")
		if err := os.WriteFile(path, []byte(h.String()), 0o666); err != nil {
			t.Fatal(err)
		}
		_, summary := decodeAll(t, path, config.Settings{Chip: c.chip})
		var got []string
		for _, w := range summary.Warnings {
			got = append(got, fmt.Sprintf("%s x%d", w.Name, w.Count))
		}
		if slices.Sort(got); strings.Join(got, ", ") != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
