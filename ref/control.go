package ref

import (
	"fmt"
	"slices"
	"strings"
)

// Control holds the control data: bit n is [Chip.ControlBits][n].
type Control uint32

// Field is one control bit, or several that form a code, such as P for P0 and P1.
type Field struct {
	Name  string
	Codes int // codes from 0 to Codes-1 are defined
	bits  []int
}

// Code reads the field. Its first bit is the highest.
func (f Field) Code(control Control) (code int) {
	for _, bit := range f.bits {
		code = code<<1 | int(control>>bit&1)
	}
	return code
}

// With returns the control data with the field set to code.
func (f Field) With(control Control, code int) Control {
	for _, bit := range slices.Backward(f.bits) {
		control = control&^(1<<bit) | Control(code&1)<<bit
		code >>= 1
	}
	return control
}

// Width is the number of bits.
func (f Field) Width() int { return len(f.bits) }

func (f Field) mask() Control { return f.With(0, -1) }

// Field finds a field or a single control bit by name, in any letter case.
func (c *Chip) Field(name string) (Field, bool) {
	for _, field := range c.Fields {
		if strings.EqualFold(field.Name, name) {
			return field, true
		}
	}
	bit := slices.Index(c.ControlBits, strings.ToUpper(name))
	if bit < 0 {
		return Field{}, false
	}
	return Field{Name: c.ControlBits[bit], Codes: 2, bits: []int{bit}}, true
}

// formatControl prints the masked bits as "S0=0 S1=1".
func (c *Chip) formatControl(control, mask Control) string {
	var parts []string
	for bit, name := range c.ControlBits {
		if mask>>bit&1 != 0 {
			parts = append(parts, fmt.Sprintf("%s=%d", name, control>>bit&1))
		}
	}
	return strings.Join(parts, " ")
}

func (c *Chip) allControl() Control { return 1<<len(c.ControlBits) - 1 }

// condition is a test such as DR=1. The zero value never holds.
type condition struct{ mask, value Control }

func (c condition) holds(control Control) bool { return c.mask != 0 && control&c.mask == c.value }
