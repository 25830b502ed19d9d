package report

import (
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/result"
)

// These keep the page small for a run of any length; report.json has everything.
const (
	maxPlots      = 8
	maxCauses     = 40
	maxErrors     = 10
	maxFollowers  = 5   // tests named beside the leader of a cause
	maxTestRows   = 250 // of tests that passed, and again of those that did not
	maxWarnings   = 100
	maxNotes      = 50
	maxHoles      = 24 // of one plan item
	maxLineBytes  = 1 << 10
	maxBlockBytes = 8 << 10
)

// capped is the start of a list.
type capped[T any] struct {
	Shown []T
	More  int
}

func capAt[T any](limit int, all []T) capped[T] {
	shown := min(limit, len(all))
	return capped[T]{all[:shown], len(all) - shown}
}

// tally counts tests by verdict.
type tally struct{ Passed, Failed, Broken int }

func (t *tally) add(verdict result.Verdict) {
	switch verdict {
	case result.Pass:
		t.Passed++
	case result.Fail:
		t.Failed++
	default:
		t.Broken++
	}
}

// page is what the templates show.
type page struct {
	*result.Report
	tally
	ChipViews   []chipView
	Failures    capped[failureView]
	Errors      capped[errorView]
	NotPassing  capped[testRow]
	Passing     capped[testRow]
	Warnings    capped[warningView]
	Provoked    capped[warningView] // by the suite and the generator, on purpose
	Assumed     []factView
	Sourced     []factView
	Waived      int // mismatches
	HasUnjudged bool
	HasPlots    bool
}

type testRow struct {
	*result.Test
	Cause int // from 1; 0 if the page does not show one
}

// errorView is the first of the tests of a chip that broke in the same way.
type errorView struct {
	*result.Test
	Others int
}

// warningView sums one kind of warning over the tests of a chip.
type warningView struct {
	result.Warning
	First *result.Test
	Tests int
}

func newPage(r *result.Report) *page {
	p := &page{Report: r, Failures: failureViews(r), Errors: errorViews(r)}
	p.Warnings, p.Provoked = warningViews(r, false), warningViews(r, true)
	p.Assumed, p.Sourced = factViews(r.Chips)
	for i := range r.Chips {
		p.ChipViews = append(p.ChipViews, newChipView(&r.Chips[i], r.Tests))
		p.HasUnjudged = p.HasUnjudged || len(r.Chips[i].Unjudged) > 0
	}
	for _, waiver := range r.Waivers {
		p.Waived += waiver.Hits
	}
	p.HasPlots = slices.ContainsFunc(p.Failures.Shown, func(f failureView) bool { return f.Plot != nil })
	p.listTests()
	return p
}

func (p *page) listTests() {
	causeOf := map[int]int{}
	for i := range p.Failures.Shown {
		for _, test := range p.Causes[i].Tests {
			causeOf[test] = i + 1
		}
	}
	rows := map[result.Verdict][]testRow{}
	for i := range p.Tests {
		test := &p.Tests[i]
		p.tally.add(test.Verdict)
		rows[test.Verdict] = append(rows[test.Verdict], testRow{test, causeOf[i]})
	}
	p.NotPassing = capAt(maxTestRows, append(rows[result.Fail], rows[result.Error]...))
	p.Passing = capAt(maxTestRows, rows[result.Pass])
}

func errorViews(r *result.Report) capped[errorView] {
	var views []errorView
	for _, group := range r.Problems() {
		if group[0].Verdict == result.Error {
			views = append(views, errorView{group[0], len(group) - 1})
		}
	}
	return capAt(maxErrors, views)
}

func warningViews(r *result.Report, bundled bool) capped[warningView] {
	var views []warningView
	places := map[[2]string]int{}
	for i := range r.Tests {
		test := &r.Tests[i]
		if test.Bundled != bundled {
			continue
		}
		for _, warning := range test.Warnings {
			key := [2]string{test.Chip, warning.Name}
			if place, seen := places[key]; seen {
				views[place].Count += warning.Count
				views[place].Tests++
			} else {
				places[key], views = len(views), append(views, warningView{warning, test, 1})
			}
		}
	}
	return capAt(maxWarnings, views)
}
