package ref

// scanner is the key-scan state machine. Where the device has a choice of time, the scanner holds a
// window open, and follow.go closes it on seeing the device act.
type scanner struct {
	state scanState

	pins         PinSet // the pins that serve as key-scan lines now
	linePins     [KeyLines]Pin
	wired        lines // the lines that are not segments
	active       lines // the lines that are high in standby, and pulse in a scan
	settlingPins PinSet
	freeUntil    tick // KS and DO are settling
	free         bool

	ki             Inputs
	kiRose, kiFell tick // when some KI last became high, and when all last became low

	// In standby.
	ready        tick // a key counts as a cause from here on
	graceUntil   tick // until here a scan may start without a key
	overdue      bool
	maybeRequest bool // a request may be hidden behind CE
	outcome      outcome

	// In a scan.
	start tick
	step  int
	sample

	pressedAt, modeChangedAt, linesChangedAt tick
	activeBefore                             lines
	linesSettled                             bool // the pins have shown the new standby levels
	resetByVDET                              bool
	asleepAtStart                            bool
	lostAt, ks6Rose, ks6Fell                 tick
	disturbed                                bool // by the host, so that it may be in any state for any time
}

type scanState uint8

const (
	scanLost scanState = iota // after undefined host behaviour, or where KS6 is not seen
	scanReset
	scanStandby
	scanRunning
	scanPending
)

// Steps 0 to 11 of a scan are the slots of its two passes.
const (
	stepTail    = 2 * KeyLines // standby levels
	stepRequest = stepTail + 1 // the request may come
)

// outcome says how the scanner came to be in standby.
type outcome uint8

const (
	outcomeIdle outcome = iota
	outcomeRead
	outcomeDisagreed
	outcomeReleased
)

func (m *Model) initScanner() {
	s := &m.scan
	s.kiFell, s.graceUntil, s.pressedAt, s.linesChangedAt = longAgo, longAgo, longAgo, longAgo
	s.lostAt, s.ks6Rose, m.readout.endedAt = m.now, m.now, longAgo
	for line := range s.linePins {
		s.linePins[line] = m.pinFor(KS1 + Pin(line))
	}
}

func (m *Model) slotLength() tick { return tick(m.chip.KeyPass/KeyLines) * m.clock.cycle }

func (m *Model) requestTime() tick { return tick(m.chip.KeyRequest) * m.clock.cycle }

// leeway is an allowance in T with the skew on top. Exact timing has none.
func (m *Model) leeway(cycles float64) tick {
	if m.exact {
		return 0
	}
	return m.clock.span(cycles) + m.skew
}

// requestLeeway counts DO's own delay as its skew, as long as that stays under one T.
func (m *Model) requestLeeway() tick {
	delay := tick(min(float64(m.allow.DODelay)/float64(m.clock.period), 0.9) * float64(m.clock.cycle))
	return m.leeway(m.allow.RequestTime) + max(delay-m.skew, 0)
}

// blind reports that scans cannot be followed, because their start shows only on KS6.
func (m *Model) blind() bool { return m.opts.Unseen.Has(KS6) }

// standBy returns to standby. A key counts as the cause of a scan from ready on.
func (m *Model) standBy(ready tick, why outcome) {
	s := &m.scan
	if m.stale = true; m.blind() {
		s.state = scanLost
		m.readout.quietUntil = m.now + m.shortestScan()
		return
	}
	s.state, s.ready, s.outcome, s.overdue, s.maybeRequest = scanStandby, ready, why, false, false
}

// shortestScan is the least time from the cause of a scan to its request.
func (m *Model) shortestScan() tick {
	span := m.requestTime() - m.requestLeeway()
	if m.opts.FastestPeriod > 0 {
		span = tick(float64(span) * float64(m.opts.FastestPeriod) / float64(m.opts.Period))
	}
	return span - tick(m.resolution)
}

// longestRescan bounds two scans in a row, even at half the nominal fosc.
func (m *Model) longestRescan() tick { return 4 * m.requestTime() }

// lose gives up on the scanner's state until the pins show it again.
func (m *Model) lose() {
	m.scan.state, m.scan.lostAt, m.scan.maybeRequest, m.stale = scanLost, m.now, false, true
	if m.scan.disturbed {
		m.scan.ks6Rose = m.now // a scan may have stood still, so the time that KS6 has been high tells nothing
	}
	m.readout.garbledUntil = m.now + m.longestRescan()
}

func (m *Model) startScan() {
	s := &m.scan
	// A key held through reads and rescans is one press, and a device may keep SA from its beginning.
	if fresh := s.state == scanStandby && s.kiRose > s.ready+m.leeway(m.allow.ScanStart); fresh || !m.allow.EitherSA {
		s.pressedAt = m.now - m.leeway(m.allow.ScanStart)
	}
	m.coverScanStart()
	s.state, s.start, s.step, s.maybeRequest = scanRunning, m.now, 0, false
	s.asleepAtStart = m.chip.asleep(m.setting.control)
	s.beginSampling(m.now)
	m.markClocked(keysGroup)
}

func (m *Model) scannerDeadline() tick {
	s, next := &m.scan, never
	if s.free {
		next = s.freeUntil
	}
	if m.readout.quietUntil > m.now {
		next = min(next, m.readout.quietUntil)
	}
	return min(next, m.stateDeadline())
}

func (m *Model) stateDeadline() tick {
	switch s := &m.scan; {
	case s.state == scanStandby && s.ki != 0 && !s.overdue:
		return max(max(s.kiRose, s.ready)+m.leeway(m.allow.ScanStart), s.freeUntil)
	case s.state == scanRunning && s.step < stepTail:
		return s.start + tick(s.step+1)*m.slotLength()
	case s.state == scanRunning && s.step == stepTail:
		return s.start + m.requestTime() - m.requestLeeway()
	case s.state == scanRunning:
		return s.start + m.requestTime() + m.requestLeeway()
	case s.state == scanLost:
		for _, wake := range [...]tick{m.calmAt(), m.quietAt(), m.stuckAt()} {
			if wake > m.now {
				return wake
			}
		}
	}
	return never
}

func (m *Model) expireScanner() {
	s := &m.scan
	if s.free && s.freeUntil <= m.now {
		s.free = false
		m.markClocked(keysGroup)
		m.markClocked(doGroup)
	}
	switch {
	case m.stateDeadline() > m.now:
	case s.state == scanStandby && m.exact:
		m.startScan()
	case s.state == scanStandby && s.maybeRequest:
		m.raiseRequest() // a key is down and no scan came, so the request is there
	case s.state == scanStandby:
		s.overdue = true
	case s.step < stepRequest:
		m.endStep()
		if s.step++; s.step <= stepTail {
			m.markClocked(keysGroup)
		}
	default:
		m.endScan()
	}
}

// endScan settles a scan whose device has shown neither a request nor a new scan.
func (m *Model) endScan() {
	s := &m.scan
	m.endStep()
	mayRequest := s.mayRequest()
	if mayRequest && !m.mayPassOver() {
		m.latchKeys()
		m.raiseRequest()
		return
	}
	m.standBy(s.start+m.requestTime()+m.clock.span(m.allow.RequestTime), s.whyNoRequest())
	if s.tailHigh {
		s.graceUntil = s.ready + m.leeway(m.allow.ScanStart)
	}
	if s.maybeRequest = mayRequest; mayRequest {
		m.latchKeys()
	} else {
		m.coverNoRequest(s.outcome)
	}
}
