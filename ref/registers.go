package ref

import "slices"

type certainty uint8

const (
	no certainty = iota
	maybe
	yes
)

// registers hold what the host has written. They change at the fall of CE; the pins follow later.
type registers struct {
	data, known           planes
	control, controlKnown Control
	arrived, perhaps      uint16 // by direction data, since the supply came up
	vdetReset             certainty
	writers               [1 << maxDDBits]writer // by direction data
	controlWriter         writer
}

// writer says which transfer last wrote something.
type writer struct {
	at   Time
	line int
}

// forget makes all data unknown, after a frame that the chip may have taken for any other.
func (r *registers) forget(c *Chip) {
	r.known, r.controlKnown, r.perhaps = planes{}, 0, ^uint16(0)
	r.updateReset(c)
}

func (r *registers) powerDown(c *Chip) {
	*r = registers{}
	if c.HasVDET {
		r.vdetReset = yes
	}
}

// duty returns nil while the duty is unknown.
func (r *registers) duty(c *Chip) *Duty {
	if mask := c.Duties[0].when.mask; r.controlKnown&mask != mask {
		return nil
	}
	return c.Duty(r.control)
}

// updateReset ends VDET's reset once every frame of the duty has arrived.
func (r *registers) updateReset(c *Chip) {
	known := r.duty(c)
	for _, duty := range c.Duties {
		var needed uint16
		for i := range duty.frames {
			needed |= 1 << duty.frames[i].dd
		}
		switch {
		case known == duty && needed&^r.arrived == 0:
			r.vdetReset = no
		case (known == duty || known == nil) && needed&^(r.arrived|r.perhaps) == 0:
			r.vdetReset = min(r.vdetReset, maybe)
		}
	}
}

// load takes in the write that has just ended.
func (m *Model) load(t *Transfer) {
	r, c := &m.registers, m.chip
	wire := m.bus.wire[:min(t.Clocks, maxFrameBits)]
	before := r.duty(c)
	duty, f := m.identify(wire, before)
	if f == nil || t.Clocks > maxFrameBits {
		m.warn(c.whyUnreadable(t.Clocks))
		r.forget(c)
		return
	}
	m.alive = true
	if duty == nil {
		m.loadWithoutDuty(f)
		return
	}
	if duty != before {
		r.known = planes{}
		if before != nil {
			m.warn(warnDutyChange)
			m.cover(dutyChanged)
		}
	}
	t.frame, t.skipped = f, len(f.places)-len(wire)
	if t.skipped > 0 {
		m.warn(warnShortFrame)
	}
	m.store(duty, f, wire)
	r.writers[f.dd] = writer{m.at, m.line}
	if f.control != 0 {
		r.controlWriter = r.writers[f.dd]
		if c.portField.Width() > 0 && c.portField.Code(r.control) >= len(c.ports) {
			m.warn(warnUnusedP)
		}
	}
	r.arrived |= 1 << f.dd
	wasReset := r.vdetReset == yes
	if r.updateReset(c); wasReset && r.vdetReset == no && f != &duty.frames[len(duty.frames)-1] {
		m.cover(resetEndedOutOfOrder)
	}
}

// identify finds the layout of a write. The duty is nil if the frame is valid but its layout depends on an unknown duty.
func (m *Model) identify(wire []wireBit, latest *Duty) (*Duty, *frame) {
	var unsure *frame
	for _, duty := range m.chip.Duties {
		for i := range duty.frames {
			f := &duty.frames[i]
			switch {
			case m.chip.ShortFrames && len(wire) > 0 && len(wire) < len(f.places):
				return duty, f
			case !f.matches(wire):
			case f.control&duty.when.mask != 0:
				if f.selects(duty.when, wire) {
					return duty, f
				}
			case duty == latest:
				return duty, f
			case latest == nil:
				unsure = f
			}
		}
	}
	return nil, unsure
}

// loadWithoutDuty counts a frame towards the end of the reset, for certain only if every duty has it.
func (m *Model) loadWithoutDuty(f *frame) {
	r := &m.registers
	m.warn(warnDutyUnknown)
	everywhere := !slices.ContainsFunc(m.chip.Duties, func(duty *Duty) bool {
		return !slices.ContainsFunc(duty.frames, func(other frame) bool { return other.dd == f.dd })
	})
	if everywhere {
		r.arrived |= 1 << f.dd
	} else {
		r.perhaps |= 1 << f.dd
	}
	r.controlKnown &^= f.control
	r.updateReset(m.chip)
}

// store copies wire into the registers. A short wire fills the end of the frame.
func (m *Model) store(duty *Duty, f *frame, wire []wireBit) {
	r := &m.registers
	skipped := len(f.places) - len(wire)
	var strayOne, unknownDI bool
	for i, p := range f.places {
		value := wireUnknown
		if i >= skipped {
			value = wire[i-skipped]
			unknownDI = unknownDI || value == wireUnknown && p.kind != placeIgnored
		}
		switch p.kind {
		case placeDisplay:
			r.data.put(duty.cells[p.index], value == 1)
			r.known.put(duty.cells[p.index], value != wireUnknown)
		case placeControl:
			mask := Control(1) << p.index
			r.control = r.control&^mask | Control(value&1)<<p.index
			r.controlKnown = r.controlKnown&^mask | Control(bit(value != wireUnknown))<<p.index
		case placeZero:
			strayOne = strayOne || value == 1
		}
	}
	if strayOne {
		m.warn(warnFixedZero)
	}
	if unknownDI {
		m.warn(warnUnknownDI)
	}
}

func (c *Chip) whyUnreadable(clocks int) Warning {
	warning := warnFrameLength
	for _, duty := range c.Duties {
		for i := range duty.frames {
			if length := len(duty.frames[i].places); clocks == length {
				return warnUnusedDD
			} else if clocks > length && clocks%length == 0 {
				warning = warnJoinedFrames
			}
		}
	}
	return warning
}

// Lit returns the D numbers of the display bits that are known to be set.
func (m *Model) Lit() []int {
	lit := []int{}
	if duty := m.registers.duty(m.chip); duty != nil {
		for i, c := range duty.cells {
			if m.registers.data.has(c) && m.registers.known.has(c) {
				lit = append(lit, i+1)
			}
		}
	}
	return lit
}

// Control returns the control data, and whether all of them are known.
func (m *Model) Control() (Control, bool) {
	return m.registers.control, m.registers.controlKnown == m.chip.allControl()
}
