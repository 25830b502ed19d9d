package ref

import "fmt"

func (m *Model) lineCheck() Check {
	switch s := &m.scan; {
	case s.state == scanRunning && s.step == 0 && m.exact && m.seen.Level(KS6) == High, s.state == scanStandby && s.overdue:
		return CheckScanStart
	case s.state == scanRunning && s.step < stepRequest:
		return CheckScanSlots
	case m.seen.Level(KS6) == Low:
		return CheckScanUnwanted
	}
	return CheckStandbyLevel
}

func (m *Model) doCheck() Check {
	s, r := &m.scan, &m.readout
	justRead := m.now <= r.endedAt+m.clock.span(8)
	switch selected := m.inputs&CE != 0; {
	case selected && m.bus.current.Kind != Read:
		return CheckDORelease
	case selected && r.held != 0 && !r.owed.late:
		return CheckDODelay
	case selected && m.dueBit() == readBits:
		return CheckSleepAck
	case selected:
		return CheckKeyData
	case s.state == scanPending && r.shown:
		return CheckRequestHold
	case s.state == scanPending:
		return CheckRequestTime
	case justRead:
		return CheckRequestClear
	case s.state == scanLost, s.state == scanRunning && s.step == stepTail && s.mayRequest():
		return CheckRequestTime
	}
	return CheckRequestUnwanted
}

// dueBit is the bit of a read that DO should show now, from 1.
func (m *Model) dueBit() int {
	if m.readout.owed.late {
		return m.readout.owed.number
	}
	return m.bus.falls
}

func (m *Model) sinceScanStart() float64 { return m.clock.cycles(m.now - m.scan.start) }

func (m *Model) explainLine(check Check) string {
	s, c := &m.scan, m.chip
	mode := m.explainControl(c.sleepField.mask() | c.roleField.mask())
	switch {
	case check == CheckScanStart && m.exact:
		return "a scan starts on the third oscillator edge after a KI pin rises or a read ends"
	case check == CheckScanStart:
		return fmt.Sprintf("a KI pin has been high in standby for %.1fT, and a scan must start within %gT, which shows as KS6 falling",
			m.clock.cycles(m.now-max(s.kiRose, s.ready)), m.allow.ScanStart)
	case check == CheckScanSlots && s.step < stepTail:
		return fmt.Sprintf("%.1fT into a scan, pass %d is in the slot of KS%d: each slot lasts %dT, and only lines that are high in standby pulse (%s)",
			m.sinceScanStart(), s.step/KeyLines+1, s.step%KeyLines+1, c.KeyPass/KeyLines, mode)
	case check == CheckScanSlots:
		return fmt.Sprintf("%.1fT into a scan both passes are over, and KS stay at standby levels until %dT (%s)", m.sinceScanStart(), c.KeyRequest, mode)
	case check == CheckStandbyLevel:
		return "KS are at their standby levels: " + mode
	case s.state == scanPending:
		return "no scan runs while a request is pending"
	case s.state == scanRunning && s.tailHigh:
		mayBe1, _ := s.agreed()
		return fmt.Sprintf("both passes read %v and a key is still down, so a request is due, not another scan", mayBe1)
	}
	return "KS6 is high in standby, and no KI pin is high to start a scan"
}

func (m *Model) explainDO(check Check) string {
	s, r, c := &m.scan, &m.readout, m.chip
	switch check {
	case CheckDORelease:
		return fmt.Sprintf("CE is high for address %02XH, which is not a read, so DO is released within %v", m.bus.current.Address, m.allow.DODelay)
	case CheckDODelay:
		return fmt.Sprintf("%s must settle within %v of falling CL edge %d, and stay until CL next falls", readBitName(m.bus.falls), m.allow.DODelay, m.bus.falls)
	case CheckSleepAck:
		return fmt.Sprintf("falling CL edge %d puts out SA, and the key was pressed in %s mode", readBits, [...]string{"normal", "sleep"}[bit(s.asleepAtStart)])
	case CheckKeyData:
		return m.explainKeyData()
	case CheckRequestHold:
		return fmt.Sprintf("a request is pending, and only the end of a read or a reset clears it; DO shows it within %v of CE falling", m.allow.DODelay)
	case CheckRequestClear:
		return fmt.Sprintf("the CE fall that ends a read clears the request: DO is released within %v, with no dip", m.allow.DODelay)
	}
	switch {
	case s.state == scanLost:
		return fmt.Sprintf("a request needs a scan of %dT after a read or a reset: at least %v, even at the fastest fosc", c.KeyRequest, Time(m.shortestScan()))
	case check == CheckRequestTime:
		mayBe1, _ := s.agreed()
		return fmt.Sprintf("both passes read %v and a key is still down, so the request is due %dT ± %gT after the scan's start; it is now %.1fT",
			mayBe1, c.KeyRequest, m.allow.RequestTime, m.sinceScanStart())
	case s.state == scanRunning && s.step < stepTail:
		return fmt.Sprintf("no request is pending: the scan is only at %.1fT of %dT", m.sinceScanStart(), c.KeyRequest)
	case s.state == scanStandby && (s.outcome == outcomeIdle || s.outcome == outcomeRead):
		return "no request is pending: no scan has run since " + [...]string{"standby began", "the last read"}[bit(r.endedAt != longAgo)]
	case s.mayAgree():
		return "no request is due: every key was released before the second pass ended, so the press was too short"
	}
	return fmt.Sprintf("no request is due: the passes must agree on at least one key, but the first read %v and the second %v", s.down[0], s.down[1])
}

func (m *Model) explainKeyData() string {
	r, n := &m.readout, m.dueBit()
	found := fmt.Sprintf("the scan found %v", r.mayBe1)
	if r.mayBe1&r.mayBe0 != 0 {
		found = fmt.Sprintf("the scan found at least one key, and none but %v", r.mayBe1)
	}
	return fmt.Sprintf("falling CL edge %d of a read (CL idling %s) puts out KD%d, the key on KS%d and KI%d, within %v; %s", n,
		[...]string{"low", "high"}[bit(m.bus.current.IdleHigh)], n, (n-1)/KeyColumns+1, (n-1)%KeyColumns+1, m.allow.DODelay, found)
}
