package hdlbuild

import (
	"regexp"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/pinmap"
)

// A released pin must read 1, but Verilator has two states and resolves z only in part. It refuses
// `q <= 1'bz`. It silently gives 0 for a z that passes through a wire, and in older versions for one
// in a vector whose other bits are driven plainly. So wherever a net has a single driver, an assigned
// z is rewritten as the 1 that the pull-up would make of it. Otherwise the z stays, and the net gets a
// pull-up of its own.
//
// The glass and KS have no pull-ups, and a 1 would pass a pin that floats when it should be high. A z
// that is assigned to one of their names becomes an x, which differs from test to test.

// tristate is what the design as a whole does with z.
type tristate struct {
	shared     bool // a net with z may have several drivers, or the design may tell z from 1
	patterns   bool // so a z in a parameter may mean "any bit"
	pulledDown bool // so a z may mean 0
	pulledUp   bool // so a z may rightly mean 1 on any pin
	contended  bool // a z on the glass or KS may make way for another driver
}

var (
	netTypes  = []string{"wire", "tri", "tri0", "tri1", "triand", "trior", "wand", "wor"}
	gateTypes = []string{"bufif0", "bufif1", "notif0", "notif1"}
	strength  = regexp.MustCompile(`^(supply|strong|pull|weak|highz)[01]$`)
)

// note adds what one file does.
func (t *tristate) note(s *scanned) {
	t.patterns = t.patterns || s.has("casez", "casex", "inside", "==?", "!=?")
	t.pulledDown = t.pulledDown || s.pullsDown()
	t.pulledUp = t.pulledUp || s.has("pullup", "tri1")
	// Verilator's warning of several drivers finds the other cases, unless a comment turns it off.
	resolves := s.has(gateTypes...) || strings.Contains(s.text, "MULTIDRIVEN")
	for n, token := range s.tokens {
		resolves = resolves || hasZ(token.text) && s.isCompared(n)
	}
	all := s.assignments()
	for _, count := range zDrivers(all) {
		resolves = resolves || count > 1
	}
	t.shared = t.shared || resolves || t.pulledDown || s.has("inout") || s.has(netTypes[1:]...)
	t.contended = t.contended || resolves || slices.ContainsFunc(all, func(a assignment) bool {
		return len(a.z) > 0 && !a.inout && !pinmap.IsDrivenName(a.name)
	})
}

// keepsDrivenZ says whether a z on the glass or KS has to be left for Verilator to resolve.
func (t tristate) keepsDrivenZ() bool { return t.shared && t.contended }

// floats says whether an assignment's z leaves a pin of the glass or KS with no level.
func (t tristate) floats(a assignment) bool {
	return pinmap.IsDrivenName(a.name) && !a.constant && !t.pulledUp && !t.pulledDown && !t.keepsDrivenZ()
}

type netBits struct {
	module int
	target string
}

func zDrivers(all []assignment) map[netBits]int {
	counts := map[netBits]int{}
	for _, a := range all {
		if a.continuous && len(a.z) > 0 {
			counts[netBits{a.module, a.target}]++
		}
	}
	return counts
}

// edits returns the changes to one file.
func (t tristate) edits(s *scanned) (edits []edit) {
	insert := func(at int, text string) { edits = append(edits, edit{token{start: at, end: at}, text}) }
	rewriteZ := func(a assignment, as func(literal string) string) {
		for _, n := range a.z {
			edits = append(edits, edit{s.tokens[n], as(s.at(n))})
		}
	}
	pullUp := func(name string, n int) {
		for n < len(s.tokens) && s.at(n) != ";" {
			n++
		}
		if n < len(s.tokens) && !t.pulledDown && (simpleName.MatchString(name) || name[0] == '\\') {
			insert(s.tokens[n].end, " pullup(\\"+strings.TrimPrefix(name, "\\")+" );")
		}
	}
	all := s.assignments()
	drivers := zDrivers(all)
	for _, a := range all {
		if t.floats(a) {
			rewriteZ(a, floating)
			a.z = nil
		}
		part := a.name != a.target
		ownBits := part && !a.inout && !t.pulledDown && drivers[netBits{a.module, a.target}] == 1
		switch {
		case a.constant && t.patterns:
		case !a.continuous && !a.constant, !t.shared, ownBits:
			rewriteZ(a, pulledUp)
		case a.continuous && part && a.inout && a.value < a.end:
			// A part that can never be z would drive the whole vector, so make it seem that it can.
			insert(s.tokens[a.value].start, `$c1("1") ? (`)
			insert(s.tokens[a.end].start, ") : 'bz")
		case a.continuous && !part && len(a.z) > 0 && !a.alone:
			pullUp(a.name, a.end)
		}
	}
	for n, gate := range s.tokens {
		if slices.Contains(gateTypes, gate.text) && !s.isAlone(n) {
			if s.at(n+1) != "(" {
				n++ // the instance's name
			}
			if s.at(n+1) == "(" && s.at(n+3) == "," && !strength.MatchString(s.at(n+2)) {
				pullUp(s.at(n+2), n)
			}
		}
	}
	return edits
}
