package ref

// glass works out the levels of segments, commons and ports.
type glass struct {
	display display
	duty    *Duty

	// The pins by role. A pin in none of these, such as a port under an unused P code, is not judged here.
	segments, ports, commons PinSet
	commonPins               [maxCommons]Pin

	freeUntil tick // segments, commons and ports are settling
	free      bool
	changedAt tick // when the mode last changed
	changes   []dataChange
	settled   dataChange // the latest whose time is over, for explanations

	// By common: the pins that may show on, may show off, and have unknown data.
	on, off, open planes
}

// dataChange keeps the old data allowed for a while after a write.
type dataChange struct {
	at, until           tick
	flipped, wasUnknown planes
}

// window converts an allowance to chip time.
func (m *Model) window(s Span, halfSlot int) tick {
	return m.clock.span(s.HalfSlots*float64(halfSlot) + s.Cycles)
}

func (m *Model) noteNewData(next *setting) {
	if m.exact {
		return
	}
	old := &m.setting
	change := dataChange{at: m.now, until: m.now + m.window(m.allow.NewData, m.chip.Duty(next.control).HalfSlot)}
	for common := range change.flipped {
		change.flipped[common] = old.data[common].xor(next.data[common])
		change.wasUnknown[common] = next.known[common].Minus(old.known[common])
	}
	m.glass.changes = append(m.glass.changes, change)
}

// openWindows gives the device time to act on a new mode.
func (m *Model) openWindows(before mode) {
	g := &m.glass
	halfSlot := m.chip.Duty(m.setting.control).HalfSlot
	for _, duty := range m.chip.Duties {
		if !before.defined || !m.setting.defined || duty == g.duty {
			halfSlot = max(halfSlot, duty.HalfSlot)
		}
	}
	g.freeUntil, g.free = max(g.freeUntil, m.now+m.window(m.allow.GlassControl, halfSlot)), true
	g.changedAt = m.now
	m.scan.freeUntil, m.scan.free = m.now+m.clock.span(m.allow.KeysControl), true
	keyPins := m.scan.pins
	m.assignRoles()
	// A shared pin that was a segment a moment ago gets a segment's time to settle.
	m.scan.settlingPins = m.scan.settlingPins.Or(m.scan.pins.Minus(keyPins))
}

// pinFor returns the pin on which a function shows.
func (m *Model) pinFor(function Pin) Pin {
	if m.opts.OwnPins.Has(function) {
		return function
	}
	pin, _ := m.chip.SharedPin(function)
	return pin
}

func (m *Model) assignRoles() {
	g, c, control := &m.glass, m.chip, m.setting.control
	g.display, g.duty = c.display(m.setting.mode), c.Duty(control)
	g.segments, g.ports, g.commons = Pins(S1, c.Segments), PinSet{}, PinSet{}
	for common := range g.duty.Commons {
		g.commonPins[common] = m.pinFor(COM1 + Pin(common))
		g.commons = g.commons.With(g.commonPins[common])
	}
	for _, pin := range g.duty.commonPins {
		g.segments = g.segments.Minus(PinSet{}.With(pin))
	}
	m.assignLines()
	if m.setting.reset == yes {
		g.segments = Pins(S1, c.Segments).Or(m.opts.OwnPins)
		return
	}
	for _, pin := range c.sharedLines[c.LinesAsSegments(control):] {
		g.segments = g.segments.Minus(PinSet{}.With(pin))
	}
	if code := c.portField.Code(control); code < len(c.ports) {
		g.ports = Pins(S1, c.ports[code])
		g.segments = g.segments.Minus(g.ports)
	} else if g.display != displayHeld {
		for _, count := range c.ports {
			g.segments = g.segments.Minus(Pins(S1, count))
		}
	}
}

// sortSegments works out on, off and open from the data and its recent changes.
func (m *Model) sortSegments() {
	g, s := &m.glass, &m.setting
	for common := range g.duty.Commons {
		var flux PinSet
		open := everyPin.Minus(s.known[common])
		for i := range g.changes {
			flux, open = flux.Or(g.changes[i].flipped[common]), open.Or(g.changes[i].wasUnknown[common])
		}
		g.on[common], g.off[common] = s.data[common].Or(flux), everyPin.Minus(s.data[common]).Or(flux)
		g.open[common] = open
	}
}

func (m *Model) glassDeadline() tick {
	next := never
	if m.glass.free {
		next = m.glass.freeUntil
	}
	if len(m.glass.changes) > 0 {
		next = min(next, m.glass.changes[0].until)
	}
	return next
}

func (m *Model) expireGlass() {
	g := &m.glass
	if len(g.changes) > 0 && g.changes[0].until <= m.now {
		g.settled = g.changes[0]
		g.changes = g.changes[:copy(g.changes, g.changes[1:])]
		m.sortSegments()
		m.markClocked(glassGroup)
	}
	if g.free && g.freeUntil <= m.now {
		g.free, m.scan.settlingPins = false, PinSet{}
		m.markClocked(glassGroup)
		m.markClocked(keysGroup)
		m.coverMode()
		m.followGlass(PinSet{})
	}
}

func (m *Model) allowGlass(a *Allowed) {
	g := &m.glass
	if g.free || g.display == displayUnknown {
		return
	}
	if g.display == displayHeld {
		a.allow(g.segments.Or(g.commons).Or(g.ports), VSS)
		return
	}
	if !g.ports.Empty() {
		first := g.duty.cells[0].common
		a.allow(g.on[first].And(g.ports), High)
		a.allow(g.off[first].And(g.ports), Low)
		a.free(g.open[first].And(g.ports))
	}
	if g.display == displayDark {
		a.allow(g.segments.Or(g.commons), VSS)
		return
	}
	for halfSlot := range m.phase.candidates.all() {
		m.allowHalfSlot(a, halfSlot)
	}
}

// allowHalfSlot adds the drive waveforms. The second half of a slot mirrors the first, which keeps DC off the glass.
func (m *Model) allowHalfSlot(a *Allowed, halfSlot int) {
	g := &m.glass
	common := halfSlot / 2
	mirror := Level(halfSlot%2) * VLCD
	selected := PinSet{}.With(g.commonPins[common])
	others := g.commons.Minus(selected)
	on, off := g.on[common].And(g.segments), g.off[common].And(g.segments)
	if m.chip.segmentsOff.holds(m.setting.control) {
		on, off = PinSet{}, g.segments
	} else {
		a.free(g.open[common].And(g.segments))
	}
	a.allow(selected, VLCD^mirror)
	a.allow(on, VSS^mirror)
	if !m.chip.halfBias.holds(m.setting.control) {
		a.allow(others, VLCD2^mirror)
		a.allow(off, VLCD1^mirror)
		return
	}
	a.allow(off, VLCD^mirror)
	if m.allow.HalfLevelVLCD1 {
		a.allow(others, VLCD1)
	}
	if m.allow.HalfLevelVLCD2 {
		a.allow(others, VLCD2)
	}
}

// oscillatorLogic says whether the oscillator must run, and until when that answer holds.
func (m *Model) oscillatorLogic() (logic, tick) {
	g, s := &m.glass, &m.scan
	switch {
	case g.free || g.display == displayUnknown || m.setting.reset == yes:
		return anything, never
	case g.display == displayRunning:
		return mayHigh, never
	case !m.chip.asleep(m.setting.control):
		return mayLow, never
	case s.state == scanRunning && s.step > 0 && s.step <= stepTail:
		return mayHigh, never
	case s.state != scanStandby || s.ki != 0 || s.maybeRequest || m.opts.UnseenKI:
		return anything, never
	}
	if stopped := max(s.ready, s.kiFell) + m.window(DatasheetAllowances().GlassControl, g.duty.HalfSlot); m.now < stopped {
		return anything, stopped
	}
	return mayLow, never
}
