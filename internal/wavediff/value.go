package wavediff

import (
	"bytes"
	"strconv"

	"github.com/lcdcosim/lcdcosim/vcd"
)

// value is a signal's value in a spelling that does not depend on the tool. Vectors stay as short
// as they were written, so a declared width costs no memory. The zero value is all X.
type value struct {
	kind vcd.Kind
	text []byte
}

func (v *value) set(change *vcd.Change) {
	v.kind, v.text = change.Kind, v.text[:0]
	switch change.Kind {
	case vcd.Bits:
		for _, c := range change.Value {
			v.text = append(v.text, c|0x20) // lower case; digits and - have that bit already
		}
	case vcd.String:
		v.text = append(v.text, vcd.Unescape(change.Value)...)
	default:
		if number, err := strconv.ParseFloat(string(change.Value), 64); err != nil {
			v.text = append(v.text, change.Value...)
		} else if number == 0 { // of either sign
			v.text = append(v.text, '0')
		} else {
			v.text = strconv.AppendFloat(v.text, number, 'g', 16, 64) // as many digits as the standard asks of a dump
		}
	}
}

// bit returns the level that is place bits from the right.
func (v value) bit(place int) byte {
	if place < len(v.text) {
		return v.text[len(v.text)-1-place]
	}
	var padded [2]byte
	return vcd.Extend(padded[:0], v.text[:min(1, len(v.text))], 2)[0]
}

func isUnknown(level byte) bool { return level == 'x' || level == 'u' || level == 'w' || level == '-' }

// link ties a run of bits in one of A's variables to the same bits in one of B's.
type link struct {
	pair    *pair
	a, b    run
	length  int
	differs bool
}

// run is bits in a value, counted from its right.
type run struct {
	trace       *trace
	start, step int
}

func (l *link) update(xDontCare bool) {
	if differs := !l.matches(xDontCare); differs != l.differs {
		if l.differs = differs; differs {
			l.pair.differing++
		} else {
			l.pair.differing--
		}
	}
}

func (l *link) matches(xDontCare bool) bool {
	a, b := l.a.trace.now, l.b.trace.now
	if a.kind != vcd.Bits || b.kind != vcd.Bits {
		unknown := a.kind == vcd.Bits && isUnknown(a.bit(0)) || b.kind == vcd.Bits && isUnknown(b.bit(0))
		return a.kind == b.kind && bytes.Equal(a.text, b.text) || xDontCare && unknown
	}
	length := l.length
	if l.a.step == 1 && l.b.step == 1 {
		if l.a.start == l.b.start && bytes.Equal(a.text, b.text) {
			return true
		}
		length = min(length, max(len(a.text), len(b.text))+1) // from there on both are padding
	}
	for i := range length {
		x, y := a.bit(l.a.start+i*l.a.step), b.bit(l.b.start+i*l.b.step)
		if x != y && !(xDontCare && (isUnknown(x) || isUnknown(y))) {
			return false
		}
	}
	return true
}

// pair is a signal that both sides have.
type pair struct {
	name      string
	links     []*link // from the lowest index
	differing int     // links
	dirty     bool

	open  bool       // it differs, and has since the time below
	since int64      // in common time, or a clock edge
	first Difference // Count is 0 until it has differed for longer than the tolerance
}

// maxShown bounds the bits or characters of a value in a result.
const maxShown = 1024

// show returns the values on both sides, with the bits in the same order.
func (p *pair) show() (a, b string) {
	return p.showSide(func(l *link) run { return l.a }), p.showSide(func(l *link) run { return l.b })
}

func (p *pair) showSide(pick func(*link) run) string {
	var shown [maxShown]byte
	at := maxShown
	for _, l := range p.links {
		r := pick(l)
		switch v := r.trace.now; v.kind {
		case vcd.Real:
			return string(v.text[:min(len(v.text), maxShown)])
		case vcd.String:
			return strconv.Quote(string(v.text[:min(len(v.text), maxShown)]))
		}
		for i := range l.length {
			if at--; at < 0 {
				return "..." + string(shown[:])
			}
			shown[at] = r.trace.now.bit(r.start + i*r.step)
		}
	}
	return string(shown[at:])
}
