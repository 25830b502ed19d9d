package dumpcheck

import (
	"fmt"

	"github.com/lcdcosim/lcdcosim/ref"
)

// tooManyGarbled leaves room for the odd burst of noise, as at power-up.
const tooManyGarbled = 3

// sampling tells a capture that is too coarse for CL from a bad host or chip: its transfers lack
// clocks, and the pulses that are left are down to a single sample.
type sampling struct {
	period    ref.Time // stated or guessed; zero for a simulator's dump
	malformed bool     // the transfer under way
	garbled   int
}

func (s *sampling) warning(w ref.Warning) {
	switch w.Name {
	case "frame-length", "short-address", "short-read":
		s.malformed = true
	}
}

func (s *sampling) transfer(shortestPulse ref.Time) {
	if s.malformed && shortestPulse < s.period*3/2 {
		s.garbled++
	}
	s.malformed = false
}

// doubt returns why the capture's clocks cannot be trusted, or "".
func (s *sampling) doubt() string {
	if s.garbled < tooManyGarbled {
		return ""
	}
	return fmt.Sprintf("a sample every %v seems too slow for CL: %d transfers have the wrong number of clocks and pulses of one sample; capture at least 4 times as fast",
		s.period, s.garbled)
}
