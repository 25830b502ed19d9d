// Package pinmap ties a design's ports, or a dump's variables, to a chip's pins.
// docs/own-clone.md describes the convention and the expressions.
package pinmap

import (
	"fmt"
	"strings"

	"github.com/lcdcosim/lcdcosim/ref"
)

// Spec is what the user says about the ports. Whatever it leaves out is matched by name.
type Spec struct {
	Pins      map[string]string // chip pin or group, in lower case, to expression
	SegLevels []string          // binary codes for VSS, VLCD2, VLCD1 and VLCD; nil for 00 to 11
	ComLevels []string
	Ties      map[string]uint64 // extra input to value
}

// Direction is a port's direction. A dump's variables have none, and count as InOut.
type Direction uint8

// The directions.
const (
	In Direction = 1 << iota
	Out
	InOut = In | Out
)

// Port is a port or a variable. Each element of an unpacked array is one, named as "seg[3]".
type Port struct {
	Name     string
	Dir      Direction
	MSB, LSB int // the left and right index as declared
	// RisingElement is the width of an element of a packed array whose lowest index is on the left, or else 0.
	RisingElement int
}

// Width is the number of bits.
func (p Port) Width() int { return max(p.MSB-p.LSB, p.LSB-p.MSB) + 1 }

// Bit is one bit of a port. Index 0 is the rightmost as declared.
type Bit struct {
	Port, Index int
	Invert      bool
}

// Map is a resolved pin map.
type Map struct {
	Osc, Clk *Bit
	Inputs   []Input
	Ties     []Tie
	Outputs  []Output
	Present  ref.PinSet // the pins of Outputs
	Own      ref.PinSet // the shared functions that have ports of their own
	Doubt    string     // a reading of the ports that may explain a mismatch

	runs   []run
	single []Output // the outputs that are in no run
}

// Input says which bit takes an input pin.
type Input struct {
	Pin ref.Inputs
	Bit Bit
}

// Tie holds a bit of an extra input.
type Tie struct {
	Bit  Bit
	High bool
}

// Output says which bits show an output pin, lowest first.
type Output struct {
	Pin   ref.Pin
	Bits  []Bit
	Codes *Codes // nil for a logic pin
}

// Codes are the port values for VSS, VLCD2, VLCD1 and VLCD.
type Codes struct {
	Width  int
	Values [4]uint32
}

var defaultCodes = Codes{2, [4]uint32{0, 1, 2, 3}}

func parseCodes(key string, texts []string) (*Codes, error) {
	if texts == nil {
		return &defaultCodes, nil
	}
	bad := fmt.Errorf(`[levels] %s needs four different binary codes of one length, for VSS, VLCD2, VLCD1 and VLCD, as in ["00", "01", "11", "10"]`, key)
	if len(texts) != 4 {
		return nil, bad
	}
	codes := &Codes{Width: len(texts[0])}
	seen := map[string]bool{}
	for level, text := range texts {
		if len(text) != codes.Width || text == "" || len(text) > 16 || strings.Trim(text, "01") != "" || seen[text] {
			return nil, bad
		}
		seen[text] = true
		for _, digit := range text {
			codes.Values[level] = codes.Values[level]<<1 | uint32(digit-'0')
		}
	}
	return codes, nil
}

// PinFor returns the pin on which a function such as KS1 shows: its own port, or else the pin that it shares.
func (m *Map) PinFor(chip *ref.Chip, function ref.Pin) ref.Pin {
	if m.Own.Has(function) {
		return function
	}
	pin, _ := chip.SharedPin(function)
	return pin
}

// Has reports whether all of the given input pins are mapped.
func (m *Map) Has(pins ref.Inputs) bool {
	for _, input := range m.Inputs {
		pins &^= input.Pin
	}
	return pins == 0
}
