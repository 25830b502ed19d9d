package ref

// sample records what KI did during a scan. The device may sample anywhere in a slot, so a key
// counts as both down and up if it was both while its line was high.
type sample struct {
	down, up [2]Keys // by pass

	// After the second pass.
	tailHigh, tailLow bool // some key was down; some key was released, or none was down
	tailKI            Inputs

	absorbed   tick // KI is accounted for up to here
	linesMoved tick
}

func (s *sample) beginSampling(now tick) { *s = sample{absorbed: now, linesMoved: now} }

func (m *Model) senseKI(inputs Inputs) {
	s, ki := &m.scan, inputs&AllKI
	if ki == s.ki {
		return
	}
	m.absorbKI()
	if s.ki == 0 {
		s.kiRose = m.now
	} else if ki == 0 {
		s.kiFell = m.now
	}
	s.ki = ki
	// In the passes KI changes at every slot, and moves neither a level nor a deadline.
	m.stale = m.stale || s.state != scanRunning || s.step >= stepTail
}

// seenLines returns the wired lines that are high. One that is not seen is taken to be right.
func (m *Model) seenLines() (high lines) {
	for line, pin := range m.scan.linePins {
		if m.opts.Unseen.Has(pin) {
			high |= m.expectedLines() & (1 << line)
		} else if m.seen.Level(pin) == High {
			high |= 1 << line
		}
	}
	return high & m.scan.wired
}

// absorbKI accounts for the time since the last change of KI or KS. Call it before either changes.
// It goes by the lines that the device has high, so that skew cannot credit a key to the wrong one.
func (m *Model) absorbKI() {
	s := &m.scan
	from := s.absorbed
	if s.state != scanRunning || m.exact || m.now == from {
		return
	}
	s.absorbed = m.now
	if m.opts.SlowMatrix && m.now-s.linesMoved <= m.clock.cycle/16 {
		return
	}
	high, slot := m.seenLines(), m.slotLength()
	zone := tick((1 - m.allow.SampleZone) * float64(slot))
	for step := max(s.step-1, 0); step <= min(s.step+1, stepTail-1); step++ {
		begin := s.start + tick(step)*slot
		if high == 1<<(step%KeyLines) && m.now > begin+zone-m.skew && from < begin+slot+m.skew {
			m.sampleSlot(step)
		}
	}
	tail := s.start + stepTail*slot
	if !m.allow.EarlyRelease {
		tail = s.start + m.requestTime() - m.requestLeeway() - m.clock.span(m.allow.ScanStart)
	}
	if high == s.active && m.now > tail {
		m.sampleTail()
	}
}

func (m *Model) sampleSlot(step int) {
	s, shift := &m.scan, step%KeyLines*KeyColumns
	down, up := Keys(s.ki/KI1), Keys((s.ki^AllKI)/KI1)
	if !m.opts.UnseenKI {
		s.down[step/KeyLines] |= down << shift
		s.up[step/KeyLines] |= up << shift
	}
}

func (m *Model) sampleTail() {
	s := &m.scan
	s.tailHigh = s.tailHigh || s.ki != 0 || m.opts.UnseenKI
	s.tailLow = s.tailLow || s.ki == 0 || s.tailKI&^s.ki != 0
	s.tailKI = s.ki
}

// endStep closes a step of the scan. Exact timing samples at that edge and nowhere else.
func (m *Model) endStep() {
	switch s := &m.scan; {
	case !m.exact:
		m.absorbKI()
	case s.step < stepTail:
		m.sampleSlot(s.step)
	default:
		m.sampleTail()
	}
}

// agreed returns the keys that both passes may have read as 1, and as 0.
// Idle lines read as 0; a key that was never sampled reads either way.
func (s *scanner) agreed() (mayBe1, mayBe0 Keys) {
	scanned := s.active.keys()
	mayBe1, mayBe0 = scanned, AllKeys
	for pass := range s.down {
		unsampled := ^(s.down[pass] | s.up[pass])
		mayBe1 &= s.down[pass] | unsampled
		mayBe0 &= s.up[pass] | unsampled | ^scanned
	}
	return mayBe1, mayBe0
}

func (s *scanner) mayAgree() bool {
	mayBe1, mayBe0 := s.agreed()
	return mayBe1 != 0 && mayBe1|mayBe0 == AllKeys
}

func (s *scanner) mayRequest() bool { return s.mayAgree() && (s.tailHigh || s.ki != 0) }

// mayPassOver reports whether the scan may end without a request.
func (m *Model) mayPassOver() bool {
	s := &m.scan
	steady := s.down[0] ^ s.up[0]
	certain := steady & (s.down[1] ^ s.up[1])
	return !s.mayAgree() || s.active.keys()&^certain != 0 || s.tailLow || !s.tailHigh || m.allow.EarlyRelease && s.keyWentAway()
}

// keyWentAway reports that a key that the passes found is up, and only another holds KI high.
// The datasheets do not say whether that one counts as "still down".
func (s *scanner) keyWentAway() bool {
	found, _ := s.agreed()
	for ; found != 0; found >>= KeyColumns {
		if Inputs(found&31)*KI1&^s.tailKI != 0 {
			return true
		}
	}
	return false
}

func (s *scanner) whyNoRequest() outcome {
	if s.mayAgree() {
		return outcomeReleased
	}
	return outcomeDisagreed
}
