package checker

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

func (c *Checker) describe(e *episode) *result.Mismatch {
	if e.described != nil {
		return e.described
	}
	m := c.model
	lead := m.Lead(e.pins)
	var expected []string
	for _, level := range e.allowed.Levels(lead) {
		expected = append(expected, m.LevelName(lead, level))
	}
	e.described = &result.Mismatch{
		Check: string(m.Check(lead)), Pin: m.Role(lead), TimePs: int64(e.since), Cycle: e.cycle, Line: e.line,
		Expected: strings.Join(expected, " or "), Seen: m.LevelName(lead, e.seen.Level(lead)), Why: m.Explain(lead),
		OtherPins: strings.Join(PinNames(e.pins.Minus(ref.PinSet{}.With(lead))), " "),
		Transfers: describeTransfers(m.Transfers()),
	}
	return e.described
}

// noteLateBit tells a slow DO from wrong key data, when the first mismatch ends because DO moves.
func (c *Checker) noteLateBit(e *episode, at ref.Time) {
	m := e.described
	if m == nil || m != c.first || c.seen.Level(ref.DO) == e.seen.Level(ref.DO) {
		return
	}
	if check := ref.Check(m.Check); check == ref.CheckKeyData || check == ref.CheckSleepAck {
		m.Why += fmt.Sprintf("; DO came right %v later, so it may only be slow", at-e.since)
	}
}

func describeTransfers(transfers []ref.Transfer) (described []result.Transfer) {
	for i := range transfers {
		t := &transfers[i]
		described = append(described, result.Transfer{StartPs: int64(t.Start), EndPs: int64(t.End), Line: t.Line, Text: t.String()})
	}
	return described
}

// PinNames lists pins briefly, as in S1-40, COM2, DO.
func PinNames(pins ref.PinSet) (names []string) {
	for _, family := range []struct {
		prefix     string
		first, end ref.Pin
	}{{"S", ref.S1, ref.COM1}, {"COM", ref.COM1, ref.KS1}, {"KS", ref.KS1, ref.DO}} {
		var numbers []int
		for pin := range pins.And(ref.Pins(family.first, int(family.end-family.first))).All() {
			numbers = append(numbers, int(pin-family.first)+1)
		}
		names = append(names, strings.Fields(units.Ranges(family.prefix, numbers))...)
	}
	for pin := range pins.And(ref.Pins(ref.DO, 2)).All() {
		names = append(names, pin.String())
	}
	return names
}

// aftermath tallies every confirmed episode of a test.
type aftermath struct {
	episodes  int
	cycles    int64
	countedTo int64
	pins      ref.PinSet
	checks    []string
}

// addCycles counts no cycle twice, though episodes of different groups overlap.
func (a *aftermath) addCycles(from, to int64) {
	to = max(to, from+1, a.countedTo)
	a.cycles, a.countedTo = a.cycles+to-max(from, a.countedTo), to
}

func (a *aftermath) addCheck(check ref.Check) {
	if !slices.Contains(a.checks, string(check)) {
		a.checks = append(a.checks, string(check))
	}
}

func (a *aftermath) summary() *result.Aftermath {
	return &result.Aftermath{Episodes: a.episodes, Cycles: a.cycles, Pins: strings.Join(PinNames(a.pins), " "), Checks: a.checks}
}
