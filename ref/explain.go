package ref

import (
	"fmt"
	"slices"
	"strings"
)

// Check names a rule of the datasheet. Waivers and the test plan use these names.
type Check string

// The checks.
const (
	CheckSegmentLevel    Check = "segment-level"
	CheckCommonLevel     Check = "common-level"
	CheckFrameTiming     Check = "frame-timing"
	CheckPortLevel       Check = "port-level"
	CheckDisplayOff      Check = "display-off"
	CheckResetLevel      Check = "reset-level"
	CheckOscillator      Check = "oscillator"
	CheckStandbyLevel    Check = "standby-level"
	CheckScanStart       Check = "scan-start"
	CheckScanUnwanted    Check = "scan-unwanted"
	CheckScanSlots       Check = "scan-slots"
	CheckRequestTime     Check = "request-time"
	CheckRequestUnwanted Check = "request-unwanted"
	CheckRequestHold     Check = "request-hold"
	CheckRequestClear    Check = "request-clear"
	CheckDORelease       Check = "do-release"
	CheckDODelay         Check = "do-delay"
	CheckKeyData         Check = "key-data"
	CheckSleepAck        Check = "sleep-ack"
)

// Check returns the rule that a pin breaks if it is off its allowed levels now.
func (m *Model) Check(p Pin) Check {
	g := &m.glass
	switch {
	case p == OscRunning:
		return CheckOscillator
	case m.setting.reset == yes:
		return CheckResetLevel
	case p == DO:
		return m.doCheck()
	case m.scan.pins.Has(p):
		return m.lineCheck()
	case g.ports.Has(p) && g.display != displayHeld:
		return CheckPortLevel
	case g.display != displayRunning:
		return CheckDisplayOff
	case m.shownHalfSlot() >= 0:
		return CheckFrameTiming
	case g.commons.Has(p):
		return CheckCommonLevel
	}
	return CheckSegmentLevel
}

// shownHalfSlot returns the half-slot that the commons show, if that is a valid one but not the one due; else -1.
func (m *Model) shownHalfSlot() int {
	if _, byCommons := m.guides(); byCommons && !m.allowed.Violated(&m.seen).And(m.glass.commons).Empty() {
		if fit, wrong := m.bestFit(m.glass.duty.halfSlots()); wrong == 0 {
			return fit.first()
		}
	}
	return -1
}

// Role names a pin by what it serves as now: S41 or KS1, S1 or P1.
func (m *Model) Role(p Pin) string {
	g := &m.glass
	if line := slices.Index(m.scan.linePins[:], p); m.scan.pins.Has(p) {
		return (KS1 + Pin(line)).String()
	}
	if common := slices.Index(g.commonPins[:g.duty.Commons], p); common >= 0 && m.setting.defined {
		return (COM1 + Pin(common)).String()
	}
	if g.ports.Has(p) {
		return fmt.Sprintf("P%d", p+1)
	}
	return p.String()
}

// LevelName words a level as suits the pin's role.
func (m *Model) LevelName(p Pin, level Level) string {
	isLogic := p >= KS1 || m.scan.pins.Has(p) || m.glass.ports.Has(p)
	switch {
	case level == Invalid:
		return "X, Z or an invalid code"
	case p == DO && level == High:
		return "released"
	case isLogic && level == High:
		return "high"
	case isLogic && level == Low:
		return "low"
	}
	return level.String()
}

// Lead picks the pin that best explains a mismatch: a common before a segment, since the commons show the timing.
func (m *Model) Lead(wrong PinSet) Pin {
	for _, preferred := range [...]PinSet{m.glass.commons, PinSet{}.With(KS6), m.scan.pins, everyPin} {
		for pin := range wrong.And(preferred).All() {
			return pin
		}
	}
	return DO
}

// Explain says, in the datasheet's terms, why a pin should have its allowed level now.
func (m *Model) Explain(p Pin) string {
	switch check := m.Check(p); {
	case check == CheckOscillator:
		return "the oscillator runs in normal mode and during a key scan, and stops otherwise; " + m.explainControl(m.chip.sleepField.mask()|m.chip.powerSave.mask)
	case check == CheckResetLevel:
		return m.explainReset()
	case p == DO:
		return m.explainDO(check)
	case m.scan.pins.Has(p):
		return m.explainLine(check)
	default:
		return m.explainGlass(p, check)
	}
}

func (m *Model) explainReset() string {
	const levels = "segments, commons, KS1 and KS2 are low, KS6 is high and DO is released"
	r := &m.registers
	switch {
	case m.inputs&PowerGood == 0:
		return "the supply is under VDET, so " + levels
	case r.vdetReset != yes:
		return "/RES is low, so " + levels
	}
	var missing []string
	for i, f := range m.chip.Duty(r.control).frames {
		if r.arrived>>f.dd&1 == 0 {
			missing = append(missing, fmt.Sprint(i))
		}
	}
	return fmt.Sprintf("VDET's reset lasts until every frame has arrived (still missing: frame %s), so %s", strings.Join(missing, ", "), levels)
}

func (w writer) String() string {
	if w.line > 0 {
		return fmt.Sprintf("written by line %d", w.line)
	}
	return "written at " + w.at.String()
}

func (m *Model) explainControl(mask Control) string {
	return fmt.Sprintf("%s, %v", m.chip.formatControl(m.setting.control, mask), m.registers.controlWriter)
}

func halfSlotName(halfSlot int) string {
	return fmt.Sprintf("COM%d, %s half", halfSlot/2+1, [...]string{"first", "second"}[halfSlot%2])
}

func (m *Model) explainGlass(p Pin, check Check) string {
	g, c := &m.glass, m.chip
	if check == CheckPortLevel {
		return fmt.Sprintf("%v is port %s (%s) and shows its first bit: %s", p, m.Role(p),
			c.formatControl(m.setting.control, c.portField.mask()), m.explainBit(p, int(g.duty.cells[0].common)))
	}
	if check == CheckDisplayOff {
		if m.setting.inhibited {
			return "/INH is low, which holds segments and commons low"
		}
		return "segments and commons are held low: " + m.explainControl(c.sleepField.mask()|c.powerSave.mask)
	}
	halfSlot := m.phase.candidates.first()
	during := fmt.Sprintf("%s during %s", m.Role(p), halfSlotName(halfSlot))
	bias := fmt.Sprintf("1/%d bias", 3-bit(c.halfBias.holds(m.setting.control)))
	switch {
	case check == CheckFrameTiming:
		return fmt.Sprintf("the frame is %.1fT into %s, but the commons show %s: each half-slot lasts %dT, and only the display's start or a change of duty may move the frame",
			m.clock.cycles(m.halfSlot()-(m.phase.edge-m.now)), halfSlotName(halfSlot), halfSlotName(m.shownHalfSlot()), g.duty.HalfSlot)
	case check == CheckCommonLevel && m.seen.upper.Or(m.seen.lower).Or(m.seen.invalid).And(g.commons.Or(g.segments)).Empty():
		return fmt.Sprintf("the whole glass is dark, as in reset or sleep, but the display is on: %s", m.explainControl(c.allControl()))
	case check == CheckCommonLevel:
		role := [...]string{"not selected", "selected"}[bit(g.commonPins[halfSlot/2] == p)]
		return fmt.Sprintf("%s: it is %s, at %v and %s, and the display is on: %s", during, role, g.duty, bias, m.explainControl(c.allControl()))
	case c.segmentsOff.holds(m.setting.control):
		return fmt.Sprintf("%s: every segment is off: %s; %s", during, m.explainControl(c.segmentsOff.mask), bias)
	}
	return fmt.Sprintf("%s: %s; %s", during, m.explainBit(p, halfSlot/2), bias)
}

func (m *Model) explainBit(p Pin, common int) string {
	g := &m.glass
	n := g.duty.DisplayBit(p, common)
	text := fmt.Sprintf("D%d is %d, %v", n, bit(m.setting.data[common].Has(p)), m.registers.writers[g.duty.frameOf(n-1).dd])
	if g.on[common].And(g.off[common]).Has(p) {
		text += ", so lately that the old value may still show"
	} else if g.settled.flipped[common].Has(p) && m.now-g.settled.until < m.halfSlot()*2*tick(g.duty.Commons) {
		text += fmt.Sprintf("; it was %d until %.1fT ago, and the time for new data to show is over", 1-bit(m.setting.data[common].Has(p)), m.clock.cycles(m.now-g.settled.at))
	}
	if m.inputs&CE != 0 && m.bus.current.Kind == Write {
		text += " (a write is under way, and takes effect only when CE falls)"
	}
	return text
}

// Cell is one segment of the glass.
type Cell struct {
	Pin    Pin
	Common int // from 0
	Bit    int // the D number
	Lit    bool
	Known  bool
}

// Glass lists the segments that the pins drive in their present roles.
func (m *Model) Glass() (cells []Cell) {
	g, s := &m.glass, &m.setting
	for i, c := range g.duty.cells {
		if g.segments.Has(c.pin) {
			cells = append(cells, Cell{c.pin, int(c.common), i + 1, s.data.has(c), s.known.has(c)})
		}
	}
	return cells
}

// SelectedCommon returns the common that is selected now, from 0, or -1 if the display is not running.
func (m *Model) SelectedCommon() int {
	if m.phase.candidates == 0 {
		return -1
	}
	return m.phase.candidates.first() / 2
}
