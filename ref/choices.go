package ref

// Choices is what a device chose where the datasheet leaves it free. All figures are in T.
type Choices struct {
	FrameStart  Range `json:"frame_start,omitzero"`  // from the display's start to COM1's first half-slot; negative if that is cut short
	NewData     Range `json:"new_data,omitzero"`     // from CE falling to a change of data within a half-slot
	GlassOff    Range `json:"glass_off,omitzero"`    // from sleep, reset or /INH to a change on the glass
	ScanStart   Range `json:"scan_start,omitzero"`   // from its cause
	RequestTime Range `json:"request_time,omitzero"` // from the start of the scan
}

// Range spans the values seen. Count is zero if there were none.
type Range struct {
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	Count int     `json:"count"`
}

func (r *Range) add(value float64) { r.merge(Range{value, value, 1}) }

func (r *Range) merge(other Range) {
	if r.Count == 0 {
		*r = other
	} else if other.Count > 0 {
		*r = Range{min(r.Min, other.Min), max(r.Max, other.Max), r.Count + other.Count}
	}
}

// Merge widens the choices by those of another test.
func (c *Choices) Merge(other Choices) {
	c.FrameStart.merge(other.FrameStart)
	c.NewData.merge(other.NewData)
	c.GlassOff.merge(other.GlassOff)
	c.ScanStart.merge(other.ScanStart)
	c.RequestTime.merge(other.RequestTime)
}

// Choices returns what the device has chosen so far.
func (m *Model) Choices() Choices { return m.choices }

// noteDataLatency measures only where the cause is beyond doubt: one write in flight, and no frame edge near.
func (m *Model) noteDataLatency(moved PinSet) {
	g, p := &m.glass, &m.phase
	if len(g.changes) != 1 || p.state != phaseLocked {
		return
	}
	flipped := g.changes[0].flipped[g.duty.cells[0].common].And(g.ports)
	if untilEdge := p.edge - m.now; untilEdge > m.skew && untilEdge < m.halfSlot()-m.skew {
		flipped = flipped.Or(g.changes[0].flipped[p.candidates.first()/2].And(g.segments))
	}
	if !moved.And(flipped).Empty() {
		m.choices.NewData.add(m.clock.cycles(m.now - g.changes[0].at))
	}
}

func (m *Model) noteControlLatency(moved PinSet) {
	g := &m.glass
	lit := m.seen.upper.Or(m.seen.lower).And(g.commons)
	if (g.display == displayHeld || g.display == displayDark) && !moved.And(g.commons).Empty() && lit.Empty() {
		m.choices.GlassOff.add(m.clock.cycles(m.now - g.changedAt))
	}
}

func (m *Model) noteScanStart() {
	if s := &m.scan; s.state == scanStandby && s.kiRose > s.ready {
		m.choices.ScanStart.add(m.clock.cycles(m.now - s.kiRose))
	}
}

func (m *Model) noteRequestTime() {
	if hiddenUntil := m.readout.settledAt; m.at > hiddenUntil && m.now > m.scan.freeUntil {
		m.choices.RequestTime.add(m.clock.cycles(m.now - m.scan.start))
	}
}
