package config

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lcdcosim/lcdcosim/internal/plan"
	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// The profiles.
const (
	Datasheet = "datasheet"
	Exact     = "exact"
)

// Limits, far above real use.
const (
	maxRandom    = 1_000_000
	maxOscDivide = 1 << 20
	maxJobs      = 4096
	minFosc      = 100
)

const defaultShrinkTime = 10 * time.Second

// Values are the settings that need parsing, parsed.
type Values struct {
	Profile    string
	Allowances *ref.Allowances // nil under the exact profile
	Clock      ref.Time        // the fast clock's period, or zero
	Period     ref.Time        // T, or zero if the settings leave it open
	Waived     []ref.Check
	Waivers    []result.Waiver
	ShrinkTime time.Duration
	// ShardIndex counts from 1. Both are zero for a whole run.
	ShardIndex, ShardCount int
}

// PeriodFor returns T: as set, or the chip's typical.
func (v *Values) PeriodFor(chip *ref.Chip) ref.Time {
	if v.Period > 0 {
		return v.Period
	}
	return ref.PeriodOf(chip.Fosc)
}

// keyError is a bad value, with the key under which a file would have it.
type keyError struct{ key, text string }

func (e *keyError) Error() string { return e.text }

func badKey(key, format string, args ...any) *keyError {
	return &keyError{key, key + ": " + fmt.Sprintf(format, args...)}
}

// Values checks and parses the settings.
func (s *Settings) Values() (Values, error) {
	v, err := s.check()
	if err != nil {
		return v, err
	}
	if s.OscDivide > 0 && v.Clock == 0 {
		return v, badKey("osc_divide", "needs the clock that it divides; add --clock, as in --clock 16MHz")
	}
	return v, nil
}

// check leaves out what a flag may yet put right.
func (s *Settings) check() (v Values, err *keyError) {
	for _, step := range []func(*Values) *keyError{s.checkProfile, s.checkClocks, s.checkCounts, s.checkWaivers} {
		if err = step(&v); err != nil {
			break
		}
	}
	return v, err
}

func (s *Settings) checkProfile(v *Values) (err *keyError) {
	v.Allowances, err = s.Allowances.apply()
	switch v.Profile = strings.ToLower(s.Profile); v.Profile {
	case "", Datasheet:
		v.Profile = Datasheet
	case Exact:
		v.Allowances = nil
	default:
		return badKey("profile", "%q is unknown; use %s or %s", s.Profile, Datasheet, Exact)
	}
	return err
}

func (s *Settings) checkClocks(v *Values) *keyError {
	for _, clock := range []struct {
		key, text string
		period    *ref.Time
	}{{"clock", s.Clock, &v.Clock}, {"fosc", s.Fosc, &v.Period}} {
		if clock.text == "" {
			continue
		}
		hertz, err := units.ParseFrequency(clock.text)
		if err != nil {
			return badKey(clock.key, "%v", err)
		}
		if hertz < minFosc {
			return badKey(clock.key, "%q is under the limit of %d Hz; add the unit, as in 38kHz", clock.text, minFosc)
		}
		*clock.period = ref.PeriodOf(hertz)
	}
	if s.OscDivide < 0 || s.OscDivide > maxOscDivide || ref.Time(s.OscDivide)*v.Clock > ref.Second/minFosc {
		return badKey("osc_divide", "is %d; give the number of clocks in one T, for an fosc of at least %d Hz", s.OscDivide, minFosc)
	}
	if divided := ref.Time(s.OscDivide) * v.Clock; divided > 0 {
		if v.Period > 0 && (v.Period > divided*21/20 || v.Period < divided*19/20) {
			return badKey("fosc", "%s contradicts clock and osc_divide, which give %s; leave it out",
				s.Fosc, units.FormatFrequency(float64(ref.Second)/float64(divided)))
		}
		v.Period = divided
	}
	return nil
}

func (s *Settings) checkCounts(v *Values) *keyError {
	switch {
	case s.Random < 0 || s.Random > maxRandom:
		return badKey("random", "is %d; give a count from 0 to %d", s.Random, maxRandom)
	case s.Jobs < 0 || s.Jobs > maxJobs:
		return badKey("jobs", "is %d; give a count from 1 to %d, or 0 for one a core", s.Jobs, maxJobs)
	case !(s.MinCoverage >= 0 && s.MinCoverage <= 100):
		return badKey("min_coverage", "is %g; give a percentage from 0 to 100", s.MinCoverage)
	}
	if s.Shard != "" {
		var ok bool
		if v.ShardIndex, v.ShardCount, ok = units.ParseRange("", strings.Replace(s.Shard, "/", "-", 1)); !ok || v.ShardIndex < 1 || !strings.Contains(s.Shard, "/") {
			return badKey("shard", "is %q; write I/N with I from 1 to N, as in 1/4", s.Shard)
		}
	}
	v.ShrinkTime = defaultShrinkTime
	if s.ShrinkTime != "" {
		var err error
		if v.ShrinkTime, err = time.ParseDuration(s.ShrinkTime); err != nil || v.ShrinkTime < 0 {
			return badKey("shrink_time", "is %q; write a time such as 10s, or 0 not to shrink", s.ShrinkTime)
		}
	}
	return nil
}

func (s *Settings) checkWaivers(v *Values) *keyError {
	for _, waiver := range s.Waivers {
		check := ref.Check(strings.ToLower(strings.TrimSpace(waiver.Check)))
		place := fmt.Sprintf("%q", waiver.Check)
		switch checks := plan.Checks(); {
		case !slices.Contains(checks, string(check)):
			return &keyError{place, fmt.Sprintf("waiver: there is no check %q; use one of %s", waiver.Check, strings.Join(checks, ", "))}
		case strings.TrimSpace(waiver.Reason) == "":
			return &keyError{place, fmt.Sprintf(`waiver: %s has no reason; add reason = "..."`, check)}
		case slices.Contains(v.Waived, check):
			return &keyError{place, fmt.Sprintf("waiver: %s is waived twice; join the reasons", check)}
		}
		v.Waived = append(v.Waived, check)
		v.Waivers = append(v.Waivers, result.Waiver{Check: string(check), Reason: waiver.Reason})
	}
	return nil
}
