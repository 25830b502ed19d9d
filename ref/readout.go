package ref

// readout is DO: the request, and the key data that a read shifts out.
type readout struct {
	settling  bool // a CE or CL edge is still on its way to DO
	settledAt Time

	// The pending request.
	mayBe1, mayBe0 Keys
	mayBeEmpty     bool
	garbled        bool // raised by a scan that the model could not follow
	shown          bool // DO has been seen low
	raisedAt       tick

	// The read under way.
	valid   bool // it began with a request pending
	sa      logic
	held    logic // the bit on DO, once the device has chosen it
	readAs0 Keys
	endedAt tick // of the latest read

	// In a read so fast that bits overtake DO's delay.
	bitAt    Time  // the latest falling CL edge
	runShown logic // the levels seen since the expected level last changed
	owed     owedBit

	// Where scans are not seen.
	quietUntil   tick // no scan can have finished before this
	garbledUntil tick
}

func (m *Model) latchKeys() {
	r := &m.readout
	r.mayBe1, r.mayBe0 = m.scan.agreed()
	r.mayBeEmpty, r.garbled = false, false
}

func (m *Model) raiseRequest() {
	m.scan.state, m.scan.maybeRequest, m.stale = scanPending, false, true
	m.readout.shown, m.readout.raisedAt = false, m.now
	if m.exact {
		m.markClocked(doGroup)
	}
	if m.inputs&CE != 0 {
		m.cover(requestBehindCE)
	}
}

func (m *Model) showRequest() {
	m.readout.shown = true
	m.cover(requestShown)
	m.noteRequestTime()
}

func (m *Model) beginRead() {
	s, r := &m.scan, &m.readout
	m.alive = true
	r.valid, r.held, r.readAs0 = s.state == scanPending, 0, 0
	switch {
	case s.state == scanReset:
		m.cover(readInReset)
	case !r.valid:
		if m.seen.Level(DO) == High && !m.opts.Unseen.Has(DO) {
			m.warn(warnStrayRead)
		}
		m.lose()
	case !m.exact && s.modeChangedAt+m.leeway(m.allow.KeysControl) >= s.pressedAt &&
		(m.allow.EitherSA || s.modeChangedAt <= s.start):
		r.sa = either
	default:
		r.sa = logicOf(s.asleepAtStart)
	}
}

func (m *Model) endRead() {
	s, r := &m.scan, &m.readout
	r.endedAt = m.now
	// The datasheets say that a read is followed by another scan, and do not ask for a key.
	s.graceUntil = m.now + m.leeway(m.allow.ScanStart)
	switch {
	case s.state == scanReset:
	case r.valid && m.bus.falls < readBits:
		m.warn(warnShortRead)
		m.lose()
	case r.valid && !m.defined() && !m.blind():
		m.lose()
	case r.valid && m.exact:
		m.standBy(m.clock.thirdEdge(m.now), outcomeRead)
	case r.valid:
		m.standBy(m.now, outcomeRead)
	default:
		m.lose()
	}
	r.valid, r.owed = false, owedBit{}
}

// readBitLogic is what the n-th bit of the read under way may be, before the device has chosen.
func (m *Model) readBitLogic(n int) (may logic) {
	r := &m.readout
	switch {
	case !r.valid || n == 0 || n > readBits || r.garbled:
		return anything
	case n == readBits:
		return r.sa
	}
	key := Keys(1) << (n - 1)
	if r.mayBe1&key != 0 {
		may |= mayHigh
	}
	// A request stands for at least one key.
	if lastChance := r.mayBe1&^r.readAs0 == key && !r.mayBeEmpty; r.mayBe0&key != 0 && !lastChance {
		may |= mayLow
	}
	return may
}

// followReadBit takes the device's word for a bit that may be either, and holds it to that until CL next falls.
func (m *Model) followReadBit(level Level) {
	r, n := &m.readout, m.bus.falls
	if m.bus.current.Kind != Read || !r.valid || n == 0 || n > readBits || r.held != 0 || level == Invalid {
		return
	}
	may, seen := m.readBitLogic(n), logicOf(level == High)
	if may&seen == 0 {
		return
	}
	if may == seen {
		m.coverReadBit(n, level == High)
	}
	if r.held, m.stale = seen, true; level == Low {
		r.readAs0 |= 1 << (n - 1)
	}
}

func (m *Model) doLogic() logic {
	s, r := &m.scan, &m.readout
	switch selected := m.inputs&CE != 0; {
	case r.owed.late && r.valid:
		return r.owed.level
	case r.settling || s.free || !m.alive:
		return anything
	case s.state == scanReset:
		return mayHigh
	case selected && m.bus.blurred:
		return anything
	case selected && m.bus.current.Kind != Read:
		return mayHigh
	case selected && r.valid && r.held != 0:
		return r.held
	case selected:
		return m.readBitLogic(m.bus.falls)
	case s.state == scanPending:
		return mayLow
	case s.state == scanLost && m.now >= r.quietUntil:
		return anything
	case s.maybeRequest, s.state == scanRunning && s.step == stepRequest && s.mayRequest():
		return either
	}
	return mayHigh
}
