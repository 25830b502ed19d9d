package script

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// span is a length of time in a mix of units. How long a frame is depends on the duty when it is used.
type span struct {
	time                      ref.Time
	cycles, halfSlots, frames float64
}

// One statement waits at most this long.
const (
	maxCycles = 100_000_000
	maxTime   = 3600 * ref.Second
)

// parseSpan reads "700T", "2 frames" or "1 scan - 3T".
func (c *compiler) parseSpan(words []string) (s span, err error) {
	if len(words) == 0 {
		return s, errors.New("the time is missing")
	}
	pass, request := float64(c.chip.KeyPass), float64(c.chip.KeyRequest)
	cyclesIn := map[string]float64{
		"t": 1, "slot": pass / ref.KeyLines, "slots": pass / ref.KeyLines, "pass": pass, "passes": pass, "scan": request, "scans": request,
	}
	for term := range strings.SplitSeq(strings.ReplaceAll(strings.Join(words, " "), " - ", " + -"), " + ") {
		magnitude, negative := strings.CutPrefix(term, "-")
		value, unit, ok := units.Split(magnitude)
		sign := 1.0
		if negative {
			sign = -1
		}
		switch {
		case ok && cyclesIn[unit] > 0:
			s.cycles += sign * value * cyclesIn[unit]
		case ok && (unit == "frame" || unit == "frames"):
			s.frames += sign * value
		case ok && (unit == "half-slot" || unit == "half-slots"):
			s.halfSlots += sign * value
		default:
			picoseconds, err := units.ParseDuration(magnitude)
			if err != nil {
				return s, fmt.Errorf("%q is not a time such as 700T, 20ms, 2 frames or 3 half-slots (with keys also slots, passes and scans)", term)
			}
			s.time += ref.Time(sign) * min(ref.Time(picoseconds), maxTime+1)
		}
		if cycles := s.inCycles(c.state.duty()); cycles > maxCycles || s.time > maxTime || cycles < -maxCycles || s.time < -maxTime {
			return s, fmt.Errorf("the time is past the limit of %dT or %v", maxCycles, maxTime)
		}
	}
	if cycles := s.inCycles(c.state.duty()); cycles <= 0 && s.time <= 0 && (cycles < 0 || s.time < 0) {
		return s, errors.New("the time is negative")
	}
	return s, nil
}

func (s span) inCycles(duty *ref.Duty) float64 {
	return s.cycles + (s.halfSlots+s.frames*2*float64(duty.Commons))*float64(duty.HalfSlot)
}

func (p *player) resolve(s span) ref.Time {
	return even(max(s.time+ref.Time(s.inCycles(p.duty())*float64(p.timing.Period)), 0))
}
