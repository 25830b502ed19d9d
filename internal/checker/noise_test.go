package checker

import (
	"io"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdcosim/lcdcosim/ref"
)

// FuzzNoise gives the checker a device that is right for a while and then glitches, under a host that does
// anything at all. Whatever the verdict, there must be one, with sound totals and an account of it.
func FuzzNoise(f *testing.F) {
	for seed := range uint64(150) {
		f.Add(seed)
	}
	chips := ref.Chips()
	f.Fuzz(func(t *testing.T, seed uint64) {
		random := rand.New(rand.NewPCG(seed, 0))
		chip := chips[random.IntN(len(chips))]
		opts := Options{Outputs: chip.Pins(), History: 64, Model: ref.Options{Period: period, Drifting: random.IntN(2) == 0}}
		if random.IntN(4) > 0 {
			opts.Model.Allowances = ref.DatasheetAllowances()
		}
		if random.IntN(3) == 0 {
			opts.Outputs = opts.Outputs.Minus(ref.Pins(ref.COM1+ref.Pin(random.IntN(15)), 1+random.IntN(4)))
			opts.Waived = []ref.Check{ref.CheckFrameTiming, ref.CheckScanSlots, ref.CheckRequestHold}
		}
		n := noise{Checker: New(chip, opts), random: random, chip: chip, pins: slices.Collect(chip.Pins().All()), inputs: ref.Idle}
		for range 200 {
			n.step()
		}
		outcome := n.Finish(n.now)
		if outcome.Comparisons > outcome.PinCycles || outcome.Cycles != int64(n.now/period) {
			t.Errorf("totals %+v at %v", outcome.Totals, n.now)
		}
		if m := outcome.Mismatch; m != nil {
			if m.Why == "" || m.Expected == "" || m.Aftermath.Cycles > outcome.Cycles+1 || len(outcome.History.Plot().Traces) == 0 {
				t.Errorf("%+v", m)
			}
			if err := outcome.History.WriteVCD(io.Discard); err != nil {
				t.Error(err)
			}
		}
	})
}

type noise struct {
	*Checker
	random *rand.Rand
	chip   *ref.Chip
	pins   []ref.Pin
	now    ref.Time
	inputs ref.Inputs
	levels ref.Levels
}

// drive moves the inputs after a delay, with the outputs doing whatever the model allows until then.
func (n *noise) drive(delay ref.Time, inputs ref.Inputs) {
	for end := n.now + delay; n.now < end; {
		n.Suspend(n.now)
		for _, pin := range n.pins {
			if levels := n.Model().Allowed().Levels(pin); delay > period/4 && !slices.Contains(levels, n.levels.Level(pin)) {
				n.levels.Set(pin, levels[0])
			}
		}
		n.Observe(n.now, &n.levels)
		n.now = min(end, max(n.Model().NextChange(), n.now+1))
	}
	n.inputs = inputs
	n.Drive(n.now, inputs)
}

func (n *noise) step() {
	switch r := n.random; r.IntN(12) {
	case 0:
		n.drive(period, n.inputs^[]ref.Inputs{ref.PowerGood, ref.ResN, ref.InhN, ref.CE | ref.CL}[r.IntN(4)])
	case 1:
		n.drive(period, n.inputs&^ref.AllKI|ref.Idle|ref.KI1*ref.Inputs(r.IntN(3)))
	case 2:
		n.drive(ref.Time(r.IntN(700))*period, n.inputs)
	case 3:
		n.levels.Set(n.pins[len(n.pins)-1-r.IntN(1+r.IntN(len(n.pins)))], ref.Level(r.IntN(5)))
		n.Observe(n.now, &n.levels)
		n.now += ref.Time(r.IntN(int(period)))
	case 4:
		n.transfer(n.chip.ReadAddress, make([]bool, r.IntN(40)))
	default:
		control := ref.Control(r.Uint32()&r.Uint32()) % (1 << len(n.chip.ControlBits))
		duty := n.chip.Duty(control)
		n.transfer(n.chip.WriteAddress, duty.AppendFrame(nil, r.IntN(duty.Frames()), control, []bool{r.IntN(2) == 0}, false))
	}
}

func (n *noise) transfer(address byte, data []bool) {
	rest := n.inputs &^ (ref.CE | ref.CL | ref.DI)
	for i := range 8 + len(data) {
		pins := rest
		if i >= 8 {
			pins |= ref.CE
		}
		if i < 8 && address>>i&1 != 0 || i >= 8 && data[i-8] {
			pins |= ref.DI
		}
		for _, cl := range []ref.Inputs{ref.CL & n.inputs, 0, ref.CL} {
			n.now += 10 * ref.Nanosecond
			n.inputs = pins | cl
			n.Drive(n.now, n.inputs)
		}
	}
	n.drive(10*ref.Nanosecond, rest|ref.CL)
}
