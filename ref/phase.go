package ref

import (
	"iter"
	"math/bits"
)

// phase tracks the place in the frame. A device may start anywhere, so the model reads the half-slot
// from its commons, takes the time of their next edge, and from then on predicts every edge.
type phase struct {
	state      phaseState
	candidates halfSlots // more than one only if the commons are not seen
	edge       tick      // the next edge; while searching, the latest that it may come
	searchFrom tick
	startedAt  tick // when the display started; longAgo if the model did not see it start
	sifted     bool // the candidates have been checked in this half-slot
}

type phaseState uint8

const (
	phaseWaiting phaseState = iota
	phaseSearching
	phaseLocked
)

// halfSlots is a set of places in the frame. Bit 0 is COM1's first half.
type halfSlots uint16

func (h halfSlots) all() iter.Seq[int] {
	return func(yield func(int) bool) {
		for ; h != 0 && yield(h.first()); h &= h - 1 {
		}
	}
}

func (h halfSlots) first() int { return bits.TrailingZeros16(uint16(h)) }

func (h halfSlots) single() bool { return h&(h-1) == 0 }

func (d *Duty) halfSlots() halfSlots { return 1<<(2*d.Commons) - 1 }

func (d *Duty) after(h halfSlots) halfSlots { return (h<<1 | h>>(2*d.Commons-1)) & d.halfSlots() }

func (m *Model) halfSlot() tick { return tick(m.glass.duty.HalfSlot) * m.clock.cycle }

// restartPhase frees the phase if the display has started or changed its duty. Nothing else does.
func (m *Model) restartPhase(before mode) {
	p, was := &m.phase, m.chip.display(before)
	switch {
	case m.glass.display != displayRunning:
		*p = phase{}
	case was == displayUnknown && m.watching:
		*p = phase{startedAt: longAgo}
	case was != displayRunning || m.chip.Duty(before.control) != m.glass.duty:
		*p = phase{startedAt: m.now}
		if m.exact {
			*p = phase{state: phaseLocked, candidates: 1, edge: m.now + m.halfSlot(), startedAt: m.now}
		}
	case p.state == phaseSearching:
		*p = phase{startedAt: p.startedAt}
	}
}

// guides returns the pins that tell the phase, and whether they are the commons.
func (m *Model) guides() (PinSet, bool) {
	g := &m.glass
	if g.commons.And(m.opts.Unseen).Empty() {
		return g.commons, true
	}
	return g.commons.Or(g.segments).Minus(m.opts.Unseen), false
}

// bestFit returns those of the given half-slots that leave the fewest guide pins wrong, and that number.
func (m *Model) bestFit(among halfSlots) (best halfSlots, wrong int) {
	guides, _ := m.guides()
	wrong = guides.Len() + 1
	for halfSlot := range among.all() {
		var a Allowed
		m.allowHalfSlot(&a, halfSlot)
		switch n := a.Violated(&m.seen).And(guides).Len(); {
		case n < wrong:
			best, wrong = 1<<halfSlot, n
		case n == wrong && n == 0:
			best |= 1 << halfSlot
		}
	}
	return best, wrong
}

func (m *Model) followGlass(moved PinSet) {
	p, g := &m.phase, &m.glass
	if g.free {
		m.noteControlLatency(moved)
		return
	}
	if len(g.changes) > 0 {
		m.noteDataLatency(moved)
	}
	if g.display != displayRunning || p.state == phaseLocked && !m.opts.Drifting {
		return
	}
	guides, byCommons := m.guides()
	switch {
	case guides.Empty():
	case p.state == phaseWaiting:
		p.state, p.searchFrom = phaseSearching, m.now
		m.readPhase()
	case moved.And(guides).Empty():
	case p.state == phaseLocked:
		if byCommons {
			m.followDrift()
		}
	case m.now <= p.searchFrom+m.skew:
		m.readPhase() // the search began in the middle of an edge
	default:
		if fit, wrong := m.bestFit(p.candidates); wrong == 0 {
			p.candidates, m.stale = fit, true
		} else {
			m.lockPhase()
			m.markClocked(glassGroup)
		}
	}
}

func (m *Model) readPhase() {
	m.phase.candidates, _ = m.bestFit(m.glass.duty.halfSlots())
	m.phase.edge = m.now + m.halfSlot() + m.skew
	if _, byCommons := m.guides(); !byCommons {
		m.phase.edge += m.halfSlot() // segments need not move between two slots
	}
	m.markClocked(glassGroup)
}

// lockPhase takes the present moment for an edge.
func (m *Model) lockPhase() {
	p, duty := &m.phase, m.glass.duty
	p.state, p.edge, p.sifted = phaseLocked, m.now+m.halfSlot(), false
	if _, byCommons := m.guides(); !byCommons {
		p.candidates = duty.halfSlots()
		return
	}
	p.candidates = duty.after(p.candidates)
	if p.startedAt == longAgo {
		return
	}
	frame := 2 * tick(duty.Commons) * m.halfSlot()
	delay := ((m.now-p.startedAt-tick(p.candidates.first())*m.halfSlot())%frame + frame) % frame
	if delay > frame-m.halfSlot() {
		delay -= frame // it began with COM1, and cut that half-slot short
	}
	m.choices.FrameStart.add(m.clock.cycles(delay))
	if !m.allow.AnyPhase && delay > m.window(m.allow.GlassControl, duty.HalfSlot)+m.skew {
		elapsed := (m.now - p.startedAt) / m.halfSlot()
		p.candidates, p.edge = 1<<(int(elapsed)%(2*duty.Commons)), p.startedAt+(elapsed+1)*m.halfSlot()
	}
}

// followDrift times the next edge from this one, when T is only known roughly.
func (m *Model) followDrift() {
	p := &m.phase
	if p.edge-m.now <= m.skew {
		p.edge = m.now
	} else if m.now-(p.edge-m.halfSlot()) <= m.skew {
		p.edge = m.now + m.halfSlot()
	}
	m.stale = true
}

func (m *Model) phaseDeadline() tick {
	switch p := &m.phase; {
	case p.state == phaseWaiting:
		return never
	case p.state == phaseLocked && !p.candidates.single() && !p.sifted:
		return p.edge - m.halfSlot()/2
	default:
		return p.edge
	}
}

func (m *Model) expirePhase() {
	p, g := &m.phase, &m.glass
	switch {
	case m.phaseDeadline() > m.now:
	case p.state == phaseSearching:
		// The edge is overdue. Without commons, unknown data may have hidden it.
		if _, byCommons := m.guides(); byCommons || m.allDataSteady() {
			m.lockPhase()
		} else {
			m.readPhase()
		}
	case p.edge > m.now:
		if p.sifted = true; !g.free {
			p.candidates, _ = m.bestFit(p.candidates)
		}
	default:
		m.coverHalfSlot()
		p.candidates, p.edge, p.sifted = g.duty.after(p.candidates), p.edge+m.halfSlot(), false
		m.markClocked(glassGroup)
	}
}

func (m *Model) allDataSteady() bool {
	g := &m.glass
	guides, _ := m.guides()
	for common := range g.duty.Commons {
		if guides.Minus(g.open[common]).Empty() {
			return false
		}
	}
	return len(g.changes) == 0
}
