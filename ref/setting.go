package ref

// setting is all that steers the output pins, apart from time.
type setting struct {
	mode
	data, known planes
	ki          Inputs
}

// mode is the part of a setting whose change gives the device time to settle.
type mode struct {
	control   Control // zero unless defined
	defined   bool
	reset     certainty
	inhibited bool
	powered   bool
}

type delayedSetting struct {
	due     tick
	setting setting
}

func (m *Model) currentSetting() setting {
	r := &m.registers
	s := setting{data: r.data, known: r.known, ki: m.inputs & AllKI}
	s.reset, s.inhibited = r.vdetReset, m.inputs&InhN == 0
	s.powered = m.inputs&PowerGood != 0 || m.chip.HasVDET // VDET defines the pins even so
	if s.defined = r.controlKnown == m.chip.allControl(); s.defined {
		s.control = r.control
	}
	if m.inputs&ResN == 0 {
		s.reset = yes
	}
	return s
}

// submit passes the registers and the slow inputs on to the pins: at once, or under exact timing at
// the third edge. There, only the last change within a cycle gets through, as in a synchroniser.
func (m *Model) submit() {
	if !m.exact {
		m.apply(m.currentSetting())
		return
	}
	due := m.clock.thirdEdge(m.now)
	if n := len(m.inFlight); n > 0 && m.inFlight[n-1].due == due {
		m.inFlight = m.inFlight[:n-1]
	}
	m.inFlight = append(m.inFlight, delayedSetting{due, m.currentSetting()})
	m.stale = true
}

func (m *Model) apply(next setting) {
	if next.data != m.setting.data || next.known != m.setting.known {
		m.noteNewData(&next)
	}
	before := m.setting.mode
	if m.chip.HasKeys() {
		m.senseKI(next.ki)
	}
	m.setting = next
	m.alive = m.alive || next.reset == yes
	if next.mode != before {
		m.openWindows(before)
		m.restartPhase(before)
		if m.chip.HasKeys() {
			m.changeScanMode(before)
		}
	}
	m.sortSegments()
	if m.exact {
		for g := range Groups {
			m.markClocked(g)
		}
	}
	m.stale = true
}

// display is what the segment and common pins are doing.
type display uint8

const (
	displayUnknown display = iota
	displayHeld            // reset or /INH: ports are low too
	displayDark            // sleep or power saving: ports carry on
	displayRunning
)

func (c *Chip) display(m mode) display {
	switch {
	case !m.powered:
		return displayUnknown
	case m.reset == yes || m.inhibited:
		return displayHeld
	case m.reset == maybe || !m.defined:
		return displayUnknown
	case c.Dark(m.control):
		return displayDark
	}
	return displayRunning
}
