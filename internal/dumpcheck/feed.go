package dumpcheck

import (
	"errors"
	"fmt"
	"io"
	"math/bits"

	"github.com/lcdcosim/lcdcosim/ref"
	"github.com/lcdcosim/lcdcosim/vcd"
)

const (
	maxTime = 1_000_000 * ref.Second
	// maxGuessedResolution keeps a tidy, slow testbench from passing for a coarse capture.
	maxGuessedResolution = 2 * ref.Microsecond
)

// feeder gathers the changes of one instant, and then hands the pins to the checker.
type feeder struct {
	*session
	probe *probe

	ticks   int64
	touched concern
	started bool
	paused  bool // within $dumpoff

	clockLow bool
	edges    int
	inputs   ref.Inputs
	levels   ref.Levels

	lastChange ref.Time
}

// feed reads the file to its end.
func (s *session) feed() error {
	f := feeder{session: s, probe: newProbe(s.scope, s.file.Header().Signals, s.pins, s.clock), inputs: ref.Idle}
	f.setResolution(ref.Time(s.file.SamplePeriod))
	s.file.Select(f.probe.signals())
	for {
		change, err := s.file.Next()
		if err != nil {
			return f.finish(err)
		}
		if change.Time != f.ticks {
			if err := f.flush(); err != nil {
				return err
			}
			f.ticks = change.Time
		}
		switch {
		case change.Kind == vcd.Bits && !f.paused:
			f.touched |= f.probe.take(change)
		case change.Kind == vcd.DumpOff && !f.paused:
			if err := f.pause(); err != nil {
				return err
			}
		case change.Kind == vcd.DumpOn:
			f.paused = false
		}
	}
}

func (f *feeder) pause() error {
	at, err := f.timeOf(f.ticks)
	if err = errors.Join(err, f.flush()); err == nil {
		f.checker.Forget(at)
		f.paused, f.inputs, f.clockLow, f.lint = true, ref.Idle, false, newHostLint(f.chip, f.warn)
		f.setResolution(f.sampling.period)
		f.warn(at, ref.Warning{Name: "dump-gap", Text: "$dumpoff leaves a gap, after which the chip's state is unknown"})
	}
	return err
}

func (f *feeder) finish(err error) error {
	if !errors.Is(err, io.EOF) {
		return err
	}
	if f.end, err = f.timeOf(f.file.Time()); err != nil {
		return err
	}
	if !f.file.Truncated() || f.ticks < f.file.Time() {
		err = f.flush()
	}
	if f.file.Truncated() {
		f.noteIf(true, fmt.Sprintf("the file is cut off in mid-record; it is judged up to the cut at %v", f.end))
		f.end--
	}
	if f.realTime {
		f.lint.finish(f.end)
	}
	return err
}

func (s *session) timeOf(ticks int64) (ref.Time, error) {
	high, low := bits.Mul64(uint64(ticks), uint64(s.tick))
	if high == 0 {
		low /= femtosecondsInPs
	} else if high < femtosecondsInPs {
		low, _ = bits.Div64(high, low, femtosecondsInPs)
	}
	if high >= femtosecondsInPs || low > uint64(maxTime) {
		return 0, s.tooLong(ticks)
	}
	return ref.Time(low), nil
}

func (s *session) tooLong(ticks int64) error {
	return fmt.Errorf("%s: time #%d is past the limit of %v; check the file's timescale", s.file.Name, ticks, maxTime)
}

func (f *feeder) flush() error {
	touched := f.touched
	f.touched = 0
	if touched&concernsClock != 0 {
		high, unknown := f.probe.clockCode == 1, f.probe.clockCode > 1
		low := !unknown && high == f.clock.Invert
		rose := f.clockLow && !low && !unknown
		if f.clockLow = low; rose {
			f.edges++
		}
		if f.edges < f.divide {
			touched &^= concernsClock
		}
	}
	if touched == 0 {
		return nil
	}
	at, err := f.timeOf(f.ticks)
	if err != nil {
		return err
	}
	if !f.started {
		f.checker.Start(at)
		f.started, f.lastChange = true, at
	}
	if touched&concernsClock != 0 {
		f.edges = 0
		f.checker.OscillatorEdge(at)
	}
	if f.unclocked && f.file.SamplePeriod == 0 {
		f.guessResolution(at)
	}
	if touched&concernsInputs != 0 {
		if inputs := f.probe.inputs(f.inputs); inputs != f.inputs {
			if f.realTime {
				f.lint.drive(at, inputs)
			}
			f.inputs, f.sawReset = inputs, f.sawReset || inputs&ref.Idle != ref.Idle
			f.checker.Drive(at, inputs)
		}
	}
	if touched&concernsOutputs != 0 {
		f.pins.Decode(&f.probe.values, &f.levels)
		f.checker.Observe(at, &f.levels)
		f.estimator.observe(at, f.inputs, f.levels.Level(ref.DO))
	}
	return nil
}

// guessResolution takes the greatest common divisor of all intervals for the sample period.
func (f *feeder) guessResolution(at ref.Time) {
	divisor, rest := f.sampling.period, at-f.lastChange
	for rest != 0 {
		divisor, rest = rest, divisor%rest
	}
	f.lastChange = at
	f.setResolution(divisor)
}

func (f *feeder) setResolution(period ref.Time) {
	if f.sampling.period = period; f.file.SamplePeriod == 0 {
		period = min(period, maxGuessedResolution)
	}
	f.checker.Model().SetResolution(period)
	// A width within one sample of the limit proves nothing, but a guess must not hide a simulated host's fault.
	if f.file.IsCapture {
		f.lint.resolution = period
	}
}
