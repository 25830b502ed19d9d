package wavediff

import (
	"fmt"
	"math"
	"math/big"

	"github.com/lcdcosim/lcdcosim/internal/wavefile"
)

// timedRun compares the two sides at every time, in steps that divide the ticks of both.
type timedRun struct {
	*comparison
	tolerance int64
}

func (c *comparison) runTimed() error {
	run, err := c.newTimedRun()
	if err != nil {
		return err
	}
	sides := []*side{c.a, c.b}
	for _, s := range sides {
		if err := s.start(); err != nil {
			return err
		}
	}
	for recording := false; ; {
		var times [2]int64
		now := int64(math.MaxInt64)
		for i, s := range sides {
			if times[i], err = run.commonTime(s); err != nil {
				return err
			}
			if !s.done || s.cut {
				now = min(now, times[i])
			}
		}
		if c.a.cut && times[0] == now || c.b.cut && times[1] == now {
			run.finish(now)
			return nil
		}
		if c.a.done && c.b.done && !c.a.cut && !c.b.cut {
			if times[0] != times[1] {
				c.notef("A ends at %s and B at %s; the shorter is taken to keep its last values", c.a.format(c.a.time), c.b.format(c.b.time))
			}
			run.finish(max(times[0], times[1]))
			return nil
		}
		for i, s := range sides {
			if !s.done && times[i] == now {
				c.commit(s)
				if err := s.stage(); err != nil {
					return err
				}
			}
		}
		pairs := c.takeDirty()
		if recording == (c.a.off || c.b.off) {
			recording, pairs = !recording, c.pairs
		}
		c.judged = c.judged || recording
		for _, p := range pairs {
			run.judge(p, now, recording && p.differing > 0)
		}
	}
}

func (c *comparison) newTimedRun() (*timedRun, error) {
	if c.a.tick == 0 && c.b.tick == 0 && c.Tolerance == 0 {
		return &timedRun{comparison: c}, nil
	}
	for _, s := range []*side{c.a, c.b} {
		if _, err := s.file.Tick(); err != nil {
			return nil, err
		}
	}
	unit := new(big.Int).GCD(nil, nil, big.NewInt(c.a.tick), big.NewInt(c.b.tick))
	c.unit = unit.Int64()
	tolerance := new(big.Int).Mul(big.NewInt(c.Tolerance), big.NewInt(1000))
	if !tolerance.Div(tolerance, unit).IsInt64() {
		tolerance.SetInt64(math.MaxInt64)
	}
	for _, s := range []*side{c.a, c.b} {
		s.scale = s.tick / c.unit
	}
	return &timedRun{c, tolerance.Int64()}, nil
}

func (r *timedRun) commonTime(s *side) (int64, error) {
	if s.scale > 1 && s.time > math.MaxInt64/s.scale {
		return 0, fmt.Errorf("%s: its time %s is past the limit of 63 bits in the other file's timescale; dump with closer timescales, or use --sample-on",
			s.file.Name, s.format(s.time))
	}
	return s.time * s.scale, nil
}

// judge follows the stretches of time in which a pair differs.
func (r *timedRun) judge(p *pair, now int64, differs bool) {
	switch {
	case differs && !p.open:
		p.open, p.since = true, now
		if p.first.Count == 0 {
			p.first.A, p.first.B = p.show()
		}
	case !differs && p.open:
		p.open = false
		if now-p.since > r.tolerance {
			r.count(p)
		}
	}
}

func (r *timedRun) count(p *pair) {
	if p.first.Count++; p.first.Count == 1 {
		p.first.Signal, p.first.at, p.first.Time = p.name, p.since, wavefile.FormatTicks(p.since, r.unit)
	}
}

func (r *timedRun) finish(end int64) {
	for _, p := range r.pairs {
		if p.open && end-p.since >= r.tolerance {
			r.count(p)
		} else if p.open {
			r.notef("%s differs at the end, but for less than the tolerance", p.name)
		}
	}
}
