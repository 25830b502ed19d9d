package lockstep

import "github.com/lcdcosim/lcdcosim/ref"

// matrix is the board's keys: the clone's KS pins in, KI out.
type matrix struct {
	pins         [ref.KeyLines]ref.Pin
	down         ref.Keys
	disconnected int
	noDiodes     bool
}

func newMatrix(c *Clone, noDiodes bool) matrix {
	m := matrix{noDiodes: noDiodes}
	for line := range m.pins {
		m.pins[line] = c.Map.PinFor(c.Chip, ref.KS1+ref.Pin(line))
	}
	return m
}

func (m *matrix) columns(line int) ref.Inputs {
	return ref.Inputs(m.down>>(line*ref.KeyColumns)&31) * ref.KI1
}

func (m *matrix) ki(levels *ref.Levels) (ki ref.Inputs) {
	if m.down == 0 {
		return 0
	}
	for line := m.disconnected; line < ref.KeyLines; line++ {
		if levels.Level(m.pins[line]) == ref.High {
			ki |= m.columns(line)
		}
	}
	// KS pins pull down only weakly. Without diodes, a high column lifts the lines of its keys, and those their columns.
	for before := ref.Inputs(0); m.noDiodes && ki != before; {
		before = ki
		for line := m.disconnected; line < ref.KeyLines; line++ {
			if m.columns(line)&ki != 0 {
				ki |= m.columns(line)
			}
		}
	}
	return ki
}
