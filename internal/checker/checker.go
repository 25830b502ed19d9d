// Package checker judges timed pin changes against the golden model. It does not know their source.
package checker

import (
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Options set a checker up.
type Options struct {
	Model ref.Options
	// Outputs are the pins that the source has; the rest are not judged.
	Outputs ref.PinSet
	Waived  []ref.Check
	// History is how many changes to keep for a failure's waveform. Zero keeps none, and costs nothing.
	History int
}

// Checker judges one test. Times must not decrease. All changes of one instant are judged together,
// once time moves on, so their order does not matter and a glitch of no length does not show.
type Checker struct {
	model   *ref.Model
	outputs ref.PinSet
	waived  []ref.Check
	history *History

	at     ref.Time
	due    ref.Time // the next time that something may change without a change on the pins
	dirty  bool     // the present instant is yet to be judged
	inputs ref.Inputs
	seen   ref.Levels
	line   int

	// By group: the pins that break a check in force, then those that break a waived one.
	episodes [ref.Groups][2]episode
	open     int // episodes under way

	countedTo, firstCycle, comparisons int64
	judged, everJudged                 ref.PinSet

	first     *result.Mismatch
	aftermath aftermath
	excused   []int
	warnings  result.Warnings
}

// New returns a checker at time 0, with the chip's state unknown.
func New(chip *ref.Chip, opts Options) *Checker {
	c := &Checker{outputs: opts.Outputs, waived: opts.Waived, excused: make([]int, len(opts.Waived)), inputs: ref.Idle, dirty: true}
	model := opts.Model
	model.Unseen = ref.Pins(0, int(ref.OscRunning)+1).Minus(opts.Outputs)
	model.OnWarning = func(at ref.Time, w ref.Warning) {
		c.warnings.Add(int64(at), w.Name, w.Text)
		if opts.Model.OnWarning != nil {
			opts.Model.OnWarning(at, w)
		}
	}
	if opts.History > 0 {
		c.history = &History{chip: chip, outputs: opts.Outputs, limit: opts.History, until: ref.Never}
		model.OnTransfer = func(t *ref.Transfer) {
			c.history.addTransfer(t)
			if opts.Model.OnTransfer != nil {
				opts.Model.OnTransfer(t)
			}
		}
	}
	c.model = ref.NewModel(chip, model)
	return c
}

// Model returns the model, for what does not concern the pins.
func (c *Checker) Model() *ref.Model { return c.model }

// SetLine names the script line that is running.
func (c *Checker) SetLine(at ref.Time, line int) {
	c.reach(at)
	c.line = line
	c.model.SetLine(line)
}

// Drive gives the levels of the input pins.
func (c *Checker) Drive(at ref.Time, inputs ref.Inputs) {
	c.reach(at)
	if c.open > 0 && (inputs^c.inputs)&(ref.CE|ref.Idle) != 0 {
		c.describeOpenEpisodes()
	}
	c.inputs = inputs
	if c.model.Drive(at, inputs) || c.history != nil {
		c.dirty = true
	}
}

// Observe gives the levels of the output pins.
func (c *Checker) Observe(at ref.Time, seen *ref.Levels) {
	c.reach(at)
	c.seen, c.dirty = *seen, true
	c.model.Observe(at, seen)
}

// OscillatorEdge gives a rising edge of the oscillator, if the model counts them.
func (c *Checker) OscillatorEdge(at ref.Time) {
	c.reach(at)
	c.model.OscillatorEdge(at)
	c.plan()
	c.dirty = c.dirty || c.due <= at
}

// reach judges everything before at.
func (c *Checker) reach(at ref.Time) {
	if at > c.at && (c.dirty || c.due <= at) {
		c.catchUp(at)
	}
	c.at = max(c.at, at)
}

func (c *Checker) catchUp(at ref.Time) {
	if c.dirty {
		c.judge(c.at)
	}
	for c.due < at {
		c.judge(max(c.due, c.at))
	}
	c.dirty = c.due == at
}

func (c *Checker) judge(at ref.Time) {
	c.model.Advance(at)
	allowed := c.model.Allowed()
	wrong := allowed.Violated(&c.seen)
	if c.history != nil {
		c.history.add(sample{at: at, inputs: c.inputs, seen: c.seen, allowed: *allowed, common: int8(c.model.SelectedCommon())})
	}
	if c.open > 0 || !wrong.Empty() {
		c.track(at, wrong)
	}
	if judged := allowed.Judged(); judged != c.judged {
		c.count()
		c.judged = judged
	}
	c.plan()
}

func (c *Checker) plan() {
	c.due = c.model.NextChange()
	if c.open > 0 {
		c.due = min(c.due, c.nextVerdict())
	}
}

// count credits every oscillator edge since the last count with the pins that were judged then.
func (c *Checker) count() {
	cycle := c.model.Cycle()
	if cycle > c.countedTo {
		c.comparisons += (cycle - c.countedTo) * int64(c.judged.Len())
		c.everJudged = c.everJudged.Or(c.judged)
	}
	c.countedTo = cycle
}

// Start leaves the time before at out of the totals. Call it before any change.
func (c *Checker) Start(at ref.Time) {
	c.Suspend(at)
	c.firstCycle = c.countedTo
}

// Suspend judges everything up to and including at.
func (c *Checker) Suspend(at ref.Time) {
	c.reach(at)
	c.judge(c.at)
	c.count()
}

// Forget makes the chip's state unknown from at on, for a gap in a dump.
func (c *Checker) Forget(at ref.Time) {
	c.Suspend(at)
	c.model.Forget(at)
	c.inputs, c.episodes, c.open = ref.Idle, [ref.Groups][2]episode{}, 0
	c.judge(c.at)
}

// Failed reports whether a mismatch has been confirmed.
func (c *Checker) Failed() bool { return c.first != nil }

// HistoryComplete reports whether the history has all that it keeps of a mismatch.
func (c *Checker) HistoryComplete() bool { return c.history != nil && c.at > c.history.until }

// Outcome is what a checker found.
type Outcome struct {
	result.Totals
	Mismatch    *result.Mismatch
	Warnings    result.Warnings
	Excused     []int // by waiver
	Choices     ref.Choices
	Covered     []bool
	NeverJudged ref.PinSet // of the outputs
	History     *History   // of a mismatch, if one was kept
}

// Finish ends the test. A divergence that has not yet outlasted the skew allowance is given the benefit of the doubt.
func (c *Checker) Finish(at ref.Time) Outcome {
	c.Suspend(at)
	cycles := c.countedTo - c.firstCycle
	outcome := Outcome{Mismatch: c.first, Warnings: c.warnings, Excused: c.excused, Choices: c.model.Choices(), Covered: c.model.Covered()}
	outcome.NeverJudged = c.outputs.Minus(c.everJudged)
	outcome.Add(result.Totals{Cycles: cycles, PinCycles: cycles * int64(c.outputs.Len()), Comparisons: c.comparisons})
	if c.first == nil {
		return outcome
	}
	for g := range c.episodes {
		if e := &c.episodes[g][inForce]; e.confirmed {
			c.aftermath.addCycles(e.cycle, c.model.Cycle())
		}
	}
	c.first.Aftermath = c.aftermath.summary()
	if c.history != nil {
		c.history.until = min(c.history.until, at)
		outcome.History = c.history
	}
	return outcome
}

// CheckExpectation names the check behind a script's own `expect`.
const CheckExpectation ref.Check = "script-expect"

// Reject records a mismatch that a script's expectation found on DO.
func (c *Checker) Reject(at ref.Time, expected, seen string) {
	c.Suspend(at)
	if waiver := slices.Index(c.waived, CheckExpectation); waiver >= 0 {
		c.excused[waiver]++
		return
	}
	c.fail(&result.Mismatch{
		Check: string(CheckExpectation), Pin: ref.DO.String(), TimePs: int64(at), Cycle: c.model.Cycle(), Line: c.line,
		Expected: expected, Seen: seen, Transfers: describeTransfers(c.model.Transfers()),
		Why: "the script expects this, and the model found nothing wrong before it: the clone may have a choice here, or the expectation is wrong",
	}, ref.PinSet{}.With(ref.DO))
}
