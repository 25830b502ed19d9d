package ref

import "math/bits"

// wireBit is DI at a rising CL edge: 0, 1 or wireUnknown.
type wireBit uint8

const wireUnknown wireBit = 2

const (
	addressBits = 8
	// readBits counts KD1 to KD30 and SA.
	readBits = KeyCount + 1
	// historyLength is enough to show one whole update and the read before it.
	historyLength = 5
)

// bus decodes CE, CL and DI into transfers.
type bus struct {
	address       byte
	addressClocks int  // since CE fell
	poweredClocks int  // since the supply came up or the trace began
	blurred       bool // the transfer under way began before that

	current   Transfer
	rushed    bool // a read has been warned of as too fast
	clockedAt Time // the latest CL edge while CE was high
	falls     int  // falling CL edges while CE is high
	wire      [maxFrameBits]wireBit

	history [historyLength]Transfer
	ended   int
}

// driveBus handles a change of CE or CL. A capture can merge an edge of each into one sample;
// hosts send whole bytes, which tells on which side of CE the clock belongs.
func (m *Model) driveBus(changed, inputs Inputs) {
	selected := inputs&CE != 0
	if changed&CE == 0 {
		m.clockEdge(selected, inputs)
		return
	}
	if changed&CL == 0 {
		m.selectEdge(inputs)
		return
	}
	clockFirst := m.bus.addressClocks < addressBits
	if !selected {
		clockFirst = m.bus.current.Clocks%8 != 0
	}
	if inputs&CL == 0 {
		// A falling edge ends the byte before if CL idles low, and opens the next if it idles high.
		clockFirst = !selected || !m.bus.current.IdleHigh
	}
	if !selected && inputs&CL != 0 {
		m.noteRace()
	}
	if clockFirst {
		m.clockEdge(!selected, inputs)
		m.selectEdge(inputs)
	} else {
		m.selectEdge(inputs ^ CL)
		m.clockEdge(selected, inputs)
	}
	if selected {
		m.noteRace()
	}
}

// noteRace gives up on a read's data, which are a bit along if the device took the two edges in the other order.
func (m *Model) noteRace() {
	if kind := m.bus.current.Kind; kind != Other {
		m.warn(warnRace)
		m.readout.garbled = m.readout.garbled || kind == Read
	}
}

func (m *Model) clockEdge(selected bool, inputs Inputs) {
	b := &m.bus
	if selected {
		b.clockedAt = m.at
	}
	if inputs&CL == 0 {
		if selected && b.current.Kind == Read {
			b.falls++
			m.nextReadBit()
		}
		return
	}
	b.poweredClocks++
	level := wireBit(inputs / DI & 1)
	if !selected {
		b.address = b.address>>1 | byte(level)<<7
		b.addressClocks++
		return
	}
	if n := b.current.Clocks; n < maxFrameBits {
		b.current.ones[n/64] |= uint64(level) << (n % 64)
		if b.wire[n] = level; inputs&DIUnknown != 0 {
			b.wire[n] = wireUnknown
		}
	}
	b.current.Clocks++
	if b.current.Kind == Read {
		m.sampleDO()
	}
}

// sampleDO notes the bit that a host would take from DO now.
func (m *Model) sampleDO() {
	b, high := &m.bus, m.seen.Level(DO) == High && !m.opts.Unseen.Has(DO)
	if b.falls == readBits {
		b.current.SA = high
	} else if b.falls >= 1 && b.falls <= KeyCount {
		b.current.Keys |= Keys(bit(high)) << (b.falls - 1)
	}
}

func (m *Model) selectEdge(inputs Inputs) {
	if inputs&CE != 0 {
		m.beginTransfer(inputs&CL != 0)
	} else {
		if m.bus.current.Kind == Read && inputs&CL == 0 {
			m.sampleDO()
		}
		m.endTransfer()
	}
	m.releaseDO()
}

func (m *Model) beginTransfer(idleHigh bool) {
	b, c := &m.bus, m.chip
	b.current = Transfer{Start: m.at, Kind: Other, Address: b.address, IdleHigh: idleHigh, chip: c}
	b.falls, b.rushed, b.blurred = 0, false, b.poweredClocks < addressBits
	reversed := bits.Reverse8(b.address)
	switch {
	case b.blurred:
	case b.address == c.WriteAddress:
		b.current.Kind = Write
	case b.address == c.ReadAddress && c.HasKeys():
		b.current.Kind = Read
		m.beginRead()
	case reversed == c.WriteAddress || reversed == c.ReadAddress && c.HasKeys():
		m.warn(warnReversed)
	}
	if b.addressClocks < addressBits && b.current.Kind != Other {
		m.warn(warnShortAddress)
	}
}

func (m *Model) endTransfer() {
	b := &m.bus
	t := &b.current
	t.End, t.Line, b.addressClocks = max(m.at, 1), m.line, 0
	switch {
	case m.inputs&PowerGood == 0:
		if t.Kind == Write {
			m.warn(warnPowerDip)
		}
	case b.blurred:
		// With no clock at all it is only CE settling as the board powers up.
		if b.poweredClocks > 0 {
			if m.poweredAt > 0 {
				m.warn(warnPowerDip)
			}
			m.registers.forget(m.chip)
			m.submit()
		}
	case t.Kind == Write:
		m.load(t)
		m.submit()
	case t.Kind == Read:
		m.endRead()
	}
	m.coverTransfer(t)
	b.history[b.ended%historyLength] = *t
	b.ended++
	if m.opts.OnTransfer != nil {
		m.opts.OnTransfer(t)
	}
}

// Transfers returns the last few transfers, oldest first, and the one under way.
func (m *Model) Transfers() []Transfer {
	var recent []Transfer
	for n := max(m.bus.ended-historyLength, 0); n < m.bus.ended; n++ {
		recent = append(recent, m.bus.history[n%historyLength])
	}
	if m.inputs&CE != 0 {
		recent = append(recent, m.bus.current)
		recent[len(recent)-1].Line = m.line
	}
	return recent
}
