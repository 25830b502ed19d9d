package checker

import (
	"slices"
	"strings"
	"testing"

	"github.com/lcdcosim/lcdcosim/internal/script"
	"github.com/lcdcosim/lcdcosim/ref"
)

const period = 20 * ref.Microsecond

// change is one pin's change in a trace; pins past the outputs stand for the inputs.
type change struct {
	at     ref.Time
	pin    ref.Pin
	level  ref.Level
	inputs ref.Inputs
}

const theInputs = ref.OscRunning + 1

// recording plays a script on the emulator, with KD17 as the only key. These tests then bend its trace:
// they are about what the checker forgives, not about what the chip does.
type recording struct {
	script.Bench
	chip    *ref.Chip
	model   *ref.Model
	now     ref.Time
	inputs  ref.Inputs
	down    bool
	levels  ref.Levels
	changes []change
}

func (r *recording) drive(inputs ref.Inputs) {
	r.model.Drive(r.now, inputs)
	r.model.Advance(r.now)
	r.inputs, r.changes = inputs, append(r.changes, change{at: r.now, pin: theInputs, inputs: inputs})
	for pin := range r.chip.Pins().All() {
		if levels := r.model.Allowed().Levels(pin); len(levels) < 4 && levels[0] != r.levels.Level(pin) {
			r.levels.Set(pin, levels[0])
			r.changes = append(r.changes, change{at: r.now, pin: pin, level: levels[0]})
		}
	}
	if high := r.down && r.levels.Level(ref.KS1+3) == ref.High; high != (inputs&(ref.KI1<<1) != 0) {
		r.drive(inputs ^ ref.KI1<<1)
	}
}

func (r *recording) Wait(span ref.Time) {
	end := r.now + span
	for r.now = r.model.NextChange(); r.now <= end; r.now = r.model.NextChange() {
		r.drive(r.inputs)
	}
	r.now = end
}

func (r *recording) Line(int) bool  { return true }
func (r *recording) Disconnect(int) {}
func (r *recording) Change(_ ref.Time, c script.Change) {
	r.down = c.Press != 0 || r.down && c.Release == 0
	r.drive(r.inputs&^c.Lower | c.Raise)
}

func (r *recording) Transfer(t *script.Transfer) {
	for _, edge := range t.AppendEdges(nil) {
		r.Wait(edge.Delay)
		r.drive(r.inputs&^edge.Mask | edge.Value)
	}
}

func TestWhatIsForgiven(t *testing.T) {
	const ms = ref.Millisecond
	chip, _ := ref.LoadChip("lc75853")
	// The read runs at 1 MHz, faster than DO's delay.
	test, err := script.One(chip, "t.tb", "power on\nshow random 1\nwrite\nwait 2 frames\npress KD17\nwait 700T\nrelease all\nread")
	if err != nil {
		t.Fatal(err)
	}
	r := &recording{chip: chip, model: ref.NewModel(chip, ref.Options{Period: period}), inputs: ref.Idle}
	test.Play(script.Timing{Period: period, Interval: chip.BusInterval}, r)

	segments, commons, do := ref.Pins(ref.S1, 40), ref.Pins(ref.COM1, 3), ref.Pins(ref.DO, 1)
	delay := func(pins ref.PinSet, by ref.Time) func(*change) {
		return func(c *change) {
			if pins.Has(c.pin) && c.at > 5*ms {
				c.at += by
			}
		}
	}
	// KD17 is the only time that DO rises in the read and falls again.
	kd17 := r.changes[slices.IndexFunc(r.changes, func(c change) bool { return c.pin == ref.DO && c.level == ref.High && c.at > 20*ms })].at
	// DO spikes just before its time to follow the end of the read is up, long after the last bit.
	var readEnd ref.Time
	selected := false
	for _, c := range r.changes {
		if c.pin != theInputs {
			continue
		}
		if selected {
			readEnd = c.at
		}
		selected = c.inputs&ref.CE != 0
	}
	dip := func(width ref.Time) []change {
		at := readEnd + 1200*ref.Nanosecond
		return []change{{at: at, pin: ref.DO, level: ref.Low}, {at: at + width, pin: ref.DO, level: ref.High}}
	}
	var before ref.Levels
	for _, c := range r.changes {
		if c.at < 9*ms && c.pin != theInputs {
			before.Set(c.pin, c.level)
		}
	}
	for name, c := range map[string]struct {
		bend   func(*change)
		extra  []change
		unseen ref.PinSet
		check  ref.Check
		why    string
	}{
		"as recorded":               {},
		"segments trail":            {bend: delay(segments, period/2-2)},
		"segments lead":             {bend: delay(segments, 2-period/2)},
		"segments trail by T/2":     {bend: delay(segments, period/2), check: ref.CheckSegmentLevel},
		"commons slip by T":         {bend: delay(commons, period), check: ref.CheckFrameTiming},
		"a glitch in mid-slot":      {extra: []change{{at: 9 * ms, pin: 4, level: ref.Invalid}, {at: 9*ms + ref.Nanosecond, pin: 4, level: before.Level(4)}}, check: ref.CheckSegmentLevel},
		"no commons":                {unseen: commons},
		"no commons, and a slip":    {unseen: commons, bend: delay(segments, period), check: ref.CheckSegmentLevel},
		"DO is slow":                {bend: delay(do, 1500*ref.Nanosecond)},
		"DO is too slow":            {bend: delay(do, 1600*ref.Nanosecond), check: ref.CheckKeyData, why: "DO came right 100ns later"},
		"a gate delay after a read": {extra: dip(4 * ref.Nanosecond)},
		"a dip after a read":        {extra: dip(5 * ref.Nanosecond), check: ref.CheckRequestClear},
		"a fast read drops a key":   {bend: func(c *change) { dropAt(c, kd17) }, check: ref.CheckKeyData},
		"a fast read adds a key":    {extra: []change{{at: kd17 + 6*ref.Microsecond, pin: ref.DO, level: ref.High}}, check: ref.CheckKeyData},
	} {
		changes := slices.Clone(r.changes)
		for i := 0; c.bend != nil && i < len(changes); i++ {
			c.bend(&changes[i])
		}
		changes = append(changes, c.extra...)
		slices.SortStableFunc(changes, func(a, b change) int { return int(a.at - b.at) })
		checker := New(chip, Options{Model: ref.Options{Period: period, Allowances: ref.DatasheetAllowances()}, Outputs: chip.Pins().Minus(c.unseen)})
		var levels ref.Levels
		for _, change := range changes {
			if change.pin == theInputs {
				checker.Drive(change.at, change.inputs)
			} else {
				levels.Set(change.pin, change.level)
				checker.Observe(change.at, &levels)
			}
		}
		outcome := checker.Finish(r.now)
		if m := outcome.Mismatch; m == nil && c.check != "" || m != nil && (m.Check != string(c.check) || !strings.Contains(m.Why, c.why)) {
			t.Errorf("%s: want %q, got %+v", name, c.check, m)
		}
		if len(outcome.Warnings) != 1 || !strings.Contains(outcome.Warnings[0].Name, "fast-read") {
			t.Errorf("%s: warnings %v", name, outcome.Warnings)
		}
	}
}

func dropAt(c *change, at ref.Time) {
	if c.pin == ref.DO && c.at == at {
		c.level = ref.Low
	}
}
