package pinmap

import (
	"fmt"
	"maps"
	"slices"
)

// tie holds the extra inputs and, if complete, checks that every input has exactly one driver.
// An input left to float would make a right clone fail for no reason that a report could show.
func (r *resolver) tie(ties map[string]uint64, complete bool) error {
	for _, name := range slices.Sorted(maps.Keys(ties)) {
		e := evaluator{r.ports, 1}
		if port := e.find(name); port >= 0 {
			e.pinWidth = r.ports[port].Width()
		}
		bits, err := e.list(name, 0)
		if err != nil {
			return fmt.Errorf("[tie] %s: %w", name, err)
		}
		if ties[name]>>min(len(bits), 64) != 0 {
			return fmt.Errorf("[tie] %s = %d does not fit in %d bits; give a smaller value", name, ties[name], len(bits))
		}
		for i, bit := range bits {
			if r.ports[bit.Port].Dir&In == 0 {
				return fmt.Errorf("[tie] %s is an output; remove it", name)
			}
			r.m.Ties = append(r.m.Ties, Tie{bit, ties[name]>>i&1 != 0})
		}
	}
	if !complete {
		return nil
	}
	drivers := map[Bit]bool{}
	for _, bit := range r.m.driven() {
		if bit.Invert = false; drivers[bit] {
			return fmt.Errorf("input %s is driven twice; give each pin a bit of its own under [pins] in cosim.toml", r.ports[bit.Port].Name)
		}
		drivers[bit] = true
	}
	if spare := r.holdSpareInputs(); len(spare) > 0 {
		return fmt.Errorf("nothing drives input %s; hold it with %s = 0 (or 1) under [tie] in cosim.toml, or map a pin to it; a fast clock needs --clock",
			PortNames(spare), spare[0].Name)
	}
	return nil
}

func (m *Map) driven() (bits []Bit) {
	for _, clock := range []*Bit{m.Osc, m.Clk} {
		if clock != nil {
			bits = append(bits, *clock)
		}
	}
	for _, input := range m.Inputs {
		bits = append(bits, input.Bit)
	}
	for _, tie := range m.Ties {
		bits = append(bits, tie.Bit)
	}
	return bits
}

// idleLevels are for TEST, which the datasheets ground, and for the pins of a sister chip that a shared top module has.
var idleLevels = map[string]bool{"test": false, "ki": false, "res_n": true, "inh_n": true}

// holdSpareInputs ties those undriven inputs whose idle level is known, and returns the others.
func (r *resolver) holdSpareInputs() (spare []Port) {
	driven := r.m.driven()
	for i, port := range r.ports {
		if port.Dir != In || slices.ContainsFunc(driven, func(b Bit) bool { return b.Port == i }) {
			continue
		}
		high, known := idleLevel(port)
		if !known {
			spare = append(spare, port)
		} else if high {
			r.m.Ties = append(r.m.Ties, Tie{Bit{Port: i}, true})
		}
	}
	return spare
}

func idleLevel(port Port) (high, known bool) {
	for name, level := range idleLevels {
		if (role{dir: In, names: []string{name}}).candidates([]Port{port}) != nil {
			return level, true
		}
	}
	return false, false
}
