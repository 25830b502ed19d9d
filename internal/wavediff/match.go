package wavediff

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/lcdcosim/lcdcosim/vcd"
)

// signal is the variables that make up one name: a whole vector, or its bits or slices in the
// order of their indexes.
type signal struct {
	name    string
	vars    []vcd.Var
	matched bool
}

func low(v vcd.Var) int  { return min(v.MSB, v.LSB) }
func high(v vcd.Var) int { return max(v.MSB, v.LSB) }

// match pairs the signals of the two sides.
func (c *comparison) match() error {
	if err := c.enterScopes(); err != nil {
		return err
	}
	var patterns []*pattern
	for _, text := range c.Ignore {
		p, err := newPattern(text)
		if err != nil {
			return err
		}
		patterns = append(patterns, p)
	}
	ignored := map[string]bool{}
	inA, inB := c.a.signals(patterns, ignored), c.b.signals(patterns, ignored)
	for _, p := range patterns {
		if !p.used {
			c.notef("--ignore %q matches no signal", p.text)
		}
	}

	// VHDL tools change the case of names, so what the exact spelling leaves over gets a second try.
	for _, key := range []func(string) string{func(name string) string { return name }, strings.ToLower} {
		free := map[string]*signal{}
		for _, b := range inB {
			if !b.matched {
				free[key(b.name)] = b
			}
		}
		for _, a := range inA {
			if b := free[key(a.name)]; b != nil && !a.matched && !b.matched {
				a.matched, b.matched = true, true
				c.addPair(a, b)
			}
		}
	}
	c.OnlyA, c.OnlyB = unmatched(inA), unmatched(inB)
	c.Compared, c.Ignored = len(c.pairs), len(ignored)
	switch {
	case len(c.pairs) > 0:
		return nil
	case len(ignored) > 0 && (len(inA) == 0 || len(inB) == 0):
		return fmt.Errorf("--ignore leaves nothing of %s and %s to compare; narrow the patterns", c.a.file.Name, c.b.file.Name)
	}
	return fmt.Errorf("%s and %s have no signal in common; line them up with --scope-a (%s) and --scope-b (%s)",
		c.a.file.Name, c.b.file.Name, firstFew(c.a.scopes()), firstFew(c.b.scopes()))
}

func (c *comparison) enterScopes() error {
	if c.ScopeA == "" && c.ScopeB == "" { // a CSV file has no scope, where the same capture as VCD has one
		if a, b := c.a.scopes(), c.b.scopes(); len(a)+len(b) == 1 {
			c.ScopeA, c.ScopeB = strings.Join(a, ""), strings.Join(b, "")
		}
	}
	if err := c.a.enter(c.ScopeA); err != nil {
		return err
	}
	return c.b.enter(c.ScopeB)
}

func unmatched(signals []*signal) []string {
	names := []string{}
	for _, s := range signals {
		if !s.matched {
			names = append(names, s.name)
		}
	}
	return names
}

// signals groups the variables in the compared scope by name, and adds those it leaves out to ignored.
func (s *side) signals(patterns []*pattern, ignored map[string]bool) []*signal {
	var names []string
	byName := map[string][]vcd.Var{}
	for _, v := range s.file.Header().Vars {
		name, inScope := strings.CutPrefix(v.Path(), s.prefix)
		if !inScope {
			continue
		}
		for _, p := range patterns {
			if p.matches(v, name) {
				ignored[name] = true
			}
		}
		if ignored[name] {
			continue
		}
		if byName[name] == nil {
			names = append(names, name)
		}
		byName[name] = append(byName[name], v)
	}
	var signals []*signal
	for _, name := range names {
		signals = append(signals, assemble(name, byName[name])...)
	}
	return signals
}

// assemble joins the parts of a vector. Different variables that claim the same bits of one name
// become "name", "name#2" and so on, so that none goes uncompared.
func assemble(name string, vars []vcd.Var) []*signal {
	slices.SortStableFunc(vars, func(x, y vcd.Var) int { return cmp.Compare(low(x), low(y)) })
	var signals []*signal
	seen := map[[3]int]bool{}
	next := 0
	for i, v := range vars {
		if i > 0 && low(v) != low(vars[i-1]) {
			next = 0
		}
		identity := [3]int{v.Signal, v.MSB, v.LSB}
		if seen[identity] {
			continue
		}
		seen[identity] = true
		for next < len(signals) && high(signals[next].vars[len(signals[next].vars)-1]) >= low(v) {
			next++
		}
		if next == len(signals) {
			signals = append(signals, &signal{name: name})
			if next > 0 {
				signals[next].name = fmt.Sprint(name, "#", next+1)
			}
		}
		signals[next].vars = append(signals[next].vars, v)
	}
	return signals
}

// addPair links two whole variables of one width by position, as a port connection would, and all
// others by the indexes of their bits.
func (c *comparison) addPair(a, b *signal) {
	p := &pair{name: a.name}
	c.pairs = append(c.pairs, p)
	x, y := a.vars[0], b.vars[0]
	notBits := x.Holds() != vcd.Bits || y.Holds() != vcd.Bits
	if len(a.vars) == 1 && len(b.vars) == 1 && (x.Width == y.Width || notBits) {
		p.addLink(run{c.a.trace(x), 0, 1}, run{c.b.trace(y), 0, 1}, max(1, x.Width, y.Width))
		return
	}
	shared := 0
	for as, bs := a.vars, b.vars; len(as) > 0 && len(bs) > 0; {
		x, y := as[0], bs[0]
		if from, to := max(low(x), low(y)), min(high(x), high(y)); from <= to {
			p.addLink(c.a.runFrom(x, from), c.b.runFrom(y, from), to-from+1)
			shared += to - from + 1
		}
		if high(x) < high(y) {
			as = as[1:]
		} else {
			bs = bs[1:]
		}
	}
	if widthA, widthB := a.width(), b.width(); shared != widthA || shared != widthB {
		c.Mismatches = append(c.Mismatches, fmt.Sprintf("%s has width %d in A and %d in B, with %d in common", a.name, widthA, widthB, shared))
	}
}

func (s *signal) width() (bits int) {
	for _, v := range s.vars {
		bits += high(v) - low(v) + 1
	}
	return bits
}

// runFrom returns the bits of v from an index upwards.
func (s *side) runFrom(v vcd.Var, index int) run {
	if v.MSB < v.LSB {
		return run{s.trace(v), v.LSB - index, -1}
	}
	return run{s.trace(v), index - v.LSB, 1}
}

func (p *pair) addLink(a, b run, length int) {
	l := &link{pair: p, a: a, b: b, length: length}
	p.links = append(p.links, l)
	a.trace.links = append(a.trace.links, l)
	b.trace.links = append(b.trace.links, l)
}
