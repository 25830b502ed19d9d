package hdlbuild

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/guest"
)

func TestFailures(t *testing.T) {
	t.Parallel()
	b := buildTestdata(t, "failures.sv")
	setup := func(mode uint32) guest.Setup {
		return guest.Setup{Clocks: []guest.Clock{{Bit: b.bit("clk"), Period: 2e6, FirstRise: 1500e3}}, Lines: b.bits("mode"), Initial: mode}
	}
	for _, test := range []struct {
		mode uint32
		kind guest.Kind
		text string
	}{
		{1, guest.Finished, "called $finish at 1.500 µs: failures.sv:16;"},
		{2, guest.Stopped, "failures.sv:17;"},
		{3, guest.Asserted, ": failures.sv:18: Assertion failed in failures: fatal 42;"},
		{4, guest.Asserted, "an error"},
		{5, guest.Asserted, "failures.sv:20"},
		{6, guest.Unsettled, "combinational loop"},
		{7, guest.FileAccess, "rom.hex"},
		{8, guest.OutOfMemory, "256 MiB"},
		{9, guest.Hung, "endless loop"},
		{10, guest.Hung, "endless loop"},
		{11, guest.StackOverflow, "stack"},
		{13, guest.Asserted, "last words"},
	} {
		t.Run(test.kind.String(), func(t *testing.T) {
			b := b
			if test.kind == guest.StackOverflow { // inlined, that variable would overflow in every mode
				b = buildTestdata(t, "failures.sv", "HUGE")
			}
			var log strings.Builder
			wiring := setup(test.mode)
			wiring.Log = &log
			clone := b.start(t, wiring)
			_, err := clone.Run(1e9)
			wantError(t, err, test.text)
			if failure, ok := errors.AsType[*guest.Failure](err); !ok || failure.Kind != test.kind || failure.At != 1500e3 {
				t.Errorf("got %#v, want %v at the first edge", err, test.kind)
			}
			if _, again := clone.Set(1, 1); again != err {
				t.Errorf("the next call gave %v", again)
			}
			if log.Len() > guest.LogLimit+100 {
				t.Errorf("the log grew to %d bytes", log.Len())
			}
		})
	}

	t.Run("no files", func(t *testing.T) {
		clone := b.start(t, setup(12))
		clone.run(1e7)
		clone.want("sink=0")
	})

	t.Run("cancelled", func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		clone, err := b.New(ctx, setup(0))
		if err != nil {
			t.Fatal(err)
		}
		defer clone.Close()
		go cancel()
		if _, err := clone.Run(1 << 61); !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	})
}
