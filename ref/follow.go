package ref

// This file follows the device's choices in the key scan: KS6 falling shows the start of a scan in
// every mode, and DO falling shows the request.

func (m *Model) followLines(moved PinSet) {
	s := &m.scan
	if moved.And(s.pins).Empty() || m.blind() {
		return
	}
	s.linesMoved = m.now
	if !s.linesSettled && s.active != s.activeBefore && m.seenLines() == s.active {
		s.linesSettled = true
	}
	if !moved.Has(KS6) {
		return
	}
	if m.seen.Level(KS6) == High {
		s.ks6Rose, m.stale = m.now, m.stale || s.state == scanLost
		if s.free && s.state == scanRunning && s.step == 0 && !m.exact {
			m.standBy(s.ready, s.outcome) // only a glitch while the lines were settling
		}
		return
	}
	s.ks6Fell, m.stale = m.now, m.stale || s.state == scanLost
	if m.mayStart() {
		m.noteScanStart()
		if m.now <= s.linesChangedAt+m.leeway(m.allow.KeysControl) && !s.linesSettled {
			m.lose() // the device may meet the new S and K bits only once this scan is under way
		} else {
			m.startScan()
		}
	}
}

// mayStart reports whether KS6 falling now is the start of a scan that the device is free to make.
func (m *Model) mayStart() bool {
	switch s := &m.scan; {
	case s.state == scanLost:
		// Within a scan, KS6 is high for just one slot before it falls.
		return m.defined() && !m.reading() && m.now >= m.calmAt() && m.now-s.ks6Rose > m.slotLength()+2*m.clock.cycle
	case m.exact:
		return false
	case s.state == scanStandby:
		return s.ki != 0 || m.opts.UnseenKI || m.now <= max(s.graceUntil, s.kiFell+m.leeway(m.allow.ScanStart))
	case s.state == scanRunning && s.step == stepRequest:
		if !m.mayPassOver() || !s.tailHigh {
			return false
		}
		m.coverNoRequest(s.whyNoRequest())
		return true
	}
	return false
}

func (m *Model) reading() bool { return m.inputs&CE != 0 && m.bus.current.Kind == Read }

func (m *Model) defined() bool { return m.setting.defined && m.setting.reset == no }

// calmAt is when a device has finished reacting to whatever lost its state.
func (m *Model) calmAt() tick {
	return m.scan.lostAt + m.clock.span(max(8, m.allow.KeysControl+m.allow.ScanStart)) + m.skew
}

// quietAt is when KS6 has been high for so long that no scan can be under way.
func (m *Model) quietAt() tick { return max(m.calmAt(), m.scan.ks6Rose+m.requestTime()) }

// stuckAt is when KS6 has been away from high for longer than any scan explains.
func (m *Model) stuckAt() tick {
	if m.scan.disturbed || m.blind() || !m.defined() || m.seen.Level(KS6) == High {
		return never
	}
	return max(m.calmAt(), m.scan.ks6Fell) + m.requestTime()
}

func (m *Model) followDO() {
	s, r := &m.scan, &m.readout
	if s.state == scanLost && m.chip.HasKeys() && m.now >= m.stuckAt() {
		m.standBy(m.now, outcomeIdle)
	}
	if !m.chip.HasKeys() || r.settling || s.free || !m.alive || m.opts.Unseen.Has(DO) {
		return
	}
	level := m.seen.Level(DO)
	if m.inputs&CE != 0 {
		m.followReadBit(level)
		return
	}
	switch {
	case s.state == scanPending && level == Low && !r.shown:
		m.showRequest()
	case s.state == scanRunning && s.step == stepRequest && level == Low && !m.exact:
		if m.absorbKI(); s.mayRequest() {
			m.latchKeys()
			m.raiseRequest()
			m.showRequest()
		}
	case s.state == scanStandby && s.maybeRequest:
		if s.maybeRequest, m.stale = false, true; level == Low {
			m.raiseRequest()
			m.showRequest()
		}
	case s.state == scanLost && m.now >= r.quietUntil:
		m.followLost(level)
	}
}

// followLost finds the scanner's state again.
func (m *Model) followLost(do Level) {
	s, r := &m.scan, &m.readout
	switch {
	case do == Low && (m.now >= m.calmAt() || m.blind() && m.now > r.endedAt+m.shortestScan()):
		r.mayBe1, r.mayBe0, r.mayBeEmpty = AllKeys, AllKeys, false
		if r.garbled = !m.blind() || !m.defined() || m.now < r.garbledUntil; !r.garbled {
			r.mayBe1 = s.active.keys()
		}
		if m.now-m.longestRescan() > r.endedAt && m.blind() {
			s.pressedAt = m.now - m.longestRescan()
		}
		s.asleepAtStart = m.chip.asleep(m.setting.control)
		m.raiseRequest()
		r.shown = true
	case (do == High || do == Invalid && !s.disturbed) && !m.blind() && m.defined() && m.now >= m.quietAt() && m.seen.Level(KS6) == High:
		m.standBy(m.now, outcomeIdle)
	}
}

// Recover lets the model find the device again after a failed check that the caller has waived.
func (m *Model) Recover(check Check) {
	switch check {
	case CheckFrameTiming:
		m.phase = phase{startedAt: longAgo}
		m.followGlass(PinSet{})
	case CheckScanUnwanted, CheckScanSlots, CheckRequestUnwanted, CheckRequestHold, CheckRequestClear:
		m.lose()
	}
	m.refresh()
}
