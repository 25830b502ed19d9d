package ref

// situation is a coverage bin that needs no index.
type situation uint8

const (
	writeIdleLow situation = iota
	writeIdleHigh
	foreignAddress
	shortFrame
	dutyChanged
	readIdleLow
	readIdleHigh
	requestShown
	requestBehindCE
	scanInSleep
	scanAfterRead
	passesDisagreed
	releasedEarly
	writeInScan
	writeWithRequest
	vdetHeld
	resetEndedOutOfOrder
	resHeld
	inhHeld
	writeWhileHeld
	resetInScan
	resetWithRequest
	readInReset
	situations
)

func (c *Chip) situationBins() [situations]bin {
	keys, resettable := c.HasKeys(), c.HasVDET || c.HasRES
	return [situations]bin{
		writeIdleLow:         {"write/CL idle low", true},
		writeIdleHigh:        {"write/CL idle high", true},
		foreignAddress:       {"write/foreign address", true},
		shortFrame:           {"write/short transfer", c.ShortFrames},
		dutyChanged:          {"write/change of duty", len(c.Duties) > 1},
		readIdleLow:          {"read/CL idle low", keys},
		readIdleHigh:         {"read/CL idle high", keys},
		requestShown:         {"scan/request", keys},
		requestBehindCE:      {"scan/request while CE is high", keys},
		scanInSleep:          {"scan/in sleep", keys && c.sleepField.Width() > 0},
		scanAfterRead:        {"scan/after a read", keys},
		passesDisagreed:      {"scan/passes disagree", keys},
		releasedEarly:        {"scan/key released early", keys},
		writeInScan:          {"scan/write during a scan", keys},
		writeWithRequest:     {"scan/write during a request", keys},
		vdetHeld:             {"reset/VDET", c.HasVDET},
		resetEndedOutOfOrder: {"reset/frames out of order", c.HasVDET && len(c.Duties[0].frames) > 1},
		resHeld:              {"reset/RES", c.HasRES},
		inhHeld:              {"reset/INH", c.HasINH},
		writeWhileHeld:       {"reset/write while held", c.HasRES || c.HasINH},
		resetInScan:          {"reset/during a scan", keys && resettable},
		resetWithRequest:     {"reset/during a request", keys && resettable},
		readInReset:          {"reset/read in reset", keys && resettable},
	}
}

type bin struct {
	name string
	set  bool
}

// coverage records what has been judged, not merely what the host did.
type coverage struct {
	situations uint32
	codes      [maxControlBits]uint64 // by field
	duties     [2]dutyCoverage
	readAs     [2]Keys // SA is the bit above the keys
}

type dutyCoverage struct {
	shown [2]planes // as 0, as 1
	ports [2]PinSet
	bias  [2]halfSlots
}

func (m *Model) cover(s situation) { m.coverage.situations |= 1 << s }

func (m *Model) coverIf(s situation, happened bool) {
	if happened {
		m.cover(s)
	}
}

func (m *Model) coverTransfer(t *Transfer) {
	running := m.glass.display == displayRunning
	switch {
	case t.Kind == Other:
		m.coverIf(foreignAddress, running)
	case t.Kind == Write && t.frame != nil:
		m.coverIf(writeIdleLow+situation(bit(t.IdleHigh)), running)
		m.coverIf(shortFrame, running && t.skipped > 0)
		m.coverIf(writeInScan, m.scan.state == scanRunning)
		m.coverIf(writeWithRequest, m.scan.state == scanPending)
		m.coverIf(writeWhileHeld, m.inputs&(ResN|InhN) != ResN|InhN && m.registers.vdetReset == no)
	}
}

func (m *Model) coverReadBit(n int, high bool) {
	m.coverage.readAs[bit(high)] |= 1 << (n - 1)
	m.cover(readIdleLow + situation(bit(m.bus.current.IdleHigh)))
}

func (m *Model) coverScanStart() {
	m.coverIf(scanInSleep, m.chip.asleep(m.setting.control))
	m.coverIf(scanAfterRead, m.scan.state == scanStandby && m.scan.outcome == outcomeRead && m.scan.kiRose < m.scan.ready)
}

func (m *Model) coverNoRequest(why outcome) {
	m.coverIf(passesDisagreed, why == outcomeDisagreed && !m.scan.mayRequest())
	m.coverIf(releasedEarly, why == outcomeReleased && !m.scan.mayRequest())
}

func (m *Model) coverReset(interrupted scanState) {
	m.coverIf(resetInScan, interrupted == scanRunning)
	m.coverIf(resetWithRequest, interrupted == scanPending)
}

// coverMode is called when the pins have had their time to follow a new mode.
func (m *Model) coverMode() {
	switch g := &m.glass; g.display {
	case displayHeld:
		m.coverIf(vdetHeld, m.registers.vdetReset == yes)
		m.coverIf(resHeld, m.inputs&ResN == 0 && m.registers.vdetReset == no)
		m.coverIf(inhHeld, m.setting.inhibited && m.setting.defined)
	case displayDark:
		m.coverCodes(m.chip.sleepField.mask() | m.chip.powerSave.mask)
	}
}

func (m *Model) coverCodes(showing Control) {
	for i, field := range m.chip.Fields {
		if showing>>field.bits[0]&1 != 0 {
			m.coverage.codes[i] |= 1 << field.Code(m.setting.control)
		}
	}
}

// coverHalfSlot is called as a half-slot ends, and counts it if it was judged from its start.
func (m *Model) coverHalfSlot() {
	g, slot := &m.glass, m.phase.candidates
	if g.freeUntil > m.now-m.halfSlot() || !slot.single() {
		return
	}
	if g.freeUntil > m.now-2*m.halfSlot() || m.coverage.codes[0] == 0 {
		m.coverCodes(m.chip.allControl())
	}
	d := &m.coverage.duties[bit(g.duty != m.chip.Duties[0])]
	d.bias[bit(m.chip.halfBias.holds(m.setting.control))] |= slot
	common, first := slot.first()/2, g.duty.cells[0].common
	segments, ports := g.segments.Minus(g.open[common].Or(m.opts.Unseen)), g.ports.Minus(g.open[first].Or(m.opts.Unseen))
	if !m.chip.segmentsOff.holds(m.setting.control) {
		d.shown[0][common] = d.shown[0][common].Or(segments.Minus(g.on[common]))
		d.shown[1][common] = d.shown[1][common].Or(segments.Minus(g.off[common]))
	}
	d.ports[0], d.ports[1] = d.ports[0].Or(ports.Minus(g.on[first])), d.ports[1].Or(ports.Minus(g.off[first]))
}
