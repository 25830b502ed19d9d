package result

import (
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/ref"
)

// Headline says in one line what went wrong.
func (t *Test) Headline() string {
	if m := t.Mismatch; m != nil && t.Verdict == Fail {
		return fmt.Sprintf("%s at %s (cycle %d): expected %s, seen %s [%s]", m.Pin, units.FormatTime(m.TimePs), m.Cycle, m.Expected, m.Seen, m.Check)
	}
	headline, _, _ := strings.Cut(t.Error, "\n")
	return headline
}

// Message is the full account of a failed or broken test, one fact a line. It is empty for a pass.
func (t *Test) Message() string {
	var text strings.Builder
	row := func(label, value string) {
		if value != "" {
			fmt.Fprintf(&text, "%-9s %s\n", label, strings.ReplaceAll(strings.TrimSpace(value), "\n", "\n          "))
		}
	}
	row("error", t.Error)
	if m := t.Mismatch; m != nil {
		row("pin", fmt.Sprintf("%s: expected %s, seen %s", m.Pin, m.Expected, m.Seen))
		when := fmt.Sprintf("%s, cycle %d", units.FormatTime(m.TimePs), m.Cycle)
		if m.Line > 0 {
			when += fmt.Sprintf(", during %s:%d", t.File, m.Line)
		}
		row("when", when)
		row("check", m.Check)
		row("why", m.Why)
		row("also", m.OtherPins)
		row("bus", formatTransfers(m.Transfers))
		row("host", t.warningsBefore(m.TimePs))
		if a := m.Aftermath; a != nil {
			row("in all", fmt.Sprintf("%s over %s, on %s (%s)", units.Count(a.Episodes, "divergence"),
				units.Count(a.Cycles, "cycle"), a.Pins, strings.Join(a.Checks, ", ")))
		}
	}
	if t.Verdict != Pass {
		row("rerun", t.Rerun)
	}
	if t.Shrunk != nil {
		row("shrunk", t.Shrunk.Text)
		row("run it", t.Shrunk.Command)
	}
	return text.String()
}

// warningsBefore names what the host had done by then that the datasheet leaves undefined.
func (t *Test) warningsBefore(timePs int64) string {
	var names []string
	for _, w := range t.Warnings {
		if w.FirstPs <= timePs {
			names = append(names, fmt.Sprintf("%s at %s", w.Name, units.FormatTime(w.FirstPs)))
		}
	}
	return strings.Join(names, ", ")
}

func formatTransfers(transfers []Transfer) string {
	const longest = 150
	var lines []string
	for _, t := range transfers {
		line := units.FormatTime(t.StartPs)
		if t.Line > 0 {
			line += fmt.Sprintf(" line %d", t.Line)
		}
		text := t.Text
		if len(text) > longest {
			text = text[:strings.LastIndexByte(text[:longest], ' ')+1] + "..."
		}
		lines = append(lines, line+"  "+text)
	}
	return strings.Join(lines, "\n")
}

// ChoicesText words what the device chose, one phrase for each freedom that it was seen to use.
func (c *Chip) ChoicesText() (phrases []string) {
	for _, choice := range []struct {
		name string
		span ref.Range
	}{
		{"frame phase", c.Choices.FrameStart}, {"new data after", c.Choices.NewData}, {"glass off after", c.Choices.GlassOff},
		{"scan starts after", c.Choices.ScanStart}, {"request at", c.Choices.RequestTime},
	} {
		least, most := fmt.Sprintf("%.1f", choice.span.Min), fmt.Sprintf("%.1f", choice.span.Max)
		if least != most {
			least += " to " + most
		}
		if choice.span.Count > 0 {
			phrases = append(phrases, choice.name+" "+least+"T")
		}
	}
	return phrases
}
