package script

import "github.com/lcdcosim/lcdcosim/ref"

// player is the host's firmware: what it wants shown, and how it drives the bus.
type player struct {
	chip   *ref.Chip
	timing Timing
	bench  Bench

	control ref.Control
	lit     []bool

	idle             Idle
	speed, hold, gap span
	tight            bool

	powered, inhibited bool
	transfer           Transfer // reused, so that a long test allocates no more than a short one
}

// defaultSpeed is half a CL period: 1 MHz, an ordinary SPI setting.
const defaultSpeed = 500 * ref.Nanosecond

func newPlayer(chip *ref.Chip, timing Timing, bench Bench) *player {
	return &player{chip: chip, timing: timing, bench: bench, lit: make([]bool, mostBits(chip)), speed: span{time: defaultSpeed}}
}

func mostBits(chip *ref.Chip) (bits int) {
	for _, duty := range chip.Duties {
		bits = max(bits, duty.Bits)
	}
	return bits
}

func (p *player) duty() *ref.Duty { return p.chip.Duty(p.control) }

// play returns false if the bench ended the test.
func (p *player) play(steps []step) bool {
	for i := range steps {
		s := &steps[i]
		if !p.bench.Line(s.line.number) {
			return false
		}
		if s.run != nil {
			s.run(p)
		}
		for range s.times {
			if !p.play(s.body) {
				return false
			}
		}
	}
	return true
}

// power switches the supply. As in the datasheet's RC circuit, /INH is low whenever the supply is.
func (p *player) power(on bool) Change {
	p.powered = on
	switch {
	case !on:
		return Change{Lower: ref.PowerGood | ref.InhN}
	case p.inhibited:
		return Change{Raise: ref.PowerGood}
	}
	return Change{Raise: ref.PowerGood | ref.InhN}
}

// begin starts a transfer with the present bus settings and no data.
func (p *player) begin(address byte) *Transfer {
	half := max(p.resolve(p.speed), p.timing.Interval)
	t := &p.transfer
	*t = Transfer{
		Address: t.Address[:0], Data: t.Data[:0], Idle: p.idle,
		Half: half, DataHalf: half, Hold: p.resolve(p.hold), Gap: max(p.resolve(p.gap), half),
	}
	if p.tight && half > p.timing.Interval {
		t.Valid = p.timing.Interval
	}
	for bit := range 8 {
		t.Address = append(t.Address, address>>bit&1 != 0)
	}
	return t
}

// write sends one frame, or only its last bits if last is not zero.
func (p *player) write(address byte, frame, last int) {
	duty := p.duty()
	if frame >= duty.Frames() {
		return // a loop has changed the duty since the line was checked
	}
	t := p.begin(address)
	// An ignored bit follows D1, so that over a test it is sent both ways.
	t.Data = duty.AppendFrame(t.Data, frame, p.control, p.lit, p.lit[0])
	if last > 0 && last < len(t.Data) {
		t.Data = t.Data[:copy(t.Data, t.Data[len(t.Data)-last:])]
	}
	p.bench.Transfer(t)
	if frame == 0 && address == p.chip.WriteAddress && p.chip.HasKeys() {
		p.bench.Disconnect(p.chip.LinesAsSegments(p.control))
	}
}

func (p *player) read(clocks int, ifRequest bool) {
	t := p.begin(p.chip.ReadAddress)
	t.DataHalf, t.IfRequest = max(t.Half, p.timing.DOSettle), ifRequest
	// DI means nothing in a read, so it toggles to show that.
	for i := range clocks {
		t.Data = append(t.Data, i%3 == 0)
	}
	p.bench.Transfer(t)
}

// lookAtDO lets the last edge on the bus reach DO.
func (p *player) lookAtDO() { p.bench.Wait(p.timing.DOSettle) }
