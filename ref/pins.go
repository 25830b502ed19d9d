package ref

import (
	"iter"
	"math"
	"math/bits"
	"strconv"

	"github.com/lcdcosim/lcdcosim/internal/units"
)

// Time is a point or a span in picoseconds.
type Time int64

// Common spans.
const (
	Nanosecond  Time = 1000
	Microsecond      = 1000 * Nanosecond
	Millisecond      = 1000 * Microsecond
	Second           = 1000 * Millisecond
	// Never is later than any time, with room to add a span to it.
	Never Time = 1 << 62
)

func (t Time) String() string { return units.FormatTime(int64(t)) }

// Hertz returns the frequency of a period, to the nearest hertz.
func (t Time) Hertz() float64 { return math.Round(float64(Second) / float64(t)) }

// PeriodOf returns the period of a frequency in hertz. It is a multiple of 4 ps, so that both edges
// of a clock fall on even times and a stimulus at an odd time never races with one.
func PeriodOf(hertz float64) Time { return max(Time(float64(Second)/hertz/4+0.5), 1) * 4 }

// Inputs holds the level of every input pin, one bit each.
type Inputs uint16

// The input pins. KI2 to KI5 are the bits above KI1.
const (
	CE Inputs = 1 << iota
	CL
	DI
	PowerGood // the supply is above VDET
	ResN
	InhN
	KI1

	AllKI = 31 * KI1
	// DIUnknown says that DI is neither high nor low, as in a four-state dump.
	DIUnknown = KI1 << KeyColumns
	// Idle is a powered chip with nothing asserted.
	Idle = PowerGood | ResN | InhN
)

// The size of the key matrix.
const (
	KeyLines   = 6
	KeyColumns = 5
	KeyCount   = KeyLines * KeyColumns
)

// Keys is a set of keys. Bit 0 is KD1.
type Keys uint32

// AllKeys holds KD1 to KD30.
const AllKeys Keys = 1<<KeyCount - 1

// Numbers lists the KD numbers.
func (k Keys) Numbers() []int {
	numbers := []int{}
	for k &= AllKeys; k != 0; k &= k - 1 {
		numbers = append(numbers, bits.TrailingZeros32(uint32(k))+1)
	}
	return numbers
}

func (k Keys) String() string {
	if k&AllKeys == 0 {
		return "none"
	}
	return units.Ranges("KD", k.Numbers())
}

// Pin is an output pin. Segment Sn is S1+n-1, and likewise for commons and key-scan lines.
// A shared function, such as KS1, shows on its segment pin unless [Options.OwnPins] says otherwise.
type Pin uint8

// The output pins.
const (
	S1   Pin = 0
	COM1 Pin = maxSegments
	KS1      = COM1 + maxCommons
	KS6      = KS1 + KeyLines - 1
	DO       = KS6 + 1
	// OscRunning is not on the real package: a clone may show whether its oscillator has to run.
	OscRunning = DO + 1
)

const (
	maxSegments = 112
	maxCommons  = 8
)

func (p Pin) String() string {
	switch {
	case p < COM1:
		return "S" + strconv.Itoa(int(p)+1)
	case p < KS1:
		return "COM" + strconv.Itoa(int(p-COM1)+1)
	case p < DO:
		return "KS" + strconv.Itoa(int(p-KS1)+1)
	case p == DO:
		return "DO"
	}
	return "OSC"
}

// PinSet is a set of output pins.
type PinSet struct{ low, high uint64 }

// Pins returns the set of count pins from first up.
func Pins(first Pin, count int) (set PinSet) {
	for i := range Pin(count) {
		set = set.With(first + i)
	}
	return set
}

// With returns the set and one more pin.
func (s PinSet) With(p Pin) PinSet { return PinSet{s.low | 1<<p, s.high | 1<<(p-64)} }

// Has reports whether p is in the set.
func (s PinSet) Has(p Pin) bool { return (s.low>>p|s.high>>(p-64))&1 != 0 }

// Or is the union.
func (s PinSet) Or(t PinSet) PinSet { return PinSet{s.low | t.low, s.high | t.high} }

// And is the intersection.
func (s PinSet) And(t PinSet) PinSet { return PinSet{s.low & t.low, s.high & t.high} }

// Minus is the difference.
func (s PinSet) Minus(t PinSet) PinSet { return PinSet{s.low &^ t.low, s.high &^ t.high} }

func (s PinSet) xor(t PinSet) PinSet { return PinSet{s.low ^ t.low, s.high ^ t.high} }

// Empty reports whether the set has no pin.
func (s PinSet) Empty() bool { return s.low|s.high == 0 }

// Len counts the pins.
func (s PinSet) Len() int { return bits.OnesCount64(s.low) + bits.OnesCount64(s.high) }

// All yields the pins in ascending order.
func (s PinSet) All() iter.Seq[Pin] {
	return func(yield func(Pin) bool) {
		for half, word := range [2]uint64{s.low, s.high} {
			for ; word != 0; word &= word - 1 {
				if !yield(Pin(64*half + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

var everyPin = PinSet{^uint64(0), ^uint64(0)}
