package ref

import "fmt"

// Duty is one multiplexing scheme of a chip, with the frames that load it.
type Duty struct {
	Commons  int
	HalfSlot int // in T
	Bits     int // display bits, D1 to D<Bits>

	when       condition
	commonPins []Pin // segment pins that serve as the commons past the dedicated ones
	cells      []cell
	frames     []frame
}

func (d *Duty) String() string { return fmt.Sprintf("1/%d duty", d.Commons) }

// cell is where a display bit shows.
type cell struct {
	pin    Pin
	common uint8
}

// frame is the layout of one write, in wire order.
type frame struct {
	places  []place
	dd      int // the direction data, as a number
	control Control
}

type place struct {
	kind  placeKind
	index int // the display bit or control bit, from 0; for direction data, its value
}

type placeKind uint8

const (
	placeZero placeKind = iota
	placeIgnored
	placeDisplay
	placeControl
	placeDirection
)

// Frames is the number of writes that load all data.
func (d *Duty) Frames() int { return len(d.frames) }

// AppendFrame appends one frame in wire order. Lit[n] is display bit n+1; bits past its end are 0.
// The bits that the chip ignores are set to filler.
func (d *Duty) AppendFrame(wire []bool, frame int, control Control, lit []bool, filler bool) []bool {
	for _, place := range d.frames[frame].places {
		var high bool
		switch place.kind {
		case placeDisplay:
			high = place.index < len(lit) && lit[place.index]
		case placeControl:
			high = control>>place.index&1 != 0
		case placeDirection:
			high = place.index != 0
		case placeIgnored:
			high = filler
		}
		wire = append(wire, high)
	}
	return wire
}

// DisplayBit returns the D number that a segment pin shows during a common, counted from 0; or 0 for none.
func (d *Duty) DisplayBit(pin Pin, common int) int {
	for i, c := range d.cells {
		if c.pin == pin && int(c.common) == common {
			return i + 1
		}
	}
	return 0
}

// frameOf returns the frame that carries a display bit, counted from 0.
func (d *Duty) frameOf(bit int) *frame {
	for i := range d.frames {
		for _, p := range d.frames[i].places {
			if p == (place{placeDisplay, bit}) {
				return &d.frames[i]
			}
		}
	}
	return nil
}

// matches reports whether the wire bits have this frame's length and direction data.
func (f *frame) matches(wire []wireBit) bool {
	if len(wire) != len(f.places) {
		return false
	}
	for i := len(wire) - 1; i >= 0; i-- {
		if p := f.places[i]; p.kind == placeDirection && int(wire[i]) != p.index {
			return false
		}
	}
	return true
}

// selects reports whether the wire bits, read with this layout, meet the condition.
func (f *frame) selects(when condition, wire []wireBit) bool {
	for i, p := range f.places {
		if p.kind == placeControl && when.mask>>p.index&1 != 0 && Control(wire[i]) != when.value>>p.index&1 {
			return false
		}
	}
	return true
}

// planes holds one bit for each segment pin during each common.
type planes [maxCommons]PinSet

func (p *planes) has(c cell) bool { return p[c.common].Has(c.pin) }

func (p *planes) put(c cell, set bool) {
	pin := PinSet{}.With(c.pin)
	if set {
		p[c.common] = p[c.common].Or(pin)
	} else {
		p[c.common] = p[c.common].Minus(pin)
	}
}
