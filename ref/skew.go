package ref

// Group is a set of pins that move together. The model's edges are sharp; a device's pins may be off
// their allowed levels for up to [Model.Skew] around an edge of their group. A change that an input
// causes is no such edge, so nothing may move ahead of its cause.
type Group uint8

const (
	glassGroup Group = iota
	keysGroup
	doGroup
	// Groups is the number of groups.
	Groups
)

// Group returns a group's pins, and the time of their latest edge.
func (m *Model) Group(g Group) (pins PinSet, clocked Time) {
	switch g {
	case keysGroup:
		pins = m.scan.pins
	case doGroup:
		pins = pins.With(DO)
	default:
		pins = everyPin.Minus(m.scan.pins.With(DO))
	}
	return pins, m.clocked[g]
}

// EdgeDue reports whether the group's next edge may be within the skew from now.
func (m *Model) EdgeDue(g Group) bool {
	switch p, s := &m.phase, &m.scan; {
	case g == glassGroup:
		return p.state == phaseSearching || p.state == phaseLocked && p.edge-m.now <= m.skew
	case g == keysGroup && s.state == scanRunning && s.step < stepTail:
		return m.stateDeadline()-m.now <= m.skew
	}
	return g == keysGroup && m.mayStart()
}

// Skew returns the longest time that may lie between pins that move together.
func (m *Model) Skew() Time { return max(Time(m.allow.Skew*float64(m.clock.period))-1, 0) }

func (m *Model) markClocked(g Group) { m.clocked[g], m.stale = m.at, true }
