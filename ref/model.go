package ref

// Model is one chip. Its state is unknown until power-up or a full write defines it.
//
// Times must not decrease. For one instant, call Drive and Observe as needed and then Advance.
// Work is done per change, not per cycle, and the steady path does not allocate.
// A Model is not safe for concurrent use.
type Model struct {
	chip  *Chip
	opts  Options
	allow Allowances
	exact bool
	clock clock
	skew  tick // the longest that is allowed

	at         Time
	now        tick
	inputs     Inputs
	seen       Levels
	watching   bool // a device is being observed; otherwise this is an emulator
	line       int
	resolution Time
	poweredAt  Time
	alive      bool // a reset or a well-formed frame has shown that the chip has power

	bus       bus
	registers registers
	inFlight  []delayedSetting // exact timing's synchronisers
	setting   setting
	glass     glass
	phase     phase
	scan      scanner
	readout   readout
	choices   Choices
	coverage  coverage

	stale    bool // allowed, nextTick and nextDO need working out
	allowed  Allowed
	nextTick tick
	nextDO   Time
	clocked  [Groups]Time
}

// NewModel returns a model at time 0 with idle inputs.
func NewModel(chip *Chip, opts Options) *Model {
	if opts.Period <= 0 {
		opts.Period = PeriodOf(chip.Fosc)
	}
	m := &Model{chip: chip, opts: opts, allow: exactAllowances, exact: opts.Allowances == nil, inputs: Idle}
	if !m.exact {
		m.allow = *opts.Allowances
	}
	m.clock = clock{cycle: tick(opts.Period), period: opts.Period, counted: opts.Counted}
	m.skew = max(m.clock.span(m.allow.Skew)-1, 0)
	m.seen.Set(KS6, High)
	m.seen.Set(DO, High)
	m.Forget(0)
	return m
}

// Forget makes the whole state unknown, as after a gap in a dump.
func (m *Model) Forget(at Time) {
	m.moveTo(at)
	m.inputs, m.alive, m.poweredAt, m.inFlight = Idle, false, 0, nil
	m.bus.poweredClocks, m.bus.blurred = 0, true
	m.registers, m.glass, m.phase, m.scan, m.readout = registers{}, glass{}, phase{}, scanner{}, readout{}
	if m.chip.HasVDET {
		m.registers.vdetReset = maybe
	}
	m.registers.forget(m.chip)
	m.setting = m.currentSetting()
	m.initScanner()
	m.assignRoles()
	m.refresh()
}

// SetResolution gives the sample period of a capture, by which its times may be off.
func (m *Model) SetResolution(period Time) { m.resolution = period }

// SetLine names the script line behind the transfers that follow, for explanations.
func (m *Model) SetLine(line int) { m.line = line }

// Drive sets the input pins, and reports whether that may have changed Allowed or NextChange.
func (m *Model) Drive(at Time, inputs Inputs) bool {
	m.moveTo(at)
	if !m.chip.HasRES {
		inputs |= ResN
	}
	if !m.chip.HasINH {
		inputs |= InhN
	}
	changed := m.inputs ^ inputs
	m.inputs = inputs
	if changed&(PowerGood|ResN|InhN|AllKI) != 0 {
		m.driveSlowPins(changed)
	}
	if changed&(CE|CL) != 0 {
		m.driveBus(changed, inputs)
	}
	if !m.stale {
		return false
	}
	m.refresh()
	return true
}

func (m *Model) driveSlowPins(changed Inputs) {
	switch {
	case changed&PowerGood != 0:
		m.bus.poweredClocks, m.bus.blurred, m.poweredAt = 0, true, m.at
		m.registers.powerDown(m.chip)
		if m.inputs&PowerGood == 0 {
			m.inFlight = m.inFlight[:0]
			m.apply(m.currentSetting())
			return
		}
	case changed&(ResN|InhN) == 0 && !m.exact:
		m.senseKI(m.inputs)
		return
	}
	m.submit()
}

// Observe tells the model what the device's outputs show, so that it can follow the device's choices.
func (m *Model) Observe(at Time, seen *Levels) {
	m.moveTo(at)
	m.watching = true
	moved := m.seen.differ(seen).Minus(m.opts.Unseen)
	if moved.Empty() {
		return
	}
	keysMoved := !moved.And(m.scan.pins.With(DO)).Empty() && m.chip.HasKeys()
	if keysMoved {
		m.absorbKI()
	}
	m.seen = *seen
	m.followGlass(moved)
	if keysMoved {
		m.followLines(moved)
		if moved.Has(DO) {
			m.noticeDO()
		}
		m.followDO()
	}
	if m.stale {
		m.refresh()
	}
}

// OscillatorEdge gives a rising edge of the oscillator, under [Options.Counted].
func (m *Model) OscillatorEdge(at Time) {
	m.moveTo(at)
	m.clock.rise(at)
	m.now = m.clock.edge
}

// NextChange returns when [Model.Allowed] may next change without a change on the pins, or [Never].
func (m *Model) NextChange() Time { return min(m.clock.timeOf(m.nextTick), m.nextDO) }

// Advance lets time pass up to and including at.
func (m *Model) Advance(at Time) {
	for next := m.NextChange(); next <= at; next = m.NextChange() {
		m.at = max(m.at, next)
		if m.nextDO <= m.at {
			m.now = max(m.now, min(m.clock.tickAt(m.at), m.nextTick))
			m.expireDO()
		} else {
			m.now = max(m.now, m.nextTick)
			m.expire()
		}
		m.followDO()
		m.refresh()
	}
	m.at, m.now = max(m.at, at), max(m.now, m.clock.tickAt(at))
}

// moveTo lets time pass up to at, but leaves what falls due at that very instant until the pins have changed.
func (m *Model) moveTo(at Time) {
	if at <= m.at {
		return
	}
	if m.NextChange() < at {
		m.Advance(at - 1)
	}
	m.at, m.now = at, max(m.now, m.clock.tickAt(at))
}

// expire does what is due now: inputs leave the synchronisers first, as they do in hardware.
func (m *Model) expire() {
	if len(m.inFlight) > 0 && m.inFlight[0].due <= m.now {
		m.apply(m.inFlight[0].setting)
		m.inFlight = m.inFlight[:copy(m.inFlight, m.inFlight[1:])]
	}
	m.expireGlass()
	m.expirePhase()
	if m.chip.HasKeys() {
		m.expireScanner()
	}
}

func (m *Model) refresh() {
	m.stale, m.nextDO = false, m.doDeadline()
	m.allowed = Allowed{}
	m.allowGlass(&m.allowed)
	m.nextTick = min(m.glassDeadline(), m.phaseDeadline())
	if m.chip.HasKeys() {
		m.allowLines(&m.allowed)
		m.allowed.allowLogic(DO, m.doLogic())
		m.nextTick = min(m.nextTick, m.scannerDeadline())
	}
	if !m.opts.Unseen.Has(OscRunning) {
		may, until := m.oscillatorLogic()
		m.allowed.allowLogic(OscRunning, may)
		m.nextTick = min(m.nextTick, until)
	}
	if len(m.inFlight) > 0 {
		m.nextTick = min(m.nextTick, m.inFlight[0].due)
	}
	a := &m.allowed
	unmentioned := everyPin.Minus(a.at[0].Or(a.at[1]).Or(a.at[2]).Or(a.at[3]))
	a.free(unmentioned.Or(m.opts.Unseen))
}

// Allowed returns the levels that each pin may have now. The model updates it in place.
func (m *Model) Allowed() *Allowed { return &m.allowed }

// Cycle counts the rising oscillator edges so far.
func (m *Model) Cycle() int64 { return int64(m.now / m.clock.cycle) }

// CycleStart returns the time of the latest rising oscillator edge.
func (m *Model) CycleStart() Time { return m.clock.timeOf(m.now - m.now%m.clock.cycle) }

// Period returns T as it is now.
func (m *Model) Period() Time { return m.clock.period }

func (m *Model) warn(w Warning) {
	m.scan.disturbed = true
	if m.opts.OnWarning != nil {
		m.opts.OnWarning(m.at, w)
	}
}
