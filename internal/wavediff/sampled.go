package wavediff

import (
	"errors"
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/internal/units"
	"github.com/lcdcosim/lcdcosim/vcd"
)

// runSampled compares what a flip-flop on each side's own clock would see, edge for edge.
func (c *comparison) runSampled() error {
	if c.Tolerance != 0 {
		return errors.New("--tolerance has no meaning with --sample-on, which compares no times; leave one out")
	}
	sides := []*side{c.a, c.b}
	var clocks [2]*trace
	for i, s := range sides {
		clock, err := s.findClock(c.SampleOn)
		if err != nil {
			return err
		}
		clocks[i] = s.trace(clock)
		if err := s.start(); err != nil {
			return err
		}
	}
	for {
		for i, s := range sides {
			if err := c.seekEdge(s, clocks[i], c.Edges > 0); err != nil {
				return err
			}
		}
		if c.a.done || c.b.done {
			break
		}
		c.Edges++
		pairs := c.takeDirty()
		if !c.judged {
			c.judged, pairs = true, c.pairs
		}
		for _, p := range pairs {
			c.sample(p)
		}
	}
	if c.Edges == 0 && c.a.done == c.b.done {
		return fmt.Errorf("%s never rises from 0 to 1; give --sample-on a clock that runs", c.SampleOn)
	}
	for i, s := range sides {
		if other := sides[1-i]; !s.done && !other.cut {
			c.judged = true
			c.Mismatches = append(c.Mismatches, fmt.Sprintf("%s has %s in %s, and another at %s in %s",
				c.SampleOn, units.Count(c.Edges, "rising edge"), other.label, s.format(s.time), s.label))
		}
	}
	for _, p := range c.pairs {
		if p.open {
			p.first.Count += c.Edges + 1 - int(p.since)
		}
	}
	return nil
}

// seekEdge stops with the clock's next rise staged, so that the present values are those before it.
func (c *comparison) seekEdge(s *side, clock *trace, atEdge bool) error {
	for ; !s.done; atEdge = false {
		if !atEdge && !s.off && clock.isStaged && isLevel(clock.now, "0l") && isLevel(clock.staged, "1h") {
			break
		}
		c.commit(s)
		if err := s.stage(); err != nil {
			return err
		}
	}
	return nil
}

func isLevel(v value, levels string) bool { return strings.IndexByte(levels, v.bit(0)) >= 0 }

func (c *comparison) sample(p *pair) {
	edge := int64(c.Edges)
	switch differs := p.differing > 0; {
	case differs && !p.open:
		p.open, p.since = true, edge
		if p.first.Count == 0 {
			p.first = Difference{Signal: p.name, Time: c.a.format(c.a.time), Edge: c.Edges, at: edge}
			p.first.A, p.first.B = p.show()
		}
	case !differs && p.open:
		p.open = false
		p.first.Count += int(edge - p.since)
	}
}

// findClock takes the path from the compared scope if there is one, or else the outermost match.
func (s *side) findClock(name string) (vcd.Var, error) {
	var found []vcd.Var
	suffix := "." + strings.ToLower(name)
	for _, v := range s.file.Header().Vars {
		path := v.Path()
		if v.Width != 1 || v.Holds() != vcd.Bits {
			continue
		}
		if path == s.prefix+name {
			return v, nil
		}
		if path = "." + strings.ToLower(path); !strings.HasSuffix(path, suffix) && !strings.HasSuffix(path+v.Range(), suffix) {
			continue
		}
		if len(found) == 0 || len(v.Scope) < len(found[0].Scope) {
			found = []vcd.Var{v}
		} else if len(v.Scope) == len(found[0].Scope) && v.Signal != found[0].Signal {
			found = append(found, v)
		}
	}
	switch len(found) {
	case 0:
		return vcd.Var{}, fmt.Errorf("%s has no 1-bit signal %q to sample on; `cosim info` lists its signals", s.file.Name, name)
	case 1:
		return found[0], nil
	}
	return vcd.Var{}, fmt.Errorf("%s: the clock %q may be %s or %s; give more of its path",
		s.file.Name, name, found[0].Path()+found[0].Range(), found[1].Path()+found[1].Range())
}
