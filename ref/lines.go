package ref

// This file has the key-scan lines: which pins they are, their levels, and what a change of mode does to a scan.

func (m *Model) assignLines() {
	s := &m.scan
	s.pins, s.wired, s.active = PinSet{}, 0, m.chip.activeLines(m.setting.control)
	if !m.chip.HasKeys() {
		return
	}
	first := m.chip.LinesAsSegments(m.setting.control)
	if m.setting.reset == yes {
		first = len(m.chip.sharedLines)
	}
	for line := first; line < KeyLines; line++ {
		s.pins, s.wired = s.pins.With(s.linePins[line]), s.wired|1<<line
	}
}

func (m *Model) changeScanMode(before mode) {
	s, c, now := &m.scan, m.chip, m.setting.mode
	if c.asleep(now.control) != c.asleep(before.control) || now.defined != before.defined {
		s.modeChangedAt = m.now
	}
	switch {
	case now.reset == yes:
		if before.reset != yes {
			m.enterReset()
		}
		s.resetByVDET = s.resetByVDET || m.registers.vdetReset == yes
	case now.reset == maybe || !now.defined || before.reset == maybe || !before.defined && before.reset == no:
		if s.state != scanPending {
			m.lose()
		} else if !now.defined {
			m.readout.garbled = true
		}
	case before.reset == yes:
		m.leaveReset()
	case (now.control^before.control)&(c.sleepField.mask()|c.roleField.mask()) != 0:
		m.changeLines(c.activeLines(before.control))
	}
}

func (m *Model) enterReset() {
	s := &m.scan
	m.coverReset(s.state)
	s.state, s.ready, s.maybeRequest, s.resetByVDET = scanReset, m.now, false, false
	m.readout.valid = false
}

func (m *Model) leaveReset() {
	s := &m.scan
	// A synchroniser may miss so short a pulse on /RES.
	missable := m.now-s.ready < m.leeway(m.allow.KeysControl) && !s.resetByVDET
	if missable || m.reading() {
		m.lose()
	} else if m.exact {
		m.standBy(m.now+m.clock.cycle, outcomeIdle)
	} else {
		m.standBy(s.freeUntil, outcomeIdle)
	}
}

// changeLines handles new S or K bits.
func (m *Model) changeLines(before lines) {
	s := &m.scan
	s.linesChangedAt, s.linesSettled = m.now, false
	if unwired := AllKeys &^ s.wired.keys(); unwired != 0 && (s.state == scanPending || s.maybeRequest) {
		// The datasheets promise zeros for KS1 and KS2 as segments, so a device may mask them as it reads out.
		m.readout.mayBe0 |= unwired
		m.readout.mayBeEmpty = true
	}
	switch s.state {
	case scanRunning:
		m.warn(warnScanDisturbed)
		m.deferMode(s.start)
		m.lose()
	case scanLost:
		if s.disturbed = true; !m.blind() {
			m.deferMode(m.now)
		}
		m.lose()
	}
	s.activeBefore = before
}

// deferMode lets a device keep its old S and K bits until the end of a scan that began no later than start.
func (m *Model) deferMode(start tick) {
	if g := &m.glass; !m.exact {
		g.freeUntil = max(g.freeUntil, start+m.requestTime()+m.requestLeeway()+m.window(m.allow.GlassControl, g.duty.HalfSlot))
	}
}

func (m *Model) allowLines(a *Allowed) {
	s := &m.scan
	if s.free || s.state == scanLost || s.state != scanReset && m.glass.display == displayUnknown {
		return
	}
	if s.state == scanReset || s.state == scanStandby && s.overdue {
		a.allowLogic(KS6, logicOf(s.state == scanReset))
		return
	}
	high := m.expectedLines()
	for line, pin := range s.linePins {
		if s.wired>>line&1 != 0 && !s.settlingPins.Has(pin) {
			a.allowLogic(pin, logicOf(high>>line&1 != 0))
		}
	}
}

func (m *Model) expectedLines() lines {
	if s := &m.scan; s.state == scanRunning && s.step < stepTail {
		return s.active & (1 << (s.step % KeyLines))
	}
	return m.scan.active
}
