package pinmap

import "github.com/lcdcosim/lcdcosim/ref"

// Values holds each port's bits, little-endian, by port index.
type Values struct {
	Bits [][]byte
	// Unknown, if not nil, marks the bits that are X or Z. Under a mark, 1 stands for Z and 0 for X.
	Unknown [][]byte
}

// Get returns one bit, not yet inverted, and whether it is marked unknown.
func (v *Values) Get(b Bit) (high, unknown bool) {
	high = v.Bits[b.Port][b.Index>>3]>>(b.Index&7)&1 != 0
	return high, v.Unknown != nil && v.Unknown[b.Port][b.Index>>3]>>(b.Index&7)&1 != 0
}

// run is up to 32 pins that lie in one port as the convention has them, and so decode as one word.
type run struct {
	outputs      []Output
	port, offset int // in bytes
}

func (m *Map) findRuns() {
	for _, out := range m.Outputs {
		first := out.Bits[0]
		plain := out.Codes != nil && *out.Codes == defaultCodes && !first.Invert && out.Bits[1] == Bit{first.Port, first.Index + 1, false}
		if n := len(m.runs) - 1; plain && n >= 0 {
			r := &m.runs[n]
			count := len(r.outputs)
			if count < 32 && out.Pin == r.outputs[0].Pin+ref.Pin(count) && first == (Bit{r.port, 8*r.offset + 2*count, false}) {
				r.outputs = append(r.outputs, out)
				continue
			}
		}
		if plain && first.Index%8 == 0 {
			m.runs = append(m.runs, run{[]Output{out}, first.Port, first.Index / 8})
		} else {
			m.single = append(m.single, out)
		}
	}
}

// Decode sets the level of every mapped output pin.
func (m *Map) Decode(values *Values, levels *ref.Levels) {
	for i := range m.runs {
		r := &m.runs[i]
		if values.Unknown != nil && r.word(values.Unknown) != 0 {
			decodeEach(r.outputs, values, levels)
		} else {
			levels.SetPacked(r.outputs[0].Pin, len(r.outputs), r.word(values.Bits))
		}
	}
	decodeEach(m.single, values, levels)
}

func (r *run) word(ports [][]byte) (word uint64) {
	for i, b := range ports[r.port][r.offset : r.offset+(len(r.outputs)+3)/4] {
		word |= uint64(b) << (8 * i)
	}
	return word
}

func decodeEach(outputs []Output, values *Values, levels *ref.Levels) {
	for i := range outputs {
		levels.Set(outputs[i].Pin, outputs[i].level(values))
	}
}

func (o *Output) level(values *Values) ref.Level {
	var code uint32
	for i, bit := range o.Bits {
		high, unknown := values.Get(bit)
		if pulledUp := high && o.Pin == ref.DO && !bit.Invert; unknown && !pulledUp {
			return ref.Invalid
		}
		if high != bit.Invert {
			code |= 1 << i
		}
	}
	if o.Codes == nil {
		return ref.Level(code) * ref.High
	}
	for level, value := range o.Codes.Values {
		if value == code {
			return ref.Level(level)
		}
	}
	return ref.Invalid
}
