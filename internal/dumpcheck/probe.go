package dumpcheck

import (
	"encoding/binary"
	"slices"

	"github.com/lcdcosim/lcdcosim/internal/pinmap"
	"github.com/lcdcosim/lcdcosim/ref"
	"github.com/lcdcosim/lcdcosim/vcd"
)

// concern says which of the chip's pins a signal carries.
type concern uint8

const (
	concernsClock concern = 1 << iota
	concernsInputs
	concernsOutputs
)

// probe keeps the present value of the ports that carry the chip's pins.
type probe struct {
	pins   *pinmap.Map
	values pinmap.Values
	taps   [][]tap // by signal
	text   []byte

	// Most records are the clock's, so one that is a signal by itself bypasses the taps.
	clock       *pinmap.Bit
	clockSignal int // -1 if it is not
	clockCode   byte
}

// tap copies a variable into a port.
type tap struct {
	bits, unknown []byte
	first, step   int // where the variable's rightmost bit goes, and the way to the next
	width         int
	concern       concern
}

func newProbe(s *scope, signals int, pins *pinmap.Map, clock *pinmap.Bit) *probe {
	concerns := make([]concern, len(s.ports))
	if clock != nil {
		concerns[clock.Port] |= concernsClock
	}
	for _, input := range pins.Inputs {
		concerns[input.Bit.Port] |= concernsInputs
	}
	for _, output := range pins.Outputs {
		for _, bit := range output.Bits {
			concerns[bit.Port] |= concernsOutputs
		}
	}
	p := &probe{pins: pins, taps: make([][]tap, signals), clock: clock, clockSignal: -1, clockCode: logicCodes['x']}
	p.values = pinmap.Values{Bits: make([][]byte, len(s.ports)), Unknown: make([][]byte, len(s.ports))}
	for port, c := range concerns {
		if c == 0 {
			continue
		}
		whole := s.ports[port]
		size := (whole.Width() + 7) / 8
		p.values.Bits[port], p.values.Unknown[port] = make([]byte, size), slices.Repeat([]byte{0xFF}, size)
		for _, v := range s.vars[port] {
			t := tap{p.values.Bits[port], p.values.Unknown[port], max(v.LSB-whole.LSB, whole.LSB-v.LSB), 1, v.Width, c}
			if (v.MSB < v.LSB) != (whole.MSB < whole.LSB) {
				t.step = -1
			}
			p.taps[v.Signal] = append(p.taps[v.Signal], t)
		}
	}
	if clock != nil && concerns[clock.Port] == concernsClock && s.ports[clock.Port].Width() == 1 {
		if signal := s.vars[clock.Port][0].Signal; len(p.taps[signal]) == 1 {
			p.clockSignal = signal
		}
	}
	return p
}

func (p *probe) signals() (wanted []int) {
	for signal, taps := range p.taps {
		if taps != nil {
			wanted = append(wanted, signal)
		}
	}
	return wanted
}

// logicCodes gives each value character's bit, and above it its mark as in pinmap.Values.
var logicCodes = func() (codes [256]byte) {
	for c := range codes {
		codes[c] = 0b10
	}
	for c, code := range map[byte]byte{'0': 0, 'l': 0, 'L': 0, '1': 1, 'h': 1, 'H': 1, 'z': 0b11, 'Z': 0b11} {
		codes[c] = code
	}
	return codes
}()

// take applies a change, and returns what it concerns.
func (p *probe) take(change *vcd.Change) concern {
	if change.Signal == p.clockSignal && len(change.Value) == 1 {
		p.clockCode = logicCodes[change.Value[0]]
		return concernsClock
	}
	return p.tap(change)
}

func (p *probe) tap(change *vcd.Change) (touched concern) {
	taps := p.taps[change.Signal]
	for i := range taps {
		t, value := &taps[i], change.Value
		if len(value) != t.width {
			p.text = vcd.Extend(p.text[:0], value, t.width)
			value = p.text
		}
		at, last := t.first, len(value)-1
		for ; last >= 7 && t.step == 1 && at&7 == 0; last, at = last-8, at+8 {
			const ones = 0x0101010101010101
			digits := binary.BigEndian.Uint64(value[last-7:])
			if digits&^ones != '0'*ones {
				break
			}
			// The product gathers the low bit of each of the eight digits in its top byte.
			t.bits[at>>3], t.unknown[at>>3] = byte(digits&ones*0x0102040810204080>>56), 0
		}
		for ; last >= 0; last, at = last-1, at+t.step {
			code, shift := logicCodes[value[last]], at&7
			t.bits[at>>3] = t.bits[at>>3]&^(1<<shift) | code&1<<shift
			t.unknown[at>>3] = t.unknown[at>>3]&^(1<<shift) | code>>1<<shift
		}
		touched |= t.concern
	}
	if touched&concernsClock != 0 {
		switch high, unknown := p.values.Get(*p.clock); {
		case unknown:
			p.clockCode = logicCodes['x']
		case high:
			p.clockCode = 1
		default:
			p.clockCode = 0
		}
	}
	return touched
}

// inputs returns the input pins. One that is X or Z keeps its level, but KI have pull-downs.
func (p *probe) inputs(before ref.Inputs) ref.Inputs {
	now := before &^ ref.DIUnknown
	for _, input := range p.pins.Inputs {
		switch high, unknown := p.values.Get(input.Bit); {
		case unknown && input.Pin == ref.DI:
			now |= ref.DIUnknown
		case unknown && high && input.Pin&ref.AllKI != 0:
			now &^= input.Pin
		case unknown:
		case high != input.Bit.Invert:
			now |= input.Pin
		default:
			now &^= input.Pin
		}
	}
	return now
}
