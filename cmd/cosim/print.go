package main

import (
	"fmt"
	"io"
	"os"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/lcdcosim/lcdcosim/internal/result"
	"github.com/lcdcosim/lcdcosim/internal/units"
)

// These keep the verdict within sight; the reports have the rest.
const (
	maxProblemsShown = 8
	maxHolesShown    = 6
)

// conclude prints a report, and returns the error that gives its exit code.
func conclude(cmd *cobra.Command, report *result.Report, asJSON bool) error {
	if asJSON {
		if err := printJSON(cmd.OutOrStdout(), report); err != nil {
			return err
		}
	} else {
		newPrinter(cmd.OutOrStdout()).report(report)
	}
	if report.Error != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "cosim:", printable(report.Error))
	}
	return map[result.Verdict]error{result.Fail: errMismatch, result.Error: errCannotJudge}[report.Verdict]
}

// printable keeps a user's text, or a clone's, from steering the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

type printer struct {
	out    io.Writer
	colour bool
}

func newPrinter(out io.Writer) printer {
	return printer{out, isTerminal(out) && os.Getenv("NO_COLOR") == ""}
}

func (p printer) verdict(v result.Verdict) string {
	word := strings.ToUpper(string(v))
	if !p.colour {
		return word
	}
	return fmt.Sprintf("\x1b[1;%dm%s\x1b[0m", map[result.Verdict]int{result.Pass: 32, result.Fail: 31, result.Error: 33}[v], word)
}

func (p printer) indented(text string) {
	for line := range strings.Lines(printable(text)) {
		fmt.Fprintln(p.out, " ", strings.TrimRight(line, "\n"))
	}
}

func (p printer) report(r *result.Report) {
	p.logs(r)
	problems := r.Problems()
	for _, group := range problems[:min(len(problems), maxProblemsShown)] {
		fmt.Fprintln(p.out, p.verdict(group[0].Verdict), printable(group[0].Chip+" "+group[0].Name))
		p.indented(group[0].Message())
		if len(group) > 1 {
			p.indented(fmt.Sprintf("%-9s %s: %s", "same in", units.Count(len(group)-1, "more test"), testNames(group[1:])))
		}
		fmt.Fprintln(p.out)
	}
	if more := len(problems) - maxProblemsShown; more > 0 {
		fmt.Fprintf(p.out, "... and %s, which --out and --json list\n\n", units.Count(more, "more cause"))
	}
	for i := range r.Chips {
		p.chip(r, &r.Chips[i])
	}
	for _, waiver := range r.Waivers {
		fmt.Fprintf(p.out, "waived %s (%s): %s\n", waiver.Check, units.Count(waiver.Hits, "time"), printable(waiver.Reason))
	}
	tests := units.Count(len(r.Tests), "test")
	for _, v := range []result.Verdict{result.Fail, result.Error} {
		if n := r.Count(v); n > 0 {
			tests += fmt.Sprintf(", %d %s", n, map[result.Verdict]string{result.Fail: "failed", result.Error: "could not be judged"}[v])
		}
	}
	fmt.Fprintf(p.out, "%s: %s, %s, %s, %.1fs\n", p.verdict(r.Verdict), tests,
		units.Count(r.Cycles, "cycle"), units.Count(r.Comparisons, "pin comparison"), r.Seconds)
}

func testNames(tests []*result.Test) string {
	var names []string
	for _, test := range tests {
		names = append(names, test.Name)
	}
	return firstFew(names, 3)
}

func firstFew(items []string, most int) string {
	if len(items) > most {
		return strings.Join(items[:most], ", ") + ", ..."
	}
	return strings.Join(items, ", ")
}

// logs shows what the clone printed, once for all tests in which it printed the same.
func (p printer) logs(r *result.Report) {
	shown := map[string]bool{}
	for i := range r.Tests {
		if test := &r.Tests[i]; test.Log != "" && !shown[test.Log] {
			shown[test.Log] = true
			fmt.Fprintf(p.out, "the clone printed, in %s:\n", printable(test.Name))
			p.indented(test.Log)
		}
	}
}

func (p printer) chip(r *result.Report, c *result.Chip) {
	clock := ""
	if c.FoscHz > 0 {
		clock = ", fosc " + units.FormatFrequency(c.FoscHz)
	} else if c.EstimatedFoscHz > 0 {
		clock = ", fosc estimated at " + units.FormatFrequency(c.EstimatedFoscHz)
	}
	fmt.Fprintln(p.out, printable(fmt.Sprintf("%s (%s; %s profile%s)", c.Name, c.Device, c.Profile, clock)))
	row := func(label, text string) {
		if text != "" {
			p.indented(fmt.Sprintf("%-9s %s", label, text))
		}
	}
	row("judged", fmt.Sprintf("%.1f%% of pin-cycles in %s; coverage %d of %d bins", c.JudgedPercent, units.Count(c.Cycles, "cycle"), c.Coverage.Hit, c.Coverage.Bins))
	row("chose", strings.Join(c.ChoicesText(), "; "))
	if r.Command == "run" || r.MinCoverage > 0 {
		var holes []string
		for _, item := range c.Coverage.Items {
			holes = append(holes, item.Holes()...)
		}
		row("holes", firstFew(holes, maxHolesShown))
	}
	if c.Unjudged != nil {
		row("absent", strings.Join(c.Unjudged, " ")+", and so not judged")
	}
	for _, fact := range c.Facts {
		if fact.Grade == "assumed" {
			row("assumed", fact.Text)
		}
	}
	for _, note := range c.Notes {
		row("note", note)
	}
	// The suite and the generator do undefined things on purpose; only a user's own stimulus is worth a warning.
	var warnings result.Warnings
	for i := range r.Tests {
		if test := &r.Tests[i]; test.Chip == c.Name && !test.Bundled {
			warnings.Merge(test.Warnings)
		}
	}
	for _, w := range warnings {
		row("warning", warningText(w))
	}
}

func warningText(w result.Warning) string {
	return fmt.Sprintf("%s (%s, first at %s): %s", w.Name, units.Count(w.Count, "time"), units.FormatTime(w.FirstPs), w.Text)
}
