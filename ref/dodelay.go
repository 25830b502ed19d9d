package ref

// This file has the time that DO takes to follow the bus, which is real time and not a number of T.

// owedBit is a bit that was over before DO had to show it. DO still has its delay to do so.
type owedBit struct {
	number int // 0 for none
	level  logic
	by     Time
	late   bool
}

// doDelay is how long an edge on the bus may take to show on DO.
func (m *Model) doDelay() Time {
	if m.opts.DOWithinCycle {
		return min(m.allow.DODelay, m.clock.period) + m.resolution
	}
	return m.allow.DODelay + m.resolution
}

// releaseDO leaves DO unjudged while an edge on the bus travels to it.
func (m *Model) releaseDO() {
	if m.chip.HasKeys() {
		m.readout.settling, m.readout.settledAt, m.stale = true, m.at+m.doDelay(), true
	}
}

// hazard is the longest spike that delays such as `#1` leave in a dump. A 200 MHz clock takes longer.
const hazard = 4 * Nanosecond

// noticeDip cuts DO's delay short if it falls after a read, later than the last bit can explain: a host
// would take that for a new request.
func (m *Model) noticeDip() {
	r, b := &m.readout, &m.bus
	if r.settling && m.seen.Level(DO) == Low && m.inputs&CE == 0 && b.current.Kind == Read && m.at > b.clockedAt+m.doDelay() {
		r.settledAt, m.stale = min(r.settledAt, m.at+hazard+1+m.resolution), true
	}
}

// nextReadBit is called at a falling CL edge in a read. A host may clock faster than DO's delay. Each run of
// equal bits must then still show, and hold from one delay after its start.
func (m *Model) nextReadBit() {
	r, n := &m.readout, m.bus.falls
	last, next := m.readBitLogic(n-1), m.readBitLogic(n)
	if r.held, m.stale = 0, true; r.owed.late {
		r.owed = owedBit{}
	}
	rushed := m.at < r.bitAt+m.doDelay()
	if r.bitAt = m.at; rushed && n > 1 && !m.bus.rushed && r.valid {
		m.bus.rushed = true
		m.warn(warnFastRead)
	}
	certain := last == mayLow || last == mayHigh
	if rushed && certain && next == last {
		return
	}
	if rushed && certain && r.runShown&last == 0 && r.owed.number == 0 && !m.scan.free && !m.opts.Unseen.Has(DO) {
		r.owed = owedBit{number: n - 1, level: last, by: m.at + m.doDelay()}
	}
	r.runShown = logicOf(m.seen.Level(DO) == High)
	m.releaseDO()
}

// noticeDO is called when DO has moved.
func (m *Model) noticeDO() {
	r := &m.readout
	level := logicOf(m.seen.Level(DO) == High)
	if r.runShown |= level; level == r.owed.level {
		r.owed, m.stale = owedBit{}, true
	}
	m.noticeDip()
}

// doDeadline returns when DO's allowed levels next change by real time, not chip time.
func (m *Model) doDeadline() Time {
	r, next := &m.readout, Never
	if r.settling {
		next = r.settledAt
	}
	if r.owed.number != 0 && !r.owed.late {
		next = min(next, r.owed.by)
	}
	return next
}

func (m *Model) expireDO() {
	r := &m.readout
	r.settling = r.settling && r.settledAt > m.at
	r.owed.late = r.owed.number != 0 && r.owed.by <= m.at
}
