// Package dumpcheck feeds a simulator's dump or a logic analyser's capture to the checker.
package dumpcheck

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/checker"
	"github.com/lcdcosim/lcdcosim/internal/config"
	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/wavefile"
	"github.com/lcdcosim/lcdcosim/ref"
)

const (
	femtosecondsInPs = 1000
	// A tick of a second is what Icarus writes for a design without a timescale.
	unsetTick   = int64(ref.Second) * femtosecondsInPs
	assumedTick = int64(ref.Nanosecond) * femtosecondsInPs
	// rcTolerance is the datasheets' spread of fosc for given parts: 45.6 kHz for 38.
	rcTolerance = 1.2
)

// session is one file on its way through the checker.
type session struct {
	chip   *ref.Chip
	values config.Values
	file   *wavefile.File
	scope  *scope
	pins   *pinmap.Map
	notes  []string

	tick      int64 // in femtoseconds
	realTime  bool  // the file says how long a tick is
	clock     *pinmap.Bit
	divide    int // clock edges in one T
	unclocked bool
	outputs   ref.PinSet

	checker   *checker.Checker
	lint      hostLint
	estimator foscEstimator
	sampling  sampling
	sawReset  bool
	warnings  result.Warnings
	end       ref.Time

	onWarning  func(ref.Warning)
	onTransfer func(*ref.Transfer)
}

// open finds the pins and the time base. If busOnly, a file without a time base is no error.
func open(ctx context.Context, path string, settings *config.Settings, busOnly bool) (s *session, err error) {
	s = &session{}
	if s.values, err = settings.Values(); err != nil {
		return nil, err
	}
	if s.chip, err = settings.LoadChip(); err != nil {
		return nil, err
	}
	if s.file, err = wavefile.OpenAtRate(ctx, path, settings.SampleRate); err != nil {
		return nil, err
	}
	s.notes = s.file.Notes
	if err = s.findPins(settings); err == nil {
		err = s.findClock(settings, busOnly)
	}
	if err != nil {
		err = fmt.Errorf("%s: %w", s.file.Name, err)
	} else {
		err = s.findTick()
	}
	if err != nil {
		s.file.Close()
		return nil, err
	}
	return s, nil
}

func (s *session) findPins(settings *config.Settings) (err error) {
	spec := settings.PinSpec()
	clocks := pinmap.Clocks{Osc: true, Clk: s.values.Clock > 0}
	if s.scope, err = findScope(scopesOf(s.file.Header()), settings.Scope, s.chip, spec, clocks); err != nil {
		return err
	}
	where := "the file"
	if s.scope.path != "" {
		where = "scope " + s.scope.path
	}
	if s.pins, err = pinmap.Resolve(s.chip, s.scope.ports, spec, s.scope.options(clocks)); err != nil {
		if len(spec.Pins) > 0 {
			err = fmt.Errorf("%w\nif the map is from a %s that is meant for other files, add --config none", err, config.FileName)
		}
		return fmt.Errorf("in %s: %w", where, err)
	}
	var missing []string
	for _, pin := range []struct {
		name  string
		input ref.Inputs
	}{{"CE", ref.CE}, {"CL", ref.CL}, {"DI", ref.DI}} {
		if !s.pins.Has(pin.input) {
			missing = append(missing, pin.name)
		}
	}
	if missing != nil {
		return fmt.Errorf("cannot find %s: %s has %s; name them as in --pin %s=D3, or choose another --scope",
			strings.Join(missing, ", "), where, pinmap.PortNames(s.scope.ports), missing[0])
	}
	s.outputs = s.pins.Present
	s.noteIf(s.chip.HasVDET && !s.pins.Has(ref.PowerGood), "there is no por_n, so the chip's state is unknown until the bus defines it")
	s.noteIf(s.chip.HasRES && !s.pins.Has(ref.ResN), "there is no res_n, so /RES is taken to be high")
	s.noteIf(s.chip.HasINH && !s.pins.Has(ref.InhN), "there is no inh_n, so /INH is taken to be high")
	s.noteIf(s.outputs.Has(ref.KS6) && !s.pins.Has(ref.AllKI), "there is no KI, so any key may be down at any time")
	if lines := s.lines(); !lines.Empty() && !s.outputs.Has(ref.KS6) {
		s.outputs = s.outputs.Minus(lines)
		s.noteIf(true, "there is no KS6, on which a scan's start shows, so the other KS pins are not judged")
	}
	return nil
}

func (s *session) lines() ref.PinSet { return s.outputs.And(ref.Pins(ref.KS1, ref.KeyLines)) }

func (s *session) noteIf(applies bool, note string) {
	if applies {
		s.notes = append(s.notes, note)
	}
}

// findClock prefers counting edges to any stated frequency, which a dump's timescale will have rounded.
func (s *session) findClock(settings *config.Settings, busOnly bool) error {
	onlyDO := ref.PinSet{}.With(ref.DO)
	switch {
	case settings.OscDivide > 0 && s.pins.Clk != nil:
		s.clock, s.divide = s.pins.Clk, settings.OscDivide
	case s.pins.Osc != nil:
		s.clock, s.divide = s.pins.Osc, 1
	case busOnly && s.values.Period == 0:
		s.outputs, s.unclocked = s.outputs.And(onlyDO), true
	case s.outputs.Minus(onlyDO).Empty():
		s.unclocked = true
	case s.values.Period == 0:
		return errors.New("there is no osc signal to take T from; dump it, name it with --pin OSC=NAME, or give --clock and --osc-divide, or --fosc")
	}
	if s.unclocked && s.values.Allowances == nil {
		return errors.New("the exact profile counts oscillator edges, and there are none; use the datasheet profile")
	}
	return nil
}

func (s *session) findTick() (err error) {
	s.tick, err = s.file.Tick()
	if s.realTime = err == nil && s.tick < unsetTick; !s.realTime && s.clock != nil && !s.file.IsCapture {
		s.tick = assumedTick
		s.noteIf(true, "the dump has no real timescale, so a tick is taken as 1 ns and the host's timing is not checked")
		return nil
	}
	return err
}

// start sets the checker up. History is as in checker.Options.
func (s *session) start(history int) {
	period := s.values.PeriodFor(s.chip)
	model := ref.Options{
		Period: period, Allowances: s.values.Allowances, OwnPins: s.pins.Own, UnseenKI: !s.pins.Has(ref.AllKI),
		Counted: s.clock != nil, Drifting: s.clock == nil, SlowMatrix: true, DOWithinCycle: s.clock != nil && s.values.Clock == 0,
		OnWarning: s.warn,
		OnTransfer: func(t *ref.Transfer) {
			if s.realTime {
				s.sampling.transfer(s.lint.shortestPulse())
				s.lint.transfer(t)
			}
			s.estimator.transfer(t)
			if s.onTransfer != nil {
				s.onTransfer(t)
			}
		},
	}
	if s.unclocked {
		// T is only nominal: a request may come as early as the fastest oscillator allows, and DO settle as late as the slowest.
		slowest := ref.PeriodOf(s.chip.MinFosc)
		model.FastestPeriod = ref.PeriodOf(s.chip.MaxFosc)
		if s.values.Period > 0 {
			slowest, model.FastestPeriod = ref.Time(float64(period)*rcTolerance), ref.Time(float64(period)/rcTolerance)
		}
		allowances := *s.values.Allowances
		allowances.KeysControl *= float64(slowest) / float64(period)
		model.Allowances = &allowances
	}
	s.lint = newHostLint(s.chip, s.warn)
	s.estimator = foscEstimator{chip: s.chip}
	s.checker = checker.New(s.chip, checker.Options{Model: model, Outputs: s.outputs, Waived: s.values.Waived, History: history})
}

func (s *session) warn(at ref.Time, w ref.Warning) {
	s.warnings.Add(int64(at), w.Name, w.Text)
	s.sampling.warning(w)
	if s.onWarning != nil {
		s.onWarning(w)
	}
}

func (s *session) device() string {
	if s.scope.path == "" {
		return s.file.Name
	}
	return s.file.Name + ", scope " + s.scope.path
}
