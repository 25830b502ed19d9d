// Package wavediff compares two dumps or captures as a stream, signal by signal.
//
// Signals are matched by path, and only the value that a signal settles on at each time counts.
package wavediff

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/wavefile"
)

// Options say what to compare and how closely.
type Options struct {
	ScopeA, ScopeB string   // compare only what is below these, by the path from there
	Ignore         []string // names or paths, in which * and ? are wild
	Tolerance      int64    // picoseconds for which a signal may differ
	SampleOn       string   // a clock: compare only the values just before each side's nth rising edge
	XDontCare      bool     // X, U, W and - match anything
	Strict         bool     // a signal on one side only is a difference
}

// Result is the outcome of a comparison.
type Result struct {
	Equal    bool `json:"equal"`
	Compared int  `json:"compared"` // signals
	Ignored  int  `json:"ignored"`
	Edges    int  `json:"edges,omitempty"` // of the clock sampled on

	First       *Difference  `json:"first"`
	Differences []Difference `json:"differences"` // one a signal, earliest first
	Mismatches  []string     `json:"mismatches"`  // differences that are not of a value at a time
	OnlyA       []string     `json:"only_a"`
	OnlyB       []string     `json:"only_b"`
	Notes       []string     `json:"notes"`
}

// Difference is where a signal first differs, and how often it does.
type Difference struct {
	Signal string `json:"signal"`
	Time   string `json:"time"`           // in A, if the sides are sampled on a clock
	Edge   int    `json:"edge,omitempty"` // counts from 1
	A      string `json:"a"`
	B      string `json:"b"`
	Count  int    `json:"count"` // stretches of time, or clock edges

	at int64
}

type comparison struct {
	Options
	Result
	a, b   *side
	pairs  []*pair
	dirty  []*pair // to be looked at again
	unit   int64   // femtoseconds in a step of the common time; 0 if there is no timescale
	judged bool
}

// Compare reads a and b to their ends. It is an error if they have nothing to compare.
func Compare(a, b *wavefile.File, options Options) (*Result, error) {
	c := &comparison{Options: options, a: newSide("A", a), b: newSide("B", b)}
	c.Result = Result{Differences: []Difference{}, Mismatches: []string{}, OnlyA: []string{}, OnlyB: []string{}, Notes: []string{}}
	run := c.runTimed
	if c.SampleOn != "" {
		run = c.runSampled
	}
	if err := c.match(); err != nil {
		return nil, err
	}
	if err := run(); err != nil {
		return nil, err
	}
	if !c.judged {
		return nil, fmt.Errorf("%s and %s record no values over a common stretch of time; check that both runs dumped something", a.Name, b.Name)
	}
	c.summarise()
	return &c.Result, nil
}

func (c *comparison) summarise() {
	for _, p := range c.pairs {
		if p.first.Count > 0 {
			c.Differences = append(c.Differences, p.first)
		}
	}
	slices.SortStableFunc(c.Differences, func(x, y Difference) int { return cmp.Compare(x.at, y.at) })
	if len(c.Differences) > 0 {
		c.First = &c.Differences[0]
	}
	for _, s := range []*side{c.a, c.b} {
		for _, note := range s.file.Notes {
			c.notef("%s: %s", s.label, note)
		}
		if s.hadGap {
			c.notef("%s has $dumpoff gaps, which are not compared", s.label)
		}
		if s.cut {
			c.notef("%s is truncated: the comparison stops before %s", s.label, s.format(s.file.Time()))
		}
	}
	c.Equal = len(c.Differences)+len(c.Mismatches) == 0 && (!c.Strict || len(c.OnlyA)+len(c.OnlyB) == 0)
}

func (c *comparison) notef(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

// commit makes a side's staged values its present ones.
func (c *comparison) commit(s *side) {
	for _, t := range s.changed {
		t.now, t.staged, t.isStaged = t.staged, t.now, false
		for _, l := range t.links {
			l.update(c.XDontCare)
			if !l.pair.dirty {
				l.pair.dirty = true
				c.dirty = append(c.dirty, l.pair)
			}
		}
	}
	s.changed, s.off = s.changed[:0], s.stagedOff
}

// takeDirty returns the pairs with a change since the last call. The slice is valid until a commit.
func (c *comparison) takeDirty() []*pair {
	pairs := c.dirty
	for _, p := range pairs {
		p.dirty = false
	}
	c.dirty = c.dirty[:0]
	return pairs
}
