package ref

// Level is the voltage on an output pin. A logic pin is Low or High; a released DO is High.
type Level uint8

// The levels, from ground up.
const (
	VSS   Level = iota
	VLCD2       // 1/3 of VLCD, or half at 1/2 bias
	VLCD1       // 2/3 of VLCD, or half at 1/2 bias
	VLCD
	// Invalid is X, Z or a code that stands for no level.
	Invalid

	Low  = VSS
	High = VLCD
)

func (l Level) String() string {
	return [...]string{"VSS", "VLCD2", "VLCD1", "VLCD", "invalid"}[min(l, Invalid)]
}

// Levels holds the level of every output pin. The zero value is all VSS.
type Levels struct{ upper, lower, invalid PinSet }

// Level returns one pin's level.
func (l *Levels) Level(p Pin) Level {
	if l.invalid.Has(p) {
		return Invalid
	}
	level := VSS
	if l.upper.Has(p) {
		level = VLCD1
	}
	if l.lower.Has(p) {
		level++
	}
	return level
}

// Set sets one pin's level.
func (l *Levels) Set(p Pin, level Level) {
	pin := PinSet{}.With(p)
	l.put(pin, PinSet{pin.low * uint64(level>>1&1), pin.high * uint64(level>>1&1)},
		PinSet{pin.low * uint64(level&1), pin.high * uint64(level&1)})
	if level == Invalid {
		l.invalid = l.invalid.Or(pin)
	}
}

// SetPacked sets count pins, at most 32, from first up. Codes has two bits a pin, the first lowest.
func (l *Levels) SetPacked(first Pin, count int, codes uint64) {
	mask := uint64(1)<<count - 1
	l.put(shifted(mask, first), shifted(evenBits(codes>>1)&mask, first), shifted(evenBits(codes)&mask, first))
}

func (l *Levels) put(pins, upper, lower PinSet) {
	l.upper, l.lower, l.invalid = l.upper.Minus(pins).Or(upper), l.lower.Minus(pins).Or(lower), l.invalid.Minus(pins)
}

func shifted(word uint64, by Pin) PinSet { return PinSet{word << by, word>>(64-by) | word<<(by-64)} }

// evenBits gathers bits 0, 2, 4 and so on into the low half.
func evenBits(x uint64) uint64 {
	x &= 0x5555555555555555
	x = (x | x>>1) & 0x3333333333333333
	x = (x | x>>2) & 0x0f0f0f0f0f0f0f0f
	x = (x | x>>4) & 0x00ff00ff00ff00ff
	x = (x | x>>8) & 0x0000ffff0000ffff
	return (x | x>>16) & 0xffffffff
}

// differ returns the pins whose levels are not the same in both.
func (l *Levels) differ(other *Levels) PinSet {
	return l.upper.xor(other.upper).Or(l.lower.xor(other.lower)).Or(l.invalid.xor(other.invalid))
}

// Allowed holds the levels that each output pin may have. A pin that may have all four is not judged.
type Allowed struct{ at [4]PinSet }

// Levels lists what one pin may show, from VSS up.
func (a *Allowed) Levels(p Pin) []Level {
	var levels []Level
	for level, pins := range a.at {
		if pins.Has(p) {
			levels = append(levels, Level(level))
		}
	}
	return levels
}

// Judged returns the pins on which some level is ruled out.
func (a *Allowed) Judged() PinSet {
	return everyPin.Minus(a.at[0].And(a.at[1]).And(a.at[2]).And(a.at[3]))
}

// Violated returns the judged pins that show a level they may not have.
func (a *Allowed) Violated(seen *Levels) PinSet {
	withUpper := a.at[VLCD].And(seen.lower).Or(a.at[VLCD1].Minus(seen.lower))
	without := a.at[VLCD2].And(seen.lower).Or(a.at[VSS].Minus(seen.lower))
	fine := withUpper.And(seen.upper).Or(without.Minus(seen.upper)).Minus(seen.invalid)
	return a.Judged().Minus(fine)
}

func (a *Allowed) allow(pins PinSet, level Level) { a.at[level] = a.at[level].Or(pins) }

func (a *Allowed) free(pins PinSet) {
	for level := range a.at {
		a.at[level] = a.at[level].Or(pins)
	}
}

// logic is what a two-level pin may show.
type logic uint8

const (
	mayLow logic = 1 << iota
	mayHigh
	either   = mayLow | mayHigh
	anything = either | 4
)

func logicOf(high bool) logic {
	if high {
		return mayHigh
	}
	return mayLow
}

func (a *Allowed) allowLogic(p Pin, may logic) {
	pin := PinSet{}.With(p)
	if may == anything {
		a.free(pin)
	}
	if may&mayLow != 0 {
		a.allow(pin, Low)
	}
	if may&mayHigh != 0 {
		a.allow(pin, High)
	}
}
