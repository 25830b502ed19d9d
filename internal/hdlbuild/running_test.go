package hdlbuild

import (
	"fmt"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

func TestRunning(t *testing.T) {
	t.Parallel()
	b := buildTestdata(t, "basics.sv")
	clock := []guest.Clock{{Bit: b.bit("clk"), Period: 100, FirstRise: 50}}

	t.Run("stops at watched changes only", func(t *testing.T) {
		clone := b.start(t, guest.Setup{Clocks: clock, Watch: []guest.Bit{{Port: b.port("count"), Index: 11}}})
		for _, want := range []guest.Stop{{At: 2047*100 + 50, Changed: true}, {At: 4095*100 + 50, Changed: true}, {At: 500_000}} {
			if got := clone.run(500_000); got != want {
				t.Errorf("stopped at %+v, want %+v", got, want)
			}
		}
		if got := clone.run(7); got.At != 500_000 {
			t.Errorf("time ran back to %d", got.At)
		}
	})

	t.Run("clock shape", func(t *testing.T) {
		clone := b.start(t, guest.Setup{Clocks: []guest.Clock{{Bit: guest.Bit{Port: b.port("clk"), Invert: true}, Period: 7, FirstRise: 20}}, Watch: b.bits("debug")})
		got := clone.hex("debug")
		for range 4 {
			got += fmt.Sprintf(" %d:%s", clone.run(100).At, clone.hex("debug"))
		}
		if want := "1 20:0 23:1 27:0 30:1"; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	})

	t.Run("edges come before events", func(t *testing.T) {
		clone := b.start(t, guest.Setup{Clocks: clock, Lines: []guest.Bit{{Port: -1}, b.bit("d")}, Watch: b.bits("q")})
		clone.Queue([]guest.Event{{At: 150, Mask: 3, Value: 3}, {At: 349, Mask: 2}, {At: 900, Mask: 2, Value: 2}})
		for _, want := range []guest.Stop{{At: 250, Consumed: 1, Changed: true}, {At: 350, Consumed: 2, Changed: true}, {At: 800, Consumed: 2}} {
			if got := clone.run(800); got != want {
				t.Errorf("stopped at %+v, want %+v", got, want)
			}
		}
		clone.Queue(nil)
		if got := clone.run(2000); got != (guest.Stop{At: 2000}) {
			t.Errorf("a replaced event was played: %+v", got)
		}
	})

	t.Run("two clocks rise together", func(t *testing.T) {
		clone := b.start(t, guest.Setup{Clocks: append(clock, guest.Clock{Bit: b.bit("other"), Period: 300, FirstRise: 150})})
		clone.run(150)
		clone.want("count=2 crossed=1")
		clone.run(450)
		clone.want("count=5 crossed=0")
	})

	t.Run("time, display and ties", func(t *testing.T) {
		var log strings.Builder
		clone := b.start(t, guest.Setup{Clocks: []guest.Clock{{Bit: b.bit("clk"), Period: 3e6}}, Ties: []guest.Tie{{Bit: b.bit("tied"), High: true}}, Log: &log})
		clone.run(9e6)
		clone.want("stamp=9 tie_seen=1")
		if log.String() != "count 2\n" {
			t.Errorf("the log is %q", &log)
		}
	})

	t.Run("random by seed", func(t *testing.T) {
		seen := map[string]bool{}
		for seed := range uint64(20) {
			setup := guest.Setup{Seed: seed << (seed * 3), Ties: []guest.Tie{{Bit: b.bit("por_n"), High: true}}}
			first, again := b.start(t, setup), b.start(t, setup)
			for _, port := range []string{"random", "unknown", "cleared"} {
				again.want(port + "=" + first.hex(port))
				seen[port+first.hex(port)] = true
			}
			first.want("count=0 tie_seen=0")
		}
		if len(seen) != 60 {
			t.Errorf("%d different values, want 60", len(seen))
		}
	})

	t.Run("a reset that is active from the start", func(t *testing.T) {
		for seed := range uint64(16) {
			b.start(t, guest.Setup{Seed: seed}).want("cleared=0 preset=ffffffff cleared_late=0 count=0")
		}
	})

	t.Run("wrong wiring", func(t *testing.T) {
		for want, setup := range map[string]guest.Setup{
			"cannot be driven":  {Lines: b.bits("q")},
			"cannot be watched": {Watch: b.bits("d")},
			"driven twice":      {Clocks: clock, Ties: []guest.Tie{{Bit: b.bit("clk")}}},
			"has no bit 1":      {Lines: []guest.Bit{{Port: b.port("d"), Index: 1}}},
			"no port number":    {Watch: []guest.Bit{{Port: 99}}},
			"is impossible":     {Clocks: []guest.Clock{{}}},
		} {
			_, err := b.New(t.Context(), setup)
			wantError(t, err, want)
		}
	})
}

func TestRunDoesNotAllocate(t *testing.T) {
	b := buildTestdata(t, "basics.sv")
	clone := b.start(t, guest.Setup{Clocks: []guest.Clock{{Bit: b.bit("clk"), Period: 100}}, Lines: b.bits("d"), Watch: b.bits("q")})
	clone.run(1000)
	now, events := int64(1000), make([]guest.Event, 1)
	allocations := testing.AllocsPerRun(50, func() {
		events[0] = guest.Event{At: now + 1, Mask: 1, Value: 1}
		clone.Queue(events)
		stop, _ := clone.Run(now + 1000)
		clone.Set(1, 0)
		stop, _ = clone.Run(stop.At + 1000)
		now = stop.At + int64(clone.Port(0)[0])
	})
	if allocations != 0 || now < 10_000 {
		t.Errorf("%v allocations a round, up to time %d", allocations, now)
	}
}
